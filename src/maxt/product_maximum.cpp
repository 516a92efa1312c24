#include "maxt/product_maximum.h"

#include <algorithm>
#include <cmath>

#include "maxt/normal_tails.h"
#include "numeric/log_integral.h"
#include "numeric/log_space.h"

namespace exactcomp::maxt {
namespace {

constexpr double kTolerance = 1e-11;
constexpr double kMostTrapezoidNodes = 300;  // about the cost of adaptive quadrature
constexpr double kStepsPerFactor = 10;

// Stands in for 0 where lambda is 1; it changes a variance by 1e-20.
constexpr double kLeastSpread = 1e-10;

// Beyond this, Bonferroni's bound is the logarithm of the tail to 12 digits at any correlation.
constexpr double kFarTail = 4e6;

double variable_count(const std::vector<Variables>& variables) {
  double count = 0;
  for (const Variables& alike : variables) count += alike.lambda == 1 ? 1 : alike.count;
  return count;
}

}  // namespace

std::vector<Variables> single_variables(const std::vector<double>& lambda) {
  std::vector<Variables> variables;
  variables.reserve(lambda.size());
  for (const double value : lambda) variables.push_back({value, 1, 0});
  return variables;
}

ProductMaximum::ProductMaximum(const std::vector<Variables>& variables, bool two_sided)
    : NormalMaximum(variable_count(variables), two_sided) {
  double precision = 1;
  for (Variables alike : variables) {
    if (alike.lambda == 1) alike.count = 1;  // copies of one variable
    const double spread =
        std::max(std::sqrt((1 - alike.lambda) * (1 + alike.lambda)), kLeastSpread);
    factors_.push_back({alike, spread, 1 / spread});
    shifted_ = shifted_ || alike.shift != 0;
    largest_lambda_ = std::max(largest_lambda_, std::abs(alike.lambda));
    precision += alike.count * std::pow(alike.lambda / spread, 2);
  }
  // Either integrand is a mixture of normal densities in z with this precision. By Poisson's
  // summation formula the rule's relative error is then 2 exp(-2 pi^2 / 0.8^2) = 8e-14 at most.
  trapezoid_step_ = 0.8 / std::sqrt(precision);
  // The largest of many is nearly Gumbel's variable, of some scale b in z. For the upper tail, that
  // gives an error of exp(-pi^2 b / step) = 5e-15, and allows a longer step.
  std::sort(factors_.begin(), factors_.end(),
            [](const Factor& a, const Factor& b) { return a.spread < b.spread; });
  const double slope = largest_lambda_ * factors_.front().steepness;
  const double gumbel_scale = 1 / std::sqrt(1 + slope * slope * (1 + 2 * std::log(dimension())));
  upper_step_ = std::max(trapezoid_step_, 0.3 * gumbel_scale);
}

double ProductMaximum::repeated_log_tail(double x, bool lower) {
  return !lower ? upper_(x) : x >= 0 ? lower_(x) : lower_at_negative_(-x);
}

double ProductMaximum::log_lower(double x) {
  if (two_sided() && x <= 0) return -kInfinity;
  if (x == kInfinity) return 0;
  // Log-concave, with at least the curvature of the normal density.
  const LogIntegrand integrand = [this, x](double z) {
    return log_normal_density(z) + log_all_inside(x, z, -kInfinity);
  };
  double step = 1;
  for (const Factor& factor : factors_) step = std::max(step, (factor.shift - x) / 4);
  if (step == kInfinity) return -kInfinity;
  const Summit peak = find_peak(integrand, 0, step);
  const double widest = 2 * std::sqrt(2 * kNegligibleDrop);
  return widest < kMostTrapezoidNodes * trapezoid_step_
             ? log_trapezoid(integrand, peak, trapezoid_step_)
             : log_integral(integrand, peak, kTolerance);
}

double ProductMaximum::log_upper(double x) {
  if (exceedances_are_disjoint(x)) {
    return std::log(two_sided() ? 2 * dimension() : dimension()) + log_normal_upper(x);
  }
  const LogIntegrand integrand = [this, x](double z) {
    return log_normal_density(z) + log_any_outside(x, z);
  };
  const std::vector<Window> windows = exceedance_windows(x);
  Window hull = windows.front();
  for (const Window& window : windows) {
    hull = {std::min(hull.from, window.from), std::max(hull.to, window.to)};
  }
  return hull.to - hull.from < kMostTrapezoidNodes * upper_step_
             ? log_trapezoid(integrand, hull.from, hull.to, upper_step_)
             : log_integral(integrand, covering_edges(windows, hull), kTolerance);
}

// It stops once the sum is below `enough`.
double ProductMaximum::log_all_inside(double x, double z, double enough) {
  poll_.advance(kStepsPerFactor * factors_.size());
  double sum = 0;
  if (two_sided()) {
    for (const Factor& factor : factors_) {
      sum += factor.count * log_normal_within(x, factor.shift + factor.lambda * z, factor.spread);
    }
    return sum;
  }
  const LogNormalLower& log_lower = LogNormalLower::table();
  for (const Factor& factor : factors_) {
    sum += factor.count * log_lower((x - factor.shift - factor.lambda * z) * factor.steepness);
    if (sum < enough) break;
  }
  return sum;
}

// The logarithms keep their relative accuracy near 0, and so the complement keeps its own.
double ProductMaximum::log_any_outside(double x, double z) {
  const double log_inside = log_all_inside(x, z, -kNegligibleDrop);
  if (log_inside < -kNegligibleDrop) return 0;
  const double any = -std::expm1(log_inside);
  return any > 1e-280 ? std::log(any) : log_expected_outside(x, z);
}

// Near underflow, the chance that any variable is outside equals the expected number outside.
double ProductMaximum::log_expected_outside(double x, double z) const {
  double sum = -kInfinity;
  for (const Factor& factor : factors_) {
    const double mean = factor.lambda * z;
    double outside = log_normal_upper((x - mean) / factor.spread);
    if (two_sided()) outside = log_add(outside, log_normal_upper((x + mean) / factor.spread));
    sum = log_add(sum, std::log(factor.count) + outside);
  }
  return sum;
}

// Given that one variable exceeds x, another with correlation rho does so with a chance of at most
// 2 (1 - Phi(x sqrt((1 - rho) / (1 + rho)))). Where that is negligible, Bonferroni is exact.
bool ProductMaximum::exceedances_are_disjoint(double x) const {
  if (dimension() == 1 || x > kFarTail) return true;
  const double rho = largest_lambda_ * largest_lambda_;
  return dimension() * normal_upper(x * std::sqrt((1 - rho) / (1 + rho))) < 1e-15;
}

// For each factor, where Z lies when one of its variables exceeds x. Far in the tail the windows
// separate, and the integrand has a peak in each.
std::vector<ProductMaximum::Window> ProductMaximum::exceedance_windows(double x) const {
  const double reach = std::sqrt(2 * (kNegligibleDrop + std::log(dimension())));
  const double farthest = std::hypot(x, reach);
  std::vector<Window> windows;
  for (const Factor& factor : factors_) {
    const double lambda = std::abs(factor.lambda);
    const double from = lambda * x - reach * factor.spread;
    const double to = std::min(lambda * farthest + reach * factor.spread, farthest);
    if (two_sided() || factor.lambda >= 0) windows.push_back({from, to});
    if (two_sided() || factor.lambda < 0) windows.push_back({-to, -from});
  }
  return windows;
}

// Panels that take no more than half of any window. One ends at 0, where the integrand can have a
// narrow dip.
std::vector<double> ProductMaximum::covering_edges(const std::vector<Window>& windows,
                                                   Window hull) {
  std::vector<double> edges{hull.from};
  while (edges.back() < hull.to) {
    const double edge = edges.back();
    double next = edge < 0 ? std::min(hull.to, 0.0) : hull.to;
    for (const Window& window : windows) {
      if (window.to <= edge) continue;
      next = std::min(next, std::max(edge, window.from) + (window.to - window.from) / 2);
    }
    edges.push_back(next);
  }
  return edges;
}

}  // namespace exactcomp::maxt
