#include "rank/several/count.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/runtime.h"

#include "rank/several/atoms.h"
#include "rank/several/count_cost.h"
#include "rank/several/state_bounds.h"
#include "rank/several/state_table.h"

namespace exactcomp {

namespace {

// States whose weight is below kNegligible are dropped, and then a tail below kLeastTrusted is not
// a count.
constexpr double kNegligible = 1e-290, kLeastTrusted = 1e-250;

// Near the end of the range nearly all weight is soon decided. What stays open is lifted again when
// it has fallen by this many doublings.
constexpr int kLiftStep = 200;

// A count that takes this many times its forecast, and more than the budget for one, is given up.
constexpr double kOverrun = 3;

// Below this many steps, a second order of allocation is not worth its forecast.
constexpr double kCheapCount = 2e7;

// One pass through the rounds.
class Pass {
 public:
  Pass(const Allocation& allocation, double steps, double bytes)
      : allocation_(allocation),
        records_(allocation),
        moves_(allocation),
        bounds_(allocation),
        state_(allocation.statistic().samples()),
        sorted_(state_.size()),
        states_(records_.words()),
        allowed_(steps),
        bytes_(bytes) {
    Records::set_weight(states_.data(), std::ldexp(1.0, kLift));
  }

  double steps() const { return steps_; }

  // The log of the least tail that the dropped states cannot spoil.
  double log_trusted() const { return log_trusted_; }

  // The logs of the chances below and above the limit; empty if work or memory ran out.
  std::optional<std::array<double, 2>> split_at(double limit) {
    std::array<double, 2> logs = {-kInfinity, -kInfinity};
    std::array<Total, 2> sides;
    const auto stays_open = [&](const SampleState* state, double weight) {
      const Position position = bounds_.locate(state, limit);
      if (position != Position::kOpen) sides[position == Position::kAbove].add(weight);
      return position == Position::kOpen;
    };
    const auto settle = [&] {
      for (const int side : {0, 1})
        logs[side] = log_add(logs[side], log_chance(std::exchange(sides[side], {}).value(), lift_));
    };
    for (const Round& round : allocation_.rounds()) {
      steps_ += bounds_.pass(round);
      const bool last = &round == &allocation_.rounds().back();
      if (!(last ? expand(round, stays_open) : merge(round, stays_open))) return {};
      if (last || states_.empty()) break;
      if (open_weight() > std::ldexp(1.0, kLift - kLiftStep)) continue;
      settle();
      lift();
    }
    settle();
    return logs;
  }

  std::optional<Atoms> law() {
    Atoms found;
    for (const Round& round : allocation_.rounds()) {
      steps_ += bounds_.pass(round);
      const bool last = &round == &allocation_.rounds().back();
      const bool done = merge(round, [&](const SampleState* state, double weight) {
        if (last) found.add(bounds_.value(state), weight);
        return !last;
      });
      if (!done) return {};
    }
    return found;
  }

 private:
  double count() const { return static_cast<double>(states_.size()) / records_.words(); }

  double open_weight() const {
    double sum = 0;
    for (std::size_t at = 0; at < states_.size(); at += records_.words())
      sum += Records::weight(&states_[at]);
    return sum;
  }

  void lift() {
    const int more = kLift - 1 - std::ilogb(open_weight());
    for (std::size_t at = 0; at < states_.size(); at += records_.words())
      Records::set_weight(&states_[at], std::ldexp(Records::weight(&states_[at]), more));
    lift_ += more;
  }

  template <typename Visit>
  bool expand(const Round& round, const Visit& visit) {
    struct OutOfWork {};  // one state may have more moves than there is time for
    const double each = steps_per_move(allocation_, round);
    const auto checked_visit = [&](const SampleState* state, double weight) {
      if ((steps_ += each) > allowed_) throw OutOfWork();
      poll_.advance(each);
      if (weight >= kNegligible) return static_cast<void>(visit(state, weight));
      if (log_trusted_ == -kInfinity) log_trusted_ = log_chance(kLeastTrusted, lift_);
    };
    try {
      for (std::size_t at = 0; at < states_.size(); at += records_.words()) {
        records_.unpack(&states_[at], total_, state_.data());
        moves_.each(round, state_.data(), Records::weight(&states_[at]), checked_visit);
      }
    } catch (const OutOfWork&) {
      return false;
    }
    return true;
  }

  template <typename Keep>
  bool merge(const Round& round, const Keep& keep) {
    const double before = count();
    double& growth = growth_[std::min<std::size_t>(round.size, growth_.size()) - 1];
    StateTable table(records_, growth * before, bytes_ - before * records_.bytes(), ++salt_);
    const bool done = expand(round, [&](const SampleState* state, double weight) {
      for (std::size_t j = 0; j < sorted_.size(); ++j) sorted_[j] = state[j];
      allocation_.sort(sorted_.data());
      table.add(sorted_.data(), weight);
      if (table.overflowed()) allowed_ = 0;
    });
    if (!done) return false;
    total_ = round.total;
    std::vector<SampleState>().swap(states_);
    states_ = table.take([&](const SampleState* record) {
      if (steps_ > allowed_) return false;
      records_.unpack(record, total_, state_.data());
      const bool kept = keep(state_.data(), Records::weight(record));
      const double each = bounds_.steps();
      steps_ += each;
      poll_.advance(each);
      return kept;
    });
    growth = std::min<double>(table.states() / before, allocation_.statistic().samples());
    return !table.overflowed() && steps_ <= allowed_;
  }

  const Allocation& allocation_;
  Records records_;
  Moves moves_;
  StateBounds bounds_;
  std::vector<SampleState> state_, sorted_, states_;
  std::array<double, 2> growth_ = {2, 2};  // of the states, in the last round of one and of more
  SampleState total_ = 0, salt_ = 0;
  double steps_ = 0, allowed_, bytes_, log_trusted_ = -kInfinity;
  int lift_ = kLift;
  InterruptPoll poll_;
};

class Count : public Method {
 public:
  explicit Count(const Statistic& statistic) : Method("count"), statistic_(statistic) {}

  // One tail drops the states whose side of it is decided. More than a few share the whole law.
  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    constexpr double kFewQueries = 4;
    if (law_) return {0, Atoms::kStepsPerSearch};
    if (budget.queries > kFewQueries && !law_failed_) {
      const Cost whole = plan({}, enough, budget);
      if (whole.steps < kInfinity || !budget.count_only)
        return Forecast::of(whole, Atoms::kStepsPerSearch);
    }
    const Cost cost = plan(query.t.value(), enough / budget.queries, budget);
    return {0, cost.steps, cost.bytes};
  }

  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    double log_p = kNaN;
    if (!law_) {
      const double steps = std::max(kOverrun * cost_.steps, budget.counting_steps);
      Pass pass(*chosen_, budget.count_only ? steps : std::min(steps, work.left() / 2),
                budget.bytes);
      if (!planned_for_) {
        law_ = pass.law();
        law_failed_ = !law_;
      } else if (const auto sides = pass.split_at(query.t.value())) {
        log_p = (*sides)[query.side == Side::kUpper];
      }
      work.spend(pass.steps());
      log_trusted_ = pass.log_trusted();
    }
    if (law_) log_p = log_chance(law_->weight(query, budget.queries));
    if (!(log_p >= log_trusted_)) return {};
    return Probability::counted(log_p, statistic_.support().splits);
  }

 private:
  // Chooses the order of allocation, for one limit or for the whole law.
  Cost plan(std::optional<double> limit, double enough, const Budget& budget) {
    enough = std::min(enough, budget.longest_count);
    if (planned_for_ == limit && (enough <= planned_up_to_ || cost_.steps < kInfinity))
      return cost_;
    planned_for_ = limit;
    planned_up_to_ = enough;
    cost_ = {};
    if (enough < least_steps_to_plan(statistic_)) return cost_;
    for (const GroupOrder order : {GroupOrder::kOuterFirst, GroupOrder::kAscending}) {
      std::optional<Allocation>& allocation = allocations_[static_cast<int>(order)];
      if (cost_.steps < kCheapCount) break;
      if (!allocation) allocation.emplace(statistic_, order);
      if (!allocation->fits()) break;
      const Cost cost = count_cost(*allocation, limit, std::min(enough, cost_.steps));
      if (cost.steps >= cost_.steps || cost.bytes > budget.bytes) continue;
      cost_ = cost;
      chosen_ = &*allocation;
    }
    return cost_;
  }

  const Statistic& statistic_;
  std::array<std::optional<Allocation>, 2> allocations_;
  const Allocation* chosen_ = nullptr;
  std::optional<double> planned_for_;
  double planned_up_to_ = -1, log_trusted_ = -kInfinity;
  Cost cost_;
  std::optional<Atoms> law_;
  bool law_failed_ = false;
};

}  // namespace

std::unique_ptr<Method> count_of_states(const Statistic& statistic) {
  return std::make_unique<Count>(statistic);
}

}  // namespace exactcomp
