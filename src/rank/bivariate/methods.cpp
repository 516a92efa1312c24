#include "rank/bivariate/methods.h"

#include <algorithm>

#include "rank/bivariate/count/sectors.h"
#include "rank/bivariate/count/table_count.h"
#include "rank/bivariate/invert/granularity.h"
#include "rank/bivariate/invert/inversion.h"
#include "rank/count/pruned.h"
#include "rank/sample/importance.h"

namespace exactcomp {

namespace {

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

class Sectors : public Method {
 public:
  explicit Sectors(CoveredPlane& plane) : Method("sectors"), plane_(plane) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    // A sector's cap holds some times the draws that carry the tail. Chernoff's bound on the number
    // of draws is some times too high, which makes up for that.
    constexpr double kDrawsPerCarrier = 300;
    // The forecast needs a cover, which beside a count shorter than this would be a waste.
    constexpr double kWorthACover = 3e7;
    if (enough < kWorthACover * budget.queries || query.side == Side::kLower) return {};
    const Cover& cover = plane_.clustered(query).cover;
    const double draws =
        std::min(kDrawsPerCarrier * std::exp(-log_collision(plane_.plane().strata, cover.main())),
                 std::exp(plane_.plane().log_splits - cover.best) / 2);
    return {0, kStepsPerBranch * draws, 0, 0, true};
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work& work) override {
    const Plane& plane = plane_.plane();
    const auto log_count = sector_log_count(plane.stratum, query.t.value(), work);
    if (!log_count) return {};
    return Probability::counted(*log_count - plane.log_splits, plane.splits);
  }

 private:
  CoveredPlane& plane_;
};

class Inversion : public Method {
 public:
  explicit Inversion(CoveredPlane& plane) : Method("inversion"), plane_(plane) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    // Of a smooth law, about so many tails are inverted and any others interpolated.
    constexpr double kMostInverted = 100;
    const double share = plane_.is_smooth() ? std::min(1.0, kMostInverted / budget.queries) : 1;
    const double each = kBivariateInversionSteps * share;
    Forecast forecast{kBivariateInversionSteps - each, each, 0, 0, true};
    if (budget.count_only || forecast.steps(budget.queries) > enough) return {};
    const Clustered& clustered = plane_.clustered(query);
    forecast.error = least_bivariate_error(clustered);
    // The nodes grow as the square of the frequency, which must pass a heavy tie group's streaks.
    constexpr double kUsualFrequency = 16, kHighestFrequency = 512;
    for (double frequency = kUsualFrequency;
         frequency < kHighestFrequency &&
         streak_error(clustered, clustered.cover.main(), frequency) > query.goal.expected();
         frequency *= 2) {
      forecast.each *= 4;
    }
    return forecast;
  }

  // A Fourier series gives only half of an atom that lies on the circle, and the observed one does.
  // With heavy ties, as when x is all zeros, it can be a good part of the tail.
  std::optional<Probability> tail(const Query& query, const Budget&, Work& work) override {
    constexpr double kErrorOfHalf =
        0.05;  // the circle is curved, and the tilts' regions have edges
    if (!go_on_ || !query.is_same_tail(asked_))
      go_on_ = bivariate_series(plane_.plane(), plane_.clustered(query), asked_ = query);
    const std::optional<Probability> p = go_on_(work);
    if (!p || query.side == Side::kLower || !query.inclusive) return p;
    const double share = std::exp(query.log_observed_ways - plane_.plane().log_splits - p->log) / 2;
    const double error = p->relative_error + share * (share > 1 ? 1 : kErrorOfHalf);
    return Probability::estimated(p->log + std::log1p(share), error / (1 + share), p->route);
  }

 private:
  CoveredPlane& plane_;
  Query asked_;
  Continuation go_on_;
};

// The cover's tilts, on the groups themselves.
std::vector<Proposal> proposals_of(CoveredPlane& plane, const Query& query) {
  const Cover& cover = plane.clustered(query).cover;
  std::vector<Proposal> proposals;
  for (std::size_t k = 0; k < cover.tilts.size(); ++k) {
    if (!cover.is_live(k)) continue;
    // By the root of its weight, so that no part of the circle goes unseen.
    const double share =
        std::exp((cover.best - std::max(cover.least[k], cover.tilts[k].exponent)) / 2);
    proposals.push_back({applied_to(plane.plane().strata, cover.tilts[k]), share});
  }
  return proposals;
}

}  // namespace

const Clustered& CoveredPlane::clustered(const Query& query) {
  if (!query.is_same_tail(covered_)) {
    clustered_ = cluster_and_cover(plane_, std::sqrt(query.t.value()), query.side);
    covered_ = query;
  }
  return clustered_;
}

bool CoveredPlane::is_smooth() const {
  const std::vector<Group>& groups = plane_.stratum.groups;
  return std::all_of(groups.begin(), groups.end(),
                     [](const Group& group) { return group.size <= kMostLightTie; });
}

void add_bivariate_counts(CoveredPlane& plane, Methods& methods) {
  methods.push_back(std::make_unique<Table>(plane.plane()));
  methods.push_back(std::make_unique<Sectors>(plane));
}

std::unique_ptr<Method> bivariate_inversion(CoveredPlane& plane) {
  return std::make_unique<Inversion>(plane);
}

std::unique_ptr<Method> bivariate_sampling(CoveredPlane& plane) {
  return importance_sampling(plane.plane().strata, [&plane](const Query& query) {
    const double t = query.t.value();
    const bool outside = query.side == Side::kUpper;
    return SamplingPlan{proposals_of(plane, query), [t, outside](const Sums& sums) {
                          return (inner(sums.value(), sums.value()) >= t) == outside;
                        }};
  });
}

}  // namespace exactcomp
