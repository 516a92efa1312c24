#include "maxt/range_maximum.h"

#include <cmath>

#include "maxt/normal_tails.h"
#include "numeric/log_integral.h"
#include "numeric/log_space.h"

namespace exactcomp::maxt {
namespace {

constexpr double kTolerance = 1e-12;

// Two differences have a correlation of at most 1/2, so past this limit a second one exceeds it in
// 1e-30 of the cases, and Bonferroni's bound is exact.
constexpr double kDisjoint = 20;

double log_whole_integral(const LogIntegrand& f, double start) {
  return log_integral(f, find_peak(f, start, 1), kTolerance);
}

}  // namespace

double RangeMaximum::log_lower(double x) const {
  if (x <= 0) return -kInfinity;
  if (x > kDisjoint) return log_complement(log_upper(x));
  const double half = x * M_SQRT1_2;
  const LogIntegrand all_near = [this, half](double z) {
    return log_normal_density(z) + (groups_ - 1) * log_normal_within(half, z - half, 1);
  };
  return std::log(groups_) + log_whole_integral(all_near, half);
}

double RangeMaximum::log_upper(double x) const {
  if (x <= 0) return 0;
  if (x > kDisjoint) return std::log(2 * dimension()) + log_normal_upper(x);
  const double width = x * M_SQRT2;
  const LogIntegrand some_far = [this, width](double z) {
    const double log_below = log_normal_upper(-z);
    const double log_near = log_complement(log_normal_upper(width - z) - log_below);
    return log_normal_density(z) + (groups_ - 1) * log_below +
           log_complement((groups_ - 1) * log_near);
  };
  return std::log(groups_) + log_whole_integral(some_far, width / 2);
}

}  // namespace exactcomp::maxt
