// The counting kernels as methods for one score.
#include <algorithm>
#include <cmath>

#include "rank/count/factors.h"
#include "rank/count/lattice.h"
#include "rank/count/pruned.h"
#include "rank/count/tree.h"
#include "rank/linear/methods.h"

namespace exactcomp {

namespace {

// Below this, planning a count that needs a tilt costs more than it could save.
constexpr double kStepsToPlanWithTilt = 3e5;

class Count : public Method {
 public:
  Count(std::string_view name, LinearSide& side) : Method(name), side_(side) {}

  std::optional<Probability> tail(const Query& query, const Budget&, Work& work) final {
    const Support& support = side_.support();
    const double excess = side_.excess(query);
    const std::optional<double> log_p = log_tail(excess, work);
    if (!log_p) return {};
    if (!support.is_blurred()) return Probability::counted(*log_p, support.splits);

    // Sums within the tolerance may be distinct. All but those known to be equal are in doubt.
    constexpr double kRoundingError = 1e-12;
    const double inwards = query.inclusive ? -1 : 1;
    const std::optional<double> log_other =
        log_tail(excess + 2 * inwards * support.tolerance, work);
    if (!log_other) return {};
    const double log_unit = std::max(*log_p, *log_other), own = std::exp(*log_p - log_unit);
    const double doubt = std::abs(own - std::exp(*log_other - log_unit)) -
                         std::exp(query.log_observed_ways - side_.log_splits() - log_unit);
    if (!(doubt > kRoundingError)) return Probability::counted(*log_p, support.splits);
    const double middle = own + inwards * doubt / 2;
    return Probability::estimated(log_unit + std::log(middle), doubt / 2 / middle,
                                  Route::kBracketed);
  }

 protected:
  // Fewer than all splits where a block has equal scores, because a count leaves that block out.
  double log_counted_splits() {
    if (!log_counted_splits_) log_counted_splits_ = log_splits(side_.strata());
    return *log_counted_splits_;
  }

  // log P(sum <= least sum + excess), for an excess of 0 or more
  virtual std::optional<double> log_at_most(double excess, Work& work) = 0;

  LinearSide& side_;

 private:
  // Where sums are blurred, the tolerance may reach past the least of them.
  std::optional<double> log_tail(double excess, Work& work) {
    return excess < 0 ? -kInfinity : log_at_most(excess, work);
  }

  std::optional<double> log_counted_splits_;
};

class LatticeCount : public Count {
 public:
  explicit LatticeCount(LinearSide& side) : Count("lattice", side) {}

  Forecast forecast(const Query& query, const Budget&, double enough) override {
    // The cost changes slowly, so that of an excess this much greater will do.
    constexpr double kNear = 1.05;
    const double excess = side_.excess(query);
    if (excess < static_cast<double>(counts_.size())) return {0};
    if (excess > planned_excess_ || kNear * excess < planned_excess_ ||
        (cost_.steps > planned_steps_ && enough > cost_.steps)) {
      cost_ =
          lattice_cost(side_.strata().front(), planned_excess_ = excess, planned_steps_ = enough);
    }
    return cost_.steps <= enough && is_in_range(query) ? Forecast::of(cost_) : Forecast{};
  }

 private:
  // Whether the count is sure not to overflow, by Chernoff's bound where need be.
  bool is_in_range(const Query& query) {
    return log_counted_splits() < kMostLatticeLogCount ||
           log_counted_splits() - side_.saddle(query).tilt.exponent_at({side_.bound(query), 0}) <
               kMostLatticeLogCount;
  }

  std::optional<double> log_at_most(double excess, Work&) override {
    if (excess >= static_cast<double>(counts_.size()))
      counts_ = lattice_counts(side_.strata().front(), excess);
    int exponent = 0;
    const double fraction = std::frexp(counts_[static_cast<std::size_t>(excess)], &exponent);
    return std::log(fraction) + (exponent - std::ilogb(kLatticeUnit)) * kLog2 -
           log_counted_splits();
  }

  double planned_excess_ = -1, planned_steps_ = 0;
  Cost cost_;
  std::vector<double> counts_;
};

class Halves : public Count {
 public:
  explicit Halves(LinearSide& side) : Count("halves", side) {}

  Forecast forecast(const Query&, const Budget& budget, double enough) override {
    const bool will_do = count_ && count_->forecast().steps(budget.queries) <= planned_steps_;
    if (!will_do && enough > planned_steps_) {
      planned_steps_ = enough;
      if (!factors_)
        factors_ =
            all_draws(side_.strata(), side_.is_whole(), side_.grid(), {enough, budget.bytes});
      if (factors_) count_.emplace(factors_, budget, enough);
    }
    return count_ ? count_->forecast() : Forecast{};
  }

 private:
  std::optional<double> log_at_most(double excess, Work&) override {
    return count_->log_at_most(side_.support().lowest + excess);
  }

  std::shared_ptr<const Factors> factors_;
  double planned_steps_ = 0;
  std::optional<HalvesCount> count_;
};

class PrunedCount : public Count {
 public:
  explicit PrunedCount(LinearSide& side) : Count("pruned", side) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    if (!most_steps_) {
      most_steps_ = pruned_steps(side_.strata().front());
      listing_ = side_.groups() + side_.strata().front().population() / 4.0;
    }
    const double most = *most_steps_;
    const bool worth_a_guess = most > kStepsToPlanWithTilt && enough > kStepsToPlanWithTilt;
    const LinearSide::Saddle* saddle = worth_a_guess ? side_.quick_saddle(query) : nullptr;
    const double guess =
        saddle ? kStepsPerBranch * (listing_ + std::exp(-saddle->log_collision)) : most;
    const bool affordable = most * budget.queries <= budget.counting_steps;
    return {0, affordable ? most : std::min(most, guess), 0, 0, !affordable && guess < most};
  }

 private:
  std::optional<double> log_at_most(double excess, Work& work) override {
    const std::optional<double> log_count = pruned_log_count(side_.strata().front(), excess, work);
    return log_count ? std::optional(*log_count - log_counted_splits()) : std::nullopt;
  }

  std::optional<double> most_steps_;
  double listing_ = 0;
};

// A count where there is time for one, and else as far as the goal needs.
class Tree : public Method {
 public:
  explicit Tree(LinearSide& side) : Method("tree"), side_(side), tree_(side.strata().front()) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    // Deeper tails take longer, so where the mean itself was out of reach, all are.
    if (budget.queries > 1 && !least_steps_)
      least_steps_ = tree_.steps(0, query.goal.at(-kInfinity), budget.steps);
    if (least_steps_.value_or(0) * budget.queries > enough) return {};
    const double each = std::min(enough, budget.counting_steps) / budget.queries;
    if (each > 0) {
      const double steps = tree_.steps(deviations(query), kRoundingError, each);
      if ((counts_ = steps <= each)) return {0, steps, 0, 0, true};
    }
    counts_ = false;
    const double goal = query.goal.expected();
    return {0, tree_.steps(deviations(query), goal, enough / budget.queries), 0, goal, true};
  }

  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    const double goal = counts_ ? kRoundingError : query.goal.expected(), allowed = work.left();
    const Total bound{side_.bound(query) + side_.support().span / 2};
    const std::optional<Probability> p = tree_.at_most(bound, deviations(query), goal, work);
    if (!p || p->is_exact()) return p;
    // The tree goes on where it stopped, and its error falls at least as its work grows.
    const double excess = p->relative_error / goal - 1;
    if (work.is_spent() && excess > 0 && excess < 1) work.want(allowed * excess);
    return budget.count_only ? std::nullopt : p;
  }

 private:
  static constexpr double kRoundingError = CountTree::kRoundingError;

  double deviations(const Query& query) const {
    return std::max(0.0, side_.support().mean.value() - side_.bound(query)) / side_.support().sd;
  }

  LinearSide& side_;
  CountTree tree_;
  std::optional<double> least_steps_;
  bool counts_ = false;
};

}  // namespace

void add_linear_tree(LinearSide& side, Methods& methods) {
  if (!has_blocks(side.strata()) && !side.support().is_blurred() &&
      side.groups() <= CountTree::kMostGroups)
    methods.push_back(std::make_unique<Tree>(side));
}

void add_linear_counts(LinearSide& side, Methods& methods) {
  const bool single = !has_blocks(side.strata());
  if (single && side.is_whole()) methods.push_back(std::make_unique<LatticeCount>(side));
  methods.push_back(std::make_unique<Halves>(side));
  if (single) methods.push_back(std::make_unique<PrunedCount>(side));
}

}  // namespace exactcomp
