#include "rank/several/saddlepoint.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/chi_squared_tail.h"
#include "rank/model/merged_groups.h"
#include "rank/sample/log_tail.h"
#include "rank/sample/walk_layout.h"
#include "rank/several/particles.h"
#include "rank/several/projection.h"

namespace exactcomp {

namespace {

// Nearer to the mean than this many standard deviations, a tail is not a matter of its border.
constexpr double kLeastDeviations = 2;

// The second term takes the cube of the dimensions in room, and more in time.
constexpr int kMostDimensions = 64;

// Two scores this closely correlated are one, and their sums have no density.
constexpr double kCollinear = 1 - 1e-9;

// The shares of the goal that merging scores and Newton's method may take, and the least that is
// worth leaving to the sampling.
constexpr double kMergingShare = 0.15, kNewtonShare = 0.03, kLeastSamplingShare = 0.2;

// The share that the truncated series of a projection may take.
constexpr double kTruncationShare = 0.5;

// A ray is checked on rows that are narrower by this factor. Merging then errs by at most a third
// of the change, since its error falls at least as the width does.
constexpr double kFiner = 4, kMergingPerChange = 0.5;

// So few rows are not merged. It would save little, and fewer rows leave the sums of a small sample
// less freedom than they have.
constexpr std::size_t kFewRows = 32;

// In each dimension, the terms that are left out are taken for s^2 (s + kLeastRatio) / 2, where s
// is the size of the second term there. That is several times their usual sum, as found from
// counts. A sum that cannot vary at all has an infinite s, but puts the log out by about
// kWorstError at most.
constexpr double kLeastRatio = 0.05, kWorstError = 0.3;

// Rays are lost where a table is too sparse to have a density.
constexpr double kMostLost = 0.01;

// The steps besides the rays; how many times the fewest rays it usually takes; and the usual
// relative variance of a ray's tail.
constexpr double kOverhead = 4e6, kUsualExcess = 2, kUsualVariance = 0.1;

constexpr std::size_t kRuns = 12, kManyRuns = 8 * kRuns;
constexpr double kMostPilotRays = 512, kMostBytes = 3.2e7;

// After half of the runs, the error may be this many times its goal. If it is more, or many runs do
// not meet it, they begin again with so many times the rays.
constexpr double kUnevenExcess = 4, kEnlargement = 3;

// Each run is checked while that costs, or errs by, this share of what the runs do.
constexpr double kCheckingShare = 0.15, kMostChecks = 16;
constexpr int kFewestChecks = 4;
constexpr std::size_t kLumpChecks = 12;  // those take longer, and vary less

// The most that is spent on a series that leaves the sampling little of the goal, or misses it by
// less than this factor.
constexpr double kMarginalSteps = 1e8, kNearMiss = 3;

// It is given up at once if a few rays all leave out terms of so many times the goal, as they do in
// samples of two or three.
constexpr double kHopelessExcess = 5;

// Until it is known to serve, it takes this share of the work at most.
constexpr double kTrialShare = 0.25;

bool applies(const Statistic& statistic, bool projects) {
  constexpr std::size_t kMostKinds = 1e4;  // of blocks; each takes 2 kB
  const int dimensions = statistic.degrees_of_freedom();
  if (!statistic.is_quadratic() || dimensions > kMostDimensions ||
      dimensions != statistic.scores() * (statistic.samples() - 1))
    return false;
  if (projects) return statistic.scores() == 1 && kinds_of(statistic.design()).size() <= kMostKinds;
  if (statistic.design().blocks().size() > 1) return false;
  const Block& block = statistic.design().blocks().front();
  const Covariance sums =
      scatter(block.groups.data(), block.groups.data() + block.groups.size(), {});
  return sums.xx > 0 && std::abs(sums.xy) <= kCollinear * std::sqrt(sums.xx * sums.yy);
}

// What a few of the rays, looked at closely, say of all. Everything is in the log of the tail.
struct Checks {
  std::vector<double> corrections;
  double merging = 0, others = 0;  // errors, added over the rays
  std::vector<double> lumps;       // of the first few

  double mean(double sum) const { return sum / static_cast<double>(corrections.size()); }
};

class Integral {
 public:
  Integral(const Statistic& statistic, Roughness& roughness, bool projects, const Query& query)
      : statistic_(statistic),
        projects_(projects),
        block_(statistic.design().blocks().front()),
        roughness_(roughness),
        query_(query),
        dimensions_(statistic.degrees_of_freedom()),
        goal_(allowed_in_log(query, log_chi_squared_upper(query.t.value(), dimensions_))) {
    set_width(widest_run(statistic, block_.cells.front().sample, std::sqrt(query.t.value()),
                         kMergingShare * goal_));
  }

  double guessed_steps() const {
    const double rays =
        pilot_rays() + std::max<double>(kRuns * Particles::fewest_rays(dimensions_, false),
                                        kUsualVariance * std::pow(kStandardErrors / goal_, 2));
    return kOverhead + kUsualExcess * rays * rays_->steps_per_ray() +
           kFewestChecks * rays_->steps_per_correction();
  }

  std::optional<Probability> tail(Work& work) {
    const double trial = kTrialShare * work.left();
    Work planning(trial);
    const bool planned = make_plan(planning);
    work.spend(trial - planning.left());
    if (!planned) return {};
    at_first_ = work.left();
    const double each = rays_->steps_per_ray() * static_cast<double>(plan_.stages.size());
    if (kRuns * fitting(0) * each > (can_meet_goal() ? work.left() : trial)) return {};
    const double affordable = spare(work) / (2 * kRuns * each);
    // The variance of one run's log at which a t interval just meets the goal.
    const double variance =
        std::log1p(kRuns * std::pow(sampling_goal() / (kStandardErrors + 1), 2));
    count_ = fitting(std::min(plan_.variance / variance, affordable));
    while (runs_.size() < kRuns || (spare(work) > 0 && sampled().error > sampling_goal())) {
      run(work);
      if (!std::isfinite(runs_.empty() ? 0 : runs_.back()) || !std::isfinite(series_error()))
        return {};
    }
    const Estimate estimate = sampled();
    return as_tail({estimate.log, estimate.error + series_error()}, Route::kSeries, query_,
                   statistic_);
  }

 private:
  // Sets the rays for a width of the rows. Only a table has any.
  void set_width(double width) {
    width_ = width;
    newton_error_ = kNewtonShare * std::min(goal_, 1.0);
    if (projects_) {
      rays_ = projected_rays(statistic_, query_.t.value(), kTruncationShare * goal_);
      return;
    }
    MergedGroups rows = merged_runs(block_.groups, block_.groups.size() > kFewRows ? width : 0);
    is_merged_ = rows.merged_share > 0;
    rays_ = table_rays(statistic_, std::move(rows.groups), query_.t.value(), newton_error_);
  }

  int fitting(double rays) const {
    const double fewest = Particles::fewest_rays(dimensions_, plan_.stages.size() != 1);
    const double bytes = sizeof(Ray) + sizeof(double) * (dimensions_ + 3.0) * dimensions_;
    return static_cast<int>(fewest *
                            std::max(std::ceil(std::min(rays, kMostBytes / bytes) / fewest), 1.0));
  }

  int pilot_rays() const {
    return fitting(std::min(std::pow(kStandardErrors / goal_, 2), kMostPilotRays) + fitting(0));
  }

  Estimate sampled() const {
    const Estimate mean = combined(runs_), correction = combined(checks_.corrections);
    return {mean.log + correction.log, std::hypot(mean.error, correction.error)};
  }

  double series_error() const {
    if (rays_->lost_share() > kMostLost) return kInfinity;
    const double lumps = std::accumulate(checks_.lumps.begin(), checks_.lumps.end(), 0.0) /
                         static_cast<double>(checks_.lumps.size());
    return checks_.mean(checks_.merging + checks_.others) + lumps + newton_error_ +
           rays_->lost_share();
  }

  bool can_meet_goal() const { return series_error() < (1 - kLeastSamplingShare) * goal_; }

  // If the series itself misses the goal, the work is left for other methods.
  double spare(const Work& work) const {
    if (can_meet_goal()) return work.left();
    const double allowed = series_error() < kNearMiss * goal_ ? kMarginalSteps : 0;
    return std::clamp(allowed - (at_first_ - work.left()), 0.0, std::max(work.left(), 0.0));
  }

  // If need be, the mean is found only about as closely as the series holds.
  double sampling_goal() const {
    return series_error() < goal_ ? goal_ - series_error() : series_error() / 2;
  }

  // Far out so few rays say little, and only a projection in one block has a method to follow it.
  bool is_hopeless(Work& work) {
    const bool has_successor = projects_ && statistic_.design().blocks().size() == 1;
    if (kHopelessExcess * goal_ > 1 && !has_successor) return false;
    RandomStream stream(2);
    Particles particles(*rays_, stream);
    particles.run({{{1}}}, Particles::fewest_rays(dimensions_, false), work);
    for (int i = 0; i < kFewestChecks; ++i) {
      checks_ = {};
      check(particles.pick(), work);
      if (checks_.others <= std::max(kHopelessExcess * goal_, 1.0)) return false;
    }
    return true;
  }

  // Narrows the rows until they will do. False if the series cannot serve.
  bool make_plan(Work& work) {
    for (;;) {
      if (is_merged_)
        finer_ = table_rays(statistic_, merged_runs(block_.groups, width_ / kFiner).groups,
                            query_.t.value(), newton_error_);
      const double before = work.left();
      Particles particles(*rays_, stream_);
      plan_ = {};
      rays_->favour_heavy_axes(work);
      if (is_hopeless(work)) return false;
      plan_ = particles.pilot(pilot_rays(), work);
      if (plan_.stages.empty()) return false;
      checks_ = {};
      check(particles, kFewestChecks, before - work.left(), work);
      const double log_p = plan_.log_mean + combined(checks_.corrections).log;
      goal_ = allowed_in_log(query_, std::max(log_p, log_floor(query_, statistic_)));
      const double excess = checks_.mean(checks_.merging) / (kMergingShare * goal_);
      if (excess <= 1 || !is_merged_ || work.is_spent()) return std::isfinite(series_error());
      set_width(width_ / std::clamp(excess, 2.0, kFiner * kFiner));
    }
  }

  void run(Work& work) {
    const double before = work.left();
    Particles particles(*rays_, stream_);
    runs_.push_back(particles.run(plan_, count_, work));
    const bool in_doubt = combined(checks_.corrections).error > kCheckingShare * sampling_goal();
    check(particles, in_doubt, before - work.left(), work);
    // Runs that differ by much are skewed, and a few larger ones then do better than many.
    const double affordable = count_ * spare(work) / (2 * kRuns * (before - work.left()));
    const int larger = fitting(std::min(kEnlargement * count_, affordable));
    const bool uneven =
        runs_.size() == kRuns / 2 && combined(runs_).error > kUnevenExcess * sampling_goal();
    if (larger < 2 * count_ || !(uneven || runs_.size() == kManyRuns)) return;
    count_ = larger;
    runs_.clear();
  }

  void check(Particles& particles, int fewest, double steps_so_far, Work& work) {
    const double cheap =
        std::min(kCheckingShare * steps_so_far / rays_->steps_per_correction(), kMostChecks);
    for (int i = 0; i < std::max(fewest, static_cast<int>(cheap)); ++i)
      check(particles.pick(), work);
  }

  void check(const Ray& rough, Work& work) {
    if (rough.length == 0) return;
    Ray ray = rough;
    if (is_merged_) finer_->follow(ray, work);
    const auto [second_term, size] = rays_->correction(rough, work);
    const double each = size / dimensions_, finer_by = ray.log_tail - rough.log_tail;
    // A term of more than 1 says little but that the series is poor.
    checks_.corrections.push_back(finer_by + second_term / (1 + each * each));
    checks_.merging += kMergingPerChange * std::abs(finer_by);
    const double truncation =
        dimensions_ * std::min(kWorstError, each * each * (each + kLeastRatio) / 2);
    checks_.others += truncation + ray.doubt;
    if (checks_.lumps.size() < kLumpChecks) checks_.lumps.push_back(lumps(rough));
  }

  double lumps(const Ray& ray) {
    double flat = 0;
    const std::vector<Summands> sums = rays_->summands(ray);
    for (int j = 0; j < static_cast<int>(sums.size()); ++j) {
      if (sums[j].kinds.empty()) continue;
      const Point tilt = ray.length * rays_->directions().tilt_of(ray.direction, j);
      flat = std::max(flat, roughness_.along_border(sums[j], tilt, ray.freedom, ray.curvature));
    }
    const double limit = query_.t.value(), hazard = ray.length / (2 * std::sqrt(limit));
    return flat + roughness_.far_out(limit) * hazard;
  }

  const Statistic& statistic_;
  bool projects_;
  const Block& block_;
  Roughness& roughness_;
  Query query_;
  int dimensions_, count_ = 0;  // of the rays in a run
  double goal_, width_ = 0, newton_error_ = 0, at_first_ = 0;
  bool is_merged_ = false;
  RandomStream stream_{1};
  std::unique_ptr<Rays> rays_, finer_;
  Particles::Plan plan_;
  std::vector<double> runs_;
  Checks checks_;
};

class Saddlepoint : public Method {
 public:
  Saddlepoint(const Statistic& statistic, Roughness& roughness, bool projects)
      : Method(projects ? "projection" : "saddlepoint"),
        statistic_(statistic),
        roughness_(roughness),
        projects_(projects) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    const Support& support = statistic_.support();
    if (budget.count_only || enough < kOverhead * budget.queries || query.side != Side::kUpper ||
        query.t.value() < support.mean.value() + kLeastDeviations * support.sd ||
        !applies(statistic_, projects_)) {
      return {};
    }
    return {0, Integral(statistic_, roughness_, projects_, query).guessed_steps(), 0,
            query.goal.at(0)};
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work& work) override {
    return Integral(statistic_, roughness_, projects_, query).tail(work);
  }

 private:
  const Statistic& statistic_;
  Roughness& roughness_;
  bool projects_;
};

}  // namespace

std::unique_ptr<Method> saddlepoint(const Statistic& statistic, Roughness& roughness) {
  return std::make_unique<Saddlepoint>(statistic, roughness, false);
}

std::unique_ptr<Method> projection(const Statistic& statistic, Roughness& roughness) {
  return std::make_unique<Saddlepoint>(statistic, roughness, true);
}

}  // namespace exactcomp
