#include "maxt/sampled_maximum.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "maxt/normal_tails.h"
#include "numeric/runtime.h"

namespace exactcomp::maxt {
namespace {

// Thresholds are binned between these ends, where the upper tail is 1 and 1e-284 to a double.
constexpr double kLowest = -9;
constexpr double kHighest = 36;
constexpr int kBinsPerUnit = 128;
constexpr int kBins = static_cast<int>(kHighest - kLowest) * kBinsPerUnit;

// The error comes from the scatter between groups of draws, on a coarser grid of cells.
constexpr int kGroups = 64;
constexpr int kBinsPerCell = 16;
constexpr int kCells = kBins / kBinsPerCell;
constexpr double kStandardErrors = 3.5;

// An event this many times rarer than the draws may not have shown in the scatter.
constexpr double kUnseenDraws = 5;

// For the binning, and for variables that were merged as all but equal.
constexpr double kLeastError = 2e-4;

// A lower tail that the draws did not reach is not 0. Below this, it is that of independent
// variables, which is well within the error.
constexpr double kUnreachedTail = 1e-9;

using CellCounts = std::vector<double>;

double cell_edge(double cell) { return kLowest + cell * kBinsPerCell / kBinsPerUnit; }

// The draws give a total chance near 1. The gap is closed where the upper tail is large, which
// lowers the variance there and leaves small tails alone.
double closing_share(double upper, double total) { return std::pow(upper / total, 2); }

// The relative error of the upper tail at the lower edge of each cell. A group's counts, times
// `scale`, are means for a draw.
std::vector<double> cell_errors(const std::vector<CellCounts>& groups, double scale, double draws) {
  std::vector<double> below(kGroups);
  std::vector<double> beyond(kGroups);
  std::vector<std::vector<double>> tails(kCells, below);
  for (int g = 0; g < kGroups; ++g) {
    below[g] = std::accumulate(groups[g].begin(), groups[g].begin() + kCells, 0.0);
  }
  for (int cell = kCells - 1; cell >= 0; --cell) {
    const double at_centre = scale * normal_upper(cell_edge(cell + 0.5));
    const double at_edge = scale * normal_upper(cell_edge(cell));
    for (int g = 0; g < kGroups; ++g) {
      below[g] -= groups[g][cell];
      beyond[g] += groups[g][cell] * at_centre;
      tails[cell][g] = below[g] * at_edge + beyond[g];
    }
  }
  const auto mean = [](const auto& x) {
    return std::accumulate(x.begin(), x.end(), 0.0) / kGroups;
  };
  const double total = mean(tails[0]);
  std::vector<double> errors(kCells);
  for (int cell = 0; cell < kCells; ++cell) {
    const double upper = mean(tails[cell]);
    const double share = closing_share(upper, total);
    double squares = 0;
    for (int g = 0; g < kGroups; ++g) {
      const double deviation = (tails[cell][g] - upper - share * (tails[0][g] - total)) / upper;
      squares += deviation * deviation;
    }
    errors[cell] = kStandardErrors * std::sqrt(squares / (kGroups * (kGroups - 1))) +
                   kUnseenDraws / draws + kLeastError;
  }
  return errors;
}

}  // namespace

SampledMaximum::SampledMaximum(Sampler& sampler, double dimension, bool two_sided,
                               const SamplingGoal& goal)
    : NormalMaximum(dimension, two_sided) {
  // One more bin and cell take what lies beyond.
  std::vector<double> counts(kBins + 1);
  std::vector<double> sums(kBins + 1);
  std::vector<CellCounts> groups(kGroups, CellCounts(kCells + 1));
  InterruptPoll poll;
  for (int rounds = 1, next_look = 1;; ++rounds) {
    for (CellCounts& group : groups) {
      poll.advance(sampler.steps());
      const Batch& batch = sampler.next_batch();
      for (const Batch::Scale& scale : batch.scales) {
        const double weight = scale.weight * (two_sided ? 2 : 1);  // it can leave on either side
        for (const double threshold : batch.thresholds) {
          const double kept = std::clamp(threshold * scale.factor, kLowest, kHighest);
          const int bin = static_cast<int>((kept - kLowest) * kBinsPerUnit);
          counts[bin] += weight;
          sums[bin] += weight * kept;
          group[bin / kBinsPerCell] += weight;
        }
      }
    }
    if (rounds < next_look) continue;
    next_look += 1 + rounds / 8;
    const double draws = static_cast<double>(rounds) * kGroups * sampler.batch_draws();
    errors_ = cell_errors(groups, kGroups / draws, draws);
    const double error = *std::max_element(errors_.begin(), errors_.end());
    const double steps = sampler.steps() * kGroups * rounds;
    if (error <= (steps < goal.cheap_steps ? goal.wanted : goal.needed) ||
        steps > goal.most_steps) {
      keep_atoms(counts, sums, draws);
      return;
    }
  }
}

void SampledMaximum::keep_atoms(const std::vector<double>& counts, const std::vector<double>& sums,
                                double draws) {
  atoms_ = {{-kInfinity, 0, 0, 0}};
  std::vector<double> tails{0};
  for (int bin = 0; bin < kBins; ++bin) {
    if (counts[bin] == 0) continue;
    const double threshold = sums[bin] / counts[bin];
    tails.push_back(counts[bin] / draws * normal_upper(threshold));
    const Atom last = atoms_.back();
    atoms_.push_back(
        {threshold, last.count_so_far + counts[bin] / draws, last.tail_so_far + tails.back(), 0});
  }
  for (std::size_t i = atoms_.size() - 1; i > 0; --i) {
    atoms_[i - 1].tail_beyond = atoms_[i].tail_beyond + tails[i];
  }
}

double SampledMaximum::log_tail(double x, bool lower) {
  if (two_sided() && x <= 0) return lower ? -kInfinity : 0;
  if (x >= kHighest && !lower) return std::log(atoms_.back().count_so_far) + log_normal_upper(x);
  const Atom& atom = *(std::partition_point(atoms_.begin() + 1, atoms_.end(),
                                            [x](const Atom& a) { return a.threshold <= x; }) -
                       1);
  const double total = atoms_.back().tail_so_far;
  const double passed = atom.count_so_far * normal_upper(x);
  const double upper = passed + atom.tail_beyond;
  if (!lower) return std::min(std::log(upper + (1 - total) * closing_share(upper, total)), 0.0);
  // One minus that, without the subtraction.
  const double inside = (atom.tail_so_far - passed) / total * (1 + (1 - total) * upper / total);
  if (inside > kUnreachedTail) return std::min(std::log(inside), 0.0);
  const double single = two_sided() ? log_normal_within(x, 0, 1) : log_normal_upper(-x);
  return std::max(std::log(std::max(inside, 0.0)),
                  std::min(dimension() * single, std::log(kUnreachedTail)));
}

double SampledMaximum::relative_error(double x) {
  const double position =
      std::clamp((x - kLowest) * kBinsPerUnit / kBinsPerCell, 0.0, kCells - 1.0);
  const int below = std::min(static_cast<int>(position), kCells - 2);
  const double sampled =
      errors_[below] + (position - below) * (errors_[below + 1] - errors_[below]);
  if (x <= kHighest) return sampled;
  // Thresholds beyond the last bin were not placed; at most, all of them lie below x.
  return sampled +
         std::max((two_sided() ? 2 : 1) * dimension() / atoms_.back().count_so_far - 1, 0.0);
}

}  // namespace exactcomp::maxt
