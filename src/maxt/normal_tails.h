// The normal probabilities of the innermost loops. erfc() computes one tail where R's pnorm()
// computes two; pnorm() takes over where erfc() would underflow.
#ifndef EXACTCOMP_MAXT_NORMAL_TAILS_H
#define EXACTCOMP_MAXT_NORMAL_TAILS_H

#include <array>
#include <cmath>
#include <vector>

#include "numeric/log_space.h"
#include "numeric/rmath.h"

namespace exactcomp::maxt {

inline double log_normal_density(double z) { return -z * z / 2 - M_LN_SQRT_2PI; }

inline double normal_upper(double x) { return std::erfc(x * M_SQRT1_2) / 2; }

inline double log_normal_upper(double x) {
  if (x < 0) return std::log1p(-normal_upper(-x));
  return x < 30 ? std::log(normal_upper(x)) : Rf_pnorm5(x, 0, 1, 0, 1);
}

// log Phi(x), with its relative accuracy also near 0. It is read from a table of Taylor series,
// which is several times faster than erfc() and a logarithm.
class LogNormalLower {
 public:
  static const LogNormalLower& table();

  double operator()(double x) const {
    if (!(std::abs(x) < kEnd)) return log_normal_upper(-x);
    const int i = static_cast<int>((x + kEnd) * kPerUnit);
    const std::array<double, kTerms>& c = series_[i];
    const double u = x - centre(i);
    const double square = u * u;
    return (c[0] + c[1] * u) + square * (c[2] + c[3] * u) +
           square * square * ((c[4] + c[5] * u) + square * (c[6] + c[7] * u));
  }

 private:
  // A series of degree 7 within 1 / 128 of its centre has a relative error of (x / 128)^8 / 8!,
  // which is 6e-15 at x = 8 and 9e-12 at the table's end.
  static constexpr int kTerms = 8;
  static constexpr double kPerUnit = 64;
  static constexpr double kEnd = 20;

  LogNormalLower();
  static double centre(int i) { return i / kPerUnit + (0.5 / kPerUnit - kEnd); }

  std::vector<std::array<double, kTerms>> series_;
};

// Element n is the nth derivative, with respect to its mean, of the logarithm of the chance that a
// standard normal variable lies between `from`, which may be -Inf, and `to`. Element 0, that
// logarithm itself, must be given.
inline constexpr int kMostDerivatives = 8;
using Derivatives = std::array<double, kMostDerivatives + 1>;
Derivatives log_chance_derivatives(double from, double to, double log_chance);

// log P(|X| <= x) for a normal X, and x > 0.
inline double log_normal_within(double x, double mean, double spread) {
  const double centre = std::abs(mean) / spread;
  const double half = x / spread;
  if (half * (1 + centre) < 0.05) {
    // The two tails would cancel: integrate the density's Taylor series (Hermite polynomials).
    const double h = half * half;
    const double u = std::pow(half * centre, 2);
    const double series = (u - h) / 6 + (u * (u - 6 * h) + 3 * h * h) / 120 +
                          (u * (u * (u - 15 * h) + 45 * h * h) - 15 * h * h * h) / 5040;
    return std::log(2 * half) + log_normal_density(centre) + std::log1p(series);
  }
  const double near = (std::abs(mean) - x) / spread;
  const double far = centre + half;
  if (near < 0) return std::log1p(-normal_upper(-near) - normal_upper(far));
  if (near < 30) return std::log(normal_upper(near) - normal_upper(far));
  const double log_near = log_normal_upper(near);
  return log_near == -kInfinity ? log_near
                                : log_near + log_complement(log_normal_upper(far) - log_near);
}

}  // namespace exactcomp::maxt

#endif
