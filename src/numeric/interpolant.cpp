#include "numeric/interpolant.h"

#include <algorithm>
#include <cmath>

#include "numeric/log_space.h"

namespace exactcomp {
namespace {

constexpr int kFirstExponent = 1;  // the panels are [0, 2), [2, 4), [4, 8), ...
constexpr double kTolerance = 2e-11;

// Outside these limits the function itself is called, which bounds the work of halving.
constexpr double kSmallest = 1e-12;
constexpr double kLargest = 1e12;
constexpr double kLeastRelativeWidth = 1e-3;

}  // namespace

double Interpolant::operator()(double x) {
  if (!(x < kLargest)) return function_(x);
  const int exponent = std::ilogb(std::max(x, 1.0)) + 1;
  double to = std::ldexp(1.0, exponent);
  double from = exponent == kFirstExponent ? 0 : to / 2;
  std::unique_ptr<Panel>* slot = &roots_[exponent];
  while (to > kSmallest && to - from > kLeastRelativeWidth * to) {
    if (!*slot) *slot = fit(from, to);
    Panel& panel = **slot;
    const double middle = (from + to) / 2;
    if (panel.converged) return chebyshev_value(panel.coefficients, (x - middle) / (to - middle));
    slot = &panel.halves[x < middle ? 0 : 1];
    (x < middle ? to : from) = middle;
  }
  return function_(x);
}

std::unique_ptr<Interpolant::Panel> Interpolant::fit(double from, double to) const {
  auto panel = std::make_unique<Panel>();
  PanelArray values = chebyshev_points(from, to);
  double least = kInfinity;
  for (double& value : values) {
    value = function_(value);
    if (!std::isfinite(value)) return panel;
    least = std::min(least, std::abs(value));
  }
  panel->converged = chebyshev_error(values) <= kTolerance + 64 * kEpsilon * least;
  panel->coefficients = chebyshev_coefficients(values);
  return panel;
}

}  // namespace exactcomp
