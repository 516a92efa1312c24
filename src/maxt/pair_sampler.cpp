#include "maxt/pair_sampler.h"

#define EIGEN_DONT_PARALLELIZE
#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "numeric/log_space.h"
#include "numeric/rmath.h"

namespace exactcomp::maxt {
namespace {

// Pairs in each draw. More tell little new, as they share the range of the other means.
constexpr int kVisits = 4;

// Nodes for the length of the part that is held.
constexpr int kRadii = 16;

using Values = Eigen::Map<Eigen::ArrayXd>;
using ConstValues = Eigen::Map<const Eigen::ArrayXd>;

Dense lower_root(const Dense& covariance) {
  const int size = covariance.rows();
  const Eigen::Map<const Eigen::MatrixXd> matrix(covariance.column(0), size, size);
  const bool independent = matrix.isDiagonal(0);
  Dense root(size, independent ? 1 : size);
  if (independent) {
    Values(root.column(0), size) = matrix.diagonal().array().sqrt();
  } else {
    Eigen::MatrixXd::Map(root.column(0), size, size) = matrix.llt().matrixL();
  }
  return root;
}

}  // namespace

PairSampler::PairSampler(const Dense& covariance)
    : size_(covariance.rows()),
      covariance_(covariance),
      root_(lower_root(covariance)),
      errors_(size_, size_),
      reaches_(size_),
      draws_(size_, kDraws),
      held_(size_),
      slopes_(size_) {
  for (int j = 0; j < size_; ++j) {
    for (int i = 0; i < size_; ++i) {
      const double variance = covariance(i, i) + covariance(j, j) - 2 * covariance(i, j);
      errors_(i, j) = i == j ? kInfinity : std::sqrt(variance);
    }
    reaches_[j] = ConstValues(errors_.column(j), size_).minCoeff() / 2;
  }
  for (int j = 0; j < size_; ++j) {
    reaches_[j] =
        (ConstValues(errors_.column(j), size_) - ConstValues(reaches_.data(), size_)).minCoeff();
  }
}

double PairSampler::steps() const {
  return kDraws * (size_ * (20 + 0.1 * root_.columns()) + kVisits * (350 + 8 * size_));
}

const Batch& PairSampler::next_batch() {
  std::generate_n(draws_.column(0), size_ * kDraws,
                  [this] { return Rf_qnorm5(stream_.uniform(), 0, 1, 1, 0); });
  auto draws = Eigen::MatrixXd::Map(draws_.column(0), size_, kDraws);
  const Eigen::Array<double, kDraws, 1> squares = draws.colwise().squaredNorm().transpose();
  if (root_.columns() == 1) {
    draws.array().colwise() *= ConstValues(root_.column(0), size_);
  } else {
    draws = Eigen::MatrixXd::Map(root_.column(0), size_, size_).triangularView<Eigen::Lower>() *
            draws.eval();
  }
  const double pairs = size_ * (size_ - 1.0) / 2;
  batch_.scales = length_scales(size_ - 1, kRadii, pairs, pairs / (2 * kVisits), stream_.uniform());
  batch_.thresholds.clear();
  for (int visit = 0; visit < kDraws * kVisits; ++visit) {
    const int first = static_cast<int>(stream_.index(size_));
    const int second = (first + 1 + static_cast<int>(stream_.index(size_ - 1))) % size_;
    add_thresholds(draws_.column(visit / kVisits), squares[visit / kVisits], first, second);
  }
  return batch_;
}

// For `first` minus `second`, and for the reverse. `square` is the draw's squared length.
void PairSampler::add_thresholds(const double* means, double square, int first, int second) {
  const double error = errors_(first, second);
  Values slopes(slopes_.data(), size_);
  Values held(held_.data(), size_);
  slopes = (ConstValues(covariance_.column(first), size_) -
            ConstValues(covariance_.column(second), size_)) *
           (1 / error);
  const double own = (means[first] - means[second]) / error;
  held = (ConstValues(means, size_) - slopes * own) * (1 / std::sqrt(square - own * own));
  const auto position = [this](double value) {
    return static_cast<int>(std::find(held_.begin(), held_.end(), value) - held_.begin());
  };
  const int highest = position(held.maxCoeff());
  const int lowest = position(held.minCoeff());
  batch_.thresholds.push_back(threshold(first, second, highest, lowest));
  slopes = -slopes;
  batch_.thresholds.push_back(threshold(second, first, highest, lowest));
}

// A pair that is not ahead at some t is not ahead later. So the likely pairs give a first t, and
// only the means whose reaches do not then overlap all others can raise it.
double PairSampler::threshold(int first, int second, int highest, int lowest) {
  double t = 0;
  const auto pass = [&](int high, int low) {
    const double lead = held_[high] - held_[low];
    const double gain = errors_(low, high) - (slopes_[high] - slopes_[low]);
    if (lead > t * gain && (high != first || low != second)) t = lead / gain;
  };
  pass(highest, lowest);
  pass(first, lowest);
  pass(highest, second);
  const double start = t;
  const ConstValues held(held_.data(), size_);
  const ConstValues slopes(slopes_.data(), size_);
  const ConstValues reaches(reaches_.data(), size_);
  const auto bottoms = held + start * (slopes - reaches);
  const auto tops = held + start * (slopes + reaches);
  const double highest_bottom = bottoms.maxCoeff();
  const double lowest_top = tops.minCoeff();
  lows_.clear();
  for (int low = 0; low < size_; ++low) {
    if (tops[low] < highest_bottom) lows_.push_back(low);
  }
  for (int high = 0; high < size_; ++high) {
    if (bottoms[high] <= lowest_top) continue;
    for (const int low : lows_) pass(high, low);
  }
  return t;
}

}  // namespace exactcomp::maxt
