// Rank tests for the rows of a matrix. R/screen-rows.R describes the lists.
#include "bindings_rank.h"
#include "rank/screen/p_values.h"

namespace {

using exactcomp::Procedure;
using exactcomp::RankedRows;
using exactcomp::RowTest;

template <typename Value>
Value field(const Rcpp::List& list, const char* name) {
  return Rcpp::as<Value>(list[name]);
}

// R gives the position of a choice, from 1.
template <typename Choice>
Choice choice(const Rcpp::List& list, const char* name) {
  return static_cast<Choice>(field<int>(list, name) - 1);
}

Procedure as_procedure(const Rcpp::List& plan) {
  return {choice<exactcomp::Family>(plan, "family"),
          choice<Procedure::Alternative>(plan, "alternative"),
          field<bool>(plan, "folded"),
          exactcomp::as_haga_statistic(field<std::string>(plan, "symbol")),
          field<bool>(plan, "of_values"),
          field<double>(plan, "score_digits"),
          field<bool>(plan, "ranks_zeros"),
          field<bool>(plan, "pools_blocks"),
          field<bool>(plan, "aligns_blocks")};
}

exactcomp::ScreenPlan as_plan(const Rcpp::List& plan) {
  return {
      {field<std::vector<int>>(plan, "sample"), field<std::vector<int>>(plan, "block"),
       field<int>(plan, "samples"), field<int>(plan, "blocks"), field<bool>(plan, "against_rest")},
      {choice<exactcomp::Adjustment::Centre>(plan, "center"),
       field<std::vector<double>>(plan, "centres"), field<double>(plan, "mu"),
       field<double>(plan, "ratio"), field<double>(plan, "digits"), field<bool>(plan, "absolute")},
      as_procedure(plan)};
}

// The vectors must have their types already: a converted copy would not outlive this call.
exactcomp::MatrixRows as_rows(const Rcpp::List& matrix) {
  const auto dim = field<std::vector<int>>(matrix, "dim");
  exactcomp::MatrixRows rows{dim[0], dim[1], REAL(matrix["x"])};
  if (matrix.containsElementNamed("p")) {
    rows.row_of = INTEGER(matrix["i"]);
    rows.starts = INTEGER(matrix["p"]);
  }
  return rows;
}

exactcomp::Threads as_threads(int count, const Rcpp::Function& report) {
  return {count, [&report](double share) { report(share); }};
}

template <int kType, typename Item, typename Get>
Rcpp::Vector<kType> column(const std::vector<Item>& items, Get&& get) {
  Rcpp::Vector<kType> values(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) values[static_cast<R_xlen_t>(i)] = get(items[i]);
  return values;
}

Rcpp::List wrap_pool(const exactcomp::Pool& pool, int scores) {
  Rcpp::NumericVector all(scores * pool.groups.size());
  auto score = all.begin();
  for (int s = 0; s < scores; ++s) {
    for (const exactcomp::Group& group : pool.groups) *score++ = group.*exactcomp::kScores[s];
  }
  return Rcpp::List::create(column<INTSXP>(pool.groups, [](auto& group) { return group.size; }),
                            all, pool.lengths);
}

Rcpp::List wrap_tests(const RankedRows& rows) {
  const auto numbers = [&](auto get) { return column<REALSXP>(rows.tests, get); };
  const auto whole = [&](auto get) { return column<INTSXP>(rows.tests, get); };
  using Test = const RowTest&;
  return Rcpp::List::create(
      Rcpp::_["pattern"] = column<INTSXP>(rows.pattern, [](int i) { return i + 1; }),
      Rcpp::_["upper"] = numbers([](Test t) { return t.observed.upper.value(); }),
      Rcpp::_["rest"] =
          numbers([](Test t) { return t.observed.upper.minus({t.observed.upper.value()}); }),
      Rcpp::_["lower"] = numbers([](Test t) { return t.observed.lower; }),
      Rcpp::_["log_ways"] = numbers([](Test t) { return t.observed.log_ways; }),
      Rcpp::_["z"] = numbers([](Test t) { return t.z.x; }),
      Rcpp::_["z_second"] = numbers([](Test t) { return t.z.y; }),
      Rcpp::_["superiority"] = numbers([](Test t) { return t.superiority; }),
      Rcpp::_["n"] = whole([](Test t) { return t.used; }),
      Rcpp::_["fault"] = whole([](Test t) { return static_cast<int>(t.fault); }),
      Rcpp::_["detail"] = whole([](Test t) { return t.fault_detail; }));
}

RankedRows as_ranked_rows(const Rcpp::List& ranked) {
  RankedRows rows;
  for (const Rcpp::List pool : Rcpp::List(ranked["pools"]))
    rows.pools.push_back({exactcomp::as_groups(pool[1], pool[0]), pool[2]});
  const Rcpp::List cells = ranked["cells"], tests = ranked["tests"];
  for (const int pool : Rcpp::IntegerVector(ranked["pool"]))
    rows.patterns.push_back({pool - 1, cells[static_cast<R_xlen_t>(rows.patterns.size())]});
  const Rcpp::IntegerVector pattern = tests["pattern"];
  const Rcpp::NumericVector upper = tests["upper"], rest = tests["rest"], lower = tests["lower"],
                            log_ways = tests["log_ways"];
  for (R_xlen_t i = 0; i < pattern.size(); ++i) {
    rows.pattern.push_back(pattern[i] - 1);
    rows.tests.emplace_back().observed = {{upper[i], rest[i]}, lower[i], log_ways[i]};
  }
  return rows;
}

}  // namespace

// Ranks `count` rows after the first `skipped`. `scores_of` gives a list with a vector for each
// score, for any number of observations.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_rank_rows(const Rcpp::List& matrix, int skipped, int count, const Rcpp::List& plan,
                         const Rcpp::Function& scores_of, int threads,
                         const Rcpp::Function& report) {
  const auto source = [&](int size) {
    std::vector<exactcomp::ScoreTable> tables;
    for (SEXP scores : Rcpp::List(scores_of(size)))
      tables.emplace_back(Rcpp::as<std::vector<double>>(scores), field<bool>(plan, "mid_ranks"));
    return tables;
  };
  const RankedRows rows = exactcomp::rank_rows(as_rows(matrix), skipped, count, as_plan(plan),
                                               source, as_threads(threads, report));
  const int scores = field<int>(plan, "scores");
  return Rcpp::List::create(
      Rcpp::_["pools"] = column<VECSXP>(rows.pools, [&](auto& p) { return wrap_pool(p, scores); }),
      Rcpp::_["pool"] = column<INTSXP>(rows.patterns, [](auto& own) { return own.pool + 1; }),
      Rcpp::_["cells"] = column<VECSXP>(rows.patterns, [](auto& p) { return Rcpp::wrap(p.cells); }),
      Rcpp::_["tests"] = wrap_tests(rows));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_row_p_values(const Rcpp::List& ranked, const Rcpp::List& plan,
                            const Rcpp::List& effort, int threads, const Rcpp::Function& report) {
  const auto results = exactcomp::row_p_values(
      as_ranked_rows(ranked), as_procedure(plan), field<int>(plan, "samples"),
      exactcomp::as_effort(effort), as_threads(threads, report));
  std::vector<exactcomp::Probability> tails;
  tails.reserve(results.size());
  for (const exactcomp::RowProbability& result : results) tails.push_back(result.p);
  Rcpp::List p = exactcomp::wrap_probabilities(tails, [&](R_xlen_t i) { return results[i].goal; });
  p["upper"] = column<LGLSXP>(results, [](auto& result) { return result.upper; });
  p["fault"] = column<INTSXP>(results, [](auto& result) { return static_cast<int>(result.fault); });
  return p;
}
