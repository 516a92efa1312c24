// Integrals of exp(f), returned as logarithms, so that no tail underflows.
#ifndef EXACTCOMP_NUMERIC_LOG_INTEGRAL_H
#define EXACTCOMP_NUMERIC_LOG_INTEGRAL_H

#include <functional>
#include <vector>

namespace exactcomp {

using LogIntegrand = std::function<double(double)>;

// An integrand this far below its peak, in logarithms, no longer counts.
inline constexpr double kNegligibleDrop = 32;

// Adaptive quadrature between the first and last of the ascending `edges`, to a relative
// `tolerance` plus the rounding error of f. NaN if that is not reached.
double log_integral(const LogIntegrand& f, const std::vector<double>& edges, double tolerance);

// The trapezoid rule on the nodes from, from + step, ... up to `to`, where f must be negligible.
double log_trapezoid(const LogIntegrand& f, double from, double to, double step);

// A point near the maximum of f, and one on either side where f is not much lower.
struct Summit {
  double left;
  double centre;
  double right;
  double height;
};

// For an f with one maximum, searched from `start` in steps that begin at `step`.
Summit find_peak(const LogIntegrand& f, double start, double step);

// The integral over the whole line of such an f, by adaptive quadrature.
double log_integral(const LogIntegrand& f, const Summit& peak, double tolerance);

// The same by the trapezoid rule.
double log_trapezoid(const LogIntegrand& f, const Summit& peak, double step);

}  // namespace exactcomp

#endif
