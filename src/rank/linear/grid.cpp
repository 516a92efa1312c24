// One table for the many tails that a screen asks of real scores. The scores are rounded to a fine
// grid, on which all sums are counted at once. No draw's rounding errors add up to more than the
// largest of them do, so two entries of the table bracket each tail.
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
    constexpr double kStepsPerLook = 100, kLeastQueries = 20;  // fewer would not repay a table
    if (budget.count_only || budget.queries < kLeastQueries) return {};
    const double goal = query.goal.expected();
    if (!counts_.empty()) return {0, kStepsPerLook, 0, goal};
    if (unit_ == 0) round_scores(goal);
    if (enough > planned_steps_ && cost_.steps > planned_steps_)
      cost_ = lattice_cost(rounded_, most_excess_, planned_steps_ = enough);
    return {cost_.steps, kStepsPerLook, cost_.bytes, goal};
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
  // Until so few splits are left that they are quickly counted, the log of a tail falls by less
  // than 10 in a standard deviation. The errors of a draw come to about 0.4 units each.
  void round_scores(double goal) {
    constexpr double kSteepest = 10, kUsualError = 0.4;
    const Support& support = side_.support();
    unit_ = goal * support.sd / (kSteepest * kUsualError * side_.drawn());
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
    most_excess_ = std::ceil((support.mean.value() - support.lowest) / unit_) + 2 * side_.drawn();
  }

  LinearSide& side_;
  Stratum rounded_;
  double unit_ = 0, most_excess_ = 0;
  std::array<double, 2> errors_ = {};  // the least and the most that a draw's add up to, in units
  double of_least_sum_ = 0;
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
