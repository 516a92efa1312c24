#include "rank/linear/lower_tail.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "rank/count/factors.h"
#include "rank/count/lattice.h"
#include "rank/count/pruned.h"
#include "rank/model/merged_groups.h"

namespace exactcomp {

namespace {

constexpr double kPromisedError = 1e-4;

// Pruned counting cannot be predicted, so a try is kept short enough to refuse at once.
constexpr double kTrialSteps = 4e7;

bool is_refused(const Probability& p) { return p.route == Route::kRefused; }

}  // namespace

LowerTail::LowerTail(Strata strata, const Support& support, const Budget& budget)
    : support_(support), budget_(budget), whole_(support.span > 0) {
  // A power of two changes no digit, and keeps squares in range.
  unit_ = whole_ ? support.span : std::exp2(std::ceil(std::log2(support.sd)));
  // Rounding real scores to this grid makes equal sums from different blocks exactly equal.
  const double grid = std::exp2(std::ceil(std::log2(support.tolerance / unit_ / 16)));
  const bool blocked = strata.size() > 1 || strata.front().copies > 1;
  double drawn = 0;
  for (Stratum& stratum : strata) {
    const int population = stratum.population();
    if (stratum.groups.size() == 1 || stratum.drawn % population == 0) continue;
    if (2 * stratum.drawn > population) {  // the sum is low when that of the rest is high
      stratum = mirrored(std::move(stratum));
      stratum.drawn = population - stratum.drawn;
    }
    const double origin = stratum.groups.front().score;
    for (Group& group : stratum.groups) {
      group.score = (group.score - origin) / unit_;
      if (whole_) group.score = std::round(group.score);
      if (blocked && !whole_) group.score = std::round(group.score / grid) * grid;
    }
    drawn += static_cast<double>(stratum.drawn) * stratum.copies;
    strata_.push_back(std::move(stratum));
  }
  log_splits_ = log_splits(strata_);
  support_.lowest = extreme_sum(strata_, Side::kLower).value();
  support_.highest = support_.lowest + (support.highest - support.lowest) / unit_;
  support_.mean = support_.lowest + (support.mean - support.lowest) / unit_;
  support_.sd /= unit_;
  support_.tolerance = support.tolerance / unit_ + (blocked && !whole_ ? drawn * grid : 0);
  support_.splits = count_splits(strata_);
}

Probability LowerTail::at_most(double excess, bool inclusive) {
  // On a lattice the margin is that of R's own discrete distributions.
  const double margin = whole_ ? std::max(support_.tolerance, 1e-7) : support_.tolerance;
  excess = excess / unit_ + (inclusive ? margin : -margin);
  if (whole_) excess = std::floor(excess);
  if (excess < 0) return Probability::zero();

  Probability p = count(excess, budget_);
  if (!is_refused(p)) return p;
  if (!budget_.count_only) return invert(excess, inclusive);
  p = count_pruned(excess, kTrialSteps);
  return is_refused(p) ? count_near_tilt(excess, budget_) : p;
}

Probability LowerTail::count(double excess, const Budget& budget) {
  if (excess < static_cast<double>(lattice_.size())) return count_on_lattice(excess);
  if (!halves_planned_) {
    halves_planned_ = true;
    if (auto factors = all_draws(strata_, whole_, budget_)) {
      halves_ = plan_count(std::move(*factors), budget_);
    }
  }
  const auto steps_of = [&](const Cost& cost) {
    return cost.within(budget) ? cost.steps : kInfinity;
  };
  const double halves = halves_ ? steps_of(halves_->cost()) : kInfinity;
  if (is_single()) {
    const Stratum& stratum = strata_.front();
    const double pruned = steps_of({budget.queries * pruned_cost(stratum).steps, 0});
    const double rival = std::min({halves, pruned, budget.steps});
    if (whole_ && steps_of(lattice_cost(stratum, excess, rival)) <= rival && fits_lattice(excess)) {
      lattice_ = lattice_counts(stratum, excess);
      return count_on_lattice(excess);
    }
    if (pruned < halves) return count_pruned(excess, 10 * pruned);
  }
  if (halves == kInfinity) return Probability::refused();
  return counted(halves_->log_at_most(support_.lowest + excess));
}

// Whether the count is sure not to overflow, by Chernoff's bound where need be.
bool LowerTail::fits_lattice(double excess) const {
  if (log_splits_ < kMostLatticeLogCount) return true;
  const double bound = std::min(support_.lowest + excess, support_.mean);
  return log_splits_ - find_tilt(strata_, {bound, 0}, false).exponent < kMostLatticeLogCount;
}

Probability LowerTail::count_on_lattice(double excess) {
  int exponent = 0;
  const double fraction = std::frexp(lattice_[static_cast<std::size_t>(excess)], &exponent);
  return counted(std::log(fraction) + (exponent - std::ilogb(kLatticeUnit)) * kLog2 - log_splits_);
}

Probability LowerTail::count_near_tilt(double excess, const Budget& budget) const {
  if (!is_single()) return Probability::refused();
  const Stratum& stratum = strata_.front();
  // Without heavy ties this would only repeat the full count, or the pruned one.
  const auto is_heavy = [](const Group& group) { return group.size > 16; };
  if (stratum.groups.size() > 1000 ||
      std::none_of(stratum.groups.begin(), stratum.groups.end(), is_heavy)) {
    return Probability::refused();
  }
  const double bound = support_.lowest + excess;
  const Tilt tilt = find_tilt(strata_, {std::min(bound, support_.mean), 0}, false);
  auto factors = draws_near(stratum, tilt);
  if (!factors) return Probability::refused();
  Budget single = budget;
  single.steps /= std::exchange(single.queries, 1);
  const auto halves = plan_count(std::move(*factors), single);
  return halves->cost().within(single) ? counted(halves->log_at_most(bound))
                                       : Probability::refused();
}

// Too many queries to count them all may still hold a few lumpy ones that are best counted.
Probability LowerTail::count_alone(double excess, double steps) {
  const Budget single{std::min(steps, budget_.steps), budget_.bytes};
  if (!alone_ && halves_ && budget_.queries > 1) {
    if (auto factors = all_draws(strata_, whole_, budget_))
      alone_ = plan_count(std::move(*factors), single);
  }
  if (!alone_ || !alone_->cost().within(single)) return Probability::refused();
  return counted(alone_->log_at_most(support_.lowest + excess));
}

Probability LowerTail::count_pruned(double excess, double steps) const {
  const auto log_count =
      is_single() ? pruned_log_count(strata_.front(), excess, steps) : std::nullopt;
  return log_count ? counted(*log_count - log_splits_) : Probability::refused();
}

// With this many distinct scores and a moderate tilt, merging neighbours changes the log of the
// tail by less than 1e-8, and a lattice is too fine to need more than a continuity correction.
Probability LowerTail::invert_merged(double bound) {
  const Stratum& stratum = strata_.front();
  const double z = (support_.mean - bound) / support_.sd;
  if (!is_single() || stratum.groups.size() < 1e5 || stratum.drawn < 5e4 || z > 40)
    return Probability::refused();
  if (merged_.empty())
    merged_ =
        sorted_strata({merged_scores(stratum, 1e-3 * support_.sd / std::sqrt(stratum.drawn))});
  // Where heavy ties or outlying scores set the scale, too few scores are left for a smooth sum.
  if (merged_.front().groups.size() < 3000) return Probability::refused();
  if (whole_) bound += 0.5;
  if (!merged_inversion_ || !merged_inversion_->serves(bound)) {
    merged_inversion_ = std::make_unique<LinearInversion>(merged_, support_, false, bound, budget_);
  }
  Probability p = merged_inversion_->at_most(bound, true);
  if (whole_) p.relative_error += 4 * std::max(z, 1.0) / support_.sd;
  return p.relative_error <= kPromisedError ? p : Probability::refused();
}

Probability LowerTail::invert(double excess, bool inclusive) {
  Probability p = count_near_tilt(excess, budget_);
  if (is_refused(p)) p = invert_merged(support_.lowest + excess);
  // The least sums are few, and too near the end for a tilt.
  if (is_refused(p) && excess < 1e-3 * support_.sd) p = count_pruned(excess, 1e5);
  if (!is_refused(p)) return p;

  const double bound = support_.lowest + excess;
  if (!inversion_ || !inversion_->serves(bound)) {
    inversion_ = std::make_unique<LinearInversion>(strata_, support_, whole_, bound, budget_);
  }
  if (inversion_->log_collision() > std::log(1e-6)) {
    p = count_pruned(excess, kTrialSteps * std::min(1.0, 10 / budget_.queries));
    if (!is_refused(p)) return p;
  }
  const Probability inverted = inversion_->at_most(bound, inclusive);
  if (inverted.relative_error <= kPromisedError * budget_.slack) return inverted;

  // Too lumpy for inversion, which means few enough sums for a longer count.
  Budget longer = budget_;
  longer.steps *= 4;
  // The queries still to come lie farther out, and would fail too: where a sweep costs no more than
  // such a failure, they are all counted.
  if (halves_ && halves_->cost().steps <= std::min(4e5 * budget_.queries, 100 * budget_.steps)) {
    longer.steps = budget_.steps = std::max(budget_.steps, halves_->cost().steps);
  }
  p = count(excess, longer);
  if (is_refused(p)) p = count_alone(excess, 4 * kTrialSteps);
  if (is_refused(p)) p = count_near_tilt(excess, longer);
  if (is_refused(p)) p = count_pruned(excess, budget_.steps / budget_.queries);
  return is_refused(p) ? inverted : p;
}

}  // namespace exactcomp
