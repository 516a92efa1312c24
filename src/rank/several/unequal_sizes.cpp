#include "rank/several/unequal_sizes.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "numeric/whole_power.h"

namespace exactcomp {

namespace {

// With fewer dimensions, unequal sizes leave about as much as equal ones.
constexpr int kFewestDimensions = 4;

// With this factor, counts of binary tables in 5 to 10 samples stay within about half of the
// estimate.
constexpr double kMargin = 1.5;

// How many frequencies are looked at, at most, below the samples' own and again above.
constexpr double kFrequencies = 1e4;

// Frequencies are given up once their squares together are below this share of those before them.
constexpr double kNegligibleShare = 0.1;

// For x normal on the whole numbers with variance v, the mean of exp(i f x^2 / v) is a Gauss sum.
// Near f = pi v a / b its size is about (b^2 + 4 (b f - pi v a)^2)^(-1/4). The best a / b is a
// convergent of the continued fraction. Returns the square of that size.
double squared_gauss_sum(double frequency, double variance) {
  double least = kInfinity, b = 1, b_before = 0;
  double miss_before = kPi * variance,
         miss = frequency - std::floor(frequency / miss_before) * miss_before;
  while (b * b < least) {
    least = std::min(least, b * b + 4 * miss * miss);
    if (2 * miss < 1) break;  // a larger b cannot do better
    const double times = std::floor(miss_before / miss);
    miss_before = std::exchange(miss, miss_before - times * miss);
    b_before = std::exchange(b, b_before + times * b);
  }
  return 1 / std::sqrt(least);
}

}  // namespace

// A peak of the statistic's characteristic function at f moves the tail by pi / f times its height.
// That is the product of the samples' Gauss sums but the weakest, since one sum follows from the
// rest. The peaks have unrelated phases, so their squares are added.
double distance_with_unequal_sizes(const Statistic& statistic, double period, double harmless) {
  if (statistic.scores() > 1 || !statistic.form(0).is_diagonal() ||
      statistic.degrees_of_freedom() < kFewestDimensions)
    return kInfinity;
  std::map<double, int> samples;  // by the variance of the sum, in periods
  for (const Cell& cell : statistic.design().blocks().front().cells)
    ++samples[1 / (statistic.form(0).diagonal(cell.sample) * period * period)];
  const double most = std::floor(kFrequencies / static_cast<double>(samples.size()));
  // No best b is larger, by Hermite's bound on the shortest vector of a lattice in the plane.
  const auto largest_b = [](double v) { return std::sqrt(4 * kPi * v / std::sqrt(3)); };
  if (most < 1 || largest_b(samples.rbegin()->first) > most) return kInfinity;
  // There are no more in all than 1 / harmless, and they end where the rest is harmless.
  const double share =
      std::min(kMargin / samples.begin()->first, 1.0 / static_cast<double>(samples.size()));
  const int each = static_cast<int>(std::min(most, std::ceil(share / harmless)));

  const double negligible = kNegligibleShare / static_cast<double>(samples.size()) /
                            (each + largest_b(samples.rbegin()->first));

  // Past the last frequency, all samples are taken to be in phase.
  double squares = std::pow(1 / (each * samples.begin()->first), 2);
  const auto add = [&](double frequency) {
    double square = std::pow(kPi / frequency, 2), weakest = 1;
    for (const auto& [variance, count] : samples) {
      const double own = squared_gauss_sum(frequency, variance);
      square *= whole_power(own, count);
      weakest = std::min(weakest, own);
      if (square < negligible * squares * weakest) return;
    }
    squares += square / weakest;
  };
  for (const auto& [variance, count] : samples) {
    for (int b = 2; b <= largest_b(variance); ++b) add(kPi * variance / b);
    for (int a = 1; a <= each; ++a) add(kPi * variance * a);
  }
  return kMargin * std::sqrt(squares);
}

}  // namespace exactcomp
