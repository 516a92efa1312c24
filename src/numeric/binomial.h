// Binomial coefficients of whole numbers. Rmath's own check R's stack, which no thread may do.
#ifndef EXACTCOMP_NUMERIC_BINOMIAL_H
#define EXACTCOMP_NUMERIC_BINOMIAL_H

#include <algorithm>
#include <cmath>

#include "numeric/log_space.h"
#include "numeric/rmath.h"

namespace exactcomp {

inline double log_choose(double n, double k) {
  if (k < 0 || k > n) return -kInfinity;
  k = std::min(k, n - k);
  if (k < 2) return k == 0 ? 0 : std::log(n);
  return -std::log(n + 1) - Rf_lbeta(n - k + 1, k + 1);
}

// Exact while k times the result is below 2^53.
inline double choose(double n, double k) {
  if (k < 0 || k > n) return 0;
  double ways = 1;
  for (int j = 1; j <= std::min(k, n - k) && ways < kInfinity; ++j) ways = ways * (n + 1 - j) / j;
  return ways;
}

// The same, but infinite at once where a double could not hold it exactly.
inline double legible_splits(double n, double k) {
  constexpr double kMostFactors = 27;
  return std::min(k, n - k) <= kMostFactors ? choose(n, k) : kInfinity;
}

}  // namespace exactcomp

#endif
