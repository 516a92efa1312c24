#include "rank/model/conditioned.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "numeric/rmath.h"
#include "numeric/runtime.h"
#include "rank/model/smooth_branches.h"

namespace exactcomp {

namespace {

// A group's leverage is its share of the observations plus that of their sum of squares. Taking any
// group out shortens a count, but only a dominant one, of a dominant block, makes the rest
// smoother.
constexpr double kLeastLeverageToCount = 0.15, kLeastLeverage = 0.5;

// Branches that add less than this share are rounding error.
constexpr double kNegligibleInCount = 1e-14;

// Of the goal, the shares for the error of a branch and for all the branches left out.
constexpr double kBranchShare = 0.6, kLeftOutShare = 0.02;

// The errors of up to the square of this many equal branches add up to their goal.
constexpr double kEqualBranches = 4;

// A branch may take at least so many times its forecast.
constexpr double kLeastAllowance = 16;

// However little a branch weighs, its method needs a goal at which its error estimate holds.
constexpr double kLoosestGoal = 0.05;

// In branches of a mixture. Those that are interpolated between need a closer goal.
constexpr double kInterpolationCost = 2 * kComputedBranches;

// A branch's own bound takes about this share of the work for its tail.
constexpr double kBoundShare = 0.25;

constexpr double kStepsPerCount = 200, kStepsPerDoubt = 50, kStepsPerGroup = 200,
                 kStepsPerBranch = 2e4;

// Of one draw from a stratum, in the statistic's units.
struct Spread {
  Point mean;  // in the scores' own
  double variance = 0;
  double widest = 0;
};

Spread spread_of(const Stratum& stratum, const Point& unit) {
  const double population = stratum.population();
  Spread spread{(1 / population) * total_of(stratum).value()};
  for (const Group& group : stratum.groups) {
    const double distance = length(scaled(point_of(group) - spread.mean, unit));
    spread.variance += group.size * distance * distance / population;
    spread.widest = std::max(spread.widest, distance);
  }
  return spread;
}

// Of the sums drawn from some strata.
struct Bulk {
  Sums mean;
  double variance = 0, widest = 0;
  double reach = 0;  // no draw lies farther from the mean, its rounding error included

  void add(const Spread& one, const Point& unit, double drawn, double fewer) {
    mean.add(drawn, one.mean);
    variance += fewer * one.variance;
    widest = std::max(widest, one.widest);
    reach +=
        fewer * one.widest + 8 * kEpsilon * drawn * (one.widest + length(scaled(one.mean, unit)));
  }

  // Bernstein's bound on lying this far from the mean, in any direction: Pinelis (1994), Annals of
  // Probability 22, 1679-1706. It holds without replacement by Hoeffding (1963), theorem 4.
  double log_bound(double distance) const {
    if (distance > reach) return -kInfinity;
    return std::fmin(0, kLog2 - distance * distance / (2 * (variance + widest * distance / 3)));
  }
};

class Conditioned : public Method {
 public:
  Conditioned(const Conditionable& statistic, double branch_steps)
      : Method("conditioned"), statistic_(statistic), branch_steps_(branch_steps) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    if (enough < kStepsPerBranch || !choose_group()) return {};
    const double screening = kStepsPerCount * (most_ - fewest_ + 1);
    if (screening + building_steps_ > enough) return {};
    // The forecast itself screens every count, which in a table of millions must wait its turn.
    constexpr double kQuickScreening = 2e7, kPlanningShare = 0.05;
    if (screening > std::max(kQuickScreening, kPlanningShare * enough)) return {};
    screen(query);
    const bool may_estimate = is_dominant_ && !budget.count_only && enough >= branch_steps_;
    if (!may_estimate) return plan(true, query, budget, enough, screening);
    const double counting = std::min(enough, std::max(budget.counting_steps, kStepsPerBranch));
    const Forecast count = plan(true, query, budget, counting, screening);
    if (count.steps(budget.queries) <= counting) return count;
    return plan(false, query, budget, enough, screening);
  }

  // Two branches stood for all in the forecast. If they misled, the work is better spent elsewhere.
  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    constexpr double kMostOverrun = 3;
    const double allowed = std::min(work.left(), std::max(kMostOverrun * forecast_steps_,
                                                          budget.counting_steps / budget.queries));
    Work own(allowed);
    const auto p = interpolates_ ? interpolate(query, budget, own) : mix(query, budget, own);
    work.spend(allowed - own.left());
    return p;
  }

 private:
  Forecast plan(bool counts, const Query& query, const Budget& budget, double enough,
                double screening) {
    counts_ = counts;
    double log_top = decided_.log();
    for (const Branch& branch : open_)
      log_top = std::max(log_top, branch.inside ? branch.log_weight : branch.log_doubt);
    const double log_least = log_top + std::log(negligible_share(query, log_top));
    double branches = 0;
    const Branch *fullest = nullptr, *likeliest = nullptr;
    for (const Branch& branch : open_) {
      if (branch.log_doubt < log_least) continue;
      ++branches;
      if (!fullest || fewer(branch.count) > fewer(fullest->count)) fullest = &branch;
      if (!likeliest || *likeliest < branch) likeliest = &branch;
    }
    forecast_steps_ = kInfinity;
    if (!likeliest || !fullest) return {0, screening};
    interpolates_ = !counts_ && branches > kInterpolationCost && is_smooth(*likeliest);
    if (interpolates_) branches = kInterpolationCost;
    if (branches * building_steps_ > enough) return {};
    Forecast one{0, branch_steps_, 0, query.goal.expected(), true};
    if (counts_) {
      // Halving what is enough bounds the depth, and so the time, of plans within plans.
      const double share = enough / branches / 2;
      const auto forecast_of = [&](const Branch& branch) {
        return null_given(branch.count)
            .forecast(unobserved(query), part_of(budget, share, branches), share);
      };
      one = forecast_of(*likeliest);
      if (one.setup < kInfinity && fullest != likeliest) {
        const Forecast other = forecast_of(*fullest);
        if (other.steps(1) > one.steps(1)) one = other;
      }
      if (!one.trial) forecast_steps_ = branches * (one.steps(1) + building_steps_) + screening;
    }
    return {branches * (one.setup + building_steps_), branches * one.each + screening, 0, one.error,
            one.trial};
  }

  // With so many small groups and so many drawn, a branch has no lumps to speak of.
  bool is_smooth(const Branch& branch) const {
    constexpr int kFewestGroups = 100, kFewestDrawn = 20;
    const std::vector<Group>& groups = rest_.back().groups;
    const auto is_small = [&](const Group& group) { return group.size <= others_ / kFewestGroups; };
    return fewer(branch.count) >= kFewestDrawn &&
           std::all_of(groups.begin(), groups.end(), is_small);
  }

  std::optional<Probability> interpolate(const Query& query, const Budget& budget, Work& work) {
    constexpr double kComputedShare = 0.3;  // of the goal, for the error of each that is computed
    Query own = unobserved(query);
    own.goal.tol = kComputedShare * query.goal.at(0);
    return trusted(with_smooth_branches(decided_, open_, query.goal, work, [&](int count) {
      const double allowed =
          std::max(work.left() / kComputedBranches, kLeastAllowance * branch_steps_);
      Work part(allowed);
      Budget alone = budget;
      alone.queries = 1;
      const Probability p = null_given(count).tail(own, part_of(alone, allowed, 1), part);
      nulls_.erase(count);
      work.spend(allowed - part.left() + building_steps_);
      return p;
    }));
  }

  std::optional<Probability> mix(const Query& query, const Budget& budget, Work& work) {
    std::map<int, std::unique_ptr<NullDistribution>> kept;
    ProbabilitySum sum = decided_;
    std::make_heap(open_.begin(), open_.end());
    while (!open_.empty() && !work.is_spent()) {
      check_interrupt();
      work.spend(kStepsPerDoubt * static_cast<double>(open_.size()));
      // What is known so far includes the branches that lie almost wholly in the tail.
      double log_known = sum.log(), log_doubts = -kInfinity;
      for (const Branch& branch : open_) {
        log_doubts = log_add(log_doubts, branch.log_doubt);
        if (branch.inside && branch.log_doubt < branch.log_weight - kLog2) {
          log_known = log_add(log_known, branch.log_weight - kLog2);
        }
      }
      if (log_doubts <= log_known + std::log(negligible_share(query, log_known))) break;
      std::pop_heap(open_.begin(), open_.end());
      Branch& branch = open_.back();
      NullDistribution& null = null_given(branch.count);
      Query own = unobserved(query);
      if (!std::exchange(branch.bounded, true)) {
        const double log_bound = null.log_bound(branch.inside ? own.complement() : own);
        branch.log_doubt = std::min(branch.log_doubt, branch.log_weight + log_bound);
        std::push_heap(open_.begin(), open_.end());
        work.spend(building_steps_ + (counts_ ? 0 : kBoundShare * branch_steps_));
        continue;
      }
      // Errors are shared out as the root of the weight: a light branch may be rough.
      const double log_size = branch.inside ? branch.log_weight : branch.log_doubt;
      const double lightness = std::max(1.0, std::exp((log_known - log_size) / 2) / kEqualBranches);
      const double goal = kBranchShare * query.goal.at(std::max(log_known, log_size));
      own.goal.tol = std::min(goal * lightness, std::max(goal, kLoosestGoal));
      const double share = std::exp(branch.log_doubt - log_doubts) * work.left();
      const double allowed =
          counts_ ? work.left() : std::max(share, kLeastAllowance * branch_steps_);
      Work part(allowed);
      const auto branches = static_cast<double>(kept.size() + open_.size());
      sum.add(null.tail(own, part_of(budget, allowed * budget.queries, branches), part),
              branch.log_weight);
      work.spend(allowed - part.left());
      if (sum.is_refused()) return {};
      // Its tables are worth their memory only if there are more queries to come.
      auto node = nulls_.extract(branch.count);
      if (budget.queries > 1) kept.insert(std::move(node));
      open_.pop_back();
    }
    nulls_ = std::move(kept);
    return with_the_rest(sum);
  }

  double negligible_share(const Query& query, double log_p) const {
    return counts_ ? kNegligibleInCount : kLeftOutShare * query.goal.at(log_p);
  }

  static Query unobserved(Query query) {
    query.log_observed_ways = -kInfinity;
    return query;
  }

  Budget part_of(const Budget& budget, double steps, double branches) const {
    Budget part = budget.with_free_choice();
    part.counting_steps = counts_ ? steps : 0;
    part.longer_counting_steps = 0;
    part.steps = steps / budget.queries;
    part.bytes /= budget.queries > 1 ? branches : 1;
    part.count_only = counts_;
    return part;
  }

  int fewer(int count) const { return std::min(drawn_ - count, others_ - (drawn_ - count)); }

  // Splits off the group with the most leverage, the first time. Returns whether there is one.
  bool choose_group() {
    if (std::exchange(chosen_, true)) return !rest_.empty();
    const Strata& strata = statistic_.strata();
    const Point unit = statistic_.unit();
    double best = 0;
    std::size_t block = strata.size(), index = 0;
    std::vector<Spread> spreads;
    double variance = 0;
    for (const Stratum& stratum : strata)
      variance += stratum.copies *
                  (stratum.fewer() * spreads.emplace_back(spread_of(stratum, unit)).variance);
    for (std::size_t s = 0; s < strata.size(); ++s) {
      if (!strata[s].is_random()) continue;
      const Spread& spread = spreads[s];
      const double share = strata[s].fewer() * spread.variance / variance;
      const double population = strata[s].population();
      for (std::size_t g = 0; g < strata[s].groups.size(); ++g) {
        const Group& group = strata[s].groups[g];
        const Point offset = scaled(point_of(group) - spread.mean, unit);
        const double leverage =
            share * group.size *
            (1 / population +
             inner(offset, offset) / (spread.variance * (population - group.size)));
        if (leverage > best) std::tie(best, block, index) = std::tie(leverage, s, g);
      }
    }
    if (best <= kLeastLeverageToCount) return false;
    is_dominant_ = best > kLeastLeverage;

    rest_ = strata;
    Stratum own{strata[block].groups, strata[block].drawn};
    if (--rest_[block].copies == 0) rest_.erase(rest_.begin() + static_cast<std::ptrdiff_t>(block));
    for (const Stratum& stratum : rest_) {
      const double copies = stratum.copies;
      other_blocks_.add(spread_of(stratum, unit), unit, copies * stratum.drawn,
                        copies * stratum.fewer());
    }
    group_ = own.groups[index];
    own.groups.erase(own.groups.begin() + static_cast<std::ptrdiff_t>(index));
    spread_ = spread_of(own, unit);
    drawn_ = own.drawn;
    others_ = own.population();
    fewest_ = std::max(0, drawn_ - others_);
    most_ = std::min(drawn_, group_.size);
    rest_.push_back(std::move(own));
    for (const Stratum& stratum : rest_)
      building_steps_ += kStepsPerGroup * static_cast<double>(stratum.groups.size());
    return true;
  }

  // Adds up the counts that lie wholly in the tail, and lists those that may lie partly in it.
  void screen(const Query& query) {
    for (int k = fewest_ + static_cast<int>(log_weights_.size()); k <= most_; ++k) {
      log_weights_.push_back(Rf_dhyper(k, group_.size, others_, drawn_, 1));
    }
    decided_ = {};
    open_.clear();
    for (int k = fewest_; k <= most_; ++k) {
      Bulk bulk = other_blocks_;
      bulk.add(spread_, statistic_.unit(), drawn_ - k, fewer(k));
      bulk.mean.add(k, point_of(group_));
      const double depth = statistic_.depth_in_tail(bulk.mean, query);
      const double log_weight = log_weights_[k - fewest_];
      const double log_doubt = log_weight + bulk.log_bound(std::abs(depth));
      // A doubt below the rounding error of its own weight can never matter.
      if (depth > 0 && log_doubt < log_weight + std::log(kEpsilon)) {
        decided_.add(Probability::one(), log_weight);
      } else if (log_doubt > -kInfinity) {
        open_.push_back({k, log_weight, depth > 0, log_doubt});
      }
    }
    const double log_nothing = decided_.log() + 2 * std::log(kEpsilon);
    const auto is_nothing = [&](const Branch& branch) { return branch.log_weight < log_nothing; };
    open_.erase(std::remove_if(open_.begin(), open_.end(), is_nothing), open_.end());
  }

  NullDistribution& null_given(int count) {
    std::unique_ptr<NullDistribution>& null = nulls_[count];
    if (null) return *null;
    Strata rest = rest_;
    rest.back().drawn -= count;
    Sums taken;
    taken.add(count, point_of(group_));
    return *(null = statistic_.given(std::move(rest), taken));
  }

  // The branches still open count as wholly in or out, with their doubt as error.
  std::optional<Probability> with_the_rest(ProbabilitySum sum) const {
    for (const Branch& branch : open_) {
      if (branch.inside) sum.add(Probability::one(), branch.log_weight);
      sum.leave_out(branch.log_doubt);
    }
    return trusted(sum);
  }

  std::optional<Probability> trusted(const ProbabilitySum& sum) const {
    const Probability p = sum.total(count_splits(statistic_.strata()));
    return p.is_exact() || (!counts_ && p.relative_error < 1) ? std::optional(p) : std::nullopt;
  }

  const Conditionable& statistic_;
  double branch_steps_;

  bool chosen_ = false, is_dominant_ = false;
  Group group_;
  Strata rest_;  // the last is the group's own block
  Bulk other_blocks_;
  Spread spread_;
  int drawn_ = 0, others_ = 0, fewest_ = 0, most_ = 0;
  double building_steps_ = kStepsPerBranch;
  std::vector<double> log_weights_;
  std::map<int, std::unique_ptr<NullDistribution>> nulls_;

  ProbabilitySum decided_;  // from here on, for the query of the last forecast
  bool counts_ = false, interpolates_ = false;
  std::vector<Branch> open_;
  double forecast_steps_ = 0;
};

}  // namespace

std::unique_ptr<Method> conditioned(const Conditionable& statistic, double branch_steps) {
  return std::make_unique<Conditioned>(statistic, branch_steps);
}

}  // namespace exactcomp
