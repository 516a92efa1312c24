#ifndef EXACTCOMP_NUMERIC_INTERPOLANT_H
#define EXACTCOMP_NUMERIC_INTERPOLANT_H

#include <functional>
#include <map>
#include <memory>
#include <utility>

#include "numeric/chebyshev.h"

namespace exactcomp {

// A cheap stand-in for a costly smooth function on [0, Inf), right to about 1e-11 plus rounding.
// Panels are fitted when first needed, and halved until the fit converges. Their ends are fixed
// beforehand, so a value never depends on what was asked earlier.
class Interpolant {
 public:
  explicit Interpolant(std::function<double(double)> function) : function_(std::move(function)) {}

  double operator()(double x);

 private:
  struct Panel {
    bool converged = false;
    PanelArray coefficients{};
    std::array<std::unique_ptr<Panel>, 2> halves;
  };

  std::unique_ptr<Panel> fit(double from, double to) const;

  std::function<double(double)> function_;
  std::map<int, std::unique_ptr<Panel>> roots_;  // by e, for the panel that ends at 2^e
};

}  // namespace exactcomp

#endif
