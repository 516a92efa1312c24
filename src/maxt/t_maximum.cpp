#include "maxt/t_maximum.h"

#include <algorithm>
#include <cmath>

#include "numeric/log_space.h"
#include "numeric/rmath.h"
#include "numeric/root_finding.h"

namespace exactcomp::maxt {
namespace {

constexpr double kErrorTolerance = 0.02;

// A quantile is found to this share of the tails' tolerance, as a tail can be that much steeper.
constexpr double kQuantileShare = 1e-3;

constexpr double kStepsPerTail = 2e4;

// Above this logarithm of a tail (0.9), its distance from 1 comes from the other tail.
constexpr double kNearOne = -0.105;

// Below this q, the chance of a cube around 0 is proportional to its volume.
constexpr double kTinyCube = 1e-100;

}  // namespace

TMaximum::TMaximum(NormalMaximum& normal, double df, InterruptPoll& poll)
    : normal_(normal),
      df_(df),
      log_density_at_one_(df < kInfinity ? std::log(df) + Rf_dgamma(df / 2, df / 2, 1, 1) : 0),
      poll_(poll) {}

double TMaximum::log_tail(double q, bool lower) {
  const double direct = integrated_tail(q, lower);
  if (!(direct > kNearOne) || normal_.shifted()) return std::min(direct, 0.0);
  return log_complement(integrated_tail(q, !lower));
}

double TMaximum::integrated_tail(double q, bool lower) {
  poll_.advance(kStepsPerTail);
  if (q == kInfinity) return lower ? 0 : -kInfinity;
  if (q == -kInfinity || (normal_.two_sided() && q <= 0)) return lower ? -kInfinity : 0;
  if (q < 0 && !lower) return log_complement(integrated_tail(q, true));
  if (normal_.two_sided() && lower && q < kTinyCube) {
    return integrated_tail(kTinyCube, true) + normal_.dimension() * std::log(q / kTinyCube);
  }
  if (df_ == kInfinity || q == 0) return normal_.log_tail(q, lower);
  return log_mean_over_scale([&](double x) { return normal_.repeated_log_tail(x, lower); }, q,
                             !lower || q < 0, normal_.tolerance());
}

// The error of a mean is at most the mean of the errors.
double TMaximum::relative_error(double q) {
  if (std::isinf(q) || (normal_.two_sided() && q <= 0)) return 0;
  if (normal_.route() == Route::kQuadrature || df_ == kInfinity || q == 0) {
    return normal_.relative_error(q);
  }
  const auto log_error = [&](double x) {
    return std::log(normal_.relative_error(x)) + (q > 0 ? normal_.repeated_log_tail(x, false) : 0);
  };
  const double log_mean = log_mean_over_scale(log_error, q, q > 0, kErrorTolerance);
  return std::exp(log_mean - integrated_tail(q, false)) + normal_.tolerance();
}

// log E[exp(f(q S))]. `shrinks` tells that f falls as S grows.
double TMaximum::log_mean_over_scale(const LogIntegrand& f, double q, bool shrinks,
                                     double tolerance) const {
  const double log_q = std::log(std::abs(q));
  const LogIntegrand integrand = [&](double log_s) {
    return log_scale_density(log_s) + f(std::copysign(std::exp(log_q + log_s), q));
  };
  // An extreme q comes about through a small S: for one variable, near S^2 = df / (df + q^2).
  const double start = shrinks ? -log_one_plus_exp(2 * log_q - std::log(df_)) / 2 : 0;
  const double step = std::max(std::min(1 / std::sqrt(df_), 1.0), 1e-6 * std::abs(start));
  return log_integral(integrand, find_peak(integrand, start, step), tolerance);
}

// The density of log S.
double TMaximum::log_scale_density(double log_s) const {
  const double excess = std::expm1(2 * log_s);
  const double shape = std::abs(excess) < 0.01 ? Rf_log1pmx(excess) : 2 * log_s - excess;
  return log_density_at_one_ + df_ / 2 * shape;
}

double TMaximum::quantile(double log_p, bool lower) {
  if (std::isnan(log_p)) return log_p;
  if (log_p > -kLog2) return quantile(log_complement(log_p), !lower);
  const bool positive = normal_.two_sided();
  if (log_p == -kInfinity) return !lower ? kInfinity : positive ? 0 : -kInfinity;

  // On these scales the logarithm of a heavy tail is nearly a straight line.
  const auto from_scale = [positive](double u) { return positive ? std::exp(u) : std::sinh(u); };
  bool failed = false;
  const auto excess = [&](double u) {
    const double difference = integrated_tail(from_scale(u), lower) - log_p;
    failed = failed || std::isnan(difference);
    return failed ? 0 : lower ? difference : -difference;
  };
  const double guess = rough_quantile(log_p, lower);
  const double start = positive ? std::log(std::max(guess, 0.5)) : std::asinh(guess);
  const double tolerance = kQuantileShare * normal_.tolerance();
  const double q = from_scale(increasing_root(excess, start, 0.1, tolerance));
  if (failed) return kNaN;
  // The search stops at the last double where the quantile itself lies beyond.
  if (std::abs(q) < 1e-323) return 0;
  return std::abs(q) > 1.797e308 ? q * kInfinity : q;
}

// Bonferroni's normal quantile, with Fisher's first correction for df (Abramowitz and Stegun,
// 1964, 26.7.5).
double TMaximum::rough_quantile(double log_p, bool lower) const {
  const double tails = normal_.dimension() * (normal_.two_sided() ? 2 : 1);
  const double z = Rf_qnorm5(lower ? log_p : log_p - std::log(tails), 0, 1, lower ? 1 : 0, 1);
  return z * std::min(1 + (z * z + 1) / 4 / df_, 10.0);
}

}  // namespace exactcomp::maxt
