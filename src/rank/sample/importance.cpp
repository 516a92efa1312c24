#include "rank/sample/importance.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/runtime.h"
#include "rank/sample/runs.h"
#include "rank/sample/tilted_halves.h"

namespace exactcomp {

namespace {

// With few hits the standard error is itself in doubt, so so many of the heaviest are added.
constexpr double kUnseenHits = 5;

// The relative variance that one draw of each half leaves, as it is met under a good tilt.
constexpr double kUsualVariance = 1.5;

constexpr double kPilotDoubt = 1.3;  // a pilot may put the draws needed too low by this factor
constexpr double kPilotShare = 0.05, kLeastSteps = 2e7;  // the latter even when no work is left
constexpr double kPilotDraws = 4000, kFewestDraws = 16;
constexpr double kErrorOfNoHit = kStandardErrors + kUnseenHits;  // taken as that of one hit
constexpr double kStepsPerPair = 15, kStepsPerTilt = 3, kStepsPerGroup = 200;

// More partners for each half lower the variance at less cost than more halves do, up to about so
// many times the root of the ratio of their costs.
constexpr double kPartnersPerRoot = 3;

double partners(double steps_per_draw) {
  return kPartnersPerRoot * std::sqrt(steps_per_draw / kStepsPerPair);
}

// The mean weight of the splits from one tilt.
struct Estimate {
  double mean = 0, variance = 0, heaviest = 0, draws = 0, steps = 0;
};

// Each split is weighted against the whole mixture of tilts: Owen and Zhou (2000), Journal of the
// American Statistical Association 95, 135-143.
class Sampler {
 public:
  Sampler(const Strata& strata, SamplingPlan plan) : plan_(std::move(plan)) {
    double shares = 0;
    for (const Proposal& proposal : plan_.proposals) shares += proposal.share;
    for (auto& [tilt, share] : plan_.proposals) {
      share /= shares;
      const double log_chance = halves_.emplace_back(strata, tilt).log_size_chance();
      log_unit_ = std::max(log_unit_, log_chance - tilt.exponent);
      levels_.push_back(std::log(share) - log_chance);
    }
  }

  const std::vector<Proposal>& proposals() const { return plan_.proposals; }

  double steps_per_draw(std::size_t tilt) const {
    const double own = halves_[tilt].steps();
    return own +
           partners(own) * (kStepsPerPair + kStepsPerTilt * static_cast<double>(halves_.size()));
  }

  // From so many `draws` of each half under each tilt.
  Probability run(const std::vector<double>& draws, Work& work) {
    double sum = 0, variance = 0, heaviest = 0;
    estimates_.clear();
    for (std::size_t j = 0; j < halves_.size(); ++j) {
      const Estimate& own = estimates_.emplace_back(estimate(j, std::max(draws[j], kFewestDraws)));
      const double share = plan_.proposals[j].share;
      sum += share * own.mean;
      variance += share * share * own.variance;
      heaviest = std::max(heaviest, share * own.heaviest);
      work.spend(own.steps);
    }
    const double error = (kStandardErrors * std::sqrt(variance) + kUnseenHits * heaviest) / sum;
    return Probability::estimated(log_unit_ + std::log(sum), error, Route::kSampled);
  }

  // The draws that take about `steps`: half in proportion to the shares, so that no tilt goes
  // unseen, and half to the spread that the last run showed (Neyman's allocation).
  std::vector<double> allocation(double steps) const {
    std::vector<double> draws(halves_.size());
    double spreads = kTiny, all_steps = 0;
    for (std::size_t j = 0; j < estimates_.size(); ++j) {
      spreads += draws[j] =
          plan_.proposals[j].share * std::sqrt(estimates_[j].variance * estimates_[j].draws);
    }
    for (std::size_t j = 0; j < draws.size(); ++j) {
      draws[j] = draws[j] / spreads + plan_.proposals[j].share;
      all_steps += draws[j] * (estimates_.empty() ? steps_per_draw(j)
                                                  : estimates_[j].steps / estimates_[j].draws);
    }
    for (double& own : draws) own *= steps / all_steps;
    return draws;
  }

 private:
  double weight(const Sums& sums) {
    constexpr double kNegligible = -36;  // in the log of a term, beside the greatest
    if (!plan_.in_tail(sums)) return 0;
    const Point at = sums.value();
    exponents_.clear();
    double top = -kInfinity, density = 0;
    for (std::size_t j = 0; j < levels_.size(); ++j) {
      top = std::max(top, exponents_.emplace_back(plan_.proposals[j].tilt.exponent_at(at) +
                                                  levels_[j] + log_unit_));
    }
    for (const double exponent : exponents_) {
      if (exponent - top > kNegligible) density += std::exp(exponent);
    }
    return 1 / density;
  }

  // Splits that share a half are correlated. The variance of their mean comes from the totals of
  // each half's splits: Cameron, Gelbach and Miller (2011), Journal of Business and Economic
  // Statistics 29, 238-249.
  Estimate estimate(std::size_t tilt, double draws) {
    const TiltedHalves& halves = halves_[tilt];
    const double batches = std::ceil(draws / (partners(halves.steps()) * halves.pairs_per_match()));
    const auto batch = static_cast<std::size_t>(draws / batches);
    const auto smaller = [](const HalfDraw& a, const HalfDraw& b) { return a.size < b.size; };
    std::vector<HalfDraw> seconds(batch);
    std::vector<double> totals(2 * batch);
    double sum = 0, total_squares = 0, split_squares = 0, heaviest = 0, steps = 0;
    for (auto left = static_cast<long long>(batches); left > 0; --left) {
      for (HalfDraw& second : seconds) second = halves.draw(1, stream_);
      std::stable_sort(seconds.begin(), seconds.end(), smaller);
      std::fill(totals.begin(), totals.end(), 0);
      for (std::size_t i = 0; i < batch; ++i) {
        const HalfDraw first = halves.draw(0, stream_), wanted{{}, halves.size() - first.size};
        const auto [from, to] = std::equal_range(seconds.begin(), seconds.end(), wanted, smaller);
        for (auto second = from; second != to; ++second) {
          const double own = weight(first.sums.plus(second->sums));
          totals[second - seconds.begin()] += own;
          totals[batch + i] += own;
          split_squares += own * own;
        }
        const double own_steps =
            halves.steps() +
            static_cast<double>(to - from) *
                (kStepsPerPair + kStepsPerTilt * static_cast<double>(levels_.size()));
        steps += own_steps;
        poll_.advance(own_steps);
      }
      for (const double total : totals) {
        sum += total / 2;
        total_squares += total * total;
        heaviest = std::max(heaviest, total);
      }
    }
    const double count = batches * static_cast<double>(batch);
    const double pairs = count * static_cast<double>(batch);
    const double squares = total_squares - split_squares - (2 / count - 1 / pairs) * sum * sum;
    return {sum / pairs, std::max(0.0, squares) / (pairs * pairs), heaviest / pairs, count, steps};
  }

  SamplingPlan plan_;
  std::vector<TiltedHalves> halves_;
  std::vector<double> levels_, exponents_;
  std::vector<Estimate> estimates_;
  double log_unit_ = -kInfinity;
  RandomStream stream_{0};
  InterruptPoll poll_;
};

class ImportanceSampling : public Method {
 public:
  ImportanceSampling(const Strata& strata, std::function<SamplingPlan(const Query&)> plan)
      : Method("sampling"), strata_(strata), plan_(std::move(plan)) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    if (budget.count_only) return {};
    const double goal = query.goal.expected(), halves = steps_per_halves(strata_);
    const double draws = kUsualVariance * std::pow(kStandardErrors / goal, 2) + kPilotDraws;
    const bool guesses = !query.is_same_tail(piloted_);
    const double each = guesses ? draws * (halves + partners(halves) * kStepsPerPair)
                                : steps_for_unit_error_ / (goal * goal);
    return Forecast{0, each, 0, goal, guesses}.cut_to(enough, budget.queries);
  }

  // A pilot run sets the size of the one that counts, and the planner then has its say again.
  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    if (kFewestDraws * steps_per_halves(strata_) > budget.steps) return {};
    const Probability p =
        query.is_same_tail(piloted_) ? main_run(query, work) : pilot(query, budget, work);
    return std::isfinite(p.relative_error) ? std::optional(p) : std::nullopt;
  }

 private:
  Probability main_run(const Query& query, Work& work) {
    const double steps = steps_for_unit_error_ / std::pow(query.goal.expected(), 2);
    piloted_.t = {kNaN};
    return sampler_->run(sampler_->allocation(std::min(steps, work.left())), work);
  }

  Probability pilot(const Query& query, const Budget& budget, Work& work) {
    piloted_.t = {kNaN};
    sampler_ = std::make_unique<Sampler>(strata_, plan_(query));
    Sampler& sampler = *sampler_;
    if (sampler.proposals().empty()) return Probability::refused();
    for (const Stratum& stratum : strata_) {
      work.spend(kStepsPerGroup *
                 static_cast<double>(sampler.proposals().size() * stratum.groups.size()));
    }
    const double before = work.left();
    const double least = std::min(kLeastSteps, budget.steps);
    const double pilot_steps =
        std::min(kPilotDraws * sampler.steps_per_draw(0), std::max(kPilotShare * before, least));
    const Probability p = sampler.run(sampler.allocation(pilot_steps), work);
    if (p.relative_error <= query.goal.at(p.log)) return p;
    const double spent = before - work.left(), error = std::fmin(p.relative_error, kErrorOfNoHit);
    steps_for_unit_error_ = kPilotDoubt * spent * error * error;
    piloted_ = query;
    work.want(spent);
    return p;
  }

  const Strata& strata_;
  std::function<SamplingPlan(const Query&)> plan_;
  std::unique_ptr<Sampler> sampler_;
  Query piloted_{{kNaN}};
  double steps_for_unit_error_ = 0;
};

}  // namespace

std::unique_ptr<Method> importance_sampling(const Strata& strata,
                                            std::function<SamplingPlan(const Query&)> plan) {
  return std::make_unique<ImportanceSampling>(strata, std::move(plan));
}

}  // namespace exactcomp
