#include "numeric/exponential_sums.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <unsupported/Eigen/FFT>

#include "numeric/log_space.h"
#include "numeric/runtime.h"

namespace exactcomp {

// Gaussian gridding: Greengard and Lee (2004), SIAM Review 46, 443-454.
std::vector<std::complex<double>> exponential_sums(const std::vector<double>& angles,
                                                   const std::vector<double>& weights, int count) {
  constexpr int kReach = 14;
  constexpr double kSharpness = 0.75 * kPi / kReach;
  int cells = 64;
  while (cells < 4 * count) cells *= 2;

  std::array<double, 2 * kReach + 1> bell{};
  for (int k = -kReach; k <= kReach; ++k) bell[k + kReach] = std::exp(-kSharpness * k * k);
  std::vector<double> grid(cells);
  InterruptPoll poll;
  for (std::size_t g = 0; g < angles.size(); ++g) {
    const double turns = angles[g] / (2 * kPi);
    const double position = (turns - std::floor(turns)) * cells;
    const int nearest = static_cast<int>(std::lround(position));
    const double offset = position - nearest;
    const double ratio = std::exp(2 * kSharpness * offset);
    double height = weights[g] * std::exp(-kSharpness * offset * (offset + 2 * kReach));
    for (int k = 0; k <= 2 * kReach; ++k, height *= ratio) {
      grid[(nearest + cells + k - kReach) & (cells - 1)] += height * bell[k];
    }
    poll.advance(60);
  }

  std::vector<std::complex<double>> sums;
  Eigen::FFT<double> fft;
  fft.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  fft.fwd(sums, grid);
  sums.resize(count);
  for (int j = 0; j < count; ++j) {
    const double frequency = kPi * j / cells;
    sums[j] = std::conj(sums[j]) * std::sqrt(kSharpness / kPi) *
              std::exp(frequency * frequency / kSharpness);
  }
  return sums;
}

struct PeakMeter::Tables : Eigen::FFT<double> {};

double PeakMeter::highest(std::vector<double> weights) {
  // With twice as many angles as terms, one has this share of a peak of evenly spread weights.
  constexpr double kLeastSeen = 0.9;
  if (!tables_) tables_ = std::make_shared<Tables>();
  tables_->SetFlag(Tables::HalfSpectrum);
  weights.resize(std::size_t{4} << std::ilogb(weights.size()));
  std::vector<std::complex<double>> sums;
  tables_->fwd(sums, weights);
  double most = 0;
  for (const std::complex<double>& sum : sums) most = std::max(most, std::norm(sum));
  return std::sqrt(most) / kLeastSeen;
}

}  // namespace exactcomp
