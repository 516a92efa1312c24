#include "rank/planar/methods.h"

#include <algorithm>

#include "rank/count/pruned.h"
#include "rank/planar/count/pairs.h"
#include "rank/planar/count/sectors.h"
#include "rank/planar/count/table_count.h"
#include "rank/planar/invert/granularity.h"
#include "rank/planar/invert/inversion.h"
#include "rank/sample/importance.h"

namespace exactcomp {

namespace {

Probability from_outside(double log_count, const Plane& plane, Side side) {
  const Probability outside = Probability::counted(log_count - plane.log_splits, plane.splits);
  return side == Side::kUpper ? outside : outside.complement(plane.splits);
}

class Table : public Method {
 public:
  explicit Table(const Plane& plane) : Method("table"), plane_(plane) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    const double t = query.t.value();
    if (!count_ || !count_->serves(t) ||
        (count_->forecast().setup == kInfinity && enough > planned_steps_)) {
      count_.reset();
      count_.emplace(plane_, t, budget, planned_steps_ = enough);
    }
    return count_->forecast();
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work&) override {
    const std::optional<double> log_p = count_->log_tail(query.t.value(), query.side);
    return log_p ? std::optional(Probability::counted(*log_p, plane_.splits)) : std::nullopt;
  }

 private:
  const Plane& plane_;
  std::optional<TableCount> count_;
  double planned_steps_ = 0;
};

class Pairs : public Method {
 public:
  explicit Pairs(const Plane& plane) : Method("pairs"), plane_(plane) {}

  Forecast forecast(const Query&, const Budget&, double) override {
    constexpr double kStepsPerGroup = 150;
    return {0, kStepsPerGroup * static_cast<double>(plane_.stratum.groups.size())};
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work&) override {
    return from_outside(std::log(count_pairs(plane_.stratum.groups, query.t.value())), plane_,
                        query.side);
  }

 private:
  const Plane& plane_;
};

class Sectors : public Method {
 public:
  explicit Sectors(CoveredPlane& plane) : Method("sectors"), plane_(plane) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    // A sector's cap holds some times the draws that carry the tail. Chernoff's bound on the number
    // of draws is some times too high, which makes up for that.
    constexpr double kDrawsPerCarrier = 10;
    if (enough < kPlanarInversionSteps * budget.queries || query.side == Side::kLower) return {};
    const auto& [strata, cover, resolution] = plane_.clustered(query);
    const double draws = std::min(kDrawsPerCarrier * std::exp(-log_collision(strata, cover.main())),
                                  std::exp(plane_.plane().log_splits - cover.best) / 2);
    return {0, kStepsPerBranch * draws, 0, 0, true};
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work& work) override {
    const auto log_count = sector_log_count(plane_.plane().stratum, query.t.value(), work);
    return log_count ? std::optional(from_outside(*log_count, plane_.plane(), query.side))
                     : std::nullopt;
  }

 private:
  CoveredPlane& plane_;
};

class Inversion : public Method {
 public:
  explicit Inversion(CoveredPlane& plane) : Method("inversion"), plane_(plane) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    // However many tails are asked for, about so many are inverted and the others interpolated.
    constexpr double kMostInverted = 100;
    const double each = kPlanarInversionSteps * std::min(1.0, kMostInverted / budget.queries);
    Forecast forecast{kPlanarInversionSteps - each, each, 0, 0, true};
    if (budget.count_only || forecast.steps(budget.queries) > enough) return {};
    const Clustered& clustered = plane_.clustered(query);
    // The planner judges by the goal for a tail that is not small.
    forecast.error =
        least_granular_error(clustered) * query.goal.at(0) / query.goal.at(-clustered.cover.best);
    return forecast;
  }

  // A Fourier series gives only half of an atom that lies on the circle, and the observed one does.
  // With heavy ties, as when x is all zeros, it can be a good part of the tail.
  std::optional<Probability> tail(const Query& query, const Budget&, Work& work) override {
    constexpr double kErrorOfHalf =
        0.05;  // the circle is curved, and the tilts' regions have edges
    const auto p = invert_plane(plane_.plane(), plane_.clustered(query), query, work);
    if (!p || query.side == Side::kLower || !query.inclusive) return p;
    const double share = std::exp(query.log_observed_ways - plane_.plane().log_splits - p->log) / 2;
    const double error = p->relative_error + share * (share > 1 ? 1 : kErrorOfHalf);
    return Probability::estimated(p->log + std::log1p(share), error / (1 + share), p->route);
  }

 private:
  CoveredPlane& plane_;
};

class Sampling : public ImportanceSampling {
 public:
  explicit Sampling(CoveredPlane& plane) : plane_(plane) {}

 private:
  Design design(const Query& query) override {
    strata_ = {plane_.plane().stratum};
    const Cover& cover = plane_.clustered(query).cover;
    std::vector<Proposal> proposals;
    for (std::size_t k = 0; k < cover.tilts.size(); ++k) {
      if (!cover.is_live(k)) continue;
      // By the root of its weight, so that no part of the circle goes unseen.
      const double share =
          std::exp((cover.best - std::max(cover.least[k], cover.tilts[k].exponent)) / 2);
      proposals.push_back({applied_to(strata_, cover.tilts[k]), share});
    }
    const auto in_tail = [query](const Sums& sums) {
      return (inner(sums.value(), sums.value()) >= query.t.value()) == (query.side == Side::kUpper);
    };
    return {strata_, proposals, in_tail};
  }

  double steps_per_draw(const Query& query, bool quickly) override {
    const Strata sizes{{{}, plane_.plane().stratum.drawn}};
    return ImportanceSampling::steps_per_draw(
        sizes, quickly ? nullptr : &plane_.clustered(query).cover.main());
  }

  CoveredPlane& plane_;
  Strata strata_;
};

}  // namespace

const Clustered& CoveredPlane::clustered(const Query& query) {
  if (query.t.minus(covered_.t) != 0 || query.side != covered_.side) {
    clustered_ = cluster_and_cover(plane_, std::sqrt(query.t.value()), query.side);
    covered_ = query;
  }
  return clustered_;
}

void add_planar_counts(CoveredPlane& plane, Methods& methods) {
  if (plane.plane().stratum.drawn == 2) methods.push_back(std::make_unique<Pairs>(plane.plane()));
  methods.push_back(std::make_unique<Table>(plane.plane()));
  methods.push_back(std::make_unique<Sectors>(plane));
}

std::unique_ptr<Method> planar_inversion(CoveredPlane& plane) {
  return std::make_unique<Inversion>(plane);
}

std::unique_ptr<Method> planar_sampling(CoveredPlane& plane) {
  return std::make_unique<Sampling>(plane);
}

}  // namespace exactcomp
