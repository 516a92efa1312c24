// The largest of normal variables Z_i = shift_i + lambda_i Z + sqrt(1 - lambda_i^2) E_i, or of
// their absolute values. Given Z they are independent, so each tail is one integral over Z
// (Dunnett and Sobel, 1955, Biometrika 42, 258-260).
#ifndef EXACTCOMP_MAXT_PRODUCT_MAXIMUM_H
#define EXACTCOMP_MAXT_PRODUCT_MAXIMUM_H

#include <vector>

#include "maxt/normal_maximum.h"
#include "numeric/interpolant.h"
#include "numeric/runtime.h"

namespace exactcomp::maxt {

// `count` variables alike, with -1 < lambda <= 1. Only a one-sided lower tail may have shifts.
struct Variables {
  double lambda;
  double count;
  double shift;
};

// One variable for each lambda, without shifts.
std::vector<Variables> single_variables(const std::vector<double>& lambda);

class ProductMaximum : public NormalMaximum {
 public:
  ProductMaximum(const std::vector<Variables>& variables, bool two_sided);

  double log_tail(double x, bool lower) override { return lower ? log_lower(x) : log_upper(x); }
  double repeated_log_tail(double x, bool lower) override;
  double relative_error(double /*x*/) override { return 1e-9; }
  double tolerance() const override { return 1e-10; }
  Route route() const override { return Route::kQuadrature; }
  bool shifted() const override { return shifted_; }

 private:
  struct Factor : Variables {
    double spread;     // the standard deviation given Z
    double steepness;  // its reciprocal
  };
  struct Window {
    double from;
    double to;
  };

  double log_lower(double x);
  double log_upper(double x);
  double log_all_inside(double x, double z, double enough);
  double log_any_outside(double x, double z);
  double log_expected_outside(double x, double z) const;
  bool exceedances_are_disjoint(double x) const;
  std::vector<Window> exceedance_windows(double x) const;
  static std::vector<double> covering_edges(const std::vector<Window>& windows, Window hull);

  std::vector<Factor> factors_;
  bool shifted_ = false;
  double largest_lambda_ = 0;
  double trapezoid_step_ = 0;
  double upper_step_ = 0;
  Interpolant upper_{[this](double x) { return log_upper(x); }};
  Interpolant lower_{[this](double x) { return log_lower(x); }};
  Interpolant lower_at_negative_{[this](double x) { return log_lower(-x); }};
  InterruptPoll poll_;
};

}  // namespace exactcomp::maxt

#endif
