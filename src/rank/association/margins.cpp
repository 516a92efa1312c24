#include "rank/association/margins.h"

#include <cmath>

#include "numeric/binomial.h"

namespace exactcomp {

namespace {

double squares(const Margin& margin) {
  const double mean = mean_score(margin);
  double sum = 0;
  for (const Group& group : margin) sum += group.size * (group.score - mean) * (group.score - mean);
  return sum;
}

}  // namespace

double population(const Margin& margin) { return tied_tuples(margin, 1); }

double mean_score(const Margin& margin) {
  Total sum;
  for (const Group& group : margin) sum.add_product(group.size, group.score);
  return sum.over(population(margin)).value();
}

double tied_tuples(const Margin& margin, int k) {
  double sum = 0;
  for (const Group& group : margin) sum += group.size < k ? 0 : falling(group.size, k);
  return sum;
}

double log_allocations(const Margin& margin) {
  double sum = 0, count = 0;
  for (const Group& group : margin) sum += log_choose(count += group.size, group.size);
  return sum;
}

double null_mean(const Margins& block, Association kind) {
  if (kind == Association::kConcordance) return 0;
  return population(block.rows) * mean_score(block.rows) * mean_score(block.columns);
}

// Kendall's variance with ties, as a sum over the pairs and triples that are not wholly tied, in
// which nothing cancels.
double null_variance(const Margins& block, Association kind) {
  const double n = population(block.rows);
  if (kind == Association::kBilinear) return squares(block.rows) * squares(block.columns) / (n - 1);
  const auto untied = [&](int k) {
    return n < k ? 0
                 : (falling(n, k) - tied_tuples(block.rows, k)) *
                       (falling(n, k) - tied_tuples(block.columns, k)) / falling(n, k);
  };
  return untied(2) / 2 + untied(3) / 9;
}

std::vector<int> sizes_of(const Margin& margin) {
  std::vector<int> sizes;
  sizes.reserve(margin.size());
  for (const Group& group : margin) sizes.push_back(group.size);
  return sizes;
}

// In an extreme table, all pairs that are tied on neither side count alike.
Total extreme_value(const Margins& block, Association kind, Side side) {
  Total sum;
  if (kind == Association::kBilinear) {
    visit_extreme(block.rows, 0, sizes_of(block.columns), side, [&](auto i, int j, int count) {
      sum = sum.plus(Total{}.plus({block.rows[i].score}, block.columns[j].score), count);
    });
    return sum;
  }
  const double half = side == Side::kUpper ? 0.5 : -0.5, n = population(block.rows);
  sum.add_product(half * n, n);
  for (const Margin* margin : {&block.rows, &block.columns}) {
    for (const Group& group : *margin) sum.add_product(-half * group.size, group.size);
  }
  visit_extreme(block.rows, 0, sizes_of(block.columns), side,
                [&](auto, int, int count) { sum.add_product(half * count, count); });
  return sum;
}

int RunningCounts::column_of(int below) const {
  const auto size = static_cast<int>(tree_.size());
  int column = 0, step = 1;
  while (2 * step < size) step *= 2;
  for (; step > 0; step /= 2) {
    if (column + step < size && tree_[column + step] <= below) below -= tree_[column += step];
  }
  return column;
}

}  // namespace exactcomp
