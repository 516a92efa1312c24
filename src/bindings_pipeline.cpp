// Rank tests for the rows of a matrix, and the single stages that intervals need.
#include "bindings_rank.h"
#include "rank/data/moving_sample.h"
#include "rank/joint/tests.h"
#include "rank/pipeline/rank_tests.h"

namespace {

using exactcomp::column;
using exactcomp::element;
using exactcomp::field;
using exactcomp::named_list;
using exactcomp::Pool;
using exactcomp::RowTest;
using exactcomp::wrapped;
using Counts = std::vector<int>;

exactcomp::Scoring as_scoring(SEXP procedure) {
  const auto block_ranks = field<std::string>(procedure, "block_ranks");
  exactcomp::Scoring scoring{{},
                             field(procedure, "ranks_zeros", true),
                             block_ranks == "pooled" || block_ranks == "aligned",
                             block_ranks == "aligned"};
  for (SEXP rule : field<Rcpp::List>(procedure, "rules")) {
    scoring.rules.push_back({field<std::string>(rule, "scores"), field<double>(rule, "sign"),
                             field(rule, "digits", exactcomp::kInfinity),
                             field<bool>(rule, "mid_ranks")});
    if (SEXP own = element(rule, "own"); !Rf_isNull(own)) {
      scoring.rules.back().own = [own](int size) {
        return Rcpp::as<std::vector<double>>(Rcpp::Function(own)(size));
      };
    }
  }
  return scoring;
}

exactcomp::TestPlan as_plan(SEXP columns, SEXP procedure, SEXP adjustment) {
  using Centre = exactcomp::Adjustment::Centre;
  const bool is_known = Rf_isNumeric(element(adjustment, "center"));
  return {
      {field<Counts>(columns, "sample"), field<Counts>(columns, "block"),
       field<Counts>(columns, "weight"), Rf_length(element(columns, "labels")),
       field<bool>(columns, "against_rest")},
      {is_known ? Centre::kKnown
                : exactcomp::choice<Centre>(adjustment, "center", {"none", "", "median", "mean"}),
       is_known ? field<std::vector<double>>(adjustment, "center") : std::vector<double>(),
       field<double>(adjustment, "mu"), field<double>(adjustment, "ratio"),
       field<double>(adjustment, "digits"), field<bool>(adjustment, "absolute")},
      as_scoring(procedure),
      exactcomp::as_statistic(procedure)};
}

// The vectors must have their types already: a converted copy would not outlive this call.
exactcomp::MatrixRows as_rows(SEXP matrix) {
  const auto dim = field<Counts>(matrix, "dim");
  exactcomp::MatrixRows rows{dim[0], dim[1], REAL(element(matrix, "x"))};
  if (!Rf_isNull(element(matrix, "p"))) {
    rows.row_of = INTEGER(element(matrix, "i"));
    rows.starts = INTEGER(element(matrix, "p"));
  }
  return rows;
}

// Of two samples, or of pairs. Without `counts` it has no entries.
exactcomp::Ranking as_ranking(SEXP list, const Counts& counts, const exactcomp::Scoring& scoring,
                              exactcomp::Family family) {
  const auto size = field<Counts>(list, "size");
  exactcomp::Ranking ranking;
  std::ptrdiff_t first = 0;
  for (const int length : field<Counts>(list, "lengths", {static_cast<int>(size.size())})) {
    const auto part = [&](const Counts& all) {
      return all.empty() ? all : Counts(all.begin() + first, all.begin() + first + length);
    };
    ranking.append({part(size), part(counts)}, scoring, family);
    first += length;
  }
  return ranking;
}

// A column for each score.
Rcpp::RObject wrap_scores(const Pool& pool, std::size_t scores) {
  Rcpp::NumericVector all(scores * pool.groups.size());
  auto* score = all.begin();
  for (std::size_t s = 0; s < scores; ++s) {
    for (const exactcomp::Group& group : pool.groups) *score++ = group.*exactcomp::kScores[s];
  }
  return all;
}

Rcpp::List wrap_tests(const std::vector<RowTest>& tests, int width = 1) {
  using Test = const RowTest&;
  const auto numbers = [&](double (*get)(Test)) {
    return column<REALSXP>(
        tests, [&](Test t) { return exactcomp::or_na(get(t)); }, width);
  };
  const auto whole = [&](int (*get)(Test)) { return column<INTSXP>(tests, get, width); };
  return named_list(
      {{"upper", numbers([](Test t) { return t.observed.upper.value(); })},
       {"rest", numbers([](Test t) { return t.observed.upper.minus({t.observed.upper.value()}); })},
       {"lower", numbers([](Test t) { return t.observed.lower; })},
       {"log_ways", numbers([](Test t) { return t.observed.log_ways; })},
       {"z", numbers([](Test t) { return t.z.x; })},
       {"z_second", numbers([](Test t) { return t.z.y; })},
       {"wins", numbers([](Test t) { return t.wins; })},
       {"pairs", numbers([](Test t) { return t.pairs; })},
       {"correlation", numbers([](Test t) { return t.correlation; })},
       {"correlation_error", numbers([](Test t) { return t.correlation_error; })},
       {"top_run", whole([](Test t) { return t.runs.top; })},
       {"bottom_run", whole([](Test t) { return t.runs.bottom; })},
       {"n", whole([](Test t) { return t.used; })},
       {"groups", whole([](Test t) { return t.groups; })},
       {"largest_tie", whole([](Test t) { return t.largest_tie; })},
       {"fault", whole([](Test t) { return static_cast<int>(t.fault); })},
       {"empty_sample", whole([](Test t) { return t.empty_sample + 1; })}});
}

Rcpp::RObject wrap_sides(const std::vector<exactcomp::Sides>& sides, int width) {
  using exactcomp::Summary;
  if (sides.empty()) return R_NilValue;
  const auto means = [&](int side, double Summary::*sum) {
    return column<REALSXP>(
        sides, [&](auto& own) { return exactcomp::or_na(own[side].*sum / own[side].size); }, width);
  };
  return named_list({{"mean", means(0, &Summary::sum)},
                     {"mean.versus", means(1, &Summary::sum)},
                     {"share", means(0, &Summary::nonzero)},
                     {"share.versus", means(1, &Summary::nonzero)}});
}

// Of a single test: what its model needs, and for several samples a matrix with a column for each,
// which holds its expected sums, its sums less those, and the same standardised.
Rcpp::RObject wrap_details(const exactcomp::RankedRows& rows, std::size_t scores) {
  if (rows.tests.size() != 1 || rows.patterns.empty()) return R_NilValue;
  const Pool& pool = rows.pools.front();
  std::vector<double> sums;
  for (const exactcomp::Tally& tally : rows.tallies) {
    for (const auto& [x, y] : {tally.expected, tally.centred, tally.z()})
      sums.insert(sums.end(), {x, y});
  }
  return named_list({{"size", column<INTSXP>(pool.groups, [](auto& group) { return group.size; })},
                     {"scores", wrap_scores(pool, scores)},
                     {"lengths", wrapped(pool.lengths)},
                     {"cells", wrapped(rows.patterns.front().cells)},
                     {"trials", wrapped(rows.trials)},
                     {"sums", wrapped(sums)}});
}

}  // namespace

// Tests `count` rows of the `matrix` after those that are `skipped`. Without a `request` there are
// no p-values. `work` has the `threads`, the function that takes each `report`, this machine's
// `part` of the `parts`, and for a screen the `min_share`. The tests come by comparison.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_rank_tests(SEXP matrix, SEXP columns, SEXP procedure, SEXP adjustment, SEXP request,
                          SEXP work) {
  constexpr double kRankingShare = 0.2;  // of the progress
  const auto threads = [&](double from, double to) {
    exactcomp::Threads own{field(work, "threads", 1), {}};
    if (SEXP report = element(work, "report"); !Rf_isNull(report))
      own.report = [=](double share) { Rcpp::Function{report}(from + (to - from) * share); };
    return own;
  };
  exactcomp::TestPlan plan = as_plan(columns, procedure, adjustment);
  if (SEXP least = element(work, "min_share"); !Rf_isNull(least))
    plan.least_share = Rf_asReal(least);
  const exactcomp::MatrixRows all = as_rows(matrix);
  std::optional<exactcomp::Request> own;
  if (!Rf_isNull(request)) own = exactcomp::as_request(request);
  exactcomp::RankedRows rows =
      exactcomp::rank_rows(all, field<int>(matrix, "skipped"), field(matrix, "count", all.rows),
                           plan, own, threads(0, kRankingShare));
  const int comparisons = plan.columns.comparisons();
  Rcpp::RObject p;
  if (own) {
    std::optional<Rcpp::RNGScope> generator;
    if (own->kind == exactcomp::Request::Kind::kSimulation) generator.emplace();
    const exactcomp::Share share{field<int>(work, "part"), field(work, "parts", 1)};
    exactcomp::find_p_values(rows, plan, *own, share, threads(kRankingShare, 1));
    p = wrap_p_values(rows.results, comparisons);
  }
  return named_list({{"tests", wrap_tests(rows.tests, comparisons)},
                     {"p", p},
                     {"sides", wrap_sides(rows.sides, comparisons)},
                     {"details", wrap_details(rows, plan.scoring.rules.size())}});
}

// Unlike numeric(), it leaves the memory untouched.
// [[Rcpp::export(rng = false)]]
void cpp_allocate(double cells) { Rf_allocVector(REALSXP, static_cast<R_xlen_t>(cells)); }

// The values of one row as they would be ranked, with the `offset` for their ties.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_adjusted_values(SEXP matrix, SEXP columns, SEXP procedure, SEXP adjustment) {
  const exactcomp::TestPlan plan = as_plan(columns, procedure, adjustment);
  const exactcomp::ColumnCells cells(plan.columns);
  exactcomp::RowRanker ranker(plan, cells);
  const double offset = ranker.adjust(as_rows(matrix).read(0, 1).front());
  const std::vector<exactcomp::Value>& values = ranker.values();
  return named_list({{"value", column<REALSXP>(values, [](auto& own) { return own.value; })},
                     {"sample", column<INTSXP>(values, [](auto& own) { return own.sample + 1; })},
                     {"block", column<INTSXP>(values, [](auto& own) { return own.block + 1; })},
                     {"weight", column<INTSXP>(values, [](auto& own) { return own.weight; })},
                     {"offset", wrapped(offset)},
                     {"cells", wrapped(cells.cells.size())}});
}

// The `z` of the `pairs` of one row's samples, and with a `request` their `p`. The `pairs` are
// those of pair_contrasts() in R.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_pair_contrasts(SEXP matrix, SEXP columns, SEXP procedure, SEXP adjustment,
                              SEXP pairs, SEXP request) {
  const exactcomp::TestPlan plan = as_plan(columns, procedure, adjustment);
  const exactcomp::ColumnCells cells(plan.columns);
  exactcomp::RowRanker ranker(plan, cells);
  const exactcomp::Ranking& ranking = ranker.rank(as_rows(matrix).read(0, 1).front());
  const auto high = field<Counts>(pairs, "high"), low = field<Counts>(pairs, "low");
  std::vector<exactcomp::SamplePair> compared(high.size());
  for (std::size_t p = 0; p < high.size(); ++p) compared[p] = {high[p], low[p]};
  const exactcomp::PairContrasts contrasts(
      exactcomp::rank_blocks(ranking.entries, ranking.lengths, plan.columns.samples), compared,
      field<bool>(pairs, "separate"), field<bool>(pairs, "two_sided"));
  const std::vector<double> z = field<bool>(pairs, "extreme") ? exactcomp::extreme_values(contrasts)
                                                              : contrasts.observed(ranking.entries);
  Rcpp::RObject p;
  if (!Rf_isNull(request)) {
    const exactcomp::Effort effort = exactcomp::as_request(request).effort;
    p = wrap_p_values(field<bool>(pairs, "joint") ? exactcomp::joint_p_values(contrasts, z, effort)
                                                  : exactcomp::own_p_values(contrasts, z, effort));
  }
  return named_list({{"z", wrapped(z)}, {"p", p}});
}

// Of the tie groups in a `ranking`.
// [[Rcpp::export(rng = false)]]
SEXP cpp_group_scores(SEXP ranking, SEXP procedure, bool are_counts) {
  const exactcomp::Scoring scoring = as_scoring(procedure);
  const exactcomp::Family family = exactcomp::as_statistic(procedure).family;
  Pool pool;
  exactcomp::Scorer(scoring, are_counts).score(as_ranking(ranking, {}, scoring, family), pool);
  return wrap_scores(pool, scoring.rules.size());
}

// Of the data in which the first sample has these `counts` of the model's tie groups.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_observed(SEXP model, const std::vector<int>& counts) {
  const exactcomp::HeldModel held(model);
  std::vector<RowTest> test(1);
  exactcomp::Observer(held.statistic)
      .observe(as_ranking(model, counts, {}, held.statistic.family), held.pool, 2, test.data(), 1);
  return wrap_tests(test);
}

// Each sample is a list of its sorted `value` and their `weight`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_ordering_after(SEXP x, SEXP y, double at, bool ratio, double offset) {
  const auto as_values = [](SEXP sample) {
    SEXP value = element(sample, "value");
    return exactcomp::Values{REAL(value), static_cast<std::size_t>(Rf_xlength(value)),
                             INTEGER(element(sample, "weight"))};
  };
  const auto ordering = exactcomp::ordering_after(as_values(x), as_values(y), at, ratio, offset);
  return named_list({{"size", wrapped(ordering.groups.size)},
                     {"counts", wrapped(ordering.groups.counts)},
                     {"from", wrapped(ordering.from)},
                     {"to", wrapped(ordering.to)}});
}
