// The largest of normal variables whose correlations are near product form. Its distribution
// function is that of the nearest product form, raised to a power. The power is near 1 and changes
// slowly with x, so the series is summed on a coarse grid of x and interpolated.
#ifndef EXACTCOMP_MAXT_SERIES_MAXIMUM_H
#define EXACTCOMP_MAXT_SERIES_MAXIMUM_H

#include <map>
#include <memory>
#include <vector>

#include "maxt/product_maximum.h"
#include "maxt/residual_series.h"

namespace exactcomp::maxt {

class SeriesMaximum : public NormalMaximum {
 public:
  // Null unless the relative error stays within `goal`.
  static std::unique_ptr<SeriesMaximum> within(const Dense& correlation, bool two_sided,
                                               double goal);

  SeriesMaximum(const Dense& residuals, const std::vector<double>& lambda, bool two_sided);

  double log_tail(double x, bool lower) override;
  double relative_error(double x) override;
  double tolerance() const override { return 1e-6; }
  Route route() const override { return Route::kSeries; }

 private:
  struct Knot {
    double log_power;
    double error;  // of log_power
  };

  Knot integrated_knot(double x);
  const Knot& knot(int index);
  Knot interpolated(double x);

  ProductMaximum product_;
  ResidualSeries series_;
  double step_;         // of the trapezoid rule over the common variable
  double least_error_;  // for the terms of the largest residuals that the series leaves out
  int first_knot_;
  std::map<int, Knot> knots_;
};

}  // namespace exactcomp::maxt

#endif
