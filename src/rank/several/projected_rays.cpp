// The tail of a length from its projections. Let M be the moment generating function of the
// standardised sums along a direction, in d = 2 v dimensions. Its mean over all directions is a
// Hankel transform of the length's law, so the chance of a length above r is the mean of
//   (constant) * the integral of M(z) z^(v - 1) K_v(r z) dz, along a line parallel to the imaginary
//   axis,
// where K is the modified Bessel function. Each direction's integral is taken at its own
// saddlepoint.
#include <algorithm>
#include <cmath>

#include "numeric/chi_squared_tail.h"
#include "numeric/runtime.h"
#include "numeric/whole_power.h"
#include "rank/several/projection.h"
#include "rank/several/rays.h"

namespace exactcomp {

namespace {

// Up to so many observations, a block's moments converge farther out than its cumulants do.
constexpr int kSmallBlock = 12;

// A cumulant below this share of the moment that it was found from is rounding error.
constexpr double kLostShare = 1e3 * kEpsilon;

// What a series leaves out is taken to be this many times its last two terms.
constexpr double kTermsToCome = 2;

// Newton's method ends where its next step would gain less than this in the log. Past the reach of
// the series, the tilt is drawn back by this factor at a time.
constexpr double kSettledGain = 0.02, kRetreat = 0.93;
constexpr int kMostMoves = 30;

// The border's bend is not known from one direction, and is taken as this share of a normal law's.
constexpr double kAssumedCurvature = 0.5;

constexpr double kStepsToSolve = 1200, kStepsToSolvePerKind = 500;

// The part of one kind of block in log M.
struct Part {
  PowerSeries series;
  double copies;
  bool is_log;
  int degree = kDegree;

  double polynomial(double z) const {
    double sum = 0;
    for (int n = degree; n >= 0; --n) sum = sum * z + series[n];
    return sum;
  }
  double value(double z) const {
    return copies * (is_log ? polynomial(z) : std::log(polynomial(z)));
  }
  double error(double z) const {
    const double last =
        whole_power(z, degree - 1) * (std::abs(series[degree - 1]) + z * std::abs(series[degree]));
    return kTermsToCome * copies * last / (is_log ? 1 : std::max(polynomial(z), 1.0));
  }
};

Part part_of(const BlockKind& kind, const PowerSeries& moments) {
  if (kind.block->population() <= kSmallBlock) return {moments, kind.copies, false};
  constexpr int kLeastDegree = 4;
  Part part{log_series(moments), kind.copies, true};
  while (part.degree > kLeastDegree &&
         std::abs(part.series[part.degree]) <= kLostShare * moments[part.degree])
    part.degree -= 2;
  return part;
}

// A function's value and first four derivatives, by central differences.
template <typename Function>
std::array<double, 5> derivatives(const Function& f, double z) {
  constexpr double kStepShare = 0.01;
  const double h = kStepShare * z, middle = f(z), up = f(z + h), down = f(z - h);
  const double far_up = f(z + 2 * h), far_down = f(z - 2 * h);
  return {middle, (8 * (up - down) - far_up + far_down) / (12 * h),
          (up + down - 2 * middle) / (h * h),
          (far_up - far_down - 2 * (up - down)) / (2 * h * h * h),
          (far_up + far_down - 4 * (up + down) + 6 * middle) / (h * h * h * h)};
}

struct Saddle {
  double tilt, variance;
  double log_integral;  // but for a constant
  double second_term;   // in that
  double doubt;
};

class ProjectedRays final : public Rays {
 public:
  ProjectedRays(const Statistic& statistic, double limit, double tolerance)
      : Rays(statistic),
        design_(statistic.design()),
        kinds_(kinds_of(design_)),
        limit_(limit),
        tolerance_(tolerance),
        tilts_(design_.samples()),
        parts_{{{0, 0, 0.5}, 1, true}},
        normal_(saddle(std::sqrt(limit))),
        log_normal_tail_(log_chi_squared_upper(limit, directions_.dimensions())) {}

  double steps_per_ray() const override {
    return steps_to_project(kinds_) + kStepsToSolve +
           kStepsToSolvePerKind * static_cast<double>(kinds_.size()) +
           2 * std::pow(design_.samples(), 2);
  }

  // The constant, and most of the saddlepoint's error, are those of the normal law.
  void follow(Ray& ray, Work& work) override {
    project(ray.direction);
    const Saddle own = saddle(ray.length > 0 ? ray.length : normal_.tilt);
    ray.length = own.tilt;
    ray.log_tail = log_normal_tail_ + own.log_integral - normal_.log_integral;
    ray.log_density = directions_.log_density(ray.direction);
    ray.freedom = own.variance * own.tilt * own.tilt;
    ray.curvature = kAssumedCurvature;
    ray.doubt = own.doubt + std::abs(own.second_term - normal_.second_term);
    const double steps = steps_per_ray();
    work.spend(steps);
    poll_.advance(steps);
  }

  // Only for the sample with the steepest tilt, as if its observations were independent.
  std::vector<Summands> summands(const Ray& ray) override {
    std::vector<double> tilts(design_.samples());
    for (int j = 0; j < design_.samples(); ++j)
      tilts[j] = ray.length * directions_.tilt_of(ray.direction, j).x;
    const auto steepest =
        std::max_element(tilts.begin(), tilts.end(),
                         [](double a, double b) { return std::abs(a) < std::abs(b); }) -
        tilts.begin();
    std::vector<Summands> all(tilts.size());
    for (const BlockKind& kind : kinds_) {
      for (const Cell& cell : kind.block->cells) {
        if (cell.sample != steepest) continue;
        const auto log_weight = [&](const Group& group) {
          return std::log(group.size) + tilts[steepest] * group.score;
        };
        double log_total = -kInfinity;
        for (const Group& group : kind.block->groups)
          log_total = log_add(log_total, log_weight(group));
        for (const Group& group : kind.block->groups)
          all[steepest].add(point_of(group), std::exp(log_weight(group) - log_total));
        all[steepest].end_kind(kind.copies * cell.size *
                               (1 - 1.0 * cell.size / kind.block->population()));
      }
    }
    return all;
  }

 private:
  // The scores' factors wait until they are needed, so that a forecast is quick.
  void project(const std::vector<double>& direction) {
    while (factors_.size() < kinds_.size())
      factors_.push_back(score_factors(*kinds_[factors_.size()].block));
    directions_.find_tilts(direction, tilts_);
    parts_.clear();
    std::vector<double> slots;
    for (const BlockKind& kind : kinds_) {
      if (kind.new_pattern) slots = slot_products(*kind.block, tilts_);
      parts_.push_back(part_of(kind, moment_generating_function(factors_[parts_.size()], slots)));
    }
  }

  double total(double (Part::*term)(double) const, double z) const {
    double sum = 0;
    for (const Part& part : parts_) sum += (part.*term)(z);
    return sum;
  }

  // The log of z^(v - 1) K_v(r z), by the leading term of Debye's expansion (DLMF 10.41.4).
  double log_kernel(double z) const {
    const double v = directions_.dimensions() / 2.0, root = std::sqrt(v * v + limit_ * z * z);
    return v * std::log(v + root) - root - std::log(z * z * root) / 2;
  }

  // Where the variance falls, a saddlepoint beyond the reach of the series is extrapolated with its
  // mean so far, which errs on the high side. Where it rises, the integral is left at Chernoff's
  // bound.
  Saddle saddle(double z) const {
    for (int moves = 0;; ++moves) {
      const double wanted = z;
      while (total(&Part::error, z) > tolerance_) z *= kRetreat;
      const auto own = derivatives([&](double at) { return total(&Part::value, at); }, z);
      auto all = derivatives([&](double at) { return log_kernel(at); }, z);
      for (std::size_t n = 0; n < all.size(); ++n) all[n] += own[n];
      const double error = total(&Part::error, z), gain = all[1] * all[1] / (2 * all[2]);
      if (all[2] > 0 && gain < kSettledGain) {
        const double second =
            (all[4] / 8 - 5 * all[3] * all[3] / (24 * all[2])) / (all[2] * all[2]);
        return {z, own[2], all[0] - gain - std::log(all[2]) / 2, second, error};
      }
      if ((z < wanted && all[1] < 0) || moves == kMostMoves) {
        const double variance = std::max(own[1] / z, kEpsilon),
                     rest = all[1] * all[1] / (2 * variance);
        const bool falls = own[2] < variance;
        return {z, variance, all[0] - (falls ? rest + std::log(variance) / 2 : 0), 0,
                error + rest + 1};
      }
      z -= std::clamp(all[1] / std::max(all[2], kEpsilon), -z / 2, z / 3);
    }
  }

  const Design& design_;
  std::vector<BlockKind> kinds_;
  double limit_, tolerance_;
  std::vector<double> tilts_;  // the last is always 0
  std::vector<Part> parts_;    // of the present direction
  Saddle normal_;
  double log_normal_tail_;
  std::vector<std::vector<double>> factors_;
  InterruptPoll poll_;
};

}  // namespace

std::unique_ptr<Rays> projected_rays(const Statistic& statistic, double limit, double tolerance) {
  return std::make_unique<ProjectedRays>(statistic, limit, tolerance);
}

}  // namespace exactcomp
