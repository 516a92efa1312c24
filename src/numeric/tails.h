// Both tails of a continuous distribution at one point, and the inverse of that map.
#ifndef EXACTCOMP_NUMERIC_TAILS_H
#define EXACTCOMP_NUMERIC_TAILS_H

#include <algorithm>
#include <cmath>

#include "numeric/log_space.h"
#include "numeric/root_finding.h"

namespace exactcomp {

// An event and its complement. Whichever is small must be the one that was computed.
struct Tails {
  double log_lower;
  double log_upper;
  double relative_error;  // of the smaller one

  static Tails from_lower(double log_lower, double relative_error = 0) {
    return {std::min(log_lower, 0.0), log_complement(log_lower), relative_error};
  }
  static Tails from_upper(double log_upper, double relative_error = 0) {
    return from_lower(log_upper, relative_error).swapped();
  }
  Tails swapped() const { return {log_upper, log_lower, relative_error}; }
  // Keeps its relative accuracy in both tails, so one search serves both.
  double log_odds() const { return log_lower - log_upper; }
};

inline constexpr double kQuantileTolerance = 1e-13;

// The point at which `tails_at` gives `target`. `centre` and `spread` say roughly where the
// distribution lies.
template <typename Function>
double point_with_tails(Function&& tails_at, const Tails& target, double centre, double spread) {
  const double odds = target.log_odds();
  if (!std::isfinite(odds)) return odds;
  // Log odds can grow exponentially, which would defeat interpolation.
  const auto excess = [&](double x) {
    return std::asinh(tails_at(x).log_odds()) - std::asinh(odds);
  };
  return increasing_root(excess, centre, spread, kQuantileTolerance * std::min(spread, 1.0));
}

}  // namespace exactcomp

#endif
