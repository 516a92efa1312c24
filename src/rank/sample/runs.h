// One estimate, with its error, from independent runs of a sampler.
#ifndef EXACTCOMP_RANK_SAMPLE_RUNS_H
#define EXACTCOMP_RANK_SAMPLE_RUNS_H

#include <algorithm>
#include <cmath>
#include <vector>

#include "numeric/log_space.h"

namespace exactcomp {

// The error is a t interval that misses as rarely as this many standard errors do.
inline constexpr double kStandardErrors = 3;

// The logs of two unbiased estimates: of what is wanted, and of 1. They err alike.
struct Run {
  double log = 0, log_control = 0;
};

struct Estimate {
  double log = -kInfinity;
  double error = kInfinity;  // of the log
};

// The ratio of the two means. Runs that differ by much are skewed, and their mean is then likely to
// be too low by up to half the variance of their logs, as if they were log-normal.
inline Estimate combined(const std::vector<Run>& runs) {
  const auto count = static_cast<double>(runs.size());
  Run sum{-kInfinity, -kInfinity};
  double found = 0, mean = 0, variance = 0, spread = 0;
  for (const Run& run : runs) {
    sum = {log_add(sum.log, run.log), log_add(sum.log_control, run.log_control)};
    const double log_ratio = run.log - run.log_control;
    if (std::isfinite(log_ratio)) mean += (log_ratio - mean) / ++found;
  }
  if (found < 2) return {};
  for (const Run& run : runs) {
    const double log_ratio = run.log - run.log_control;
    if (std::isfinite(log_ratio)) variance += (log_ratio - mean) * (log_ratio - mean) / (found - 1);
    const double residual =
        std::exp(run.log - sum.log) - std::exp(run.log_control - sum.log_control);
    spread += count * count * residual * residual / (count - 1);
  }
  // Student's quantile, by the first terms of its expansion (Abramowitz and Stegun, 26.7.5).
  const double zz = kStandardErrors * kStandardErrors, df = count - 1;
  const double t =
      kStandardErrors * (1 + (zz + 1) / (4 * df) + (5 * zz * zz + 16 * zz + 3) / (96 * df * df));
  const double usual = t * std::sqrt(std::max(spread, std::expm1(variance)) / count);
  const double skewed = variance / 2 + t * std::sqrt(variance);
  return {sum.log - sum.log_control, found < count ? usual : std::min(usual, skewed)};
}

}  // namespace exactcomp

#endif
