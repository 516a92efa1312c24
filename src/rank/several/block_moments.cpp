#include "rank/several/block_moments.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/random_stream.h"
#include "numeric/rmath.h"
#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"
#include "rank/several/block_kinds.h"

namespace exactcomp {

namespace {

constexpr int kOrder = 8, kDegree = 2 * kOrder, kBatches = 16;

// There are as many directions as this many steps allow, within these bounds for each batch.
constexpr double kUsualSteps = 4e7;
constexpr double kFewestDirections = 4, kMostDirections = 256;
constexpr double kStepsPerPattern = 5000, kStepsPerKind = 500, kStepsPerNormal = 30,
                 kStepsPerCell = 40;

// The coefficients of t^0, ..., t^kDegree.
using PowerSeries = std::array<double, kDegree + 1>;

PowerSeries log_series(const PowerSeries& a) {
  PowerSeries b = {};
  for (int n = 1; n <= kDegree; ++n) {
    for (int i = 1; i < n; ++i) b[n] -= i * b[i] * a[n - i];
    b[n] = a[n] + b[n] / n;
  }
  return b;
}

PowerSeries exp_series(const PowerSeries& b) {
  PowerSeries a = {1};
  for (int n = 1; n <= kDegree; ++n) {
    for (int i = 1; i <= n; ++i) a[n] += i * b[i] * a[n - i];
    a[n] /= n;
  }
  return a;
}

double steps_per_direction(const Statistic& statistic, const std::vector<BlockKind>& kinds) {
  const double k = statistic.samples();
  double steps = kStepsPerNormal * k + (statistic.form(0).is_diagonal() ? 0 : k * k);
  for (const BlockKind& kind : kinds) {
    const double cells = static_cast<double>(kind.block->cells.size());
    steps += kStepsPerKind + (kind.new_pattern ? kStepsPerPattern + kStepsPerCell * cells : 0);
  }
  return steps;
}

int directions_per_batch(double steps) {
  return static_cast<int>(
      std::clamp(kUsualSteps / kBatches / steps, kFewestDirections, kMostDirections));
}

// The distinct means of the direction's coefficients over the slots of the block.
std::vector<double> slot_means(const Partitions& partitions, const Block& block,
                               const std::vector<double>& direction) {
  const double population = block.population();
  double mean = 0;
  for (const Cell& cell : block.cells) mean += cell.size * direction[cell.sample] / population;
  std::vector<Group> slots;
  for (const Cell& cell : block.cells) slots.push_back({direction[cell.sample] - mean, cell.size});
  return partitions.distinct_means(power_sums(slots, partitions), population);
}

// What multiplies those in the moment generating function of the block's linear statistic.
std::vector<double> score_factors(const Partitions& partitions, const Block& block) {
  const double population = block.population();
  std::vector<double> factors =
      partitions.distinct_means(power_sums(block.groups, partitions), population);
  PowerSeries choices = {1}, factorials = {1};
  for (int n = 1; n <= kDegree; ++n) {
    choices[n] = choices[n - 1] * std::max(population - n + 1, 0.0);
    factorials[n] = factorials[n - 1] * n;
  }
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const Partitions::Term& term = partitions.terms()[i];
    factors[i] *= term.ways * choices[term.length] / factorials[term.degree()];
  }
  return factors;
}

// The cumulant generating function along each direction.
std::vector<PowerSeries> cumulants(const std::vector<BlockKind>& kinds,
                                   const std::vector<std::vector<double>>& directions) {
  static const Partitions partitions(1, kDegree);
  std::array<std::size_t, kDegree + 2> starts = {};
  for (const Partitions::Term& term : partitions.terms()) ++starts[term.degree() + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<PowerSeries> sums(directions.size());
  std::vector<std::vector<double>> slots(directions.size());
  InterruptPoll poll;
  for (const BlockKind& kind : kinds) {
    const std::vector<double> factors = score_factors(partitions, *kind.block);
    for (std::size_t d = 0; d < directions.size(); ++d) {
      if (kind.new_pattern) slots[d] = slot_means(partitions, *kind.block, directions[d]);
      PowerSeries moments;
      for (int n = 0; n <= kDegree; ++n) {
        moments[n] = dot(&factors[starts[n]], &slots[d][starts[n]], starts[n + 1] - starts[n]);
      }
      const PowerSeries own = log_series(moments);
      for (int n = 2; n <= kDegree; ++n) sums[d][n] += kind.copies * own[n];
      poll.advance(kStepsPerKind + kind.new_pattern * kStepsPerPattern);
    }
  }
  return sums;
}

}  // namespace

double block_moments_steps(const Statistic& statistic) {
  const std::vector<BlockKind> kinds = kinds_of(statistic.design());
  const double steps = steps_per_direction(statistic, kinds);
  return kBatches * (directions_per_batch(steps) * steps +
                     kStepsPerPattern * static_cast<double>(kinds.size()));
}

// In d dimensions, E Q^r = d (d + 2) ... (d + 2 r - 2) / (1 3 ... (2 r - 1)) E (u'T)^(2 r).
std::vector<Moments> block_moments(const Statistic& statistic) {
  const std::vector<BlockKind> kinds = kinds_of(statistic.design());
  const int count = directions_per_batch(steps_per_direction(statistic, kinds));
  RandomStream stream(1);
  std::vector<Moments> batches(kBatches);
  for (Moments& batch : batches) {
    std::vector<std::vector<double>> directions;
    for (std::vector<double> normals(statistic.samples());
         static_cast<int>(directions.size()) < count;) {
      for (double& normal : normals) normal = Rf_qnorm5(stream.uniform(), 0, 1, 1, 0);
      directions.push_back(statistic.form(0).correlated(normals));
    }
    batch.values.resize(kOrder + 1);
    for (const PowerSeries& along : cumulants(kinds, directions)) {
      const PowerSeries moments = exp_series(along);
      double factor = 1.0 / count;
      for (int r = 0; r <= kOrder; ++r) {
        batch.values[r] += factor * moments[2 * r];
        factor *= (statistic.degrees_of_freedom() + 2.0 * r) * (r + 1) / along[2];
      }
    }
    for (const double value : batch.values) batch.rounding.push_back(kEpsilon * value);
  }
  return batches;
}

}  // namespace exactcomp
