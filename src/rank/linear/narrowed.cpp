#include "rank/linear/narrowed.h"

#include <algorithm>
#include <utility>

#include "numeric/binomial.h"

namespace exactcomp {

namespace {

// Narrowing is worth a problem of its own if it leaves at most this share of the groups, or of the
// range of the sum.
constexpr double kMostLeft = 0.7;

constexpr double kStepsToBuild = 2e4;

// The chance that a draw from `all` takes and leaves what `open` says.
double log_chance_of(const Stratum& all, const Stratum& open) {
  const double population = all.population(), taken = all.drawn - open.drawn;
  const double left = population - open.population() - taken;
  return all.copies * (Rf_dhyper(0, left, population - left, all.drawn, 1) +
                       Rf_dhyper(taken, taken, population - left - taken, all.drawn, 1));
}

struct Extent {
  double groups = 0, range = 0;

  explicit Extent(const Strata& strata)
      : range(extreme_sum(strata, Side::kUpper).minus(extreme_sum(strata, Side::kLower))) {
    for (const Stratum& stratum : strata) groups += static_cast<double>(stratum.groups.size());
  }
};

class Narrowed : public Method {
 public:
  Narrowed(const Conditionable& statistic, double tolerance)
      : Method("narrowed"), statistic_(statistic), tolerance_(tolerance) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    if (enough < kStepsToBuild * budget.queries) return {};
    if (query.t.minus(planned_) != 0) plan(query);
    if (!null_) return {};
    Forecast inner = null_->forecast(query, for_one_query(budget), enough - kStepsToBuild);
    // Each query has a problem of its own.
    inner.each += std::exchange(inner.setup, 0) + kStepsToBuild;
    inner.trial = false;  // its own planner does the trying
    return inner;
  }

  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    ProbabilitySum sum = decided_;
    sum.add(null_->tail(query, for_one_query(budget), work), log_open_);
    return sum.total(count_splits(statistic_.strata()));
  }

 private:
  static Budget for_one_query(Budget budget) {
    budget.longer_counting_steps /= budget.queries;
    budget.counting_steps /= std::exchange(budget.queries, 1);
    return budget.with_free_choice();
  }

  // What is set aside at one end changes the room at the other, so they take turns.
  void plan(const Query& query) {
    planned_ = query.t;
    null_.reset();
    if (!can_narrow(query)) return;
    decided_ = {};
    log_open_ = 0;
    Strata open = statistic_.strata();
    Sums taken;
    for (double before = 1; std::exchange(before, log_open_) != log_open_;) {
      for (const Side side : {query.side, opposite(query.side)}) {
        const double log_kept = narrow(open, taken, query.t, side);
        if (side != query.side)
          decided_.add(Probability::one(), log_open_ + log_complement(log_kept));
        log_open_ += log_kept;
      }
    }
    const Extent left(open);
    if (left.groups <= kMostLeft * all_->groups || left.range <= kMostLeft * all_->range) {
      null_ = statistic_.given(std::move(open), taken);
    }
  }

  // No group is set aside while t is farther from both ends than any two scores are apart.
  bool can_narrow(const Query& query) {
    if (!all_) {
      all_.emplace(statistic_.strata());
      lowest_ = extreme_sum(statistic_.strata(), Side::kLower);
      for (const Stratum& stratum : statistic_.strata()) {
        widest_ = std::max(widest_, stratum.groups.back().score - stratum.groups.front().score);
      }
    }
    const double excess = query.t.minus(lowest_);
    return std::min(excess, all_->range - excess) < widest_;
  }

  // Keeps the draws that can lie at t or on that `side` of it. Returns the log of their chance.
  double narrow(Strata& open, Sums& taken, const Total& t, Side side) const {
    const bool upper = side == Side::kUpper;
    const double room = (upper ? -1 : 1) * t.minus(extreme_sum(open, side).plus(taken.x));
    const double excess = std::max(room, 0.0) * (1 + 4 * kEpsilon) + 2 * tolerance_;
    double log_kept = 0;
    for (Stratum& stratum : open) {
      if (!stratum.is_random()) continue;
      Undecided part = undecided_part(upper ? mirrored(stratum) : stratum, excess);
      if (part.stratum.groups.size() == stratum.groups.size()) continue;
      log_kept += log_chance_of(stratum, part.stratum);
      taken.x = taken.x.plus(part.taken.x, (upper ? -1.0 : 1.0) * stratum.copies);
      stratum = upper ? mirrored(std::move(part.stratum)) : std::move(part.stratum);
    }
    const auto is_empty = [](const Stratum& stratum) { return stratum.groups.empty(); };
    open.erase(std::remove_if(open.begin(), open.end(), is_empty), open.end());
    return log_kept;
  }

  const Conditionable& statistic_;
  double tolerance_;
  std::optional<Extent> all_;
  Total lowest_;
  double widest_ = 0;

  Total planned_{kNaN};
  ProbabilitySum decided_;
  double log_open_ = 0;
  std::unique_ptr<NullDistribution> null_;
};

}  // namespace

std::unique_ptr<Method> narrowed(const Conditionable& statistic, double tolerance) {
  return std::make_unique<Narrowed>(statistic, tolerance);
}

}  // namespace exactcomp
