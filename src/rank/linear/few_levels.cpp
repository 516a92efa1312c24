#include "rank/linear/few_levels.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/rmath.h"

namespace exactcomp {

FewLevels::FewLevels(std::vector<Group> groups)
    : levels_{std::move(groups)},
      size_(levels_.population()),
      mean_(total_of(levels_).x.value() / size_) {
  for (const Group& group : levels_.groups) {
    double power = group.size;
    for (double& sum : powers_) sum += std::exchange(power, power * (group.score - mean_));
  }
}

std::optional<Probability> FewLevels::tail(int drawn, double sum, Side side, double goal) {
  // In steps: about what the series takes, with its share of the search, and what the planner does.
  constexpr double kQuickCount = 6e4, kLongestCount = 4e5;
  constexpr std::size_t kMostCounted = 3;  // levels; the work is then the root of the number drawn
  const bool upper = side == Side::kUpper;
  const double sign = upper ? 1 : -1, excess = sign * (sum - drawn * mean_);
  const double variance = drawn * (size_ - drawn) / (size_ * (size_ - 1)) * powers_[2];
  const double deviations = std::max(0.0, excess) / std::sqrt(variance);
  std::optional<CountTree>& tree = trees_[upper];
  if (!tree) tree.emplace(upper ? mirrored(levels_) : levels_);
  tree->draw(drawn);
  const bool counts = levels_.groups.size() <= kMostCounted;
  if (const double steps = counts ? 0 : tree->steps(deviations, goal, kLongestCount);
      steps > kQuickCount) {
    const std::optional<Probability> p = series(drawn, excess, side, goal);
    if (p || steps > kLongestCount) return p;
  }
  Work work(kLongestCount);
  const std::optional<Probability> p =
      tree->at_most({0.5 - sign * sum}, deviations, counts ? 0 : goal, work);
  return p && p->relative_error <= goal ? p : std::nullopt;
}

// Edgeworth's, with the cumulants of a finite population: Behnken (1961), Annals of Mathematical
// Statistics 32, 406-413.
std::optional<Probability> FewLevels::series(double drawn, double excess, Side side, double goal) {
  constexpr double kSkewCubed = 0.16, kMixed = 0.2, kEven = 0.1;  // the terms' factors, rounded up
  const double n = size_, pairs = drawn * (n - drawn), share = pairs / (n * (n - 1));
  const double variance = share * powers_[2], sd = std::sqrt(variance);
  const double odd = (side == Side::kUpper ? 1 : -1) * share * (n - 2 * drawn) / (n - 2);
  const double skew = odd * powers_[3] / (variance * sd);
  const double fourth =
      (n * n + n - 6 * pairs) * powers_[4] + 3 * (pairs - n + 1) * powers_[2] * powers_[2];
  const double kurtosis = share * fourth / ((n - 2) * (n - 3) * variance * variance) - 3;
  const double z = (excess - 0.5) / sd, y = z * z, density = Rf_dnorm4(z, 0, 1, 0);
  const double tail =
      Rf_pnorm5(z, 0, 1, 0, 0) + density * (skew / 6 * (y - 1) + kurtosis / 24 * z * (y - 3) +
                                            skew * skew / 72 * z * (y * (y - 10) + 15));
  // The terms of the next two orders, with Cramer's bound sqrt(k!) exp(z^2 / 4) on He_k(z). A
  // further cumulant is taken as large as two more powers of the widest score could make it.
  const std::vector<Group>& groups = levels_.groups;
  const double above = groups.back().score - mean_, below = mean_ - groups.front().score;
  const double step = std::pow(std::max(above, below) / sd, 2), lean = std::abs(skew);
  const double next = lean * (kSkewCubed * lean * lean + kMixed * (std::abs(kurtosis) + step)) +
                      kEven * (kurtosis * kurtosis + step * step);
  const double hazard = density / tail;
  double error = hazard * std::exp(y / 4) * next;
  if (!(tail > 0 && error < goal)) return {};
  // A tilt towards the tail thins the draws from the other end, which raises the peaks.
  const double thinned = (z > 0) == (side == Side::kUpper) ? below : above;
  const double thinning = std::exp(-std::abs(z) / sd * thinned);
  error += error_of_peaks(thinning * pairs / n, std::max(1.0, z) / sd, hazard / sd, goal);
  if (!(error <= goal)) return {};
  return Probability::estimated(std::log(tail), error, Route::kSeries);
}

// The log of a peak's height is in proportion to the `spread`: the variance of the number drawn, if
// each observation were drawn on its own. So a search at a smaller one will do.
double FewLevels::error_of_peaks(double spread, double scale, double hazard, double goal) {
  constexpr double kFirstPeak = 6, kDeepest = 3;  // standardised
  const int octave = std::ilogb(spread);
  const double searched = std::ldexp(1.0, octave), sd = std::sqrt(searched * powers_[2] / size_);
  const auto [held, is_new] = peaks_.try_emplace(octave);
  if (is_new) {
    const double share = (1 - std::sqrt(std::max(0.0, 1 - 4 * searched / size_))) / 2;
    const Tilt level{{sd * sd}, {}, {}, {{{mean_}, std::log(share / (1 - share)), searched}}};
    held->second = find_high_peaks({levels_}, level, true, kDeepest / sd, kFirstPeak / sd, goal,
                                   PeakUse::kRuleOut);
  }
  HighPeaks own = held->second;
  own.scale = scale;
  for (HighPeaks::Peak& peak : own.peaks) peak.height = std::pow(peak.height, spread / searched);
  return own.error(0, hazard);
}

}  // namespace exactcomp
