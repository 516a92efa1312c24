#include "rank/data/scores.h"

#include <algorithm>
#include <cmath>

#include "numeric/rmath.h"
#include "numeric/runtime.h"
#include "numeric/total.h"

namespace exactcomp {

// The trapezoid rule on the density of an order statistic (David and Nagaraja, 2003, Order
// Statistics, equation 2.1.6), which is smooth and log-concave. All ranks share one grid, and each
// uses every so-many-th point of it.
std::vector<double> normal_order_moments(int count, int power) {
  constexpr double kEnd = 12, kNegligible = -42;
  // The widest steps that keep all digits: of the grid, and in standard deviations of a rank's
  // density. The outer ranks have skewed densities, which need a finer rule.
  constexpr double kWidestStep = 0.08, kInnerStep = 0.55, kOuterStep = 0.15;
  constexpr int kOuterRanks = 100;
  constexpr double kStepsPerRank = 400;
  const double step = std::min(kWidestStep, 0.5 / std::sqrt(count));
  const int half = static_cast<int>(kEnd / step);
  std::vector<double> log_below(2 * half + 1);
  for (int j = -half; j <= half; ++j) log_below[j + half] = Rf_pnorm5(j * step, 0, 1, 1, 1);

  std::vector<double> moments(count);
  InterruptPoll poll;
  for (int rank = 1; 2 * rank <= count + 1; ++rank) {
    const double share = (rank - 0.375) / (count + 0.25);  // Blom's positions
    const double centre = Rf_qnorm5(share, 0, 1, 1, 0);
    const double sd = std::sqrt(share * (1 - share) / (count + 2)) / Rf_dnorm4(centre, 0, 1, 0);
    const int stride =
        std::max(1, static_cast<int>((rank < kOuterRanks ? kOuterStep : kInnerStep) * sd / step));
    const int middle = static_cast<int>(std::lround(centre / step));
    double mass = 0, moment = 0;
    for (const int direction : {stride, -stride}) {
      for (int j = direction > 0 ? middle : middle - stride; std::abs(j) <= half; j += direction) {
        const double z = j * step;
        const double log_density =
            (rank - 1) * (log_below[half + j] - log_below[half + middle]) +
            (count - rank) * (log_below[half - j] - log_below[half - middle]) -
            (z * z - centre * centre) / 2;
        if (log_density < kNegligible) break;
        const double density = std::exp(log_density);
        mass += density;
        moment += density * (power == 1 ? z : z * z);
      }
    }
    moments[rank - 1] = power == 1 && 2 * rank > count ? 0 : moment / mass;
    moments[count - rank] = power == 1 ? -moments[rank - 1] : moments[rank - 1];
    poll.advance(kStepsPerRank);
  }
  return moments;
}

std::vector<double> average_scores(const double* scores, const std::vector<int>& size) {
  std::vector<double> means;
  means.reserve(size.size());
  for (const int members : size) {
    Total sum;
    for (int i = 0; i < members; ++i) sum.add(*scores++);
    // The second term corrects the division, so that the mean of equal scores is that score.
    const double mean = sum.high / members;
    sum.add_product(-members, mean);
    means.push_back(mean + sum.value() / members);
  }
  return means;
}

}  // namespace exactcomp
