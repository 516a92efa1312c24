// Inversion and sampling as methods for one score.
#include <algorithm>
#include <cmath>
#include <utility>

#include "rank/linear/inversion.h"
#include "rank/linear/methods.h"
#include "rank/model/merged_groups.h"
#include "rank/sample/importance.h"

namespace exactcomp {

namespace {

// Many queries need several tilts, each with its own setup.
Forecast for_all_tilts(Forecast one, const Budget& budget) {
  constexpr double kTilts = 12;
  one.each += one.setup * (std::min(budget.queries, kTilts) - 1) / budget.queries;
  return one;
}

class Inversion : public Method {
 public:
  explicit Inversion(LinearSide& side) : Method("inversion"), side_(side) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    constexpr double kStepsPerMergedGroup = 30;
    if (budget.count_only) return {};
    const bool merged_before = std::exchange(merges_, can_merge(query));
    if (merges_ != merged_before) inversion_.reset();
    if (merges_) return {kStepsPerMergedGroup * side_.groups(), 0, 0, merging_error(query), true};
    if (enough < inversion_forecast(side_, nullptr, 1).setup) return {};
    Forecast forecast = inversion_forecast(side_, side_.quick_saddle(query), query.goal.expected());
    const bool goes_on = inversion_ && inversion_->serves(side_.bound(query));
    forecast = for_all_tilts(goes_on ? inversion_->going_on(forecast) : forecast, budget);
    if (forecast.setup == kInfinity) return {};
    return forecast.cut_to(enough, budget.queries);
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work& work) override {
    const double bound = side_.bound(query) + (merges_ ? side_.support().span / 2 : 0);
    if (!inversion_ || !inversion_->serves(bound)) {
      if (merges_) {
        inversion_.emplace(merged_, side_, false, find_tilt(merged_, {side_.aim(bound), 0}, false));
      } else {
        inversion_.emplace(side_.strata(), side_, side_.is_whole(), side_.saddle(query).tilt);
      }
    }
    std::optional<Probability> p = inversion_->at_most(bound, query, work);
    if (p && merges_) p->relative_error += merging_error(query);
    return p;
  }

 private:
  // With very many distinct scores and a moderate tilt, merging neighbours changes the log of the
  // tail by less than 1e-8, and a lattice is too fine to need more than a continuity correction.
  bool can_merge(const Query& query) {
    constexpr double kFewestGroups = 1e5, kFewestDrawn = 5e4, kDeepest = 40;
    constexpr double kRunWidth = 1e-3;  // in standard deviations of a score
    // Where heavy ties or outlying scores set the scale, too few are left for a smooth sum.
    constexpr std::size_t kFewestMerged = 3000;
    if (has_blocks(side_.strata()) || side_.groups() < kFewestGroups ||
        side_.drawn() < kFewestDrawn || depth(query) > kDeepest ||
        merging_error(query) > query.goal.expected() / 2)
      return false;
    if (merged_.empty()) {
      const Stratum& stratum = side_.strata().front();
      const double width = kRunWidth * side_.support().sd / std::sqrt(side_.drawn());
      merged_ = sorted_strata({{merged_runs(stratum.groups, width).groups, stratum.drawn}});
    }
    return merged_.front().groups.size() >= kFewestMerged;
  }

  double depth(const Query& query) const {
    return (side_.support().mean.value() - side_.bound(query)) / side_.support().sd;
  }

  // With the share of the tail on a few lattice points, since ties may leave some of them empty.
  double merging_error(const Query& query) const {
    constexpr double kPointsInDoubt = 4, kOfMerging = 1e-8;
    return kOfMerging +
           kPointsInDoubt * side_.support().span * std::max(depth(query), 1.0) / side_.support().sd;
  }

  LinearSide& side_;
  bool merges_ = false;  // for the query of the last forecast
  Strata merged_;
  std::optional<LinearInversion> inversion_;
};

}  // namespace

std::unique_ptr<Method> linear_inversion(LinearSide& side) {
  return std::make_unique<Inversion>(side);
}

std::unique_ptr<Method> linear_sampling(LinearSide& side) {
  return importance_sampling(side.strata(), [&side](const Query& query) {
    const LinearSpectrum aimed(side.strata(), side.saddle(query).tilt);
    const Total bound = side.fine_bound(query);
    return SamplingPlan{{{aimed.tilt(), 1}},
                        [bound](const Sums& sums) { return sums.x.minus(bound) <= 0; }};
  });
}

}  // namespace exactcomp
