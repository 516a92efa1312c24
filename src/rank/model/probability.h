#ifndef EXACTCOMP_RANK_MODEL_PROBABILITY_H
#define EXACTCOMP_RANK_MODEL_PROBABILITY_H

#include <algorithm>
#include <cmath>

#include "numeric/log_space.h"

namespace exactcomp {

// How a probability was obtained. A combination of several takes the last of their routes.
enum class Route { kCounted, kInverted, kRefused };

struct Probability {
  double value = 0;
  double log = -kInfinity;
  double relative_error = 0;
  Route route = Route::kCounted;

  static Probability zero() { return {}; }
  static Probability one() { return {1, 0}; }
  static Probability refused() { return {kNaN, kNaN, kNaN, Route::kRefused}; }

  // A share of `splits` equally likely splits. While rounding error cannot hide the count itself,
  // the value is the correctly rounded fraction, so that 1 in 20 compares equal to 0.05.
  static Probability counted(double log_p, double splits) {
    const double value = std::exp(std::min(log_p, 0.0));
    if (splits > 1e15 || value * splits > 1e12) return {value, std::min(log_p, 0.0)};
    const double fraction = std::round(value * splits) / splits;
    return {fraction, std::log(fraction)};
  }

  static Probability inverted(double log_p, double relative_error) {
    log_p = std::min(log_p, 0.0);
    return {std::exp(log_p), log_p, relative_error, Route::kInverted};
  }

  Probability complement(double splits) const {
    if (route == Route::kRefused) return *this;
    const double log_rest = log_complement(log);
    if (route == Route::kCounted) {
      return value < 1e-3 ? Probability{1 - value, log_rest} : counted(log_rest, splits);
    }
    return inverted(log_rest, relative_error * value / std::max(1 - value, kEpsilon));
  }
};

// Adds up probabilities of disjoint events, each times a weight.
class ProbabilitySum {
 public:
  void add(const Probability& term, double log_weight = 0) {
    route_ = std::max(route_, term.route);
    if (term.route == Route::kRefused) return;
    log_ = log_add(log_, term.log + log_weight);
    log_error_ = log_add(log_error_, term.log + log_weight + std::log(term.relative_error));
  }

  double log() const { return log_; }

  Probability total(double splits) const {
    if (route_ == Route::kRefused) return Probability::refused();
    if (route_ == Route::kCounted) return Probability::counted(log_, splits);
    return Probability::inverted(log_, std::exp(log_error_ - log_));
  }

 private:
  double log_ = -kInfinity;
  double log_error_ = -kInfinity;
  Route route_ = Route::kCounted;
};

}  // namespace exactcomp

#endif
