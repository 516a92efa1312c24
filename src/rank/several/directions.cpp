#include "rank/several/directions.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <numeric>

#include "numeric/log_space.h"
#include "numeric/vector_kernels.h"
#include "numeric/whole_power.h"

namespace exactcomp {

namespace {

// From so many dimensions on, this share of the draws is stretched along an axis, by one of these
// factors times the root of the dimensions.
constexpr int kManyDimensions = 4;
constexpr double kAxialShare = 0.5;
constexpr std::array<double, 2> kStretches = {2, 6};

// Fitted cones take up to this share from the others, which guard against what the axes do not
// show. Each is fitted to the fall of the tail at this tangent from its axis.
constexpr double kFittedShare = 0.8, kProbedTangent = 0.4, kNegligibleShare = 1e-3;

// A wider cone is no better than an even spread.
constexpr double kLeastStretch = 1.5;

// Ties correlate two scores. Even directions would then miss the tilts that cancel between them, so
// those are stretched, until the sums are at most so much longer than wide. That suits deep tails.
constexpr double kMostElongation = 2.5;

// Adds a standard normal vector times `size`, by Box and Muller's rule.
template <typename Uniform>
void add_normals(std::vector<double>& values, double size, Uniform&& uniform) {
  for (std::size_t i = 0; i < values.size(); i += 2) {
    const double angle = 2 * kPi * uniform(), radius = size * std::sqrt(-2 * std::log(uniform()));
    values[i] += radius * std::cos(angle);
    if (i + 1 < values.size()) values[i + 1] += radius * std::sin(angle);
  }
}

// Returns the length that they had.
double normalise(std::vector<double>& values) {
  const double length =
      std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
  for (double& value : values) value /= length;
  return length;
}

}  // namespace

// The root is Cholesky's, of W for the sums but the last, which is minus their total.
Directions::Directions(const Statistic& statistic)
    : free_(statistic.samples() - 1), scores_(statistic.scores()), root_(free_, free_) {
  const QuadraticForm& w = statistic.form(0);
  for (int i = 0; i < free_; ++i) {
    double* const row = root_.column(i);
    for (int j = 0; j <= i; ++j) {
      const double rest = w.at(i, j) - w.at(i, free_) - w.at(j, free_) + w.diagonal(free_) -
                          std::inner_product(row, row + j, root_.column(j), 0.0);
      row[j] = j < i ? rest / root_(j, j) : std::sqrt(rest);
    }
    log_shrinkage_ -= scores_ * std::log(row[i]);
  }
  if (scores_ > 1) {
    const std::vector<Group>& groups = statistic.design().blocks().front().groups;
    const Covariance sums = scatter(groups.data(), groups.data() + groups.size(), {});
    const double correlation = sums.xy / std::sqrt(sums.xx * sums.yy), size = std::abs(correlation);
    const double stretch = std::max(1.0, std::sqrt((1 + size) / (1 - size)) / kMostElongation);
    whitening_ = {(1 + stretch) / 2, std::copysign((stretch - 1) / 2, -correlation)};
    log_shrinkage_ -= free_ * std::log(stretch);
  }
  for (int j = 0; j <= free_; ++j) {
    std::vector<double>& axis = axes_.emplace_back(free_);
    for (int i = 0; i < free_; ++i) {
      const double tilt = (i == j) - (j == free_);
      axis[i] =
          (tilt - std::inner_product(axis.data(), &axis[i], root_.column(i), 0.0)) / root_(i, i);
    }
    slopes_.push_back(normalise(axis) / statistic.design().size(j));
    if (dimensions() < kManyDimensions) continue;
    for (const double stretch : kStretches)
      cones_.push_back(
          {j, 0, stretch * std::sqrt(dimensions()), kAxialShare / kStretches.size() / (free_ + 1)});
  }
}

// With two scores a sample has a plane of axes, and one ray says little of it.
// About an axis the tail is taken to be exp(k cos(angle)). Over the sphere, the mean cosine of that
// is nearly k / (d / 2 + sqrt(k^2 + d^2 / 4)) (Amos, 1974, Mathematics of Computation 28, 239-251),
// whose integral in k is the log of its mean.
void Directions::fit_cones(const std::function<double(std::vector<double>)>& log_tail) {
  if (scores_ > 1 || cones_.empty()) return;
  RandomStream stream(1);
  std::vector<Cone> fitted;
  double log_total = -kInfinity;
  for (int j = 0; j <= free_; ++j) {
    for (const int side : {1, -1}) {
      std::vector<double> axis(free_), probe(free_);
      add_scaled(axis.data(), axes_[j].data(), side, free_);
      add_normals(probe, 1, [&] { return stream.uniform(); });
      add_scaled(probe.data(), axes_[j].data(), -along_axis(j, probe.data()), free_);
      normalise(probe);
      add_scaled(probe.data(), axis.data(), 1 / kProbedTangent, free_);
      const double probed_cosine = 1 / kProbedTangent / normalise(probe);
      const double beside = log_tail(probe), top = std::max(log_tail(axis), beside);
      if (!std::isfinite(top)) continue;
      const double k = std::isfinite(beside) ? (top - beside) / (1 - probed_cosine) : 0;
      const double half = free_ / 2.0, root = std::hypot(k, half), cosine = k / (half + root);
      const double log_mean = top - k + root - half - half * std::log((half + root) / free_);
      const double stretch = cosine * std::sqrt(free_ / (1 - cosine * cosine));
      if (stretch >= kLeastStretch) fitted.push_back({j, side, stretch, log_mean});
      // Beside the cones stands the mean over as many even directions.
      std::fill(probe.begin(), probe.end(), 0);
      add_normals(probe, 1, [&] { return stream.uniform(); });
      normalise(probe);
      log_total = log_add(log_total, log_add(log_mean, log_tail(probe) - std::log(2 * free_ + 2)));
    }
  }
  double taken = 0;
  for (Cone& cone : fitted) taken += cone.share = kFittedShare * std::exp(cone.share - log_total);
  for (Cone& cone : cones_) cone.share *= 1 - taken;
  std::copy_if(fitted.begin(), fitted.end(), std::back_inserter(cones_),
               [](const Cone& cone) { return cone.share > kNegligibleShare; });
}

double Directions::along_axis(int sample, const double* direction) const {
  return std::inner_product(direction, direction + free_, axes_[sample].begin(), 0.0);
}

Point Directions::tilt_of(const std::vector<double>& direction, int sample) const {
  return slopes_[sample] * whitened({along_axis(sample, direction.data()),
                                     scores_ > 1 ? along_axis(sample, &direction[free_]) : 0});
}

std::vector<double> Directions::draw(const SobolPoints::Place& point, RandomStream& stream) const {
  std::size_t used = 0;
  const auto uniform = [&] {
    return used < point.size() ? (point[used++] + 0.5) * 0x1p-32 : stream.uniform();
  };
  auto cone = cones_.begin();
  for (double choice = cones_.empty() ? 0 : uniform();
       cone != cones_.end() && choice >= cone->share;)
    choice -= cone++->share;
  std::vector<double> direction(dimensions());
  add_normals(direction, 1, uniform);
  for (int first = 0; cone != cones_.end() && first < dimensions(); first += free_) {
    const double along = along_axis(cone->sample, &direction[first]);
    const double wanted = cone->stretch * (cone->side == 0 ? along : cone->side * std::abs(along));
    add_scaled(&direction[first], axes_[cone->sample].data(), wanted - along, free_);
  }
  normalise(direction);
  return direction;
}

// The direction of a normal vector with covariance C has the density |C|^(-1/2) (u' C^-1 u)^(-d/2).
double Directions::log_density(const std::vector<double>& direction) const {
  double density = 1;
  for (const Cone& cone : cones_) {
    const double along = along_axis(cone.sample, direction.data());
    density -= cone.share;
    if (along * cone.side < 0) continue;
    const double second = scores_ > 1 ? along_axis(cone.sample, &direction[free_]) : 0;
    const double by = cone.stretch, square = along * along + second * second;
    density += cone.share * (cone.side == 0 ? 1 : 2) *
               whole_power(1 / std::sqrt(1 - square * (1 - 1 / (by * by))), dimensions()) /
               (scores_ > 1 ? by * by : by);
  }
  return std::log(density);
}

void Directions::shake(std::vector<double>& direction, double stride, RandomStream& stream) const {
  add_normals(direction, stride / std::sqrt(dimensions()), [&] { return stream.uniform(); });
  normalise(direction);
}

void Directions::find_tilts(const std::vector<double>& direction,
                            std::vector<double>& tilts) const {
  for (int j = 0; j < free_; ++j) {
    const auto own = [&](int first) { return dot(root_.column(j), &direction[first], j + 1); };
    const Point tilt = whitened({own(0), scores_ > 1 ? own(free_) : 0});
    tilts[j] = tilt.x;
    if (scores_ > 1) tilts[free_ + j] = tilt.y;
  }
}

}  // namespace exactcomp
