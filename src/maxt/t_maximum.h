// The largest of the t variables Z_i / S, with Z_i as in normal_maximum.h and df S^2 chi-squared:
//   P(max <= q) = E[P(max Z_i <= q S)]    (Dunnett, 1955, JASA 50, 1096-1121).
// Every q, every df and every step towards a quantile shares the work behind the normal law.
#ifndef EXACTCOMP_MAXT_T_MAXIMUM_H
#define EXACTCOMP_MAXT_T_MAXIMUM_H

#include "maxt/normal_maximum.h"
#include "numeric/log_integral.h"
#include "numeric/runtime.h"

namespace exactcomp::maxt {

class TMaximum {
 public:
  // df > 0, and may be infinite.
  TMaximum(NormalMaximum& normal, double df, InterruptPoll& poll);

  // log P(max <= q) or log P(max > q). NaN if the quadrature does not converge.
  double log_tail(double q, bool lower);

  // A safe estimate of the absolute error of either tail, as a share of the upper one.
  double relative_error(double q);

  // The q at which that tail is exp(log_p).
  double quantile(double log_p, bool lower);

 private:
  double integrated_tail(double q, bool lower);
  double log_mean_over_scale(const LogIntegrand& f, double q, bool shrinks, double tolerance) const;
  double log_scale_density(double log_s) const;
  double rough_quantile(double log_p, bool lower) const;

  NormalMaximum& normal_;
  double df_;
  double log_density_at_one_;
  InterruptPoll& poll_;
};

}  // namespace exactcomp::maxt

#endif
