#include "rank/bivariate/methods.h"

#include <algorithm>

#include "rank/bivariate/count/pairs.h"
#include "rank/bivariate/count/sectors.h"
#include "rank/bivariate/count/table_count.h"
#include "rank/bivariate/few_drawn.h"
#include "rank/bivariate/few_levels.h"
#include "rank/bivariate/invert/granularity.h"
#include "rank/bivariate/invert/inversion.h"
#include "rank/count/pruned.h"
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
    const auto log_count = sector_log_count(plane_.plane().stratum, query.t.value(), work);
    return log_count ? std::optional(from_outside(*log_count, plane_.plane(), query.side))
                     : std::nullopt;
  }

 private:
  CoveredPlane& plane_;
};

class Inversion : public ResumableMethod {
 public:
  explicit Inversion(CoveredPlane& plane) : ResumableMethod("inversion"), plane_(plane) {}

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
  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    constexpr double kErrorOfHalf =
        0.05;  // the circle is curved, and the tilts' regions have edges
    const std::optional<Probability> p = ResumableMethod::tail(query, budget, work);
    if (!p || query.side == Side::kLower || !query.inclusive) return p;
    const double share = std::exp(query.log_observed_ways - plane_.plane().log_splits - p->log) / 2;
    const double error = p->relative_error + share * (share > 1 ? 1 : kErrorOfHalf);
    return Probability::estimated(p->log + std::log1p(share), error / (1 + share), p->route);
  }

 private:
  Continuation begin(const Query& query) override {
    return bivariate_series(plane_.plane(), plane_.clustered(query), query);
  }

  CoveredPlane& plane_;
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

class EvenSampling : public ResumableMethod {
 public:
  using Integrand = decltype(few_drawn);

  // `usual_steps` are for the usual goal of 1e-3.
  EvenSampling(std::string_view name, CoveredPlane& plane, Integrand* integrand, double usual_steps)
      : ResumableMethod(name), plane_(plane), integrand_(integrand), usual_steps_(usual_steps) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    constexpr double kUsualGoal = 1e-3, kLeastSteps = 1e7;
    if (budget.count_only || query.side == Side::kLower || enough < kLeastSteps * budget.queries)
      return {};
    const double goal = query.goal.expected();
    const double steps = usual_steps_ * std::pow(kUsualGoal / goal, 2);
    return Forecast{0, kLeastSteps + steps, 0, goal, true}.cut_to(enough, budget.queries);
  }

 private:
  Continuation begin(const Query& query) override {
    const std::vector<Proposal> proposals = proposals_of(plane_, query);
    const auto integrand = proposals.empty()
                               ? nullptr
                               : integrand_(plane_.plane().stratum, proposals, query.t.value());
    if (!integrand) return [](Work&) { return std::nullopt; };
    return even_sampling(integrand, query.goal);
  }

  CoveredPlane& plane_;
  Integrand* integrand_;
  double usual_steps_;
};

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
  if (plane.plane().stratum.drawn == 2) methods.push_back(std::make_unique<Pairs>(plane.plane()));
  methods.push_back(std::make_unique<Table>(plane.plane()));
  methods.push_back(std::make_unique<Sectors>(plane));
}

std::unique_ptr<Method> bivariate_inversion(CoveredPlane& plane) {
  return std::make_unique<Inversion>(plane);
}

void add_bivariate_samplings(CoveredPlane& plane, Methods& methods) {
  // With three drawn the usual goal takes so many steps, and each one more multiplies them.
  constexpr double kStepsForThree = 5e7, kGrowth = 1.7, kStepsPerLevel = 3e6;
  const Stratum& stratum = plane.plane().stratum;
  if (stratum.drawn <= kMostFewDrawn) {
    const double steps = kStepsForThree * std::pow(kGrowth, stratum.drawn - 3);
    methods.push_back(std::make_unique<EvenSampling>("even sampling", plane, few_drawn, steps));
  }
  if (has_few_levels(stratum)) {
    const double steps = kStepsPerLevel * static_cast<double>(stratum.groups.size());
    methods.push_back(std::make_unique<EvenSampling>("level sampling", plane, few_levels, steps));
  }
  methods.push_back(importance_sampling(plane.plane().strata, [&plane](const Query& query) {
    const double t = query.t.value();
    const bool outside = query.side == Side::kUpper;
    return SamplingPlan{proposals_of(plane, query), [t, outside](const Sums& sums) {
                          return (inner(sums.value(), sums.value()) >= t) == outside;
                        }};
  }));
}

}  // namespace exactcomp
