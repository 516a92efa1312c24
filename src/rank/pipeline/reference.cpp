#include "rank/pipeline/reference.h"

#include <algorithm>

#include "rank/association/null.h"
#include "rank/bivariate/null.h"
#include "rank/linear/folded.h"
#include "rank/linear/null.h"
#include "rank/pipeline/approximations.h"
#include "rank/pipeline/association.h"
#include "rank/several/null.h"
#include "rank/signed/null.h"

namespace exactcomp {

namespace {

// With `swapped`, Haga's two samples change places.
std::unique_ptr<NullDistribution> permutation_null(const Model& model, bool swapped) {
  switch (model.statistic.family) {
    case Family::kSigned:
      return signed_null(model.pool.groups);
    case Family::kBilinear:
    case Family::kConcordance:
      return association_null(tables_of(model.statistic, model.pool, model.cells));
    case Family::kSeveral:
      return several_samples_null({model.pool.blocks(model.cells), model.samples});
    case Family::kHaga:
      return haga_null(model.group_sizes(), model.cells[swapped ? 5 : 2],
                       model.cells[swapped ? 2 : 5], model.statistic.haga);
    case Family::kQuadratic:
      return bivariate_null(model.strata().front());
    default:
      return model.statistic.folded ? folded_null(model.strata()) : linear_null(model.strata());
  }
}

void double_tail(Probability& p) {
  p.value = std::min(2 * p.value, 1.0);
  p.log = std::min(kLog2 + p.log, 0.0);
}

}  // namespace

Strata Model::strata() const {
  Strata strata;
  for (Block& block : pool.blocks(cells))
    strata.push_back({std::move(block.groups), block.cells.front().size});
  return strata;
}

std::vector<int> Model::group_sizes() const {
  std::vector<int> sizes;
  for (const Group& group : pool.groups) sizes.push_back(group.size);
  return sizes;
}

Reference::Reference(const Model& model, const Request& request, double queries)
    : request_(request),
      folded_(model.statistic.folded),
      null_(permutation_null(model, false)),
      budget_(request_.effort.budget(*null_, queries)),
      goal_(request_.effort.goal(null_->promise())) {
  if (request.kind == Request::Kind::kAsymptotic) {
    approximation_ = asymptotic_tails(model, support());
  } else if (request.kind == Request::Kind::kSimulation) {
    approximation_ = simulated_tails(model, support(), request.replicates);
  } else if (model.statistic.paired_tails) {
    swapped_ = permutation_null(model, true);
  }
}

double Reference::goal(const Probability& tail) const {
  return approximation_ ? kNaN : goal_.at(tail.is_refused() ? 0 : tail.log);
}

std::vector<Probability> Reference::tails(std::vector<Query> queries) {
  for (Query& query : queries) query.goal = goal_;
  if (!approximation_ && !swapped_) return null_->tails(queries, budget_);
  std::vector<Probability> found;
  found.reserve(queries.size());
  for (const Query& query : queries) {
    const Query mirrored{{-query.t.value()}, Side::kUpper, query.inclusive, goal_};
    found.push_back(approximation_               ? approximation_(query)
                    : query.side == Side::kUpper ? null_->tail_within(query, budget_)
                                                 : swapped_->tail_within(mirrored, budget_));
  }
  return found;
}

// A two-sided p-value is twice the smaller tail.
std::vector<PValue> Reference::p_values(const std::vector<Observation>& observed) {
  const bool doubles = request_.alternative == Alternative::kTwoSided && !folded_;
  const double mean = support().mean.value();
  const auto query_of = [](const Observation& own, bool upper) {
    const Total t = upper || own.upper.value() == own.lower ? own.upper : Total{own.lower};
    return Query{t, upper ? Side::kUpper : Side::kLower, true, {}, own.log_ways};
  };
  std::vector<Query> likely, unsure;
  likely.reserve(observed.size());
  for (const Observation& own : observed) {
    likely.push_back(query_of(own, doubles ? own.upper.value() + own.lower >= 2 * mean
                                           : request_.alternative != Alternative::kLess));
  }
  std::vector<PValue> results;
  std::vector<std::size_t> doubted;
  for (const Probability& tail : tails(likely)) {
    const std::size_t i = results.size();
    results.push_back({tail, goal(tail), mean, likely[i].side == Side::kUpper});
    // The two tails of one value add to at least 1, so one that is at most a half is the smaller.
    if (doubles && (tail.value > 0.5 || observed[i].upper.value() != observed[i].lower)) {
      doubted.push_back(i);
      unsure.push_back(query_of(observed[i], !results[i].upper));
    }
  }
  const std::vector<Probability> others =
      unsure.empty() ? std::vector<Probability>() : tails(unsure);
  for (std::size_t j = 0; j < others.size(); ++j) {
    PValue& result = results[doubted[j]];
    if (others[j].is_refused() || others[j].log < result.p.log)
      result = {others[j], goal(others[j]), mean, !result.upper};
  }
  for (PValue& result : results) {
    if (doubles && !result.p.is_refused()) double_tail(result.p);
  }
  return results;
}

QuickReference::QuickReference(const TestPlan& plan, const Request& request)
    : alternative_(request.alternative), goal_(request.effort.goal(linear_promise).at(0)) {
  const std::vector<ScoreRule>& rules = plan.scoring.rules;
  applies_ = plan.statistic.family == Family::kLinear && !plan.statistic.folded &&
             !plan.scoring.pools_blocks && !plan.scoring.aligns_blocks &&
             rules.front().name == "wilcoxon" && rules.front().digits > 0 &&
             request.kind == Request::Kind::kPermutation &&
             request.effort.is_content_with(SparseWilcoxon::kName);
}

// Rows without ties do better to share one distribution.
void QuickReference::answer(const Pool& pool, const RowTest* tests, const Observer& observer,
                            PValue* results, int count) {
  if (!applies_ || tests->largest_tie == 1) return;
  null_.assign(pool.groups, pool.lengths);
  const bool doubles = alternative_ == Alternative::kTwoSided;
  for (int j = 0; j < count; ++j) {
    if (tests[j].fault != Fault::kNone) continue;
    const double sum = tests[j].observed.lower, mean = null_.draw(observer.cells(j));
    const auto tail = [&](bool upper) {
      const auto p = null_.tail(sum, upper ? Side::kUpper : Side::kLower, goal_);
      return p ? PValue{*p, goal_, mean, upper} : PValue{};
    };
    PValue& result = results[j] = tail(doubles ? sum >= mean : alternative_ != Alternative::kLess);
    if (doubles && result.p.value > 0.5) {
      const PValue other = tail(!result.upper);
      if (!(other.p.log >= result.p.log)) result = other;
    }
    if (doubles && !result.p.is_refused()) double_tail(result.p);
  }
}

Quantiles& Reference::quantiles(Side side) {
  std::optional<Quantiles>& own = quantiles_[side == Side::kUpper];
  if (own) return *own;
  return swapped_ && side == Side::kLower ? own.emplace(*swapped_, Side::kUpper, budget_, goal_)
                                          : own.emplace(*null_, side, budget_, goal_);
}

Quantiles::Level Reference::last_above(double log_p, Side side, bool or_equal) {
  if (!approximation_) {
    Quantiles::Level level = quantiles(side).last_above(log_p, or_equal);
    if (swapped_ && side == Side::kLower) level.value = -level.value;
    return level;
  }
  constexpr double kEqualLogs = 1e-10;  // a tail that is the level but for rounding
  const double reach = 1 + std::abs(support().lowest) + std::abs(support().highest);
  double outer = side == Side::kUpper ? 2 * reach : -2 * reach;
  double inner = folded_ ? support().mean.value() : -outer;
  for (double middle = (inner + outer) / 2; middle != inner && middle != outer;
       middle = (inner + outer) / 2) {
    const double excess = approximation_({{middle}, side}).log - log_p;
    (excess > (or_equal ? -kEqualLogs : kEqualLogs) ? inner : outer) = middle;
  }
  return {inner, approximation_({{inner}, side})};
}

Quantiles::Level Reference::next_beyond(double value, Side side) {
  return quantiles(side).next_beyond(value);
}

}  // namespace exactcomp
