#include "matrix/hotelling_density.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numeric/log_space.h"
#include "numeric/runtime.h"

namespace exactcomp::matrix {
namespace {

// For the last coefficients of a piece. With 20 roots, errors can grow 1e4-fold on the way to a
// tail of 1e-15.
constexpr double kRemainder = 1e-12;
// Wider pieces could step from a pure power of t far into the body of the law.
constexpr double kWidestPiece = 8;
// Pieces are about 1 / sqrt(the sum of the powers at both ends) wide, or wider. They shrink to this
// share of that only before a zero, which the true density does not have.
constexpr double kNarrowestShare = 1e-3;

}  // namespace

HotellingDensity::HotellingDensity(const RootLaw& law, const CellRule& rule)
    : law_(law),
      rule_(&rule),
      start_(std::log(kEpsilon / (law.alpha + law.beta + law.count))),
      position_(start_) {
  const double power = law.power_at_zero(law.count);
  for (int k = 1; k <= law.count; ++k) {
    slopes_.push_back(power + k - 1);
    if (k == law.count) break;
    log_ratios_.push_back(start_ +
                          std::log(law.power_at_zero(law.count - k) / ((k + 1) * (power + k))));
  }
}

double HotellingDensity::far_end() const {
  return std::log(law_.count / kEpsilon) + 2 * std::log(law_.alpha + law_.beta + law_.count);
}

// The unknown is S_k over its predicted value, less 1, and the variable is log t.
CellEquation HotellingDensity::equation(int k, double width) const {
  const int size = rule_->size();
  const Dense& derivative = rule_->rightwards().derivative;
  const double a = law_.power_at_zero(law_.count - k + 1);
  const double b_less_one = -law_.power_at_one(k) + k - 1;
  const auto log_ratio = [&](int j, double u) {
    return log_ratios_[j - 1] + (slopes_[j] - slopes_[j - 1]) * u;
  };
  CellEquation result{std::vector<double>(size), derivative, Dense(size, size), Dense(size, 1)};
  for (int i = 0; i < size; ++i) {
    const double u = width * rule_->node(i);
    const double log_t = position_ + u;
    const double log_sum = log_add(std::log(k), log_t);
    double own = width * (slopes_[k - 1] - b_less_one * std::exp(log_t - log_sum));
    if (k == 1) {
      own -= width * a * std::exp(-log_sum);
    } else {
      result.previous[i] = -width * a * std::exp(log_t - log_sum - log_ratio(k - 1, u));
    }
    result.own(i, i) += own;
    result.right(i, 0) = -own - result.previous[i];
    if (k == law_.count) continue;
    const double coupling = -(k + 1) * std::exp(log_ratio(k, u) - log_sum);
    for (int j = 0; j < size; ++j) result.next(i, j) = coupling * derivative(i, j);
    result.next(i, i) += coupling * width * slopes_[k];
    result.right(i, 0) -= coupling * width * slopes_[k];
  }
  return result;
}

bool HotellingDensity::advance(std::vector<DensityPiece>& pieces) {
  const int count = law_.count;
  const std::vector<double>& outflow = rule_->rightwards().outflow;
  const double powers = law_.power_at_zero(count) + law_.power_at_one(count);
  while (width_ * std::sqrt(powers) > kNarrowestShare) {
    check_interrupt();
    const double width = (position_ + width_) - position_;
    std::vector<CellEquation> equations;
    equations.reserve(count);
    for (int k = 1; k <= count; ++k) equations.push_back(equation(k, width));
    const std::vector<Dense> excess = solve_chain(std::move(equations));
    std::vector<double> growth(count);
    double remainder = 0;
    for (int k = 0; k < count; ++k) {
      const double* values = excess[k].column(0);
      growth[k] = std::log1p(std::inner_product(outflow.begin(), outflow.end(), values, 0.0));
      const double own = rule_->remainder(values) * std::exp(std::abs(growth[k]) / 2);
      remainder = std::isnan(own) ? kInfinity : std::max(remainder, own);
    }
    // No narrower piece gets below the rounding error of the exponential that was divided out.
    const double wanted = kRemainder + kEpsilon * std::abs(slopes_[0]) * width;
    const double room = std::pow(wanted / remainder, 1.0 / rule_->size());
    width_ = std::min(width * std::clamp(0.85 * room, 0.25, 2.0), kWidestPiece);
    if (room < 1) continue;

    std::vector<double> polynomial(excess[0].column(0), excess[0].column(0) + rule_->size());
    for (double& value : polynomial) value += 1;
    pieces.push_back(
        {position_, width, slopes_[0], slopes_[0] * width + growth[0], std::move(polynomial)});
    for (int k = 0; k + 1 < count; ++k) {
      log_ratios_[k] += (slopes_[k + 1] - slopes_[k]) * width + (growth[k + 1] - growth[k]);
    }
    // A parabola's slope at the end of the piece.
    for (int k = 0; k < count; ++k) {
      const double middle = std::log1p(rule_->interpolate(excess[k].column(0), 0.5));
      slopes_[k] += (growth[k] + (2 * growth[k] - 4 * middle) * (1 + width_ / width)) / width;
    }
    position_ += width;
    return true;
  }
  return false;
}

}  // namespace exactcomp::matrix
