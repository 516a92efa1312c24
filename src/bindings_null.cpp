// Null distributions of rank statistics, held by R through an external pointer.
#include "bindings_rank.h"
#include "rank/linear/null.h"
#include "rank/model/quadratic.h"
#include "rank/planar/null.h"
#include "rank/several/null.h"

namespace {

using Handle = Rcpp::XPtr<exactcomp::NullDistribution>;

exactcomp::Budget as_budget(const Rcpp::NumericVector& budget) {
  return {budget[0], budget[1], budget[2], budget[3] != 0, budget[4]};
}

exactcomp::Side as_side(bool upper) {
  return upper ? exactcomp::Side::kUpper : exactcomp::Side::kLower;
}

Rcpp::NumericVector wrap_support(const exactcomp::Support& support) {
  return Rcpp::NumericVector::create(
      Rcpp::_["lowest"] = support.lowest, Rcpp::_["highest"] = support.highest,
      Rcpp::_["mean"] = support.mean, Rcpp::_["sd"] = support.sd, Rcpp::_["span"] = support.span,
      Rcpp::_["tolerance"] = support.tolerance, Rcpp::_["splits"] = support.splits);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_linear_null(const Rcpp::NumericVector& scores, const Rcpp::IntegerVector& size,
                     const Rcpp::IntegerVector& lengths, const Rcpp::IntegerVector& drawn,
                     const Rcpp::NumericVector& budget) {
  auto strata = exactcomp::as_strata(exactcomp::as_groups(scores, size), lengths, drawn);
  return Handle(exactcomp::linear_null(std::move(strata), as_budget(budget)).release());
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_quadratic_null(const Rcpp::NumericVector& scores, const Rcpp::IntegerVector& size,
                        const std::vector<int>& samples, const Rcpp::NumericVector& budget) {
  const auto groups = exactcomp::as_groups(scores, size);
  auto null = samples.size() == 2
                  ? exactcomp::planar_null({groups, samples[0]}, as_budget(budget))
                  : exactcomp::several_samples_null(groups, samples, as_budget(budget));
  return Handle(null.release());
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_haga_null(const std::vector<int>& size, int m, int n, const std::string& statistic) {
  return Handle(
      exactcomp::haga_null(size, m, n, exactcomp::as_haga_statistic(statistic)).release());
}

// [[Rcpp::export(rng = false)]]
void cpp_null_release(SEXP null) { Handle(null).release(); }

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_null_support(SEXP null) { return wrap_support(Handle(null)->support()); }

// `rest` holds the rounding errors of `t`, and is recycled.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_null_tails(SEXP null, const Rcpp::NumericVector& t, const Rcpp::NumericVector& rest,
                          bool upper, bool inclusive) {
  const R_xlen_t count = t.size();
  std::vector<exactcomp::Total> totals(count);
  for (R_xlen_t i = 0; i < count; ++i) totals[i] = {t[i], rest[i % rest.size()]};
  const auto tails = Handle(null)->tails(totals, as_side(upper), inclusive);
  Rcpp::NumericVector value(count), log(count), error(count);
  Rcpp::IntegerVector route(count);
  for (R_xlen_t i = 0; i < count; ++i) {
    value[i] = tails[i].value;
    log[i] = tails[i].log;
    error[i] = tails[i].relative_error;
    route[i] = static_cast<int>(tails[i].route) + 1;
  }
  return Rcpp::List::create(Rcpp::_["value"] = value, Rcpp::_["log"] = log,
                            Rcpp::_["relative_error"] = error, Rcpp::_["route"] = route);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_null_last_above(SEXP null, const Rcpp::NumericVector& log_p, bool upper,
                                        bool or_equal) {
  Rcpp::NumericVector result(log_p.size());
  for (R_xlen_t i = 0; i < log_p.size(); ++i) {
    result[i] = Handle(null)->last_above(log_p[i], as_side(upper), or_equal);
  }
  return result;
}
