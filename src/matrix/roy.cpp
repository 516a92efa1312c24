#include "matrix/roy.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace exactcomp::matrix {
namespace {

// An odd number of functions needs a border of single integrals.
Dense pfaffian_matrix(const SkewIntegrals& integrals) {
  const int count = integrals.pair.rows();
  if (count % 2 == 0) return integrals.pair;
  Dense bordered(count + 1, count + 1);
  for (int j = 0; j < count; ++j) {
    std::copy_n(integrals.pair.column(j), count, bordered.column(j));
    bordered(j, count) = integrals.single[j];
    bordered(count, j) = -integrals.single[j];
  }
  return bordered;
}

// The integral of the roots' density over the range of `basis`, with W as 1 at its anchor.
double log_mass(const RootBasis& basis) {
  return log_abs_determinant(pfaffian_matrix(basis.integrals())) / 2 + basis.log_monic_factor();
}

// Adds to `lost` what the integrals lose when `tail` is cut from a range whose single integrals are
// `kept`, in units of exp(log_unit), and takes the tail from `kept`.
void cut_tail(const ScaledIntegrals& tail, bool upwards, double log_unit, std::vector<double>& kept,
              SkewIntegrals& lost) {
  const double scale = std::exp(tail.log_scale);
  const double share = std::exp(tail.log_scale - log_unit);
  const double order = upwards ? share : -share;
  const std::vector<double>& single = tail.integrals.single;
  const int count = lost.pair.rows();
  lost.pair.add(tail.integrals.pair, share * scale);
  for (int j = 0; j < count; ++j) {
    lost.single[j] += share * single[j];
    for (int i = 0; i < count; ++i) {
      lost.pair(i, j) += order * (kept[i] * single[j] - single[i] * kept[j]);
    }
  }
  for (int j = 0; j < count; ++j) kept[j] -= scale * single[j];
}

// log(1 - sqrt(det(I - u m))) for u = exp(log_unit). A small u m goes through the series
// log det = -sum trace((u m)^k) / k, in which nothing is lost beside 1.
double log_pfaffian_deficit(const Dense& m, double log_unit) {
  const double unit = std::exp(log_unit);
  const double size = unit * frobenius_norm(m);
  if (size > 0.05) {
    Dense remainder = identity(m.rows());
    remainder.add(m, -unit);
    return log_complement(log_abs_determinant(remainder) / 2);
  }
  double sum = 0;
  Dense power = m;
  for (int k = 1;; ++k) {
    const double factor = std::pow(unit, k - 1) / (2 * k);
    for (int i = 0; i < m.rows(); ++i) sum += factor * power(i, i);
    if (!(std::pow(size, k) > kEpsilon)) break;
    power = product(power, m);
  }
  return unit * sum < kEpsilon ? log_unit + std::log(sum) : log_complement(-unit * sum);
}

}  // namespace

LogInterval LogInterval::of_roots(double lower, double upper) {
  LogInterval interval = of_logs(std::log(std::max(lower, 0.0)), std::log(std::max(upper, 0.0)));
  if (lower > 0 && lower < upper && upper < 2 * lower) {
    interval.width = std::log1p((upper - lower) / lower);
  }
  return interval;
}

RoyRoots::RoyRoots(int dim, double df1, double df2)
    : RoyRoots(RootLaw::of(dim, df1, df2), df1 < dim, df1, df2) {}

RoyRoots::RoyRoots(const RootLaw& law, bool has_zero_roots, double df1, double df2)
    : count_(law.count),
      has_zero_roots_(has_zero_roots),
      log_mode_(std::log(law.alpha / df1 * (df2 / law.beta))),
      weight_(law.alpha, law.beta, std::log(law.alpha / law.beta)),
      basis_(weight_, count_, -kInfinity, kInfinity),
      inverse_(inverse(pfaffian_matrix(basis_.integrals()))),
      log_total_(log_mass(basis_)) {}

// Polynomials that are orthonormal on the interval itself keep a tiny probability accurate.
double RoyRoots::log_inside(double from, double to, double width) const {
  const double anchor = std::min(std::max(from, 0.0), to);
  const double below = anchor == to ? -width : from - anchor;
  const double above = anchor == to ? 0 : (std::isfinite(width) ? below + width : to - anchor);
  const RootBasis basis(weight_.moved(anchor), count_, below, above);
  return log_mass(basis) - log_total_ + count_ * weight_.at(anchor).log_weight;
}

// With A the whole range's matrix and E what the tails add to it, the probability inside is
// sqrt(det(I - solve(A) E)).
double RoyRoots::log_outside(double from, double to) const {
  const ScaledIntegrals none{{}, -kInfinity};
  const ScaledIntegrals below = std::isfinite(from) ? basis_.tail(from, false) : none;
  const ScaledIntegrals above = std::isfinite(to) ? basis_.tail(to, true) : none;
  const double log_unit = std::max(below.log_scale, above.log_scale);
  if (log_unit == -kInfinity) return log_unit;
  std::vector<double> kept = basis_.integrals().single;
  SkewIntegrals lost{std::vector<double>(count_), Dense(count_, count_)};
  if (std::isfinite(from)) cut_tail(below, false, log_unit, kept, lost);
  if (std::isfinite(to)) cut_tail(above, true, log_unit, kept, lost);
  return log_pfaffian_deficit(product(inverse_, pfaffian_matrix(lost)), log_unit);
}

// Rounding dominates the error. It grows with the number of roots, with the steepness of the
// distribution and with the size of the log; the validation vignette has the measured errors.
Tails RoyRoots::with_error(Tails tails) const {
  const double depth = -std::min(tails.log_lower, tails.log_upper);
  if (depth == kInfinity) return tails;
  const double steepness = count_ * std::sqrt(1 + depth) / spread();
  tails.relative_error = 64 * kEpsilon * (100 + 4.0 * count_ * count_ + steepness + depth);
  return tails;
}

Tails RoyRoots::inside(const LogInterval& interval) const {
  if (!(interval.width > 0) || (has_zero_roots_ && interval.lower > -kInfinity)) {
    return Tails::from_lower(-kInfinity);
  }
  const double from = interval.lower - log_mode_;
  const double to = interval.upper - log_mode_;
  if (from < 0 && to > 0) {
    const double outside = log_outside(from, to);
    if (outside < std::log(0.9)) return with_error(Tails::from_upper(outside));
  }
  return with_error(Tails::from_lower(log_inside(from, to, interval.width)));
}

Tails RoyRoots::tails(Root root, double log_root) const {
  if (root == Root::kLargest) return inside(LogInterval::of_logs(-kInfinity, log_root));
  if (has_zero_roots_) return Tails::from_lower(0);
  return inside(LogInterval::of_logs(log_root, kInfinity)).swapped();
}

double RoyRoots::log_quantile(Root root, const Tails& target) const {
  if (root == Root::kSmallest && has_zero_roots_) return -kInfinity;
  return point_with_tails([&](double log_root) { return tails(root, log_root); }, target, log_mode_,
                          2 * std::sqrt(count_) * spread());
}

}  // namespace exactcomp::matrix
