// The list of methods for one score.
#include "rank/linear/null.h"

#include <algorithm>
#include <array>
#include <utility>

#include "rank/linear/methods.h"
#include "rank/linear/narrowed.h"
#include "rank/model/planner.h"

namespace exactcomp {

namespace {

// About what an inversion takes that goes smoothly.
constexpr double kStepsPerBranch = 1e5, kStepsPerGroup = 500;

// Whether the scores of every block are their own mirror image, to the last digit.
bool is_symmetric(const Strata& strata) {
  return std::all_of(strata.begin(), strata.end(), [](const Stratum& stratum) {
    const std::vector<Group>& groups = stratum.groups;
    const Total ends = Total{groups.front().score}.plus({groups.back().score});
    return std::equal(groups.begin(), groups.end(), groups.rbegin(), [&](auto& a, auto& b) {
      return a.size == b.size && Total{a.score}.plus({b.score}).minus(ends) == 0;
    });
  });
}

class LinearNull final : public NullDistribution, public Conditionable {
 public:
  // For a part of a larger sum: `known` has been drawn already, and `inherited` is the fine
  // tolerance of the whole.
  LinearNull(Strata strata, const Total& known, double inherited)
      : strata_(std::move(strata)),
        known_(known),
        ends_{extreme_sum(strata_, Side::kLower).plus(known),
              extreme_sum(strata_, Side::kUpper).plus(known)} {
    support_ = linear_support(strata_, inherited);
    promise_ = linear_promise;
  }

  Probability tail(const Query& query, const Budget& budget, Work& work) override {
    // A complement above this would lose two digits.
    constexpr double kMostForComplement = 0.99;
    if (const auto p = outright(query)) return *p;
    if (!holds_mean(query)) return direct(query, budget, work);
    // A tail that holds the mean is the complement of a cheaper one.
    const Probability rest = direct(query.complement(), budget, work);
    const Probability p = rest.complement(support_.splits);
    const bool lost = rest.value > kMostForComplement ||
                      p.relative_error > std::max(rest.relative_error, query.goal.at(p.log));
    if (!lost) return p;
    const Probability own = direct(query, budget, work);
    return own.relative_error <= p.relative_error || rest.value > kMostForComplement ? own : p;
  }

  // The two sides of a symmetric law share their tables.
  std::vector<Probability> tails(const std::vector<Query>& queries, const Budget& budget) override {
    std::vector<Query> own = queries;
    if (own.size() > 1 && is_symmetric(strata_)) {
      for (Query& query : own) {
        if (std::exchange(query.side, Side::kUpper) == Side::kLower)
          query.t = ends_[0].plus(ends_[1]).plus(query.t, -1);
      }
    }
    return NullDistribution::tails(own, budget);
  }

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    if (outright(query)) return {0};
    const Query cheaper = holds_mean(query) ? query.complement() : query;
    return best_forecast(side_for(cheaper).methods, drawn_part(cheaper), budget, enough);
  }

  double log_bound(const Query& query) override {
    if (const auto p = outright(query)) return p->log;
    if (holds_mean(query)) return 0;
    LinearSide& side = side_for(query).problem;
    const Query own = drawn_part(query);
    return std::min(0.0, -side.saddle(own).tilt.exponent_at({side.bound(own), 0}));
  }

 private:
  struct PlannedSide {
    LinearSide problem;
    Methods methods;
  };

  const Strata& strata() const override { return strata_; }
  Point unit() const override { return {1 / support_.sd, 0}; }

  double depth_in_tail(const Sums& sums, const Query& query) const override {
    const double depth = sums.x.minus(query.t) * (query.side == Side::kUpper ? 1 : -1);
    return std::copysign(std::max(0.0, std::abs(depth) - 2 * margin()), depth) / support_.sd;
  }

  std::unique_ptr<NullDistribution> given(Strata rest, const Sums& taken) const override {
    return std::make_unique<LinearNull>(std::move(rest), taken.x, margin());
  }

  // Sums closer than this are equal.
  double margin() const { return std::max(support_.fine_tolerance, kLatticeFuzz * support_.span); }

  Query drawn_part(Query query) const {
    query.t = query.t.plus(known_, -1);
    return query;
  }

  bool holds_mean(const Query& query) const {
    const double beyond = drawn_part(query).t.minus(support_.mean);
    return query.side == Side::kUpper ? beyond < 0 : beyond > 0;
  }

  // The tail, if it holds no sum or all of them.
  std::optional<Probability> outright(const Query& query) const {
    const auto is_empty = [&](const Query& own) {
      const bool upper = own.side == Side::kUpper;
      const double excess = upper ? ends_[1].minus(own.t) : own.t.minus(ends_[0]);
      return own.inclusive ? excess < -margin() : excess <= margin();
    };
    if (is_empty(query)) return Probability::zero();
    if (is_empty(query.complement()) || support_.sd == 0) return Probability::one();
    return {};
  }

  PlannedSide& side_for(const Query& query) {
    std::unique_ptr<PlannedSide>& side = sides_[query.side == Side::kUpper];
    if (side) return *side;
    side.reset(new PlannedSide{{strata_, support_, query.side}, {}});
    add_linear_tree(side->problem, side->methods);
    add_linear_counts(side->problem, side->methods);
    add_linear_grid(side->problem, side->methods);
    side->methods.push_back(narrowed(*this, margin()));
    side->methods.push_back(linear_inversion(side->problem));
    side->methods.push_back(
        conditioned(*this, kStepsPerBranch + kStepsPerGroup * side->problem.groups()));
    side->methods.push_back(linear_sampling(side->problem));
    return *side;
  }

  Probability direct(const Query& query, const Budget& budget, Work& work) {
    sides_[query.side != Side::kUpper].reset();  // one side's tables at a time, to save memory
    return best_tail(side_for(query).methods, drawn_part(query), budget, work);
  }

  Strata strata_;
  Total known_;  // the methods and the support know only the rest of the sum
  std::array<Total, 2> ends_;
  std::array<std::unique_ptr<PlannedSide>, 2> sides_;
};

}  // namespace

std::unique_ptr<NullDistribution> linear_null(Strata strata) {
  return std::make_unique<LinearNull>(sorted_strata(std::move(strata)), Total{}, 0);
}

}  // namespace exactcomp
