#include "rank/model/planner.h"

#include <algorithm>
#include <tuple>

namespace exactcomp {

namespace {

// A count whose length is a guess comes first only up to this, which is short enough to refuse
// `exact = TRUE` at once.
constexpr double kTrialSteps = 2e7;

// A trial may overrun its forecast by this factor, and so may be a rival's equal.
constexpr double kPatience = 2;

// Until there is an answer, no trial gets more than this share of the work that is left.
constexpr double kTrialShare = 2.0 / 3;

// A trial that fails with less than this share of its allowance unused may only have lacked work.
constexpr double kUnusedShare = 0.75;

// Forecasts take time too. They first look this many steps ahead for each query, and then farther
// by a factor until something is in sight.
constexpr double kFirstHorizon = 1e6, kHorizonGrowth = 32;

// Another forecast could not save as much as it costs.
constexpr double kNotWorthPlanning = 4e4;

// An estimate this close prints as a count would.
constexpr double kUnseenError = 1e-4;

enum class Standing { kPreferredCount, kMeetsGoal, kMayImprove, kOut };

struct Candidate {
  Standing standing = Standing::kOut;
  double merit = kInfinity;  // within its standing, the less the better: steps, or else error
  std::size_t index = 0;
  Forecast forecast = {};

  bool operator<(const Candidate& other) const {
    return std::tie(standing, merit) < std::tie(other.standing, other.merit);
  }
};

class Planner {
 public:
  Planner(const Methods& methods, const Query& query, const Budget& budget)
      : methods_(methods), query_(query), budget_(budget), least_steps_(methods.size()) {}

  // The best two of the methods that need at most `horizon` steps for all the queries, and `left`
  // for this one.
  std::pair<Candidate, Candidate> look(double horizon, double left) const {
    Candidate best, rival;
    for (std::size_t i = 0; i < methods_.size(); ++i) {
      if (least_steps_[i] > most_for_trial(left)) continue;
      if (!is_allowed(methods_[i]->name())) continue;
      Candidate next = judge(i, methods_[i]->forecast(query_, budget_, horizon), horizon, left);
      if (next < best) std::swap(next, best);
      rival = std::min(rival, next);
      if (best.standing > Standing::kMeetsGoal) continue;
      const bool preferred = best.standing == Standing::kPreferredCount;
      const double to_beat = std::max(best.merit, preferred ? 0 : budget_.counting_steps);
      if (to_beat <= kNotWorthPlanning * budget_.queries) break;
      if (!best.forecast.trial) horizon = to_beat;
    }
    return {best, rival};
  }

  Probability run(Work& work) {
    search(work);
    const double longer = budget_.longer_counting_steps;
    if (answer_.relative_error > kUnseenError && longer >= kFirstHorizon * budget_.queries) {
      budget_.counting_steps = longer;
      budget_.count_only = true;
      search(work);
    }
    return answer_;
  }

 private:
  bool is_allowed(std::string_view name) const {
    return name != budget_.without_method &&
           (budget_.only_method.empty() || name == budget_.only_method);
  }

  void search(Work& work) {
    double horizon = std::max(budget_.counting_steps, kFirstHorizon * budget_.queries);
    for (;;) {
      const double left = std::max(work.left(), 1.0);
      const double farthest = budget_.count_only ? budget_.counting_steps : left * budget_.queries;
      const auto [best, rival] = look(std::min(horizon, farthest), left);
      if (best.standing > Standing::kPreferredCount && is_good_enough()) return;
      if (best.standing > Standing::kMeetsGoal && horizon < farthest) {
        horizon *= kHorizonGrowth;
        continue;
      }
      if (best.standing == Standing::kOut) return;
      const double next_best = rival.standing <= Standing::kMeetsGoal ? rival.merit : horizon;
      attempt(best, next_best / budget_.queries, left, work);
      // Only a preferred count that fell short of exact leaves something to look for.
      if (answer_.is_exact() || (best.standing > Standing::kPreferredCount && is_good_enough()))
        return;
    }
  }

  double most_for_trial(double left) const {
    return (answer_.is_refused() ? kTrialShare : 1) * left;
  }

  bool is_good_enough() const {
    return !answer_.is_refused() && answer_.relative_error <= query_.goal.at(answer_.log);
  }

  Candidate judge(std::size_t index, Forecast forecast, double horizon, double left) const {
    forecast.each = std::max(forecast.each, least_steps_[index] - forecast.setup);
    const double all = forecast.steps(budget_.queries);
    // A trial that goes on needs only what it asked for, whatever the other queries will.
    const double one = least_steps_[index] > 0 && forecast.trial && forecast.error > 0
                           ? least_steps_[index]
                           : forecast.steps(1);
    const bool counts = forecast.error == 0;
    const double slack = 1 + kEpsilon * 8;  // a forecast may have been cut to the very limit
    if (!(all <= horizon * slack && one <= left * slack) || forecast.bytes > budget_.bytes)
      return {};
    if (counts && one > budget_.longest_count) return {};
    if (counts && all <= budget_.counting_steps && (!forecast.trial || one <= kTrialSteps)) {
      return {Standing::kPreferredCount, all, index, forecast};
    }
    if (budget_.count_only) return {};
    if (forecast.error <= query_.goal.expected()) {
      return {Standing::kMeetsGoal, all, index, forecast};
    }
    if (forecast.error >= answer_.relative_error) return {};
    return {Standing::kMayImprove, forecast.error, index, forecast};
  }

  void attempt(const Candidate& chosen, double rival_steps, double left, Work& work) {
    const Forecast& forecast = chosen.forecast;
    double allowed = left;
    if (forecast.trial) {
      const double until_rival = chosen.standing == Standing::kPreferredCount ? 0 : rival_steps;
      allowed = std::max({kPatience * forecast.steps(1), until_rival, kNotWorthPlanning});
      allowed = std::min(allowed, most_for_trial(left));
    }
    Work own(allowed);
    Method& method = *methods_[chosen.index];
    const std::optional<Probability> found = method.tail(query_, budget_, own);
    work.spend(std::max(allowed - own.left(), forecast.trial ? 0 : forecast.steps(1)));
    double& least = least_steps_[chosen.index] = own.wanted();
    if (least == 0)
      least = forecast.trial && own.left() < kUnusedShare * allowed
                  ? kPatience * (allowed - std::min(own.left(), 0.0))
                  : kInfinity;
    if (!found || found->is_refused() || found->relative_error > answer_.relative_error) return;
    answer_ = *found;
    answer_.method = method.name();
    query_.goal.log_guess = answer_.log;
  }

  const Methods& methods_;
  Query query_;
  Budget budget_;
  std::vector<double> least_steps_;  // what each has been seen to need; infinite once it is done
  Probability answer_ = Probability::refused();
};

}  // namespace

Probability best_tail(const Methods& methods, const Query& query, const Budget& budget,
                      Work& work) {
  return Planner(methods, query, budget).run(work);
}

Forecast best_forecast(const Methods& methods, const Query& query, const Budget& budget,
                       double enough) {
  return Planner(methods, query, budget).look(enough, enough).first.forecast;
}

}  // namespace exactcomp
