#include "rank/several/roughness.h"

#include <algorithm>
#include <cmath>

#include "rank/model/merged_groups.h"
#include "rank/several/unequal_sizes.h"

namespace exactcomp {

namespace {

// Lattices are sought between these spans. Coarser ones show in the moments; a finer one is
// assumed.
constexpr double kCoarsest = 1.5, kFinest = 2e-3, kFinestQuickly = 2e-2;

// Scores within this share of a period are merged, which changes no peak.
constexpr double kMergedShare = 1.0 / 16;

// The steps for finding peaks: under the null hypothesis, and for one sample under a tilt.
constexpr double kMostSteps = 3e7, kMostTiltedSteps = 3e5;

constexpr double kNegligibleStrength = 1e-6, kNegligibleVariance = 1e-12;

// The number of lattice points on a sphere may be this many times its average.
constexpr double kUnevenAtoms = 3;

// Lumps below this distance, or this error in a log, are not worth a closer look.
constexpr double kHarmlessDistance = 1e-4, kHarmlessQuickly = 1e-2, kHarmlessError = 1e-3;

// One observation's score, averaged over the blocks, for periods down to the `finest`.
Summands one_observation(const Statistic& statistic, double finest) {
  double observations = 0;
  for (const Block& block : statistic.design().blocks()) observations += block.population();
  Summands summands;
  for (const Block& block : statistic.design().blocks()) {
    const double population = block.population();
    for (const Group& group : merged_runs(block.groups, kMergedShare * finest).groups)
      summands.add(point_of(group), group.size / population);
    summands.end_kind(population / observations);
  }
  return summands;
}

double squares(const Block& block, const Point& weights) {
  double sum = 0;
  for (const Group& group : block.groups)
    sum += group.size * std::pow(inner(weights, point_of(group)), 2);
  return sum;
}

// The scores themselves. Two scores with few values may also be lumpy together, since one
// combination takes two neighbouring values for one.
std::vector<Point> lumpy_combinations(const Statistic& statistic) {
  if (statistic.scores() == 1) return {{1, 0}};
  std::vector<Point> combinations = {{1, 0}, {0, 1}};
  const Block& block = statistic.design().blocks().front();
  const std::vector<Group>& groups = block.groups;
  constexpr std::size_t kFewValues = 8;
  if (groups.size() > kFewValues) return combinations;
  for (const Point& side : {point_of(groups[1]) - point_of(groups[0]),
                            point_of(groups.back()) - point_of(groups.rbegin()[1])}) {
    const Point across = (1 / length(side)) * Point{side.y, -side.x};
    const double variance = squares(block, across) / (block.population() - 1);
    if (variance > kNegligibleVariance) combinations.push_back((1 / std::sqrt(variance)) * across);
  }
  return combinations;
}

// Of each sample's sum: about its number of observations.
std::vector<double> sum_variances(const Statistic& statistic, const Point& weights) {
  std::vector<double> variances(statistic.samples());
  for (const Block& block : statistic.design().blocks()) {
    const double population = block.population(),
                 variance = squares(block, weights) / (population - 1);
    for (const Cell& cell : block.cells) {
      variances[cell.sample] += variance * cell.size * (1 - cell.size / population);
    }
  }
  return variances;
}

// The mean distance from an observation's scores to the farther of the next ones. No span is
// much coarser.
double usual_gap(const Statistic& statistic) {
  double gaps = 0, observations = 0;
  for (const Block& block : statistic.design().blocks()) {
    const std::vector<Group>& groups = block.groups;
    double before = 0;
    for (std::size_t g = 0; g < groups.size(); ++g) {
      const double after =
          g + 1 < groups.size() ? length(point_of(groups[g + 1]) - point_of(groups[g])) : 0;
      gaps += groups[g].size * std::max(before, after);
      before = after;
    }
    observations += block.population();
  }
  return gaps / observations;
}

}  // namespace

void Roughness::find_lattices() {
  if (!axes_.empty()) return;
  axes_ = lumpy_combinations(statistic_);
  usual_gap_ = usual_gap(statistic_);
  for (const Point& axis : axes_) {
    std::vector<double> variances = sum_variances(statistic_, axis);
    std::sort(variances.begin(), variances.end());
    variances.erase(variances.begin(), std::upper_bound(variances.begin(), variances.end(), 0));
    if (variances.empty()) continue;
    const double finest =
        (detail_ == Detail::kQuick ? kFinestQuickly : kFinest) * std::sqrt(variances.front());
    const Summands observation = one_observation(statistic_, finest / length(axis));
    add_lattices(peaks(observation, axis, finest, kMostSteps), variances);
    find_core(observation, axis, variances);
  }
}

std::vector<Peak> Roughness::peaks(const Summands& summands, const Point& axis, double finest,
                                   double steps) const {
  std::vector<Peak> found =
      find_peaks(summands, axis, finest, steps / static_cast<double>(axes_.size()));
  found.back().period = std::min(found.back().period, length(axis) * usual_gap_);
  return found;
}

// Beside an outlier the other scores are close together, and a sum has a narrow core. Its
// characteristic function then has no peak, but is still high past the periods that moments can
// show. For round(rlnorm(106)) in groups of 3, 3, 10, 10 and 80 that moves the tail by 4%.
void Roughness::find_core(const Summands& observation, const Point& axis,
                          const std::vector<double>& variances) {
  constexpr double kFinestShown = 1;    // in standard deviations of the sum
  constexpr double kShareOfPeak = 0.5;  // counts stay within about half of this estimate
  for (auto own = variances.begin(); own != variances.end();
       own = std::upper_bound(own, variances.end(), 2 * *own)) {
    const double period = kFinestShown * std::sqrt(*own);
    const double strength = kShareOfPeak * std::exp(-*own * least_decay(observation, axis, period));
    if (strength > core_.strength) core_ = {kFinestShown, strength, 1, period};
  }
}

// Samples within a factor of 2 in variance are taken for the smallest of them.
void Roughness::add_lattices(const std::vector<Peak>& peaks, const std::vector<double>& variances) {
  for (auto first = variances.begin(); first != variances.end();) {
    const double variance = *first;
    first = std::upper_bound(first, variances.end(), 2 * variance);
    const double dimensions = statistic_.scores() * static_cast<double>(first - variances.begin());
    double strongest = kNegligibleStrength;
    for (const Peak& peak : peaks) {
      const Lattice lattice{peak.period / std::sqrt(variance), std::exp(-variance * peak.decay),
                            dimensions, peak.period};
      if (lattice.strength <= strongest) continue;
      if (lattice.span > kCoarsest && &peak != &peaks.back()) continue;
      strongest = lattice.strength;
      lattices_.push_back(lattice);
    }
  }
}

// On a lattice of span g in equal samples, the statistic takes values 2 g^2 apart, so an inclusive
// tail is off by g^2. In the plane, the error in the number of points within a circle grows besides
// as the root of its radius. Each dimension that is smooth damps all this, as a Bessel function
// damps a wave averaged over a sphere.
double Roughness::Lattice::distance(double t, double freedom) const {
  constexpr double kLatticeDimensions = 3;
  const double across = std::max(std::sqrt(t), span) / span;
  const double growth = std::pow(across, std::max(kLatticeDimensions - freedom, 0.0) / 2);
  const double smooth = std::max(freedom - std::max(dimensions, kLatticeDimensions), 0.0);
  const double damping = std::min(1.0, std::max(1.0, freedom / (2 * std::exp(1))) / (kPi * across));
  return kUnevenAtoms * span * span * strength * growth * std::pow(damping, smooth / 2);
}

double Roughness::at(double t) {
  find_lattices();
  const double harmless = detail_ == Detail::kQuick ? kHarmlessQuickly : kHarmlessDistance;
  double distance = core_.distance(t, statistic_.degrees_of_freedom());
  for (const Lattice& lattice : lattices_) {
    double own = lattice.distance(t, statistic_.degrees_of_freedom());
    if (own > std::max(distance, harmless)) {
      const auto [known, is_new] = with_unequal_sizes_.try_emplace(lattice.period);
      if (is_new) known->second = distance_with_unequal_sizes(statistic_, lattice.period, harmless);
      own = std::min(own, lattice.strength * known->second);
    }
    distance = std::max(distance, own);
  }
  return distance;
}

double Roughness::far_out(double t) {
  find_lattices();
  double distance = 0;
  for (const Lattice& lattice : lattices_) {
    if (lattice.dimensions > statistic_.scores())
      distance = std::max(distance, lattice.distance(t, statistic_.degrees_of_freedom()));
  }
  return distance;
}

// Over one period the density falls by the factor exp(-step). The border's curve damps that in each
// other dimension, as the characteristic function of chi-squared does.
double Roughness::along_border(const Summands& sum, const Point& tilt, double freedom,
                               double curvature) {
  find_lattices();
  const double others = statistic_.degrees_of_freedom() - 1;
  const auto at_full_height = [&](double step) {
    return std::pow(step / std::hypot(step, 2 * kPi * curvature), others / 2) * step / 2;
  };
  // The other samples' sizes hold the sum too closely for it to reach a coarser span. But where
  // the sums are all but fixed, the tail is a few atoms, and any lattice tells.
  const double longest_step = freedom > others + 1 ? kCoarsest * std::sqrt(freedom) : kInfinity;
  double least_step = 2 * kPi, error = 0;
  while (at_full_height(least_step) > kHarmlessError) least_step /= 2;
  for (const Point& axis : axes_) {
    const double slope = std::abs(inner(tilt, axis)) / inner(axis, axis);
    if (slope == 0) continue;
    for (const Peak& peak : peaks(sum, axis, least_step / slope, kMostTiltedSteps)) {
      const double step = slope * peak.period;
      if (step <= longest_step)
        error = std::max(error, std::exp(-peak.decay) * at_full_height(step));
    }
  }
  return error;
}

}  // namespace exactcomp
