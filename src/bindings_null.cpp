// Null distributions of rank statistics, held by R through an external pointer; and random splits.
#include "bindings_rank.h"
#include "rank/association/null.h"
#include "rank/pipeline/approximations.h"
#include "rank/pipeline/association.h"
#include "rank/sample/shuffling.h"

namespace {

using exactcomp::HeldModel;
using exactcomp::Probability;
using exactcomp::Quantiles;
using exactcomp::Reference;
using exactcomp::Side;
using Handle = Rcpp::XPtr<Reference>;

Side as_side(bool upper) { return upper ? Side::kUpper : Side::kLower; }

Rcpp::List wrap_tails(const Reference& null, const std::vector<Probability>& tails) {
  std::vector<exactcomp::PValue> results;
  results.reserve(tails.size());
  for (const Probability& tail : tails) results.push_back({tail, null.goal(tail)});
  return exactcomp::wrap_p_values(results);
}

// For each input: the value that `search` finds, and its tail.
template <typename Search>
Rcpp::List wrap_levels(const Reference& null, const std::vector<double>& inputs, Search&& search) {
  std::vector<double> values;
  std::vector<Probability> tails;
  for (const double input : inputs) {
    const Quantiles::Level level = search(input);
    values.push_back(level.value);
    tails.push_back(level.tail);
  }
  return exactcomp::named_list(
      {{"at", exactcomp::wrapped(values)}, {"p", wrap_tails(null, tails)}});
}

}  // namespace

// Only a simulation touches R's generator.
// [[Rcpp::export(rng = false)]]
SEXP cpp_null(SEXP model, SEXP request, double queries) {
  const exactcomp::Request own = exactcomp::as_request(request);
  std::optional<Rcpp::RNGScope> generator;
  if (own.kind == exactcomp::Request::Kind::kSimulation) generator.emplace();
  auto null = std::make_unique<Reference>(HeldModel(model).model(), own, queries);
  generator.reset();
  return Handle(null.release());
}

// [[Rcpp::export(rng = false)]]
void cpp_null_release(SEXP null) { Handle(null).release(); }

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_null_support(SEXP null) {
  const exactcomp::Support& support = Handle(null)->support();
  return Rcpp::NumericVector::create(
      Rcpp::_["lowest"] = support.lowest, Rcpp::_["highest"] = support.highest,
      Rcpp::_["mean"] = support.mean.value(), Rcpp::_["sd"] = support.sd,
      Rcpp::_["span"] = support.span, Rcpp::_["tolerance"] = support.tolerance);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_null_tails(SEXP null, const std::vector<double>& t, bool upper, bool inclusive) {
  std::vector<exactcomp::Query> queries;
  queries.reserve(t.size());
  for (const double own : t) queries.push_back({{own}, as_side(upper), inclusive});
  return wrap_tails(*Handle(null), Handle(null)->tails(std::move(queries)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_null_p_value(SEXP null, SEXP observed) {
  const auto number = [&](const char* name) { return exactcomp::field<double>(observed, name); };
  return exactcomp::wrap_p_values(Handle(null)->p_values(
      {{{number("upper"), number("rest")}, number("lower"), number("log_ways")}}));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_null_last_above(SEXP null, const std::vector<double>& log_p, bool upper,
                               bool or_equal) {
  Reference& held = *Handle(null);
  return wrap_levels(held, log_p,
                     [&](double one) { return held.last_above(one, as_side(upper), or_equal); });
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_null_next_beyond(SEXP null, const std::vector<double>& values, bool upper) {
  Reference& held = *Handle(null);
  return wrap_levels(held, values,
                     [&](double one) { return held.next_beyond(one, as_side(upper)); });
}

// [[Rcpp::export]]
std::vector<double> cpp_random_statistics(SEXP model, int replicates) {
  return exactcomp::simulated_statistics(HeldModel(model).model(), replicates)[1];
}

// Of several samples, or of trend or correlation, on a fixed stream.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_shuffled_statistics(SEXP model, double steps) {
  const HeldModel held(model);
  if (held.statistic.is_association())
    return exactcomp::shuffled_associations(tables_of(held.statistic, held.pool, held.cells),
                                            steps);
  const exactcomp::QuadraticStatistic statistic({held.pool.blocks(held.cells), held.samples});
  return exactcomp::shuffled_statistics(statistic, steps);
}
