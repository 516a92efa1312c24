// Arithmetic on numbers held as their logarithms.
#ifndef EXACTCOMP_NUMERIC_LOG_SPACE_H
#define EXACTCOMP_NUMERIC_LOG_SPACE_H

#include <algorithm>
#include <cmath>
#include <limits>

namespace exactcomp {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
inline constexpr double kTiny = 1e-300;  // keeps a divisor from being 0
inline constexpr double kPi = 3.14159265358979323846;
inline constexpr double kLog2 = 0.69314718055994530942;

// log(exp(a) + exp(b)); either may be -Inf.
inline double log_add(double a, double b) {
  const double high = std::max(a, b);
  return high == -kInfinity ? high : high + std::log1p(std::exp(std::min(a, b) - high));
}

// log(1 - exp(a)) for a <= 0 (Maechler, 2012, "Accurately computing log(1 - exp(-|a|))").
inline double log_complement(double a) {
  return a > -kLog2 ? std::log(-std::expm1(std::min(a, 0.0))) : std::log1p(-std::exp(a));
}

// log(1 + exp(a))
inline double log_one_plus_exp(double a) {
  return std::max(a, 0.0) + std::log1p(std::exp(-std::abs(a)));
}

}  // namespace exactcomp

#endif
