// The beta law in logs. Rmath's pbeta() may warn far out in a tail, which no thread may do.
#ifndef EXACTCOMP_NUMERIC_BETA_TAIL_H
#define EXACTCOMP_NUMERIC_BETA_TAIL_H

#include <cmath>

#include "numeric/log_space.h"
#include "numeric/rmath.h"

namespace exactcomp {

// log(x (1 - x) times the density), for 0 < x < 1.
inline double log_beta_kernel(double x, double a, double b) {
  return a * std::log(x) + b * std::log1p(-x) - Rf_lbeta(a, b);
}

// log P(X > x), by the continued fraction for the tail that is the smaller (DLMF 8.17.22).
inline double log_beta_upper(double x, double a, double b) {
  constexpr int kMostTerms = 100000;
  const bool lower = x < (a + 1) / (a + b + 2);
  const double p = lower ? a : b, q = lower ? b : a, y = lower ? x : 1 - x;
  double fraction = 1, forward = 1, backward = 0;
  for (int i = 1; i < kMostTerms; ++i) {
    const double m = std::floor(i / 2.0);
    const double top = i % 2 == 0 ? m * (q - m) : -(p + m) * (p + q + m);
    const double term = top * y / ((p + i - 1) * (p + i));
    forward = 1 + term / forward;
    backward = 1 / (1 + term * backward);
    fraction *= forward * backward;
    if (!(std::abs(forward * backward - 1) > 4 * kEpsilon)) break;
  }
  const double log_tail = log_beta_kernel(x, a, b) - std::log(p * fraction);
  return lower ? log_complement(log_tail) : log_tail;
}

}  // namespace exactcomp

#endif
