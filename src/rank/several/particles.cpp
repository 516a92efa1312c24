#include "rank/several/particles.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/vector_kernels.h"
#include "rank/sample/resampling.h"

namespace exactcomp {

namespace {

// The relative variance of a stage's weights. A stage with no walk before it or after it may have
// as much as those would have cost, but no more than so many of the pilot's rays for each unit can
// see.
constexpr double kStageVariance = 1.5, kRaysPerVariance = 8;

// A walk forgets its start in about this many moves for each dimension.
constexpr int kMovesPerDimension = 2, kFewestWalks = 8;
constexpr int kRaysPerDimension = 4, kFewestRays = 16;

// A random walk does best with about this share of its moves taken. With a stride of this many
// radians it is as good as a fresh draw.
constexpr double kBestAcceptance = 0.35, kFirstStride = 1, kLongestStride = 3;

constexpr std::size_t kMostStages = 100;

int walk_length(int dimensions) { return kMovesPerDimension * dimensions; }

}  // namespace

int Particles::fewest_rays(int dimensions, bool walks) {
  return std::max(walks ? kFewestWalks * walk_length(dimensions) : kRaysPerDimension * dimensions,
                  kFewestRays);
}

void Particles::start(int count, Work& work) {
  SobolPoints points(stream_);
  particles_.clear();
  for (int i = 0; i < count; ++i) {
    particles_.push_back({rays_.directions().draw(points.next(), stream_)});
    rays_.follow(particles_.back(), work);
  }
}

// Returns the log of the mean weight.
double Particles::weigh(double rise) {
  double top = -kInfinity, mean = 0;
  for (const Ray& ray : particles_) top = std::max(top, ray.log_weight());
  weights_.assign(particles_.size(), 1);
  if (top == -kInfinity) return top;
  for (std::size_t i = 0; i < particles_.size(); ++i)
    mean += weights_[i] = std::exp(rise * (particles_[i].log_weight() - top));
  mean /= static_cast<double>(particles_.size());
  for (double& weight : weights_) weight /= mean;
  return rise * top + std::log(mean);
}

// Among the rays that have a tail.
double Particles::relative_variance(double rise) {
  weigh(rise);
  const auto count = static_cast<double>(particles_.size());
  const auto live = std::count_if(particles_.begin(), particles_.end(),
                                  [](const Ray& ray) { return ray.length > 0; });
  return dot(weights_.data(), weights_.data(), weights_.size()) / count *
             static_cast<double>(live) / count -
         1;
}

const Ray& Particles::pick() {
  return particles_[systematic_picks(weights_, 1, stream_.uniform()).front()];
}

// Metropolis moves; the walks take turns, so that the stride can be adapted to all of them.
void Particles::walk(Stage& stage, bool adapts, Work& work) {
  const std::size_t walks = particles_.size() / walk_length(dimensions_);
  std::vector<Ray> starts;
  for (const std::size_t i : systematic_picks(weights_, walks, stream_.uniform()))
    starts.push_back(particles_[i]);
  std::move(starts.begin(), starts.end(), particles_.begin());
  for (std::size_t i = walks; i < particles_.size(); ++i) {
    const Ray& before = particles_[i - walks];
    Ray& ray = particles_[i] = before;
    rays_.directions().shake(ray.direction, stage.stride, stream_);
    rays_.follow(ray, work);
    const double log_odds = stage.power * (ray.log_weight() - before.log_weight()) +
                            ray.log_density - before.log_density;
    const bool taken = std::log(stream_.uniform()) < log_odds;
    if (!taken) ray = before;
    if (!adapts) continue;
    const double change = (taken - kBestAcceptance) / static_cast<double>(walks);
    stage.stride = std::min(stage.stride * std::exp(change), kLongestStride);
  }
}

Particles::Plan Particles::pilot(int count, Work& work) {
  start(count, work);
  Plan plan{{}, 0, 0};
  const double length = walk_length(dimensions_);
  for (Stage stage{0, kFirstStride};
       plan.stages.size() < kMostStages && !work.is_spent() && std::isfinite(weigh(1));) {
    const bool first = plan.stages.empty();
    const double last_variance =
        first ? std::min(4 * length, count / kRaysPerVariance) : 2 * kStageVariance;
    double rise = 1 - stage.power;
    const bool last = relative_variance(rise) <= last_variance;
    constexpr double kShrinking = 0.8;
    while (!last && relative_variance(rise) > kStageVariance) rise *= kShrinking;
    plan.variance += relative_variance(rise) * (first ? 1 : length);
    plan.log_mean += weigh(rise);
    if (last) {
      plan.stages.push_back({1});
      return plan;
    }
    stage.power += rise;
    walk(stage, true, work);
    plan.stages.push_back(stage);
  }
  return {};
}

double Particles::run(const Plan& plan, int count, Work& work) {
  start(count, work);
  double log_mean = 0, power = 0;
  for (Stage stage : plan.stages) {
    log_mean += weigh(stage.power - power);
    power = stage.power;
    if (stage.stride > 0) walk(stage, false, work);
  }
  return log_mean;
}

}  // namespace exactcomp
