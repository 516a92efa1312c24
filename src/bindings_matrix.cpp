// Tails go to R as a matrix with a column for each point, and rows for the log of the lower tail,
// the log of the upper tail and the relative error of the smaller.
#include <Rcpp/Lightest>

#include <algorithm>
#include <cmath>
#include <vector>

#include "matrix/likelihood_ratios.h"
#include "matrix/permutation.h"
#include "matrix/roy_two_sided.h"
#include "matrix/traces.h"
#include "numeric/random_stream.h"
#include "numeric/runtime.h"

namespace {

namespace core = exactcomp::matrix;
using exactcomp::Dense;
using exactcomp::Tails;
using Doubles = std::vector<double>;

// Once a law is solved, a point is a look-up that does not itself check for an interrupt.
constexpr double kStepsPerPoint = 1e4;

template <typename Function>
Rcpp::NumericMatrix tails_matrix(std::size_t count, Function&& tails_of) {
  Rcpp::NumericMatrix result(3, static_cast<int>(count));
  exactcomp::InterruptPoll poll;
  for (std::size_t i = 0; i < count; ++i) {
    poll.advance(kStepsPerPoint);
    const Tails tails = tails_of(i);
    result(0, i) = tails.log_lower;
    result(1, i) = tails.log_upper;
    result(2, i) = tails.relative_error;
  }
  return result;
}

// NaN marks a probability that R found invalid.
template <typename Function>
Doubles quantiles(Doubles log_p, bool lower_tail, Function&& quantile_of) {
  exactcomp::InterruptPoll poll;
  for (double& value : log_p) {
    poll.advance(kStepsPerPoint);
    if (std::isnan(value)) continue;
    const Tails target = Tails::from_lower(value);
    value = quantile_of(lower_tail ? target : target.swapped());
  }
  return log_p;
}

Rcpp::NumericMatrix inverted_tails(const core::MomentFunction& moments, const Doubles& x) {
  return tails_matrix(x.size(), [&](std::size_t i) { return core::inverted_tails(moments, x[i]); });
}

Doubles inverted_quantiles(const core::MomentFunction& moments, const Doubles& log_p,
                           bool lower_tail) {
  return quantiles(log_p, lower_tail,
                   [&](const Tails& target) { return core::inverted_quantile(moments, target); });
}

template <typename Trace>
Rcpp::NumericMatrix trace_tails(Trace trace, const Doubles& x) {
  return tails_matrix(x.size(), [&](std::size_t i) { return trace.tails(x[i]); });
}

// The quantiles, and the tails there, whose errors R reports.
template <typename Trace>
Rcpp::List trace_quantiles(Trace trace, const Doubles& log_p, bool lower_tail) {
  const Doubles x =
      quantiles(log_p, lower_tail, [&](const Tails& target) { return trace.quantile(target); });
  const Rcpp::NumericMatrix tails = tails_matrix(x.size(), [&](std::size_t i) {
    return std::isnan(x[i]) ? Tails::from_lower(0) : trace.tails(x[i]);
  });
  return Rcpp::List::create(Rcpp::Named("x") = x, Rcpp::Named("tails") = tails);
}

core::Root which_root(bool largest) {
  return largest ? core::Root::kLargest : core::Root::kSmallest;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_roy_tails(const std::vector<double>& log_q, int dim, double df1, double df2,
                                  bool largest) {
  const core::RoyRoots roots(dim, df1, df2);
  return tails_matrix(log_q.size(),
                      [&](std::size_t i) { return roots.tails(which_root(largest), log_q[i]); });
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_roy_quantiles(const std::vector<double>& log_p, int dim, double df1,
                                      double df2, bool largest, bool lower_tail) {
  const core::RoyRoots roots(dim, df1, df2);
  return quantiles(log_p, lower_tail, [&](const Tails& target) {
    return std::exp(roots.log_quantile(which_root(largest), target));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_roy_inside(const std::vector<double>& lower, double upper, int dim,
                                   double df1, double df2) {
  const core::RoyRoots roots(dim, df1, df2);
  return tails_matrix(lower.size(), [&](std::size_t i) {
    return roots.inside(core::LogInterval::of_roots(lower[i], upper));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_roy_two_sided(double log_q, int dim, double df1, double df2, bool largest) {
  const core::RoyRoots roots(dim, df1, df2);
  return tails_matrix(
      1, [&](std::size_t) { return core::either_as_extreme(roots, which_root(largest), log_q); });
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_roy_band(double level, int dim, double df1, double df2) {
  const core::LogInterval band = core::equal_tailed_band(core::RoyRoots(dim, df1, df2), level);
  return {std::exp(band.lower), std::exp(band.upper)};
}

// For the traces, x is log(V / (s - V)) for Pillai's V of s roots, and log T for Hotelling's T.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_trace_tails(const std::vector<double>& x, int dim, double df1, double df2,
                                    bool pillai) {
  const core::RootLaw law = core::RootLaw::of(dim, df1, df2);
  return pillai ? trace_tails(core::PillaiTrace(law), x)
                : trace_tails(core::HotellingTrace(law), x);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_trace_quantiles(const std::vector<double>& log_p, int dim, double df1, double df2,
                               bool pillai, bool lower_tail) {
  const core::RootLaw law = core::RootLaw::of(dim, df1, df2);
  return pillai ? trace_quantiles(core::PillaiTrace(law), log_p, lower_tail)
                : trace_quantiles(core::HotellingTrace(law), log_p, lower_tail);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_beta_product_tails(const std::vector<double>& x,
                                           const std::vector<double>& shape1,
                                           const std::vector<double>& shape2) {
  return inverted_tails(core::BetaProductMoments(shape1, shape2), x);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_beta_product_quantiles(const std::vector<double>& log_p,
                                               const std::vector<double>& shape1,
                                               const std::vector<double>& shape2, bool lower_tail) {
  return inverted_quantiles(core::BetaProductMoments(shape1, shape2), log_p, lower_tail);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_boxm_tails(const std::vector<double>& x, int dim,
                                   const std::vector<double>& df) {
  return inverted_tails(core::BoxMoments(dim, df), x);
}

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_boxm_quantiles(const std::vector<double>& log_p, int dim,
                                       const std::vector<double>& df, bool lower_tail) {
  return inverted_quantiles(core::BoxMoments(dim, df), log_p, lower_tail);
}

// With `seeded` the draws are R's. Otherwise its generator is not touched.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_permuted_covariances(const Rcpp::NumericMatrix& rows,
                                             const std::vector<int>& sizes, int replicates,
                                             bool roots, bool seeded) {
  Dense data(rows.nrow(), rows.ncol());
  std::copy(rows.begin(), rows.end(), data.column(0));
  const auto permuted = roots ? core::permuted_roots : core::permuted_box;
  Dense result;
  if (seeded) {
    const Rcpp::RNGScope scope;
    result = permuted(data, sizes, replicates, exactcomp::random_index);
  } else {
    exactcomp::RandomStream stream(0);
    result =
        permuted(data, sizes, replicates, [&](std::size_t count) { return stream.index(count); });
  }
  return {result.rows(), result.columns(), result.column(0)};
}
