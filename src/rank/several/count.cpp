#include "rank/several/count.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/runtime.h"
#include "rank/several/atoms.h"
#include "rank/several/count_cost.h"
#include "rank/several/outlook.h"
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

// Below this many steps, a second order of dealing is not worth its forecast.
constexpr double kCheapCount = 2e7;

class Deal {
 public:
  Deal(const Dealing& dealing, double steps, double bytes)
      : dealing_(dealing),
        records_(dealing),
        moves_(dealing),
        outlook_(dealing),
        hands_(dealing.design().samples()),
        sorted_(hands_.size()),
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
    const auto stays_open = [&](const Hand* hands, double weight) {
      const Fate fate = outlook_.fate(hands, limit);
      if (fate != Fate::kOpen) sides[fate == Fate::kAbove].add(weight);
      return fate == Fate::kOpen;
    };
    const auto settle = [&] {
      for (const int side : {0, 1})
        logs[side] = log_add(logs[side], log_chance(std::exchange(sides[side], {}).value(), lift_));
    };
    for (const Round& round : dealing_.rounds()) {
      steps_ += outlook_.pass(round);
      const bool last = &round == &dealing_.rounds().back();
      if (!(last ? expand(round, stays_open) : merge(round, stays_open))) return {};
      if (last || states_.empty()) break;
      if (open_weight() > std::ldexp(1.0, kLift - kLiftStep)) continue;
      settle();
      lift();
    }
    settle();
    return logs;
  }

  std::optional<Atoms> atoms() {
    Atoms found;
    for (const Round& round : dealing_.rounds()) {
      steps_ += outlook_.pass(round);
      const bool last = &round == &dealing_.rounds().back();
      const bool done = merge(round, [&](const Hand* hands, double weight) {
        if (last) found.add(outlook_.statistic(hands), weight);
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
    const double each = steps_per_move(dealing_, round);
    const auto checked_visit = [&](const Hand* hands, double weight) {
      if ((steps_ += each) > allowed_) throw OutOfWork();
      poll_.advance(each);
      if (weight >= kNegligible) return static_cast<void>(visit(hands, weight));
      if (log_trusted_ == -kInfinity) log_trusted_ = log_chance(kLeastTrusted, lift_);
    };
    try {
      for (std::size_t at = 0; at < states_.size(); at += records_.words()) {
        records_.unpack(&states_[at], total_, hands_.data());
        moves_.each(round, hands_.data(), Records::weight(&states_[at]), checked_visit);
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
    const bool done = expand(round, [&](const Hand* hands, double weight) {
      for (std::size_t j = 0; j < sorted_.size(); ++j) sorted_[j] = hands[j];
      dealing_.sort(sorted_.data());
      table.add(sorted_.data(), weight);
      if (table.overflowed()) allowed_ = 0;
    });
    if (!done) return false;
    total_ = round.total;
    std::vector<Hand>().swap(states_);
    states_ = table.take([&](const Hand* record) {
      if (steps_ > allowed_) return false;
      records_.unpack(record, total_, hands_.data());
      const bool kept = keep(hands_.data(), Records::weight(record));
      const double each = outlook_.steps();
      steps_ += each;
      poll_.advance(each);
      return kept;
    });
    growth = std::min<double>(table.states() / before, dealing_.design().samples());
    return !table.overflowed() && steps_ <= allowed_;
  }

  const Dealing& dealing_;
  Records records_;
  Moves moves_;
  Outlook outlook_;
  std::vector<Hand> hands_, sorted_, states_;
  std::array<double, 2> growth_ = {2, 2};  // of the states, in the last round of one and of more
  Hand total_ = 0, salt_ = 0;
  double steps_ = 0, allowed_, bytes_, log_trusted_ = -kInfinity;
  int lift_ = kLift;
  InterruptPoll poll_;
};

std::optional<Probability> as_probability(double log_p, double log_trusted, double splits) {
  if (log_p < log_trusted) return {};
  return Probability::counted(log_p, splits);
}

// Chooses the order of dealing, and remembers its last forecast.
class DealtCount : public Method {
 protected:
  DealtCount(std::string_view name, const Design& design) : Method(name), design_(design) {}

  Cost plan(std::optional<double> limit, double enough, const Budget& budget) {
    enough = std::min(enough, budget.longest_count);
    if (planned_for_ == limit && (enough <= planned_up_to_ || cost_.steps < kInfinity))
      return cost_;
    planned_for_ = limit;
    planned_up_to_ = enough;
    cost_ = {};
    for (const DealOrder order : {DealOrder::kOuterFirst, DealOrder::kAscending}) {
      std::optional<Dealing>& dealing = dealings_[static_cast<int>(order)];
      if (cost_.steps < kCheapCount) break;
      if (!dealing) dealing.emplace(design_, order);
      if (!dealing->fits()) break;
      const Cost cost = count_cost(*dealing, limit, std::min(enough, cost_.steps));
      if (cost.steps >= cost_.steps || cost.bytes > budget.bytes) continue;
      cost_ = cost;
      chosen_ = &*dealing;
    }
    return cost_;
  }

  Deal start(const Budget& budget, const Work& work) const {
    const double steps = std::max(kOverrun * cost_.steps, budget.counting_steps);
    return {*chosen_, std::min(steps, budget.count_only ? steps : work.left() / 2), budget.bytes};
  }

  const Design& design_;

 private:
  std::array<std::optional<Dealing>, 2> dealings_;
  const Dealing* chosen_ = nullptr;
  std::optional<double> planned_for_;
  double planned_up_to_ = -1;
  Cost cost_;
};

class DealtTail : public DealtCount {
 public:
  explicit DealtTail(const Design& design) : DealtCount("dealt-tail", design) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    const Cost cost = plan(query.t.value(), enough / budget.queries, budget);
    return {0, cost.steps, cost.bytes};
  }

  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    Deal deal = start(budget, work);
    const auto sides = deal.split_at(query.t.value());
    work.spend(deal.steps());
    if (!sides) return {};
    return as_probability((*sides)[query.side == Side::kUpper], deal.log_trusted(),
                          design_.support().splits);
  }
};

class DealtLaw : public DealtCount {
 public:
  explicit DealtLaw(const Design& design) : DealtCount("dealt-law", design) {}

  Forecast forecast(const Query& /*query*/, const Budget& budget, double enough) override {
    if (atoms_) return {0, Atoms::kStepsPerSearch};
    if (failed_ || (budget.queries <= 1 && budget.only_method.empty())) return {};
    return Forecast::of(plan({}, enough, budget), Atoms::kStepsPerSearch);
  }

  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    if (!atoms_) {
      Deal deal = start(budget, work);
      atoms_ = deal.atoms();
      work.spend(deal.steps());
      log_trusted_ = deal.log_trusted();
    }
    failed_ = !atoms_;
    if (!atoms_) return {};
    return as_probability(log_chance(atoms_->weight(query, budget.queries)), log_trusted_,
                          design_.support().splits);
  }

 private:
  std::optional<Atoms> atoms_;
  double log_trusted_ = -kInfinity;
  bool failed_ = false;
};

}  // namespace

std::unique_ptr<Method> dealt_tail(const Design& design) {
  return std::make_unique<DealtTail>(design);
}

std::unique_ptr<Method> dealt_law(const Design& design) {
  return std::make_unique<DealtLaw>(design);
}

}  // namespace exactcomp
