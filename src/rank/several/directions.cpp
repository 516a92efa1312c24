#include "rank/several/directions.h"

#include <array>
#include <cmath>
#include <numeric>

#include "numeric/log_space.h"
#include "numeric/vector_kernels.h"

namespace exactcomp {

namespace {

// From so many dimensions on, this share of the draws is stretched along an axis, by one of these
// factors times the root of the dimensions.
constexpr int kManyDimensions = 4;
constexpr double kAxialShare = 0.5;
constexpr std::array<double, 2> kStretches = {2, 6};

// However light an axis seems, it keeps this part of an equal share.
constexpr double kKeptShare = 0.4;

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
    : free_(statistic.samples() - 1),
      scores_(statistic.scores()),

      axial_share_(dimensions() >= kManyDimensions ? kAxialShare : 0),
      shares_(free_ + 1, 1.0 / (free_ + 1)),
      root_(free_, free_) {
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
  for (int j = 0; j <= free_; ++j) {
    std::vector<double>& axis = axes_.emplace_back(free_);
    for (int i = 0; i < free_; ++i) {
      const double tilt = (i == j) - (j == free_);
      axis[i] =
          (tilt - std::inner_product(axis.data(), &axis[i], root_.column(i), 0.0)) / root_(i, i);
    }
    slopes_.push_back(normalise(axis) / statistic.design().size(j));
  }
}

// With two scores a sample has a plane of axes, and one ray says little of it.
void Directions::weigh_axes(const std::function<double(std::vector<double>)>& log_tail) {
  if (scores_ > 1 || axial_share_ == 0) return;
  std::vector<double> logs;
  double log_total = -kInfinity;
  for (std::vector<double> axis : axes_) {
    const double upwards = log_tail(axis);
    for (double& entry : axis) entry = -entry;
    log_total = log_add(log_total, logs.emplace_back(log_add(upwards, log_tail(axis))));
  }
  for (int j = 0; j <= free_ && std::isfinite(log_total); ++j)
    shares_[j] = kKeptShare / (free_ + 1) + (1 - kKeptShare) * std::exp(logs[j] - log_total);
}

double Directions::stretch(int which) const { return kStretches[which] * std::sqrt(dimensions()); }

double Directions::along_axis(int sample, const double* direction) const {
  return std::inner_product(direction, direction + free_, axes_[sample].begin(), 0.0);
}

Point Directions::tilt_of(const std::vector<double>& direction, int sample) const {
  return slopes_[sample] * Point{along_axis(sample, direction.data()),
                                 scores_ > 1 ? along_axis(sample, &direction[free_]) : 0};
}

std::vector<double> Directions::draw(const SobolPoints::Place& point, RandomStream& stream) const {
  std::size_t used = 0;
  const auto uniform = [&] {
    return used < point.size() ? (point[used++] + 0.5) * 0x1p-32 : stream.uniform();
  };
  double choice = axial_share_ > 0 ? uniform() / axial_share_ : 1;
  const bool is_axial = choice < 1;
  int sample = 0;
  while (sample < free_ && choice >= shares_[sample]) choice -= shares_[sample++];
  std::vector<double> direction(dimensions());
  add_normals(direction, 1, uniform);
  for (int first = 0; is_axial && first < dimensions(); first += free_) {
    const double more =
        (stretch(2 * choice > shares_[sample]) - 1) * along_axis(sample, &direction[first]);
    for (int j = 0; j < free_; ++j) direction[first + j] += more * axes_[sample][j];
  }
  normalise(direction);
  return direction;
}

// The direction of a normal vector with covariance C has the density |C|^(-1/2) (u' C^-1 u)^(-d/2).
double Directions::log_density(const std::vector<double>& direction) const {
  double axial = 0;
  for (int j = 0; axial_share_ > 0 && j <= free_; ++j) {
    double square = 0;
    for (int first = 0; first < dimensions(); first += free_)
      square += std::pow(along_axis(j, &direction[first]), 2);
    for (const double by : {stretch(0), stretch(1)}) {
      axial += shares_[j] / 2 * std::pow(1 - square * (1 - 1 / (by * by)), -dimensions() / 2.0) /
               std::pow(by, scores_);
    }
  }
  return std::log1p(axial_share_ * (axial - 1));
}

void Directions::shake(std::vector<double>& direction, double stride, RandomStream& stream) const {
  add_normals(direction, stride / std::sqrt(dimensions()), [&] { return stream.uniform(); });
  normalise(direction);
}

void Directions::find_tilts(const std::vector<double>& direction,
                            std::vector<double>& tilts) const {
  for (int first = 0; first < dimensions(); first += free_) {
    for (int j = 0; j < free_; ++j)
      tilts[first + j] = dot(root_.column(j), &direction[first], j + 1);
  }
}

}  // namespace exactcomp
