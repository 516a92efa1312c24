// The distribution of X = -log L, from the moments of a likelihood ratio L, by inversion along a
// contour through the saddlepoint.
#ifndef EXACTCOMP_MATRIX_MELLIN_H
#define EXACTCOMP_MATRIX_MELLIN_H

#include "matrix/complex_gamma.h"
#include "numeric/tails.h"

namespace exactcomp::matrix {

// E exp(s X) for a positive X. Its singularities must all be real, from pole() upwards.
class MomentFunction {
 public:
  virtual ~MomentFunction() = default;

  // Its log, up to a multiple of 2 pi i. `gap` is pole() - s: either can be too small to be had
  // from the other.
  virtual Complex log_at(Complex s, Complex gap) const = 0;
  virtual double pole() const = 0;
  // Near 0, P(X <= x) is proportional to x to this power.
  virtual double power_at_zero() const = 0;
  // The size of the terms that cancel in log_at(), which sets its rounding error.
  virtual double cancellation() const = 0;
};

Tails inverted_tails(const MomentFunction& moments, double x);
double inverted_quantile(const MomentFunction& moments, const Tails& target);

}  // namespace exactcomp::matrix

#endif
