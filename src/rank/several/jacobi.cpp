#include "rank/several/jacobi.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/beta_tail.h"

namespace exactcomp {

namespace {

// What the series leaves out is taken to be this many times the most that it moved over its last
// orders. They are several, because skewness enters only at every third.
constexpr double kTruncationFactor = 3;
constexpr int kLastOrders = 4, kLowestOrder = kLastOrders + 2;

constexpr double kRoundingFactor = 4;  // the roundings in a moment, beyond that of its last sum
constexpr double kStandardErrors = 4;  // for moments that come in batches

}  // namespace

// The recurrence is that of DLMF 18.9.2, made orthonormal and moved to (0, top).
JacobiSeries::JacobiSeries(double a, double b, double top, const std::vector<Moments>& batches)
    : a_(a),
      b_(b),
      top_(top),
      centres_{top * a / (a + b)},
      links_{0},
      coefficients_(batches.size()) {
  const int order = static_cast<int>(batches.front().values.size()) - 1;
  for (int n = 1; n <= order; ++n) {
    const double s = 2 * n + a + b - 2;
    centres_.push_back(top * (2 * n * (n + a + b - 1) + a * (a + b - 2)) / (s * (s + 2)));
    links_.push_back(top / s *
                     std::sqrt(n * (n + a - 1) * (n + b - 1) * (n + a + b - 2) / (s * s - 1)));
  }
  std::vector<double> previous(order + 2), current(order + 2);
  current[0] = 1;
  for (int n = 0; n <= order; ++n) {
    double rounding = 0;
    for (int r = 0; r <= n; ++r) rounding += std::abs(current[r]) * batches.front().rounding[r];
    rounding_.push_back(kRoundingFactor * rounding);
    for (std::size_t batch = 0; batch < batches.size(); ++batch) {
      Total mean;
      for (int r = 0; r <= n; ++r) mean.add_product(current[r], batches[batch].values[r]);
      coefficients_[batch].push_back(mean.value());
    }
    for (int r = 0; r <= n + 1 && n < order; ++r) {
      const double raised = r > 0 ? current[r - 1] : 0;
      previous[r] = (raised - centres_[n] * current[r] - links_[n] * previous[r]) / links_[n + 1];
    }
    previous.swap(current);
  }
}

double JacobiSeries::hazard(double statistic) const {
  const double x = statistic / top_;
  if (x >= 1) return kInfinity;
  return std::exp(log_beta_kernel(x, a_, b_) - log_beta_upper(x, a_, b_)) / (statistic * (1 - x));
}

// By the polynomials' differential equation, the integral of the n-th times the density from x on
// is x (1 - x) times the density times its slope, over n (n + a + b - 1).
JacobiSeries::Tail JacobiSeries::upper(double statistic) const {
  const double x = statistic / top_, batches = static_cast<double>(coefficients_.size());
  if (x >= 1) return {};
  const double log_base = log_beta_upper(x, a_, b_);
  const double scale = top_ * std::exp(log_beta_kernel(x, a_, b_) - log_base);
  std::vector<double> ratios = {1}, of_batch(coefficients_.size(), 1);
  double value = 1, value_before = 0, slope = 0, slope_before = 0, rounding = 0;
  bool in_sight = false;
  Tail tail;
  for (int n = 1; n < static_cast<int>(rounding_.size()); ++n) {
    const double offset = statistic - centres_[n - 1];
    slope_before =
        std::exchange(slope, (value + offset * slope - links_[n - 1] * slope_before) / links_[n]);
    value_before =
        std::exchange(value, (offset * value - links_[n - 1] * value_before) / links_[n]);
    in_sight = in_sight || value < 0;
    const double factor = scale * slope / (n * (n + a_ + b_ - 1));
    double ratio = 0, squares = 0, moved = 0;
    for (std::size_t batch = 0; batch < of_batch.size(); ++batch) {
      ratio += (of_batch[batch] += factor * coefficients_[batch][n]) / batches;
    }
    ratios.push_back(ratio);
    rounding += std::abs(factor) * rounding_[n];
    if (n < kLowestOrder) continue;
    for (int i = 1; i <= kLastOrders; ++i) moved = std::max(moved, std::abs(ratio - ratios[n - i]));
    for (const double own : of_batch) squares += (own - ratio) * (own - ratio);
    const double noise =
        batches > 1 ? kStandardErrors * std::sqrt(squares / (batches - 1) / batches) : 0;
    const double error =
        ratio > 0 ? (kTruncationFactor * moved + rounding + noise) / ratio : kInfinity;
    // A higher order knows more, and overrules a lower one unless it is lost in rounding error.
    if (n > kLowestOrder && rounding > moved && error > tail.relative_error) break;
    tail = {log_base + std::log(std::abs(ratio)), error, in_sight};
  }
  return tail;
}

}  // namespace exactcomp
