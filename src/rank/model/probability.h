// The one record of a probability, from the method that found it to the result in R.
#ifndef EXACTCOMP_RANK_MODEL_PROBABILITY_H
#define EXACTCOMP_RANK_MODEL_PROBABILITY_H

#include <algorithm>
#include <cmath>
#include <string_view>

#include "numeric/log_space.h"

namespace exactcomp {

// How a probability was obtained. A combination of several takes the last of their routes.
// kBracketed is a count, but for a small part of which only bounds are known.
// `route_words` in R/rank-probability.R lists them in this order.
enum class Route {
  kCounted,
  kBracketed,
  kInverted,
  kSeries,
  kSampled,
  kShuffled,
  kAsymptotic,
  kRefused,
  kSimulated
};

struct Probability {
  double value = 0;
  double log = -kInfinity;
  double relative_error = 0;
  Route route = Route::kCounted;
  std::string_view method = {};  // the name of the one that the planner chose, if it had to choose

  static Probability zero() { return {}; }
  static Probability one() { return {1, 0}; }
  static Probability refused() { return {kNaN, kNaN, kNaN, Route::kRefused}; }

  // A share of `splits` equally likely splits. While rounding error cannot hide the count itself,
  // the value is the correctly rounded fraction, so that 1 in 20 compares equal to 0.05.
  static Probability counted(double log_p, double splits) {
    constexpr double kMostExactSplits = 1e15, kMostLegibleCount = 1e12;
    const double value = std::exp(std::min(log_p, 0.0));
    if (splits > kMostExactSplits || value * splits > kMostLegibleCount) {
      return {value, std::min(log_p, 0.0)};
    }
    const double fraction = std::round(value * splits) / splits;
    return {fraction, std::log(fraction)};
  }

  static Probability estimated(double log_p, double relative_error, Route route) {
    log_p = std::min(log_p, 0.0);
    return {std::exp(log_p), log_p, relative_error, route};
  }

  bool is_exact() const { return route == Route::kCounted; }
  bool is_refused() const { return route == Route::kRefused; }

  Probability complement(double splits) const {
    constexpr double kSmall = 1e-3;  // below this, the log of a rounded fraction would lose digits
    if (is_refused()) return *this;
    const double log_rest = log_complement(log);
    Probability rest =
        estimated(log_rest, relative_error * value / std::max(1 - value, kEpsilon), route);
    if (is_exact())
      rest = value < kSmall ? Probability{1 - value, log_rest} : counted(log_rest, splits);
    rest.method = method;
    return rest;
  }
};

// Adds up probabilities of disjoint events, each times a weight.
class ProbabilitySum {
 public:
  void add(const Probability& term, double log_weight = 0) {
    route_ = std::max(route_, term.route);
    if (term.is_refused()) return;
    log_ = log_add(log_, term.log + log_weight);
    if (!term.is_exact()) leave_out(term.log + log_weight + std::log(term.relative_error));
  }

  // Allows for terms that are not added, and come to at most exp(log_bound).
  void leave_out(double log_bound) { log_error_ = log_add(log_error_, log_bound); }

  double log() const { return log_; }
  double log_error() const { return log_error_; }
  bool is_refused() const { return route_ == Route::kRefused; }

  Probability total(double splits) const {
    constexpr double kRoundingError = 1e-13;
    if (is_refused()) return Probability::refused();
    const double error = log_error_ == -kInfinity ? 0 : std::exp(log_error_ - log_);
    if (route_ == Route::kCounted && error < kRoundingError)
      return Probability::counted(log_, splits);
    return Probability::estimated(log_, error, std::max(route_, Route::kBracketed));
  }

 private:
  double log_ = -kInfinity;
  double log_error_ = -kInfinity;
  Route route_ = Route::kCounted;
};

}  // namespace exactcomp

#endif
