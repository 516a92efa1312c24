#include <Rcpp/Lightest>

#include <algorithm>
#include <memory>
#include <vector>

#include "maxt/condense.h"
#include "maxt/correlated_maximum.h"
#include "maxt/correlation_root.h"
#include "maxt/product_form.h"
#include "maxt/range_maximum.h"
#include "maxt/t_maximum.h"

namespace {

namespace maxt = exactcomp::maxt;
using Law = Rcpp::XPtr<maxt::NormalMaximum>;

exactcomp::Dense dense(const Rcpp::NumericMatrix& matrix) {
  exactcomp::Dense copy(matrix.nrow(), matrix.ncol());
  std::copy(matrix.begin(), matrix.end(), copy.column(0));
  return copy;
}

// compute(t law, x) for each x, on its own degrees of freedom. `df` is recycled.
template <typename Function>
std::vector<double> each_value(SEXP law, std::vector<double> x, const std::vector<double>& df,
                               Function compute) {
  maxt::NormalMaximum& normal = *Law(law);
  exactcomp::InterruptPoll poll;
  for (std::size_t i = 0; i < x.size(); ++i) {
    maxt::TMaximum maximum(normal, df[i % df.size()], poll);
    x[i] = compute(maximum, x[i]);
  }
  return x;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP maxt_product_law(const std::vector<double>& lambda, const std::vector<double>& count,
                      const std::vector<double>& shift, bool two_sided, bool condense) {
  std::vector<maxt::Variables> variables(lambda.size());
  for (std::size_t i = 0; i < lambda.size(); ++i) variables[i] = {lambda[i], count[i], shift[i]};
  return Law(new maxt::ProductMaximum(condense ? condensed(variables) : variables, two_sided));
}

// Routes are numbered from 1.
// [[Rcpp::export(rng = false)]]
SEXP maxt_correlated_law(const Rcpp::NumericMatrix& correlation, bool two_sided, int first_route,
                         int last_route) {
  std::unique_ptr<maxt::NormalMaximum> law = maxt::correlated_maximum(
      dense(correlation), two_sided, static_cast<maxt::Route>(first_route - 1),
      static_cast<maxt::Route>(last_route - 1));
  if (!law) return R_NilValue;
  return Law(law.release());
}

// [[Rcpp::export(rng = false)]]
SEXP maxt_range_law(int groups) { return Law(new maxt::RangeMaximum(groups)); }

// [[Rcpp::export(rng = false)]]
SEXP maxt_pairwise_law(const Rcpp::NumericMatrix& covariance) {
  return Law(maxt::pairwise_maximum(dense(covariance)).release());
}

// [[Rcpp::export(rng = false)]]
int maxt_route(SEXP law) { return static_cast<int>(Law(law)->route()) + 1; }

// [[Rcpp::export(rng = false)]]
std::vector<double> maxt_log_tail(SEXP law, const std::vector<double>& q,
                                  const std::vector<double>& df, bool lower) {
  return each_value(law, q, df, [=](maxt::TMaximum& t, double x) { return t.log_tail(x, lower); });
}

// [[Rcpp::export(rng = false)]]
std::vector<double> maxt_relative_error(SEXP law, const std::vector<double>& q,
                                        const std::vector<double>& df) {
  return each_value(law, q, df, [](maxt::TMaximum& t, double x) { return t.relative_error(x); });
}

// [[Rcpp::export(rng = false)]]
std::vector<double> maxt_quantile(SEXP law, const std::vector<double>& log_p,
                                  const std::vector<double>& df, bool lower) {
  return each_value(law, log_p, df,
                    [=](maxt::TMaximum& t, double x) { return t.quantile(x, lower); });
}

// [[Rcpp::export(rng = false)]]
std::vector<double> maxt_product_form(const Rcpp::NumericMatrix& correlation) {
  return maxt::exact_product_form(dense(correlation));
}

// [[Rcpp::export(rng = false)]]
bool maxt_is_semidefinite(const Rcpp::NumericMatrix& correlation) {
  return maxt::correlation_root(dense(correlation)).semidefinite;
}
