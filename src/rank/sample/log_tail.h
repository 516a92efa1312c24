// For the methods that estimate the log of an upper tail.
#ifndef EXACTCOMP_RANK_SAMPLE_LOG_TAIL_H
#define EXACTCOMP_RANK_SAMPLE_LOG_TAIL_H

#include <algorithm>
#include <cmath>

#include "rank/model/method.h"
#include "rank/model/statistic.h"
#include "rank/sample/runs.h"

namespace exactcomp {

// Where a tail underflows, results report only its log, and its error is that of the log.
inline constexpr double kLogUnderflow = -690.8;

inline double as_relative_error(double error_of_log, double log_p) {
  return log_p < kLogUnderflow ? error_of_log : std::expm1(std::min(error_of_log, -kLogUnderflow));
}

// The error that will do in the log of the upper tail.
inline double allowed_in_log(const Query& query, double log_p) {
  if (query.side == Side::kLower) return std::log1p(query.goal.at(0));
  return log_p < kLogUnderflow ? query.goal.at(log_p) : std::log1p(query.goal.at(log_p));
}

// The observed split, at least, is in the tail.
inline double log_floor(const Query& query, const Statistic& statistic) {
  return std::max(query.log_observed_ways, 0.0) - statistic.support().log_splits;
}

// A lower tail is the complement.
inline Probability as_tail(const Estimate& estimate, Route route, const Query& query,
                           const Statistic& statistic) {
  const double log_p = std::max(estimate.log, log_floor(query, statistic));
  const Probability upper =
      Probability::estimated(log_p, as_relative_error(estimate.error, log_p), route);
  return query.side == Side::kUpper ? upper : upper.complement(statistic.support().splits);
}

}  // namespace exactcomp

#endif
