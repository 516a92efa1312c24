// One estimate, with its error, from independent runs of a sampler.
#ifndef EXACTCOMP_RANK_SAMPLE_RUNS_H
#define EXACTCOMP_RANK_SAMPLE_RUNS_H

#include <algorithm>
#include <cmath>
#include <vector>

#include "numeric/log_space.h"

namespace exactcomp {

// A normal error exceeds this many standard errors once in 2,000 times. From few runs, the error is
// a t interval that misses as rarely.
inline constexpr double kStandardErrors = 3.5;

struct Estimate {
  double log = -kInfinity;
  double error = kInfinity;  // of the log
};

// The mean of unbiased estimates, from their logs. Runs that differ by much are skewed, and their
// mean is then likely to be too low by up to half the variance of their logs, as if they were
// log-normal.
inline Estimate combined(const std::vector<double>& runs) {
  const auto count = static_cast<double>(runs.size());
  double log_sum = -kInfinity, found = 0, mean = 0, variance = 0, spread = 0;
  for (const double run : runs) {
    log_sum = log_add(log_sum, run);
    if (std::isfinite(run)) mean += (run - mean) / ++found;
  }
  if (found < 2) return {};
  for (const double run : runs) {
    if (std::isfinite(run)) variance += (run - mean) * (run - mean) / (found - 1);
    spread += std::pow(count * std::exp(run - log_sum) - 1, 2) / (count - 1);
  }
  // Student's quantile, by the first terms of its expansion (Abramowitz and Stegun, 26.7.5).
  const double zz = kStandardErrors * kStandardErrors, df = count - 1;
  const double t =
      kStandardErrors * (1 + (zz + 1) / (4 * df) + (5 * zz * zz + 16 * zz + 3) / (96 * df * df));
  const double usual = t * std::sqrt(std::max(spread, std::expm1(variance)) / count);
  const double skewed = variance / 2 + t * std::sqrt(variance);
  return {log_sum - std::log(count), found < count ? usual : std::min(usual, skewed)};
}

}  // namespace exactcomp

#endif
