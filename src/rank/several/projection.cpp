#include "rank/several/projection.h"

#include <algorithm>
#include <numeric>

#include "numeric/vector_kernels.h"
#include "rank/several/moments.h"

namespace exactcomp {

namespace {

const Partitions& partitions() {
  static const Partitions all(1, kDegree);
  return all;
}

// Where the partitions of each degree begin.
std::array<std::size_t, kDegree + 2> degree_starts() {
  std::array<std::size_t, kDegree + 2> starts = {};
  for (const Partitions::Term& term : partitions().terms()) ++starts[term.degree() + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

bool same_cells(const Block& a, const Block& b) {
  return std::equal(a.cells.begin(), a.cells.end(), b.cells.begin(), b.cells.end(),
                    [](auto& x, auto& y) { return x.sample == y.sample && x.size == y.size; });
}

bool same_groups(const Block& a, const Block& b) {
  return std::equal(a.groups.begin(), a.groups.end(), b.groups.begin(), b.groups.end(),
                    [](auto& x, auto& y) { return x.score == y.score && x.size == y.size; });
}

}  // namespace

std::vector<BlockKind> kinds_of(const Design& design) {
  std::vector<BlockKind> kinds;
  for (const Block& block : design.blocks()) {
    const bool new_pattern = kinds.empty() || !same_cells(*kinds.back().block, block);
    if (new_pattern || !same_groups(*kinds.back().block, block))
      kinds.push_back({&block, 0, new_pattern});
    ++kinds.back().copies;
  }
  return kinds;
}

PowerSeries log_series(const PowerSeries& a) {
  PowerSeries b = {};
  for (int n = 1; n <= kDegree; ++n) {
    for (int i = 1; i < n; ++i) b[n] -= i * b[i] * a[n - i];
    b[n] = a[n] + b[n] / n;
  }
  return b;
}

// The distinct means of the direction's coefficients over the slots of the block.
std::vector<double> slot_means(const Block& block, const std::vector<double>& direction) {
  const double population = block.population();
  double mean = 0;
  for (const Cell& cell : block.cells) mean += cell.size * direction[cell.sample] / population;
  std::vector<Group> slots;
  for (const Cell& cell : block.cells) slots.push_back({direction[cell.sample] - mean, cell.size});
  return partitions().distinct_means(power_sums(slots, partitions()), population);
}

// What multiplies those in the moment generating function of the block's linear statistic.
std::vector<double> score_factors(const Block& block) {
  const double population = block.population();
  std::vector<double> factors =
      partitions().distinct_means(power_sums(block.groups, partitions()), population);
  PowerSeries choices = {1}, factorials = {1};
  for (int n = 1; n <= kDegree; ++n) {
    choices[n] = choices[n - 1] * std::max(population - n + 1, 0.0);
    factorials[n] = factorials[n - 1] * n;
  }
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const Partitions::Term& term = partitions().terms()[i];
    factors[i] *= term.ways * choices[term.length] / factorials[term.degree()];
  }
  return factors;
}

PowerSeries moment_generating_function(const std::vector<double>& factors,
                                       const std::vector<double>& slots) {
  static const auto starts = degree_starts();
  PowerSeries series;
  for (int n = 0; n <= kDegree; ++n)
    series[n] = dot(&factors[starts[n]], &slots[starts[n]], starts[n + 1] - starts[n]);
  return series;
}

double steps_to_project(const std::vector<BlockKind>& kinds) {
  constexpr double kStepsPerCell = 40;
  double steps = 0;
  for (const BlockKind& kind : kinds) {
    const auto cells = static_cast<double>(kind.block->cells.size());
    steps += kStepsPerKind + (kind.new_pattern ? kStepsPerPattern + kStepsPerCell * cells : 0);
  }
  return steps;
}

}  // namespace exactcomp
