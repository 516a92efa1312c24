#include "rank/model/support.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

namespace exactcomp {

namespace {

constexpr double kLargestExactInteger = 0x1p53;

// The rounding error of a score that was computed, averaged or read from decimals, per unit.
constexpr double kScoreError = 4 * kEpsilon;

// The least multiplier up to `most` that brings x within `error` (times it) of a whole number, by
// continued fractions; 0 if there is none.
double denominator(double x, double error, double most) {
  double previous = 0, current = 1, rest = x - std::floor(x);
  while (current <= most) {
    if (std::abs(current * x - std::round(current * x)) <= current * error) return current;
    rest = 1 / rest;
    previous = std::exchange(current, std::floor(rest) * current + previous);
    rest -= std::floor(rest);
  }
  return 0;
}

// The span, if the differences are simple fractions of `unit`.
double span_in_units(const std::vector<double>& differences, double unit, double error) {
  // Any real number is within 1 / d^2 of a fraction with denominator d. These keep the chance that
  // one passes for a fraction near 1 in 400.
  constexpr double kShareOfThat = 0.05, kLargestDenominator = 1e7, kMostSlack = 1e-3;
  const double most = std::clamp(kShareOfThat / std::sqrt(error / unit), 1.0, kLargestDenominator);
  const double slack = std::min(error / unit, kMostSlack);
  double multiplier = 1;
  for (const double difference : differences) {
    multiplier *=
        denominator(multiplier * difference / unit, multiplier * slack, most / multiplier);
    if (multiplier == 0) return 0;
  }
  std::int64_t divisor = 0;
  for (const double difference : differences) {
    const double steps = std::round(std::abs(multiplier * difference / unit));
    if (steps >= kLargestExactInteger || (steps == 0 && std::abs(difference) > error)) return 0;
    if (divisor != 1) divisor = std::gcd(divisor, static_cast<std::int64_t>(steps));
  }
  return static_cast<double>(divisor) * unit / multiplier;
}

// The narrowest gap between two scores that is not rounding error; with a `span`, the least amount
// by which a gap is off its multiples. Beside a huge score, small ones pass for lattice points.
double finest_detail(const Strata& strata, double span) {
  constexpr double kSurelyReal = 64 * kScoreError;
  double finest = kInfinity;
  for (const Stratum& stratum : strata) {
    if (!stratum.is_random()) continue;
    for (std::size_t g = 1; g < stratum.groups.size(); ++g) {
      const double low = stratum.groups[g - 1].score, high = stratum.groups[g].score;
      const double whole_spans = span > 0 ? span * std::rint((high - low) / span) : 0;
      const double detail = std::abs(high - low - whole_spans);
      if (detail > kSurelyReal * std::max(-low, high)) finest = std::min(finest, detail);
    }
  }
  return finest;
}

// The width of the narrowest half of the distinct scores, over the size of the largest.
double ordinary_share(const std::vector<Group>& groups) {
  const std::size_t half = std::max<std::size_t>(1, (groups.size() - 1) / 2);
  double width = kInfinity;
  for (std::size_t g = half; g < groups.size(); ++g) {
    width = std::min(width, groups[g].score - groups[g - half].score);
  }
  return width / std::max(-groups.front().score, groups.back().score);
}

}  // namespace

// The moments are those of Hajek and Sidak (1967), Theory of Rank Tests.
Support linear_support(const Strata& strata, double inherited) {
  // Scores up to this many times the ordinary ones cost a tail less than 1e-10 of itself.
  constexpr double kHarmlessRatio = 300;
  // Values that are distinct must stay this many tolerances apart.
  constexpr double kClearance = 4;
  Support support;
  support.lowest = extreme_sum(strata, Side::kLower).value();
  support.highest = extreme_sum(strata, Side::kUpper).value();
  support.splits = count_splits(strata);
  support.log_splits = log_splits(strata);
  const double range = support.highest - support.lowest;
  double variance = 0;  // in units of the range, which may be near overflow
  double magnitude = 0, ordinary = 1;
  bool quarters = true;
  for (const Stratum& stratum : strata) {
    const double population = stratum.population(), fewer = stratum.fewer();
    const Total mean = total_of(stratum).x.over(population);
    support.mean = support.mean.plus(mean, static_cast<double>(stratum.copies) * stratum.drawn);
    if (!stratum.is_random()) continue;
    support.groups += static_cast<double>(stratum.groups.size());
    double squares = 0;
    for (const Group& group : stratum.groups) {
      const double deviation = (group.score - mean.high) / range;
      squares += group.size * deviation * deviation;
      quarters = quarters && 4 * group.score == std::floor(4 * group.score);
    }
    variance +=
        stratum.copies * squares * fewer * (population - fewer) / (population * (population - 1));
    magnitude += stratum.copies * fewer *
                 std::max(-stratum.groups.front().score, stratum.groups.back().score);
    ordinary = std::min(ordinary, kHarmlessRatio * ordinary_share(stratum.groups));
  }
  support.sd = range * std::sqrt(variance);
  double tolerance =
      2 * kScoreError * (magnitude + std::abs(support.lowest) + std::abs(support.highest));
  double fine = std::min(tolerance * ordinary, finest_detail(strata, 0) / kClearance);

  // Sums of quarters are free of rounding error for longer than other lattices are.
  const double span = range > 0 ? lattice_span(strata) : 0;
  const bool exact_sums = quarters && 8 * magnitude < kLargestExactInteger;
  const bool resolved =
      span > kClearance * tolerance && (ordinary == 1 || finest_detail(strata, span) == kInfinity);
  if (span > 0 && (exact_sums || resolved)) {
    support.span = span;
    fine = tolerance = std::min(tolerance, span / kClearance);
  }
  support.tolerance = std::max(tolerance, inherited);
  support.fine_tolerance = std::max(fine, inherited);
  return support;
}

double lattice_span(const Strata& strata, double Group::*score) {
  std::vector<double> differences;
  double largest = 0, widest = 0;
  for (const Stratum& stratum : strata) {
    if (!stratum.is_random()) continue;
    for (const Group& group : stratum.groups) {
      differences.push_back(group.*score - stratum.groups.front().*score);
      largest = std::max(largest, std::abs(group.*score));
      widest = std::max(widest, std::abs(differences.back()));
    }
  }
  if (widest == 0) return 0;
  const double span = span_in_units(differences, 1, kScoreError * largest);
  return span > 0 ? span : span_in_units(differences, widest, kScoreError * largest);
}

}  // namespace exactcomp
