#include "rank/several/roughness.h"

#include <algorithm>
#include <cmath>

#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"

namespace exactcomp {

namespace {

// Grains are sought between these sizes. Coarser ones show in the moments; a finer one is assumed.
constexpr double kCoarsest = 1.5, kFinest = 2e-3;

constexpr double kStepsPerGroup = 2, kStepsPerBlock = 15, kNegligibleStrength = 1e-6;

// -log |characteristic function| of one observation's score, averaged over the blocks, at 0, step,
// 2 step and so on.
std::vector<double> decay(const Design& design, int score, double step, int points) {
  std::vector<double> scores, shares;
  double observations = 0;
  for (const Block& block : design.blocks()) {
    const double population = block.population();
    observations += population;
    for (const Group& group : block.groups) {
      scores.push_back(group.*kScores[score]);
      shares.push_back(group.size / population);
    }
  }
  const ComplexVector turns = phasors(scores, step);
  ComplexVector now = turns;
  std::vector<double> decays(points + 1);
  for (int i = 1; i <= points; ++i, multiply(now, turns, now)) {
    std::size_t at = 0;
    for (const Block& block : design.blocks()) {
      const std::size_t count = block.groups.size();
      const double re = dot(&now.re[at], &shares[at], count),
                   im = dot(&now.im[at], &shares[at], count);
      decays[i] -= block.population() / observations * std::log(re * re + im * im + kEpsilon) / 2;
      at += count;
    }
    if (i % 16 == 0) check_interrupt();
  }
  return decays;
}

// Of each sample's sum, ascending: about its number of observations.
std::vector<double> sum_variances(const Design& design, int score) {
  std::vector<double> variances(design.samples());
  for (const Block& block : design.blocks()) {
    const double population = block.population(),
                 variance = block.squares(score) / (population - 1);
    for (const Cell& cell : block.cells) {
      variances[cell.sample] += variance * cell.size * (1 - cell.size / population);
    }
  }
  std::sort(variances.begin(), variances.end());
  variances.erase(variances.begin(), std::upper_bound(variances.begin(), variances.end(), 0));
  return variances;
}

}  // namespace

Roughness::Roughness(const Design& design) : freedom_(design.degrees_of_freedom()) {
  for (int s = 0; s < design.scores(); ++s) add_grains(design, s);
}

void Roughness::add_grains(const Design& design, int score) {
  const std::vector<double> variances = sum_variances(design, score);
  double steps = 0, squares = 0, fourths = 0;
  for (const Block& block : design.blocks()) {
    steps += kStepsPerBlock + kStepsPerGroup * static_cast<double>(block.groups.size());
    for (const Group& group : block.groups) {
      const double square = group.*kScores[score] * (group.*kScores[score]);
      squares += group.size * square;
      fourths += group.size * square * square;
    }
  }
  // Half a radian for the scores that carry the variance.
  const double step = std::sqrt(squares / fourths) / 2;
  const double wanted = 2 * kPi / (kFinest * std::sqrt(variances.front()) * step);
  constexpr double kFewestPoints = 16, kMostPoints = 4096;
  const int points = static_cast<int>(std::clamp(
      std::min(wanted, kMostSteps / design.scores() / steps), kFewestPoints, kMostPoints));
  const std::vector<double> decays = decay(design, score, step, points);

  // The last stands for the grains that are too fine to have been seen.
  std::vector<std::pair<double, double>> peaks;
  for (int i = 1; i < points; ++i) {
    const double before = decays[i - 1] - decays[i], after = decays[i + 1] - decays[i];
    if (before <= 0 || after < 0) continue;
    constexpr double kParabolaError = 0.03;  // of its curvature
    const double dip = (before - after) * (before - after) / (8 * (before + after));
    peaks.emplace_back(i * step,
                       std::max(decays[i] - dip - kParabolaError * (before + after), 0.0));
  }
  peaks.emplace_back(points * step, 0);

  // Samples within a factor of 2 in variance are taken for the smallest of them.
  for (auto first = variances.begin(); first != variances.end();) {
    const double variance = *first;
    first = std::upper_bound(first, variances.end(), 2 * variance);
    const double dimensions = design.scores() * static_cast<double>(first - variances.begin());
    double strongest = kNegligibleStrength;
    for (const auto& [frequency, least_decay] : peaks) {
      const Grain grain{2 * kPi / (frequency * std::sqrt(variance)),
                        std::exp(-variance * least_decay), dimensions};
      if (grain.strength <= strongest) continue;
      if (grain.size > kCoarsest && frequency < points * step) continue;
      strongest = grain.strength;
      grains_.push_back(grain);
    }
  }
}

// On a lattice of grain g in equal samples, the statistic takes values 2 g^2 apart, so an inclusive
// tail is off by g^2; the number of lattice points on a sphere may be three times its average. In
// the plane, the error in the number within a circle grows besides as the root of its radius. Each
// dimension that is smooth damps all this, as a Bessel function damps a wave averaged over a
// sphere.
double Roughness::at(double statistic) const {
  constexpr double kUnevenAtoms = 3, kLatticeDimensions = 3;
  double distance = 0;
  for (const Grain& grain : grains_) {
    const double radius = std::max(std::sqrt(statistic), grain.size), across = radius / grain.size;
    const double growth = std::pow(across, std::max(kLatticeDimensions - freedom_, 0.0) / 2);
    const double smooth = std::max(freedom_ - std::max(grain.dimensions, kLatticeDimensions), 0.0);
    const double damping =
        std::min(1.0, std::max(1.0, freedom_ / (2 * std::exp(1))) / (kPi * across));
    distance = std::max(distance, kUnevenAtoms * grain.size * grain.size * grain.strength * growth *
                                      std::pow(damping, smooth / 2));
  }
  return distance;
}

}  // namespace exactcomp
