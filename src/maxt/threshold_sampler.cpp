#include "maxt/threshold_sampler.h"

#define EIGEN_DONT_PARALLELIZE
#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>

#include "maxt/normal_tails.h"
#include "numeric/log_space.h"
#include "numeric/rmath.h"

namespace exactcomp::maxt {
namespace {

constexpr std::uint64_t kSeed = 1;

// As many draws as the processor's registers hold.
constexpr int kWidth = 8;
using Lanes = Eigen::Array<double, kWidth, 1>;

// The triangular factor is applied to this many variables at a time, which skips its zeros.
constexpr int kPanel = 64;

// A draw visits enough variables for about this many to have passed their threshold at the median.
constexpr double kVisitsThatCount = 8;

// Mixing is repeated until the visits cost this many times the draws, or the mixes tell little new.
constexpr double kVisitsToDraws = 2;
constexpr double kMostMixes = 16;
constexpr double kRankPerMix = 6;

// Many variables in few dimensions have near neighbours, and are the largest only where the part
// that is held is very short. Its length is then integrated out, and few visits to a draw suffice.
constexpr int kLeastRadialSize = 64;
constexpr int kVariablesPerRank = 8;
constexpr int kRadii = 32;
constexpr int kRadialVisits = 2;

Dense reciprocals(const Dense& correlation, const std::vector<int>& order, double sign) {
  const int size = correlation.rows();
  Dense result(size, size);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) result(i, j) = 1 / (1 + sign * correlation(order[i], order[j]));
  }
  return result;
}

// Widens [low, high] to hold (Z_j - own) * scale[j] for the variables j from `from` to before `to`.
template <int Stride>
void widen(const double* draws, const Lanes& own, const double* scale, int from, int to, Lanes& low,
           Lanes& high) {
  Lanes least = low;
  Lanes most = high;
  const Lanes origin = own;  // NOLINT(performance-unnecessary-copy-initialization): for registers
  for (int j = from; j < to; ++j) {
    const Lanes gap = (Lanes::Map(draws + j * Stride) - origin) * scale[j];
    least = least.min(gap);
    most = most.max(gap);
  }
  low = least;
  high = most;
}

}  // namespace

ThresholdSampler::ThresholdSampler(const Dense& correlation, bool two_sided)
    : root_(correlation_root(correlation)),
      two_sided_(two_sided),
      to_same_(reciprocals(correlation, root_.order, -1)),
      to_opposite_(two_sided ? reciprocals(correlation, root_.order, 1) : Dense()),
      stream_(kSeed),
      normals_(kDraws, root_.factor.rows()),
      draws_(kDraws, correlation.rows()),
      radial_(normals_.columns() > 1 &&
              correlation.rows() >=
                  std::max(kLeastRadialSize, kVariablesPerRank * normals_.columns())),
      visited_(radial_ ? kRadialVisits : variables_to_visit()),
      mixes_(radial_ ? 1
                     : static_cast<int>(
                           std::ceil(std::min({kVisitsToDraws * drawing_steps() / visiting_steps(),
                                               kMostMixes, normals_.columns() / kRankPerMix})))) {}

// At the median of the largest, half of one variable's worth of the expected exceedances counts.
int ThresholdSampler::variables_to_visit() {
  draw();
  const int size = draws_.columns();
  std::array<double, kDraws> largest{};
  for (int j = 0; j < size; ++j) {
    for (int d = 0; d < kDraws; ++d) {
      largest[d] = std::max(largest[d], two_sided_ ? std::abs(draws_(d, j)) : draws_(d, j));
    }
  }
  std::sort(largest.begin(), largest.end());
  const double exceedances = (two_sided_ ? 2 : 1) * size * normal_upper(largest[kDraws / 2]);
  return std::min(size, static_cast<int>(kVisitsThatCount * std::max(2 * exceedances, 1.0)));
}

double ThresholdSampler::drawing_steps() const {
  return normals_.columns() * (20 + 0.07 * draws_.columns());
}

double ThresholdSampler::visiting_steps() const {
  return draws_.columns() * (2 + 0.2 * visited_ * (two_sided_ ? 2 : 1)) +
         10 * visited_ * (radial_ ? kRadii : 1);
}

void ThresholdSampler::draw() {
  const int rank = normals_.columns();
  const int size = draws_.columns();
  std::generate_n(normals_.column(0), kDraws * rank,
                  [this] { return Rf_qnorm5(stream_.uniform(), 0, 1, 1, 0); });
  const Eigen::Map<const Eigen::MatrixXd> factor(root_.factor.column(0), rank, size);
  for (int first = 0; first < size; first += kPanel) {
    const int count = std::min(kPanel, size - first);
    const int depth = std::min(rank, first + count);
    Eigen::MatrixXd::Map(draws_.column(first), kDraws, count).noalias() =
        Eigen::MatrixXd::Map(normals_.column(0), kDraws, depth) *
        factor.block(0, first, depth, count);
  }
}

// Random signs, then Hadamard's transform, across the draws. That is orthogonal, so it gives as
// many new draws of the same law, at far less cost.
void ThresholdSampler::mix() {
  Eigen::Array<double, kDraws, 1> signs;
  for (int d = 0; d < kDraws; ++d) signs[d] = (stream_.index(2) == 0 ? 1 : -1) / std::sqrt(kDraws);
  using Half = Eigen::Array<double, kDraws / 2, 1>;
  for (int j = 0; j < draws_.columns(); ++j) {
    auto values = Eigen::Array<double, kDraws, 1>::Map(draws_.column(j));
    values *= signs;
    for (int span = 1; span < kDraws; span *= 2) {
      const Half even = Half::Map(values.data(), Eigen::InnerStride<2>());
      const Half odd = Half::Map(values.data() + 1, Eigen::InnerStride<2>());
      values << even + odd, even - odd;
    }
  }
}

// As Z_i grows by t, Z_j grows by t * correlation, so Z_i passes it at t = (Z_j - Z_i) /
// (1 - correlation). It passes -Z_j at t = -(Z_j + Z_i) / (1 + correlation).
void ThresholdSampler::add_thresholds(int variable, int first_draw) {
  const int size = draws_.columns();
  const double* draws = draws_.column(0) + first_draw;
  const Lanes own = Lanes::Map(draws_.column(variable) + first_draw);
  Lanes low = Lanes::Constant(kInfinity);
  Lanes high = -low;
  if (two_sided_) {
    widen<kDraws>(draws, -own, to_opposite_.column(variable), 0, size, low, high);
    const Lanes lowest = -high;
    high = -low;
    low = lowest;
  }
  widen<kDraws>(draws, own, to_same_.column(variable), 0, variable, low, high);
  widen<kDraws>(draws, own, to_same_.column(variable), variable + 1, size, low, high);
  high = own + high;
  low = -own - low;
  if (radial_) {
    const auto normals = Eigen::MatrixXd::Map(normals_.column(0), kDraws, normals_.columns());
    const Lanes squares = normals.middleRows<kWidth>(first_draw).rowwise().squaredNorm();
    const Lanes length = (squares - own.square()).max(kTiny).sqrt();
    high /= length;
    low /= length;
  }
  batch_.thresholds.insert(batch_.thresholds.end(), high.data(), high.data() + kWidth);
  batch_.thresholds.insert(batch_.thresholds.end(), low.data(), low.data() + kWidth);
}

// One variable is visited in each of `visited_` equal stretches.
const Batch& ThresholdSampler::next_batch() {
  const std::size_t size = draws_.columns();
  const double weight = 0.5 * draws_.columns() / visited_;
  batch_.scales = {{1, weight}};
  if (radial_) {
    batch_.scales = length_scales(normals_.columns() - 1, kRadii, size, weight, stream_.uniform());
  }
  batch_.thresholds.clear();
  draw();
  for (int round = 0; round < mixes_; ++round) {
    if (round > 0) mix();
    for (std::size_t stretch = 0; stretch < static_cast<std::size_t>(visited_); ++stretch) {
      for (int first = 0; first < kDraws; first += kWidth) {
        add_thresholds(static_cast<int>((stretch * size + stream_.index(size)) / visited_), first);
      }
    }
  }
  return batch_;
}

}  // namespace exactcomp::maxt
