#include "rank/sample/importance.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "numeric/random_stream.h"
#include "numeric/runtime.h"
#include "rank/sample/ruler.h"
#include "rank/tilt/tilted_stratum.h"

namespace exactcomp {

namespace {

// A normal error exceeds this many standard errors once in 2,000 times.
constexpr double kStandardErrors = 3.5;

// With few hits the standard error is itself in doubt, so so many of the heaviest are added.
constexpr double kUnseenHits = 5;

// The relative variance of one draw's weight, as it is met under a good tilt.
constexpr double kUsualVariance = 6;

constexpr double kPilotDoubt = 1.5;  // a pilot may put the draws needed too low by this factor
constexpr double kLeastSteps = 2e7;  // which it takes even when no work is left
constexpr double kPilotDraws = 1000, kFewestPerTilt = 4;
constexpr double kStepsPerTry = 30, kStepsPerFlip = 35, kStepsPerTilt = 12, kStepsPerGroup = 200;

// Under a tilt each observation leaves its likelier state, drawn or not, independently. Those that
// flip are found as the ones hit by a Poisson process, so the cost follows their number and not N.
class TiltedUrn {
 public:
  TiltedUrn(const Stratum& stratum, const StratumTilt& tilt, const Point& slope)
      : needed_(stratum.drawn), ruler_(lay_out(stratum, tilt, slope)) {}

  // Adds the sums of a draw of the right size, and returns the steps taken.
  double draw(RandomStream& stream, Sums& sums) {
    double steps = 0;
    for (int net = needed_ + 1; net != needed_ && !stretches_.empty();) {
      net = 0;
      flipped_.clear();
      for (double at = 0; (at -= std::log(stream.uniform())) < ruler_.length();) {
        const std::size_t g = ruler_.stretch_at(at);
        const Stretch& hit = stretches_[g];
        at = ruler_.end(g) -
             hit.rate * std::floor((ruler_.end(g) - at) / hit.rate);  // past this one
        net += hit.sign;
        flipped_.push_back(&hit);
      }
      const double own = kStepsPerTry + kStepsPerFlip * static_cast<double>(flipped_.size());
      steps += own;
      poll_.advance(own);
    }
    sums = {sums.x.plus(likeliest_.x), sums.y.plus(likeliest_.y)};
    for (const Stretch* hit : flipped_) {
      sums.x.add(hit->sign * hit->scores.x);
      sums.y.add(hit->sign * hit->scores.y);
    }
    return steps;
  }

 private:
  // A group's observations lie side by side, each `rate` long.
  struct Stretch {
    double rate;
    int sign;
    Point scores;
  };

  std::vector<double> lay_out(const Stratum& stratum, const StratumTilt& tilt, const Point& slope) {
    std::vector<double> lengths;
    for (const Group& group : stratum.groups) {
      const double log_odds = tilt.log_odds(group, slope);
      if (log_odds > 0) {
        needed_ -= group.size;
        likeliest_.add(group.size, point_of(group));
      }
      if (tilt.is_frozen(group, slope)) continue;
      const double rate = std::log1p(std::exp(-std::abs(log_odds)));
      stretches_.push_back({rate, log_odds > 0 ? -1 : 1, point_of(group)});
      lengths.push_back(group.size * rate);
    }
    return lengths;
  }

  int needed_;
  Sums likeliest_;
  std::vector<Stretch> stretches_;
  Ruler ruler_;
  std::vector<const Stretch*> flipped_;
  InterruptPoll poll_;
};

double log_size_chance(const Strata& strata, const Tilt& tilt) {
  double sum = 0;
  for (std::size_t s = 0; s < strata.size(); ++s) {
    sum += strata[s].copies *
           TiltedStratum(strata[s], tilt.strata[s], tilt.slope, true).log_size_chance();
  }
  return sum;
}

}  // namespace

double ImportanceSampling::steps_per_draw(const Strata& strata, const Tilt* tilt) {
  double steps = 0;
  for (std::size_t s = 0; s < strata.size(); ++s) {
    const double variance = tilt ? tilt->strata[s].variance : strata[s].drawn;
    steps += strata[s].copies * std::sqrt(1 + 2 * kPi * variance) *
             (kStepsPerTry + kStepsPerFlip * variance);
  }
  return steps;
}

Forecast ImportanceSampling::forecast(const Query& query, const Budget& budget, double enough) {
  constexpr double kStepsToFindTilts = 2e7;
  if (budget.count_only) return {};
  const double goal = query.goal.at(0);
  const double draws = kUsualVariance * std::pow(kStandardErrors / goal, 2) + kPilotDraws;
  const double each = draws * steps_per_draw(query, enough < kStepsToFindTilts * budget.queries);
  return Forecast{0, each, 0, goal}.cut_to(enough, budget.queries);
}

// Each draw is weighted against the whole mixture of tilts: Owen and Zhou (2000), Journal of the
// American Statistical Association 95, 135-143. A pilot run sets the size of the one that counts.
std::optional<Probability> ImportanceSampling::tail(const Query& query, const Budget& budget,
                                                    Work& work) {
  const Design own = design(query);
  const Strata& strata = own.strata;
  const std::vector<Proposal>& proposals = own.proposals;
  if (proposals.empty()) return {};
  double all_shares = 0, log_unit = -kInfinity;
  std::vector<double> log_chances;
  for (const auto& [tilt, share] : proposals) {
    if (kFewestPerTilt * steps_per_draw(strata, &tilt) > budget.steps) return {};
    all_shares += share;
    log_chances.push_back(log_size_chance(strata, tilt));
    log_unit = std::max(log_unit, log_chances.back() - tilt.exponent);
  }

  RandomStream stream(0);
  const auto run = [&](double wanted) {
    std::vector<double> draws;
    draws.reserve(proposals.size());
    for (const Proposal& proposal : proposals) {
      draws.push_back(std::max(kFewestPerTilt, std::floor(wanted * proposal.share / all_shares)));
    }
    double sum = 0, squares = 0, heaviest = 0, count = 0;
    for (std::size_t j = 0; j < proposals.size(); ++j) {
      const Tilt& tilt = proposals[j].tilt;
      std::vector<TiltedUrn> urns;
      for (std::size_t s = 0; s < strata.size(); ++s) {
        urns.emplace_back(strata[s], tilt.strata[s], tilt.slope);
      }
      count += draws[j];
      for (auto left = static_cast<std::int64_t>(draws[j]); left > 0; --left) {
        Sums sums;
        for (std::size_t s = 0; s < strata.size(); ++s) {
          for (int copy = 0; copy < strata[s].copies; ++copy)
            work.spend(urns[s].draw(stream, sums));
        }
        if (!own.in_tail(sums)) continue;
        double density = 0;
        for (std::size_t l = 0; l < proposals.size(); ++l) {
          density += draws[l] * std::exp(proposals[l].tilt.exponent_at(sums.value()) -
                                         log_chances[l] + log_unit);
        }
        work.spend(kStepsPerTilt * static_cast<double>(proposals.size()));
        sum += 1 / density;
        squares += 1 / (density * density);
        heaviest = std::max(heaviest, 1 / density);
      }
    }
    const double standard_error = std::sqrt(std::max(0.0, squares - sum * sum / count));
    const double error = (kStandardErrors * standard_error + kUnseenHits * heaviest) / sum;
    return Probability::estimated(log_unit + std::log(sum), error, Route::kSampled);
  };

  for (const Stratum& stratum : strata)
    work.spend(kStepsPerGroup * static_cast<double>(proposals.size() * stratum.groups.size()));
  const double before = work.left();
  const double dearest = steps_per_draw(strata, &proposals[0].tilt);
  const double trial_draws = std::min(kPilotDraws, std::max(before, kLeastSteps) / dearest);
  const Probability pilot = run(trial_draws);
  const double affordable = trial_draws * work.left() / (before - work.left());
  const double needed = trial_draws * std::pow(pilot.relative_error / query.goal.at(pilot.log), 2);
  const double draws = std::fmin(kPilotDoubt * needed, affordable);
  const Probability p = draws > trial_draws ? run(draws) : pilot;
  return std::isfinite(p.relative_error) ? std::optional(p) : std::nullopt;
}

}  // namespace exactcomp
