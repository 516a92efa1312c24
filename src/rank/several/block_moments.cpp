#include "rank/several/block_moments.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/random_stream.h"
#include "numeric/rmath.h"
#include "numeric/runtime.h"
#include "rank/several/projection.h"

namespace exactcomp {

namespace {

constexpr int kOrder = kDegree / 2, kBatches = 16;

// There are as many directions as this many steps allow, within these bounds for each batch.
constexpr double kUsualSteps = 4e7;
constexpr double kFewestDirections = 4, kMostDirections = 256;
constexpr double kStepsPerNormal = 30;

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
  const double steps = kStepsPerNormal * k + (statistic.form(0).is_diagonal() ? 0 : k * k);
  return steps + steps_to_project(kinds);
}

int directions_per_batch(double steps) {
  return static_cast<int>(
      std::clamp(kUsualSteps / kBatches / steps, kFewestDirections, kMostDirections));
}

// The cumulant generating function along each direction.
std::vector<PowerSeries> cumulants(const std::vector<BlockKind>& kinds,
                                   const std::vector<std::vector<double>>& directions) {
  std::vector<PowerSeries> sums(directions.size());
  std::vector<std::vector<double>> slots(directions.size());
  InterruptPoll poll;
  for (const BlockKind& kind : kinds) {
    const std::vector<double> factors = score_factors(*kind.block);
    for (std::size_t d = 0; d < directions.size(); ++d) {
      if (kind.new_pattern) slots[d] = slot_products(*kind.block, directions[d]);
      const PowerSeries own = log_series(moment_generating_function(factors, slots[d]));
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
                     kStepsForFactors * static_cast<double>(kinds.size()));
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
