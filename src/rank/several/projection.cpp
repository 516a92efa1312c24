#include "rank/several/projection.h"

#include <algorithm>
#include <numeric>

#include "numeric/vector_kernels.h"
#include "rank/several/moments.h"

namespace exactcomp {

namespace {

// A block's moments are polynomials in the power sums of the direction over its slots. Those are
// centred, so only the partitions without a part of 1 stand for products of them.
struct Products {
  Products() {
    for (const Partitions::Term& term : partitions.terms()) {
      places.push_back(static_cast<int>(powers.size()));
      if (term.degree() > 0 && term.part == 0) continue;  // that is its least part
      powers.push_back(term.part + 1);
      rests.push_back(places[term.rest]);
      ++starts[term.degree() + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
  }

  Partitions partitions{1, kDegree};
  std::vector<std::vector<Partitions::Monomial>> sums = partitions.distinct_sums();
  std::vector<int> places;         // of the partitions, among the products
  std::vector<int> powers, rests;  // a product is one power sum times an earlier product
  std::array<std::size_t, kDegree + 2> starts = {};  // of those of each degree
};

const Products& products() {
  static const Products all;
  return all;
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

std::vector<double> slot_products(const Block& block, const std::vector<double>& direction) {
  const double population = block.population();
  double mean = 0;
  for (const Cell& cell : block.cells) mean += cell.size * direction[cell.sample] / population;
  PowerSeries sums = {};
  for (const Cell& cell : block.cells) {
    const double value = direction[cell.sample] - mean;
    double power = cell.size;
    for (int n = 1; n <= kDegree; ++n) sums[n] += power *= value;
  }
  const Products& all = products();
  std::vector<double> values(all.powers.size(), 1);
  for (std::size_t i = 1; i < values.size(); ++i)
    values[i] = sums[all.powers[i]] * values[all.rests[i]];
  return values;
}

// What multiplies those in the moment generating function of the block's linear statistic.
std::vector<double> score_factors(const Block& block) {
  const Products& all = products();
  const std::vector<double> means =
      all.partitions.distinct_means(power_sums(block.groups, all.partitions), block.population());
  PowerSeries factorials = {1};
  for (int n = 1; n <= kDegree; ++n) factorials[n] = factorials[n - 1] * n;
  std::vector<double> factors(all.powers.size());
  for (std::size_t i = 0; i < means.size(); ++i) {
    if (means[i] == 0) continue;
    const Partitions::Term& term = all.partitions.terms()[i];
    const double factor = means[i] * term.ways / factorials[term.degree()];
    for (const auto& [product, coefficient] : all.sums[i])
      factors[all.places[product]] += factor * coefficient;
  }
  return factors;
}

PowerSeries moment_generating_function(const std::vector<double>& factors,
                                       const std::vector<double>& slots) {
  const auto& starts = products().starts;
  PowerSeries series = {1};
  for (int n = 2; n <= kDegree; ++n)
    series[n] = dot(&factors[starts[n]], &slots[starts[n]], starts[n + 1] - starts[n]);
  return series;
}

double steps_to_project(const std::vector<BlockKind>& kinds) {
  constexpr double kStepsPerCell = 20;
  double steps = 0;
  for (const BlockKind& kind : kinds) {
    const auto cells = static_cast<double>(kind.block->cells.size());
    steps += kStepsPerKind + (kind.new_pattern ? kStepsPerPattern + kStepsPerCell * cells : 0);
  }
  return steps;
}

}  // namespace exactcomp
