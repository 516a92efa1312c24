// The trapezoid rule on the density of an order statistic (David and Nagaraja, 2003, Order
// Statistics), which is smooth and log-concave. All ranks share one grid, and each uses every
// so-many-th point of it.
#include "rank/data/order_moments.h"

#include <algorithm>
#include <cmath>

#include "numeric/rmath.h"

namespace exactcomp {

namespace {

constexpr double kEnd = 12, kNegligible = -42;
// The widest steps that keep all digits: of the grid, and in standard deviations of a rank's
// density. The outer ranks have skewed densities, which need a finer rule.
constexpr double kWidestStep = 0.08, kInnerStep = 0.55, kOuterStep = 0.15;
constexpr int kOuterRanks = 100;

}  // namespace

OrderMoments::OrderMoments(double count, int power)
    : count_(count),
      step_(std::min(kWidestStep, 0.5 / std::sqrt(count))),
      half_(static_cast<int>(kEnd / step_)) {
  for (int j = -half_; j <= half_; ++j) {
    const double z = j * step_;
    log_below_.push_back(Rf_pnorm5(z, 0, 1, 1, 1));
    // The absolute value that is exceeded as often as z is has the same rank.
    value_.push_back(power == 0   ? Rf_qnorm5(Rf_pnorm5(z, 0, 1, 0, 0) / 2, 0, 1, 0, 0)
                     : power == 1 ? z
                                  : z * z);
  }
}

double OrderMoments::operator()(double rank) const {
  const double share = (rank - 0.375) / (count_ + 0.25);  // Blom's positions
  const double centre = Rf_qnorm5(share, 0, 1, 1, 0);
  const double sd = std::sqrt(share * (1 - share) / (count_ + 2)) / Rf_dnorm4(centre, 0, 1, 0);
  const bool outer = std::min(rank, count_ + 1 - rank) < kOuterRanks;
  const int stride = std::max(1, static_cast<int>((outer ? kOuterStep : kInnerStep) * sd / step_));
  const int middle = static_cast<int>(std::lround(centre / step_));
  double mass = 0, moment = 0;
  for (const int direction : {stride, -stride}) {
    for (int j = direction > 0 ? middle : middle - stride; std::abs(j) <= half_; j += direction) {
      const double z = j * step_;
      const double log_density =
          (rank - 1) * (log_below_[half_ + j] - log_below_[half_ + middle]) +
          (count_ - rank) * (log_below_[half_ - j] - log_below_[half_ - middle]) -
          (z * z - centre * centre) / 2;
      if (log_density < kNegligible) break;
      const double density = std::exp(log_density);
      mass += density;
      moment += density * value_[half_ + j];
    }
  }
  return moment / mass;
}

}  // namespace exactcomp
