#include "rank/sample/annealing.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "numeric/chi_squared_tail.h"
#include "rank/sample/log_tail.h"
#include "rank/sample/population.h"
#include "rank/sample/runs.h"

namespace exactcomp {

namespace {

// The gap and the tilt are those of Tempering, in walks.h. A stage raises the tilt by this much
// over the standard deviation of the gap, and then makes this many sweeps over the root of the
// share of moves taken. Near these, the error at equal work is least.
constexpr double kStride = 0.2, kSweeps = 3.5, kMostSweeps = 8 * kSweeps;

// With them, a stage adds about this to the variance of the log of one walk's estimate.
constexpr double kVariancePerStage = 0.06;

// The time in the tail is measured over this many sweeps, and more after many stages.
constexpr int kFewestLastSweeps = 3;

// The tilt has done its work once this share of the walks is in the tail.
constexpr double kArrived = 0.25;

// Below this share of moves taken, half of the swaps and shifts are between neighbouring scores.
constexpr double kColdAcceptance = 0.15;

// No stage multiplies the weight of a rare leap into the tail by more than the exp of this.
constexpr double kMostLogWeight = 2;

// The tilt that reaches a radius is about that radius, and more where the scores are bounded.
constexpr double kUsualReach = 1.5;

// Where whole units of the log may be missed, its error rests less on the number of runs.
constexpr std::size_t kUsualRuns = 32, kRoughRuns = 8, kFewestRuns = 4;
constexpr int kFewestWalks = 4, kMostWalks = 2048, kFewestPilotWalks = 16, kMostPilotWalks = 256;
// A run with so many is as good as normal. More runs then do better: they can stop at the goal.
constexpr double kWalksPerStage = 8;
constexpr double kMostBytes = 6.4e7;

// Runs whose logs have a larger standard deviation are skewed, and their mean settles slowly. They
// begin again with a spring of this stiffness, and after that with so many times the walks. In
// sparse data one sample alone may grow extreme; a constant pull leaves the walks behind until one
// runs away, while a spring keeps them together.
constexpr double kSkewedSpread = 0.4, kSpring = 1, kEnlargement = 4;

// The share of the goal that merging scores may take, and the pilot's of the work.
constexpr double kMergingShare = 0.05, kPilotShare = 0.125;
// Without a `tol`, it stops after this share of the work, if all of it would still leave this many
// times the promised error.
constexpr double kHopelessShare = 0.1, kHopelessExcess = 2;

// The fewest runs take longer than this, so a nearer horizon is not worth the layout of a forecast.
constexpr double kLeastSteps = 2e6;

constexpr std::uint64_t kPilotSeed = 1, kRunSeed = 2;

struct Schedule {
  std::vector<Tempering> stages;  // the first has no tilt

  int last_sweeps = 1;   // at the last stage, while the time in the tail is measured
  bool arrived = false;  // if not, a run gives only an upper bound
  double log_p = 0;      // the pilot's own estimate

  // Those that add to the variance.
  double noisy_stages() const { return static_cast<double>(stages.size()) + last_sweeps; }

  double steps_per_walk(const WalkLayout& layout) const {
    double total = layout.steps_per_start() + last_sweeps * layout.steps_for(stages.back().sweeps);
    for (std::size_t i = 1; i + 1 < stages.size(); ++i) total += layout.steps_for(stages[i].sweeps);
    return total;
  }
};

// Appends the logs of unbiased estimates.
void add_runs(Population& population, const Schedule& schedule, std::vector<double>& runs) {
  population.start();
  const std::vector<Tempering>& stages = schedule.stages;
  std::vector<double> found(population.runs()), inside = found;
  for (std::size_t i = 1; i < stages.size(); ++i) {
    population.raise(stages[i - 1], stages[i], found);
    std::fill(inside.begin(), inside.end(), 0);
    population.sweep(stages[i], inside);
  }
  for (int i = stages.size() > 1; schedule.arrived && i < schedule.last_sweeps; ++i)
    population.sweep(stages.back(), inside);
  for (std::size_t run = 0; run < found.size(); ++run)
    runs.push_back(found[run] +
                   (schedule.arrived ? std::log(inside[run] / schedule.last_sweeps) : 0));
}

std::size_t least_runs(double error) { return error > 1 ? kRoughRuns : kUsualRuns; }

bool are_skewed(const std::vector<double>& runs) {
  const auto count = static_cast<double>(runs.size());
  double mean = 0, squares = 0;
  for (const double run : runs) mean += run / count;
  for (const double run : runs) squares += std::pow(run - mean, 2);
  return !(squares <= kSkewedSpread * kSkewedSpread * (count - 1));
}

double walks_needed(double stages, double error) {
  return kVariancePerStage * stages * std::pow(kStandardErrors / error, 2);
}

class Annealing : public Method {
 public:
  explicit Annealing(const Statistic& statistic) : Method("annealing"), statistic_(statistic) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    if (budget.count_only || enough < kLeastSteps) return {};
    const double error = guessed_error(query), stages = guessed_stages(query);
    const double walks =
        std::max<double>(walks_needed(stages, error), least_runs(error) * kFewestWalks);
    const double steps = walks * stages * layout(usual_reach(query), error).steps_for(kSweeps);
    const Forecast whole{0, steps, 0, query.goal.expected()};
    return whole.cut_to(enough, budget.queries);
  }

  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    const std::optional<Probability> found = sampled(query, 0, budget, work);
    return found ? found : sampled(query, kSpring, budget, work);
  }

 private:
  // Without a stiffness, it is empty if the runs are skewed and there is work left to begin again.
  std::optional<Probability> sampled(const Query& query, double stiffness, const Budget& budget,
                                     Work& work) {
    const double at_first = work.left();
    std::optional<Schedule> schedule;
    for (double reach = usual_reach(query); !schedule; reach *= 2)
      schedule = pilot(query, reach, stiffness, budget, work);
    const WalkLayout& walked = *layout_;
    const double error = allowed_in_log(query, schedule->log_p),
                 each = schedule->steps_per_walk(walked);

    const double wanted = walks_needed(schedule->noisy_stages(), error);
    const auto affordable = [&](double walks) {
      const double runs = std::max<double>(least_runs(error), walked.runs_abreast());
      return fitting(std::min(walks, work.left() / each / runs), kMostWalks, budget);
    };
    // With fewer walks than stages the runs would be skewed, which only a rough goal can bear.
    const double stages = schedule->noisy_stages();
    int walks = affordable(
        std::clamp(wanted / least_runs(error), error > 1 ? 0 : stages, kWalksPerStage * stages));
    std::uint64_t seed = kRunSeed;
    std::optional<Population> population(std::in_place, walked, walks, seed, work);
    std::vector<double> runs;
    for (;;) {
      add_runs(*population, *schedule, runs);
      if (runs.size() < kFewestRuns) continue;
      Estimate estimate = combined(runs);
      const int larger = affordable(kEnlargement * walks);
      if (schedule->arrived && runs.size() % kRoughRuns == 0 && larger >= 2 * walks &&
          estimate.error > error && are_skewed(runs)) {
        if (stiffness == 0) return {};
        population.emplace(walked, walks = larger, ++seed, work);
        runs.clear();
        continue;
      }
      // Runs may agree only because none has met the few splits that would differ.
      estimate.error +=
          kStandardErrors * kStandardErrors / (static_cast<double>(runs.size()) * walks * stages);
      const Probability p = result(query, estimate, *schedule);
      const bool met = runs.size() >= least_runs(error) && p.relative_error <= query.goal.at(p.log);
      const double held = static_cast<double>(runs.size()) * walks * each;
      const bool too_rough =
          runs.size() >= kRoughRuns && larger < 2 * walks &&
          estimate.error * std::sqrt(held / (held + work.left())) > kHopelessExcess * error;
      const bool hopeless = query.goal.tol == 0 && work.left() < (1 - kHopelessShare) * at_first &&
                            (!schedule->arrived || too_rough);
      if (met || hopeless || work.left() < walks * each * walked.runs_abreast()) return p;
    }
  }

  static double usual_reach(const Query& query) { return kUsualReach * std::sqrt(query.t.value()); }

  double guessed_error(const Query& query) const {
    return allowed_in_log(query,
                          log_chi_squared_upper(query.t.value(), statistic_.degrees_of_freedom()));
  }

  // The root of a chi-squared variable has a standard deviation of about sqrt(1 / 2).
  double guessed_stages(const Query& query) const {
    const double distance = std::sqrt(query.t.value()) - std::sqrt(statistic_.degrees_of_freedom());
    return (1 + std::sqrt(2) * std::max(distance, 0.0)) / kStride;
  }

  int fitting(double walks, int most, const Budget& budget) const {
    const double room =
        std::min(budget.bytes, kMostBytes) / layout_->bytes_per_split() / layout_->runs_abreast();
    return static_cast<int>(std::clamp<double>(std::min(walks, room), kFewestWalks, most));
  }

  // Layouts are made for reaches and errors on a coarse scale, so that many queries share one.
  const WalkLayout& layout(double reach, double error) {
    constexpr double kLeastReach = 2, kPerDoubling = 4;
    const double coarse_reach =
        std::exp2(std::ceil(kPerDoubling * std::log2(std::max(reach, kLeastReach))) / kPerDoubling);
    const double coarse_error = std::exp2(std::floor(std::log2(kMergingShare * error)));
    if (layout_ && layout_->reach == coarse_reach && layout_->error == coarse_error)
      return *layout_;
    layout_ = std::make_unique<WalkLayout>(statistic_, coarse_reach, coarse_error, true);
    return *layout_;
  }

  // Finds the stages with a population of its own, so that the runs are unbiased. Empty if they go
  // past the `reach` for which scores were merged.
  std::optional<Schedule> pilot(const Query& query, double reach, double stiffness,
                                const Budget& budget, Work& work) {
    const double error = guessed_error(query), stages = guessed_stages(query);
    const WalkLayout& walked = layout(reach, error);
    const double share = kPilotShare * std::max(work.left(), 0.0), stop = work.left() - 2 * share;
    const int runs = walked.runs_abreast();
    const double affordable = share / (2 * stages * walked.steps_for(kSweeps)) / runs;
    const double useful = std::clamp<double>(walks_needed(stages, error) / kUsualRuns,
                                             kFewestPilotWalks, kMostPilotWalks);
    const int walks =
        fitting(std::min(affordable, useful / std::sqrt(runs)), kMostPilotWalks, budget);
    // Short of work, it strides out so as to arrive, and the runs show what that costs.
    const double haste = std::sqrt(std::clamp(walks / affordable, 1.0, stages * stages));
    Population population(walked, walks, kPilotSeed, work);
    population.start();
    const double radius = std::sqrt(query.t.value());
    Tempering tilt{radius, -stiffness * radius, kSweeps / haste, false, stiffness};
    Schedule schedule;
    for (;;) {
      std::vector<double> shares(runs), rises(runs);
      population.sweep(tilt, shares);
      const double inside = std::reduce(shares.begin(), shares.end()) / runs;
      const double acceptance = population.acceptance();
      const auto [mean, sd] = population.gaps(tilt);
      schedule.stages.push_back(tilt);
      schedule.arrived = inside >= kArrived;
      if (schedule.arrived) schedule.log_p += std::log(inside);
      // The mean tilt is an upper bound, which near the top of the range closes in on the floor.
      const bool bracketed =
          schedule.log_p - log_floor(query, statistic_) <= allowed_in_log(query, schedule.log_p);
      if (schedule.arrived || bracketed || work.left() < stop) break;
      // The last guards against a chance agreement of the walks.
      const double lever = std::max(mean - tilt.slack(), sd);
      tilt.strength += haste * std::min({kStride / sd, std::max(kMostLogWeight, error) / lever,
                                         kStride * (1 + tilt.pull(mean))});
      tilt.strength = std::max(tilt.strength, -stiffness * (mean + sd));  // takes up the slack
      tilt.local = tilt.local || acceptance < kColdAcceptance;
      tilt.sweeps = std::min(kSweeps / std::sqrt(acceptance), kMostSweeps) / haste;
      if (walked.merged && tilt.pull(mean) > walked.reach) return {};
      population.raise(schedule.stages.back(), tilt, rises);
      schedule.log_p +=
          std::accumulate(rises.begin(), rises.end(), -kInfinity, log_add) - std::log(runs);
    }
    schedule.last_sweeps = kFewestLastSweeps + static_cast<int>(std::sqrt(schedule.stages.size()));
    return schedule;
  }

  Probability result(const Query& query, Estimate estimate, const Schedule& schedule) const {
    const double floor = log_floor(query, statistic_);
    if (layout_->merged) estimate.error += layout_->error;
    if (!schedule.arrived || !std::isfinite(estimate.error)) {
      const double bound = std::isfinite(estimate.error) ? estimate.log + estimate.error : 0;
      const double ceiling = std::clamp(bound, floor, 0.0);
      estimate = {(floor + ceiling) / 2,
                  std::max((ceiling - floor) / 2, std::min(estimate.error, -floor / 2))};
    }
    return as_tail(estimate, Route::kSampled, query, statistic_);
  }

  const Statistic& statistic_;

  std::unique_ptr<WalkLayout> layout_;
};

}  // namespace

std::unique_ptr<Method> annealing(const Statistic& statistic) {
  return std::make_unique<Annealing>(statistic);
}

}  // namespace exactcomp
