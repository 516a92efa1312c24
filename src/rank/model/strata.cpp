#include "rank/model/strata.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <tuple>
#include <utility>

#include "numeric/rmath.h"

namespace exactcomp {

namespace {

constexpr double kLargestExactInteger = 9007199254740992.0;

bool group_before(const Group& a, const Group& b) {
  return std::tie(a.score, a.size) < std::tie(b.score, b.size);
}

bool stratum_before(const Stratum& a, const Stratum& b) {
  if (a.drawn != b.drawn) return a.drawn < b.drawn;
  return std::lexicographical_compare(a.groups.begin(), a.groups.end(), b.groups.begin(),
                                      b.groups.end(), group_before);
}

void sort_groups(std::vector<Group>& groups) {
  // A merge sort, because U-shaped scores are a bad case for std::sort.
  std::stable_sort(groups.begin(), groups.end(), group_before);
  std::size_t kept = 0;
  for (const Group& group : groups) {
    if (kept > 0 && groups[kept - 1].score == group.score) {
      groups[kept - 1].size += group.size;
    } else {
      groups[kept++] = group;
    }
  }
  groups.resize(kept);
}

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
  // Past this, any real number would pass for a fraction.
  const double most = std::max(1.0, std::min(1e7, 0.05 / std::sqrt(error / unit)));
  const double slack = std::min(error / unit, 1e-3);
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

}  // namespace

int Stratum::population() const {
  int count = 0;
  for (const Group& group : groups) count += group.size;
  return count;
}

Strata sorted_strata(Strata strata) {
  for (Stratum& stratum : strata) sort_groups(stratum.groups);
  std::sort(strata.begin(), strata.end(), stratum_before);
  Strata distinct;
  for (Stratum& stratum : strata) {
    if (!distinct.empty() && !stratum_before(distinct.back(), stratum)) {
      distinct.back().copies += stratum.copies;
    } else {
      distinct.push_back(std::move(stratum));
    }
  }
  return distinct;
}

Stratum mirrored(Stratum stratum) {
  std::reverse(stratum.groups.begin(), stratum.groups.end());
  for (Group& group : stratum.groups) group.score = -group.score;
  return stratum;
}

Total extreme_sum(const Strata& strata, Side side) {
  Total sum;
  for (const Stratum& stratum : strata) {
    const std::size_t last = stratum.groups.size() - 1;
    int left = stratum.drawn;
    for (std::size_t g = 0; left > 0; ++g) {
      const Group& group = stratum.groups[side == Side::kLower ? g : last - g];
      const int taken = std::min(left, group.size);
      sum.add_product(static_cast<double>(taken) * stratum.copies, group.score);
      left -= taken;
    }
  }
  return sum;
}

std::vector<Total> running_sums(const Stratum& stratum) {
  std::vector<Total> sums(1);
  Total sum;
  for (const Group& group : stratum.groups) {
    for (int i = 0; i < group.size; ++i) {
      sum.add(group.score);
      sums.push_back(sum);
    }
  }
  return sums;
}

double log_splits(const Strata& strata) {
  Total sum;
  for (const Stratum& s : strata) sum.add(s.copies * Rf_lchoose(s.population(), s.drawn));
  return sum.value();
}

double count_splits(const Strata& strata) {
  double count = 1;
  for (const Stratum& s : strata) count *= std::pow(Rf_choose(s.population(), s.drawn), s.copies);
  return count;
}

// The moments are those of Hajek and Sidak (1967), Theory of Rank Tests, section II.3.1.
Support linear_support(const Strata& strata) {
  Support support;
  support.lowest = extreme_sum(strata, Side::kLower).value();
  support.highest = extreme_sum(strata, Side::kUpper).value();
  support.splits = count_splits(strata);
  const double range = support.highest - support.lowest;
  double variance = 0;  // in units of the range, which may be near overflow
  double magnitude = 0;
  bool whole = true;
  for (const Stratum& stratum : strata) {
    const double population = stratum.population();
    const double fewer = std::min<double>(stratum.drawn, population - stratum.drawn);
    Total sum;
    for (const Group& group : stratum.groups) sum.add_product(group.size, group.score);
    const double mean = sum.value() / population;
    support.mean += stratum.copies * (stratum.drawn * mean);
    if (fewer == 0 || stratum.groups.size() == 1) continue;
    double squares = 0;
    for (const Group& group : stratum.groups) {
      const double deviation = (group.score - mean) / range;
      squares += group.size * deviation * deviation;
      whole = whole && 4 * group.score == std::floor(4 * group.score);
    }
    variance +=
        stratum.copies * squares * fewer * (population - fewer) / (population * (population - 1));
    magnitude += stratum.copies * fewer *
                 std::max(-stratum.groups.front().score, stratum.groups.back().score);
  }
  support.sd = range * std::sqrt(variance);
  support.tolerance =
      8 * kEpsilon * (magnitude + std::abs(support.lowest) + std::abs(support.highest));
  // Sums of quarters are free of rounding error for longer than other lattices are.
  const double span = range > 0 ? lattice_span(strata) : 0;
  if (span > 4 * support.tolerance || (whole && 8 * magnitude < kLargestExactInteger)) {
    support.span = span;
    if (span > 0) support.tolerance = std::min(support.tolerance, span / 4);
  }
  return support;
}

double lattice_span(const Strata& strata, double Group::*score) {
  std::vector<double> differences;
  double largest = 0, widest = 0;
  for (const Stratum& stratum : strata) {
    for (const Group& group : stratum.groups) {
      differences.push_back(group.*score - stratum.groups.front().*score);
      largest = std::max(largest, std::abs(group.*score));
      widest = std::max(widest, std::abs(differences.back()));
    }
  }
  if (widest == 0) return 0;
  const double error = 4 * kEpsilon * largest;
  const double span = span_in_units(differences, 1, error);
  return span > 0 ? span : span_in_units(differences, widest, error);
}

Undecided undecided_part(const Stratum& stratum, double excess) {
  double last_in = -kInfinity, first_out = kInfinity;
  int seen = 0;
  for (const Group& group : stratum.groups) {
    if (seen < stratum.drawn) last_in = group.score;
    seen += group.size;
    if (seen > stratum.drawn) {
      first_out = group.score;
      break;
    }
  }
  Undecided part;
  part.stratum.drawn = stratum.drawn;
  for (const Group& group : stratum.groups) {
    if (first_out - group.score > excess) {
      part.stratum.drawn -= group.size;
      part.taken.add_product(group.size, group.score);
      part.taken_second.add_product(group.size, group.second);
    } else if (group.score - last_in <= excess) {
      part.stratum.groups.push_back(group);
    }
  }
  return part;
}

}  // namespace exactcomp
