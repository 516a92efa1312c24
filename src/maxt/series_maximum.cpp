#include "maxt/series_maximum.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "maxt/condense.h"
#include "maxt/product_form.h"
#include "numeric/log_space.h"

namespace exactcomp::maxt {
namespace {

// Past this residual correlation, the last terms no longer show the size of those left out.
constexpr double kLargestResidual = 0.5;

// The error is this many times the last terms, and this share of the correction for interpolation.
constexpr double kSafety = 2;
constexpr double kInterpolationShare = 0.01;

// Knots run from where the lower tail is kLeastLowerTail to x = 30, where the upper one is 1e-197.
constexpr double kKnotSpacing = 0.5;
constexpr int kLastKnot = 60;
constexpr double kLeastLowerTail = 1e-6;

// The error is judged up to here, where one variable's tail is 6e-16; or until it is small and
// falling in the tail, where the variables become independent.
constexpr double kLastJudged = 8;
constexpr double kLogTail = -5;

// The common variable matters within this distance of 0 and of x, and where the integrand is at
// least this share of the smaller tail.
constexpr double kReach = 6;
constexpr double kNegligibleShare = 1e-6;

double largest_size(const double* values, std::size_t count) {
  double largest = 0;
  for (std::size_t i = 0; i < count; ++i) largest = std::max(largest, std::abs(values[i]));
  return largest;
}

double largest_size(const Dense& matrix) {
  return largest_size(matrix.column(0), static_cast<std::size_t>(matrix.rows()) * matrix.columns());
}

// Given the common variable, the largest of k has a spread of about 1 / sqrt(1 + 2 log k).
double trapezoid_step(const std::vector<double>& lambda) {
  const double largest = largest_size(lambda.data(), lambda.size());
  const double steepness = largest * largest / (1 - largest * largest);
  return 0.8 / std::sqrt(1 + steepness * (1 + 2 * std::log(lambda.size())));
}

// log(-log P(max <= x)), on which scale a power is a shift.
double log_hazard(NormalMaximum& law, double x) {
  const double log_upper = x < 0 ? 0 : law.repeated_log_tail(x, false);
  if (log_upper > -kLeastLowerTail) return std::log(-law.repeated_log_tail(x, true));
  return log_upper < std::log(kEpsilon) ? log_upper : std::log(-log_complement(log_upper));
}

double log_tail_from_hazard(double log_hazard, bool lower) {
  if (lower) return -std::exp(log_hazard);
  return log_hazard < std::log(kEpsilon) ? log_hazard : log_complement(-std::exp(log_hazard));
}

}  // namespace

std::unique_ptr<SeriesMaximum> SeriesMaximum::within(const Dense& correlation, bool two_sided,
                                                     double goal) {
  const std::vector<double> lambda = nearest_product_form(correlation);
  const Dense residuals = residual_correlations(correlation, lambda);
  if (largest_size(residuals) > kLargestResidual) return nullptr;
  auto law = std::make_unique<SeriesMaximum>(residuals, lambda, two_sided);
  double previous = 0;
  for (int index = law->first_knot_; index * kKnotSpacing <= kLastJudged; ++index) {
    const double x = (index - 0.5) * kKnotSpacing;
    const double error = law->relative_error(x);
    if (!(error <= goal)) return nullptr;
    if (error < previous && error < goal / 4 && law->log_tail(x, false) < kLogTail) break;
    previous = error;
  }
  return law;
}

SeriesMaximum::SeriesMaximum(const Dense& residuals, const std::vector<double>& lambda,
                             bool two_sided)
    : NormalMaximum(residuals.rows(), two_sided),
      product_(condensed(single_variables(lambda)), two_sided),
      series_(residuals, lambda, two_sided),
      step_(trapezoid_step(lambda)),
      least_error_(1e-3 * std::pow(largest_size(residuals), 3) + kNegligibleShare),
      first_knot_(static_cast<int>(kLastJudged / kKnotSpacing)) {
  const auto log_lower = [this](double x) {
    return x < 0 ? product_.log_tail(x, true)
                 : log_complement(product_.repeated_log_tail(x, false));
  };
  while (log_lower((first_knot_ - 1) * kKnotSpacing) > std::log(kLeastLowerTail)) --first_knot_;
}

double SeriesMaximum::log_tail(double x, bool lower) {
  if (two_sided() && x <= 0) return lower ? -kInfinity : 0;
  return log_tail_from_hazard(log_hazard(product_, x) + interpolated(x).log_power, lower);
}

// With H = -log L, an error e in the log power is one of L H e in either tail.
double SeriesMaximum::relative_error(double x) {
  const double hazard = std::clamp(std::exp(log_hazard(product_, x)), kEpsilon, 1 / kEpsilon);
  return interpolated(x).error * hazard / std::expm1(hazard) + least_error_;
}

SeriesMaximum::Knot SeriesMaximum::integrated_knot(double x) {
  check_interrupt();
  const double hazard = std::exp(log_hazard(product_, x));
  const double lower = std::exp(-hazard);
  const double negligible = kNegligibleShare * std::min(lower, hazard);
  const int last = static_cast<int>((std::abs(x) + kReach) / step_);
  double change = 0;
  double error = 0;
  for (int i = two_sided() ? 0 : -last; i <= last; ++i) {
    const double z = i * step_;
    const double weight = (two_sided() && i > 0 ? 2 : 1) * step_ * std::exp(log_normal_density(z));
    if (weight < negligible) continue;
    const double leading = series_.leading_term(x, z);
    const double inside = weight * std::exp(leading);
    if (-leading * inside < negligible) continue;
    const ResidualSeries::Correction correction = series_.correction(x, z);
    // Far below the bulk the series diverges, and a chance could pass 1.
    const double gain = std::expm1(std::min(correction.value, -leading / 2));
    const double excess = std::max(correction.value + leading / 2, 0.0);
    change += inside * gain;
    error += inside * (1 + std::max(gain, 0.0)) * std::min(correction.error + excess, -leading);
  }
  const double log_power = std::log1p(-std::log1p(change / lower) / hazard);
  return {log_power,
          kSafety * error / (lower * hazard) + kInterpolationShare * std::abs(log_power)};
}

const SeriesMaximum::Knot& SeriesMaximum::knot(int index) {
  const auto found = knots_.find(index);
  if (found != knots_.end()) return found->second;
  return knots_[index] = integrated_knot(index * kKnotSpacing);
}

// The cubic through four knots. Past the first and the last knot, the power stays as it is.
SeriesMaximum::Knot SeriesMaximum::interpolated(double x) {
  const double position = std::clamp<double>(x / kKnotSpacing, first_knot_, kLastKnot);
  const int below = std::min(static_cast<int>(std::floor(position)), kLastKnot - 1);
  const int start = std::clamp(below - 1, first_knot_, kLastKnot - 3);
  std::array<double, 4> differences{};
  for (int i = 0; i < 4; ++i) differences[i] = knot(start + i).log_power;
  for (int order = 1; order < 4; ++order) {
    for (int i = 3; i >= order; --i) differences[i] -= differences[i - 1];
  }
  const double u = position - start;
  const double log_power =
      differences[0] +
      u * (differences[1] + (u - 1) / 2 * (differences[2] + (u - 2) / 3 * differences[3]));
  const double share = position - below;
  const double summed = (1 - share) * knot(below).error + share * knot(below + 1).error;
  const double beyond = std::min(std::abs(x / kKnotSpacing - position), 1.0);
  // A parabola would be off by a sixteenth of the third difference.
  return {log_power, summed + std::abs(differences[3]) / 16 + beyond * std::abs(log_power)};
}

}  // namespace exactcomp::maxt
