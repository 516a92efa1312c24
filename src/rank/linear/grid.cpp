// Real scores are rounded to a fine grid, on which all sums are counted at once: one table serves
// the many tails of a screen. No draw's rounding errors add up to more than the largest of them do,
// so two entries of the table bracket each tail.
#include <algorithm>
#include <array>
#include <cmath>

#include "rank/count/lattice.h"
#include "rank/linear/methods.h"

namespace exactcomp {

namespace {

class Grid : public Method {
 public:
  explicit Grid(LinearSide& side) : Method("grid"), side_(side) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    constexpr double kStepsPerLook = 100, kLeastQueries = 20;  // fewer would not repay one table
    // Until so few splits are left that they are quickly counted, the log of a tail falls by less
    // than this in a standard deviation. One tail falls by its tilt and 1, with some to spare.
    constexpr double kSteepest = 10, kSpare = 1.2;
    if (budget.count_only) return {};
    const Support& support = side_.support();
    const double goal = query.goal.expected();
    const bool is_shared = budget.queries >= kLeastQueries;
    if (is_shared && unit_ == 0)
      round_scores(goal / kSteepest, support.mean.value() - support.lowest);
    if (!is_shared && !query.is_same_tail(planned_)) {
      const LinearSide::Saddle* saddle = side_.quick_saddle(query);
      if (saddle == nullptr) return {};
      round_scores(goal / (kSpare * (1 - saddle->tilt.slope.x * support.sd)), side_.excess(query));
      planned_ = query;
    }
    if (!counts_.empty()) return {0, kStepsPerLook, 0, goal};
    if (enough > planned_steps_ && cost_.steps > planned_steps_)
      cost_ = lattice_cost(rounded_, most_excess_, planned_steps_ = enough);
    return {is_shared ? cost_.steps : 0, is_shared ? kStepsPerLook : cost_.steps, cost_.bytes,
            goal};
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work&) override {
    if (counts_.empty()) counts_ = lattice_counts(rounded_, most_excess_);
    const double excess = side_.excess(query) / unit_ + of_least_sum_;
    if (excess - errors_[0] >= most_excess_) return {};
    const auto count_at = [&](double at) {
      return at < 0 ? 0 : counts_[static_cast<std::size_t>(at)];
    };
    const double fewest = count_at(excess - errors_[1]), most = count_at(excess - errors_[0]);
    if (fewest == 0) return {};
    const double log_p =
        std::log((fewest + most) / 2) - std::log(kLatticeUnit) - side_.log_splits();
    if (fewest == most && side_.support().splits < 1 / kEpsilon)
      return Probability::counted(log_p, side_.support().splits);
    constexpr double kRoundingError = 1e-12;
    return Probability::estimated(log_p, (most - fewest) / (most + fewest) + kRoundingError,
                                  Route::kBracketed);
  }

 private:
  // So that a sum moves by about this `share` of a standard deviation, up to this `excess`.
  void round_scores(double share, double excess) {
    constexpr double kUsualError = 0.4;  // of one score, in units
    unit_ = share * side_.support().sd / (kUsualError * side_.drawn());
    Stratum errors = rounded_ = side_.strata().front();
    const double origin = rounded_.groups.front().score;
    for (std::size_t g = 0; g < errors.groups.size(); ++g) {
      const double units = (rounded_.groups[g].score - origin) / unit_;
      errors.groups[g].score = units - (rounded_.groups[g].score = std::round(units));
    }
    const Strata sorted = sorted_strata({errors});
    errors_ = {extreme_sum(sorted, Side::kLower).value(),
               extreme_sum(sorted, Side::kUpper).value()};
    // The least draw of the scores is also that of the rounded ones.
    of_least_sum_ = extreme_sum({errors}, Side::kLower).value();
    rounded_ = sorted_strata({rounded_}).front();
    most_excess_ = std::ceil(excess / unit_) + 2 * side_.drawn();
    counts_.clear();
    cost_ = {};
    planned_steps_ = 0;
  }

  LinearSide& side_;
  Stratum rounded_;
  double unit_ = 0, most_excess_ = 0;
  std::array<double, 2> errors_ = {};  // the least and the most that a draw's add up to, in units
  double of_least_sum_ = 0;
  Query planned_{{kNaN}};
  double planned_steps_ = 0;
  Cost cost_;
  std::vector<double> counts_;
};

}  // namespace

void add_linear_grid(LinearSide& side, Methods& methods) {
  if (!has_blocks(side.strata()) && !side.is_whole() && !side.support().is_blurred() &&
      side.log_splits() < kMostLatticeLogCount)
    methods.push_back(std::make_unique<Grid>(side));
}

}  // namespace exactcomp
