// The largest absolute difference among k independent normal variables, over its standard error:
// their range, over sqrt(2). Given that the largest is z, all others lie above z - w with chance
// (1 - Phi(z - w) / Phi(z))^(k - 1), so either tail is one integral over z.
#ifndef EXACTCOMP_MAXT_RANGE_MAXIMUM_H
#define EXACTCOMP_MAXT_RANGE_MAXIMUM_H

#include "maxt/normal_maximum.h"
#include "numeric/interpolant.h"

namespace exactcomp::maxt {

class RangeMaximum : public NormalMaximum {
 public:
  explicit RangeMaximum(int groups)
      : NormalMaximum(groups * (groups - 1.0) / 2, true), groups_(groups) {}

  double log_tail(double x, bool lower) override { return lower ? log_lower(x) : log_upper(x); }
  double repeated_log_tail(double x, bool lower) override { return lower ? lower_(x) : upper_(x); }
  double relative_error(double /*x*/) override { return 1e-9; }
  double tolerance() const override { return 1e-10; }
  Route route() const override { return Route::kQuadrature; }

 private:
  double log_lower(double x) const;
  double log_upper(double x) const;

  double groups_;
  Interpolant upper_{[this](double x) { return log_upper(x); }};
  Interpolant lower_{[this](double x) { return log_lower(x); }};
};

}  // namespace exactcomp::maxt

#endif
