// Null distributions of rank statistics, held by R through an external pointer.
#include <array>

#include "bindings_rank.h"
#include "rank/bivariate/null.h"
#include "rank/linear/folded.h"
#include "rank/linear/null.h"
#include "rank/model/quantiles.h"
#include "rank/several/null.h"
#include "rank/signed/null.h"

namespace {

using exactcomp::Probability;
using exactcomp::Side;

Side as_side(bool upper) { return upper ? Side::kUpper : Side::kLower; }

// A distribution, with the effort that R allows it.
class HeldNull {
 public:
  HeldNull(std::unique_ptr<exactcomp::NullDistribution> null, const Rcpp::List& effort)
      : null_(std::move(null)),
        effort_(exactcomp::as_effort(effort)),
        budget_(effort_.budget(*null_, effort["queries"])) {}

  const exactcomp::Support& support() const { return null_->support(); }
  exactcomp::Goal goal() const { return effort_.goal(*null_); }

  std::vector<Probability> tails(const std::vector<exactcomp::Query>& queries) {
    return null_->tails(queries, budget_);
  }

  exactcomp::Quantiles& quantiles(bool upper) {
    if (!quantiles_[upper]) quantiles_[upper].emplace(*null_, as_side(upper), budget_, goal());
    return *quantiles_[upper];
  }

 private:
  std::unique_ptr<exactcomp::NullDistribution> null_;
  exactcomp::Effort effort_;
  exactcomp::Budget budget_;
  std::array<std::optional<exactcomp::Quantiles>, 2> quantiles_;
};

using Handle = Rcpp::XPtr<HeldNull>;

SEXP hold(std::unique_ptr<exactcomp::NullDistribution> null, const Rcpp::List& effort) {
  return Handle(new HeldNull(std::move(null), effort));
}

Rcpp::List wrap_tails(const std::vector<Probability>& tails, const exactcomp::Goal& goal) {
  return exactcomp::wrap_probabilities(tails, [&](R_xlen_t i) { return goal.at(tails[i].log); });
}

// For each input: the value that `search` finds, and its tail.
template <typename Search>
Rcpp::List wrap_levels(const HeldNull& held, const Rcpp::NumericVector& inputs, Search&& search) {
  std::vector<double> values;
  std::vector<Probability> tails;
  for (const double input : inputs) {
    const exactcomp::Quantiles::Level level = search(input);
    values.push_back(level.value);
    tails.push_back(level.tail);
  }
  return Rcpp::List::create(Rcpp::_["at"] = values, Rcpp::_["p"] = wrap_tails(tails, held.goal()));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_linear_null(const Rcpp::NumericVector& scores, const Rcpp::IntegerVector& size,
                     const Rcpp::IntegerVector& lengths, const Rcpp::IntegerVector& drawn,
                     bool folded, const Rcpp::List& effort) {
  auto strata = exactcomp::as_strata(exactcomp::as_groups(scores, size), lengths, drawn);
  return hold(folded ? exactcomp::folded_null(strata) : exactcomp::linear_null(std::move(strata)),
              effort);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_signed_null(const Rcpp::NumericVector& scores, const Rcpp::IntegerVector& size,
                     const Rcpp::List& effort) {
  return hold(exactcomp::signed_null(exactcomp::as_groups(scores, size)), effort);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_bivariate_null(const Rcpp::NumericVector& scores, const Rcpp::IntegerVector& size,
                        int drawn, const Rcpp::List& effort) {
  return hold(exactcomp::bivariate_null({exactcomp::as_groups(scores, size), drawn}), effort);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_several_null(const Rcpp::List& model, const Rcpp::List& effort) {
  return hold(exactcomp::several_samples_null(exactcomp::as_design(model)), effort);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_haga_null(const std::vector<int>& size, int m, int n, const std::string& statistic,
                   const Rcpp::List& effort) {
  return hold(exactcomp::haga_null(size, m, n, exactcomp::as_haga_statistic(statistic)), effort);
}

// [[Rcpp::export(rng = false)]]
void cpp_null_release(SEXP null) { Handle(null).release(); }

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_null_support(SEXP null) {
  const exactcomp::Support& support = Handle(null)->support();
  return Rcpp::NumericVector::create(
      Rcpp::_["lowest"] = support.lowest, Rcpp::_["highest"] = support.highest,
      Rcpp::_["mean"] = support.mean.value(), Rcpp::_["sd"] = support.sd,
      Rcpp::_["span"] = support.span, Rcpp::_["tolerance"] = support.tolerance,
      Rcpp::_["splits"] = support.splits);
}

// `rest` holds the rounding errors of `t`, and `log_ways` the splits known to have that value. The
// last element of each stands for any that are missing.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_null_tails(SEXP null, const Rcpp::NumericVector& t, const Rcpp::NumericVector& rest,
                          const Rcpp::NumericVector& log_ways, bool upper, bool inclusive) {
  const Handle held(null);
  std::vector<exactcomp::Query> queries;
  queries.reserve(t.size());
  for (R_xlen_t i = 0; i < t.size(); ++i) {
    const auto own = [&](const Rcpp::NumericVector& x) { return x[std::min(i, x.size() - 1)]; };
    queries.push_back({{t[i], own(rest)}, as_side(upper), inclusive, held->goal(), own(log_ways)});
  }
  return wrap_tails(held->tails(queries), held->goal());
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_null_last_above(SEXP null, const Rcpp::NumericVector& log_p, bool upper,
                               bool or_equal) {
  const Handle held(null);
  return wrap_levels(*held, log_p,
                     [&](double one) { return held->quantiles(upper).last_above(one, or_equal); });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_null_next_beyond(SEXP null, const Rcpp::NumericVector& values, bool upper) {
  const Handle held(null);
  return wrap_levels(*held, values,
                     [&](double one) { return held->quantiles(upper).next_beyond(one); });
}
