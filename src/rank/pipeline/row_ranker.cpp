#include "rank/pipeline/row_ranker.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "numeric/rmath.h"

namespace exactcomp {

namespace {

// Calls visit(first, last) for each run of values that are the `same`.
template <typename Same, typename Visit>
void for_each_run(std::vector<Value>& values, Same&& same, Visit&& visit) {
  Value* const end = values.data() + values.size();
  for (Value *first = values.data(), *last = first; first != end; first = last) {
    while (last != end && same(*first, *last)) ++last;
    visit(first, last);
  }
}

const auto same_block = [](const Value& a, const Value& b) { return a.block == b.block; };

int total_weight(const Value* first, const Value* last) {
  return std::accumulate(first, last, 0, [](int sum, auto& own) { return sum + own.weight; });
}

double mean_of(const Value* first, const Value* last) {
  Total sum;
  for (const Value* own = first; own != last; ++own) sum.add_product(own->weight, own->value);
  return sum.over(total_weight(first, last)).value();
}

// The values must be sorted.
double median_of(const Value* first, const Value* last) {
  double short_of_half = total_weight(first, last) / 2.0;
  while ((short_of_half -= first->weight) > 0) ++first;
  return short_of_half < 0 ? first->value : first->value / 2 + first[1].value / 2;
}

double rounded(double value, const Adjustment& adjustment) {
  return adjustment.digits < kInfinity ? Rf_fprec(value, adjustment.digits) : value;
}

}  // namespace

// Pratt (1959) ranks the zeros with the rest, and then leaves them out; Wilcoxon drops them first.
void Ranking::append(const TieGroups& block, const Scoring& scoring, Family family) {
  const bool are_pairs = family == Family::kSigned;
  int below = are_pairs && !scoring.ranks_zeros ? -block.size.front() : 0;
  const int ranked = std::accumulate(block.size.begin(), block.size.end(), below);
  for (std::size_t g = 0; g < block.size.size(); below += block.size[g++]) {
    const int number = static_cast<int>(groups.size()), size = block.size[g];
    groups.push_back({size, below, size, are_pairs && g == 0 ? 0 : ranked});
    if (block.counts.empty()) continue;
    if (block.counts[g] > 0) entries.push_back({number, 0, block.counts[g]});
    if (!are_pairs && block.counts[g] < size)
      entries.push_back({number, 1, size - block.counts[g]});
  }
  values.insert(values.end(), block.value.begin(), block.value.end());
  lengths.push_back(static_cast<int>(block.size.size()));
}

ColumnCells::ColumnCells(const Columns& columns) : of_column(columns.sample.size(), -1) {
  const auto key = [&](int j) {
    return std::pair(columns.block.empty() ? 0 : columns.block[j], columns.sample[j]);
  };
  const auto precedes = [&](int a, int b) { return key(a) < key(b); };
  std::vector<int> order(of_column.size());
  std::iota(order.begin(), order.end(), 0);
  if (!std::is_sorted(order.begin(), order.end(), precedes))
    std::stable_sort(order.begin(), order.end(), precedes);
  for (const int j : order) {
    const auto [block, sample] = key(j);
    if (sample < 0) continue;
    if (cells.empty() || cells.back().block != block || cells.back().sample != sample)
      cells.push_back({block, sample, 0});
    cells.back().size += columns.weight.empty() ? 1 : columns.weight[j];
    of_column[j] = static_cast<int>(cells.size()) - 1;
  }
}

double RowRanker::adjust(const Row& row, int against_rest) {
  const Adjustment& adjustment = plan_.adjustment;
  gather(row);
  double offset = 0;
  if (adjustment.centre == Adjustment::Centre::kKnown) {
    for (Value& own : values_) own.value -= adjustment.centres[own.sample];
    for (int j = 0; j < plan_.columns.samples; ++j) {
      const double ratio = j == std::max(against_rest, 0) ? adjustment.ratio : 1;
      offset = std::max(offset, std::abs(adjustment.centres[j]) / ratio);
    }
  }
  if (against_rest >= 0) {
    for (Value& own : values_) own.sample = own.sample != against_rest;
  }
  if (adjustment.centre > Adjustment::Centre::kKnown) offset = centre();
  if (adjustment.depends_on_comparison() || adjustment.absolute || adjustment.digits < kInfinity) {
    for (Value& own : values_) {
      if (own.sample == 0) own.value = (own.value - adjustment.mu) / adjustment.ratio;
      own.value = rounded(adjustment.absolute ? std::abs(own.value) : own.value, adjustment);
    }
  }
  offset += std::abs(adjustment.mu) / adjustment.ratio;
  return plan_.scoring.aligns_blocks ? offset + align() : offset;
}

const Ranking& RowRanker::rank(const Row& row, int against_rest) {
  ranking_.groups.clear();
  ranking_.values.clear();
  ranking_.lengths.clear();
  ranking_.entries.clear();
  if (plan_.statistic.family == Family::kSigned) {
    rank_pairs(row);
    return ranking_;
  }
  const double offset = adjust(row, against_rest);
  ranking_.is_finite = std::isfinite(offset);
  if (!ranking_.is_finite) return ranking_;
  ranking_.groups.reserve(values_.size());
  ranking_.entries.reserve(values_.size());
  if (plan_.scoring.pools_blocks && !plan_.scoring.of_values()) {
    rank_pooled(offset);
  } else {
    for_each_run(values_, same_block,
                 [&](auto first, auto end) { rank_block(first, end, offset); });
  }
  return ranking_;
}

// The zeros of a cell are one value with a weight.
void RowRanker::gather(const Row& row) {
  const std::vector<int>& weights = plan_.columns.weight;
  values_.clear();
  values_.reserve(row.size() + cells_.cells.size());
  zeros_.clear();
  for (const auto& cell : cells_.cells) zeros_.push_back(cell.size);
  for (const auto& [value, column] : row) {
    const int cell = cells_.of_column[column], weight = weights.empty() ? 1 : weights[column];
    if (cell < 0) continue;
    zeros_[cell] -= weight;
    const ColumnCells::Members& own = cells_.cells[cell];
    if (!std::isnan(value)) values_.emplace_back() = {value, own.block, own.sample, weight};
  }
  for (std::size_t cell = 0; cell < zeros_.size(); ++cell) {
    if (zeros_[cell] > 0)
      values_.push_back({0, cells_.cells[cell].block, cells_.cells[cell].sample, zeros_[cell]});
  }
  order_by_block();
}

// Keeps the order within each block.
void RowRanker::order_by_block() {
  if (plan_.columns.block.empty()) return;
  std::vector<int>& starts = zeros_;
  starts.assign(cells_.cells.back().block + 2, 0);
  for (const Value& own : values_) ++starts[own.block + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  spare_.resize(values_.size());
  for (const Value& own : values_) spare_[starts[own.block]++] = own;
  values_.swap(spare_);
}

// Subtracts each cell's own centre, and returns the size of the largest.
double RowRanker::centre() {
  const auto precedes = [](const Value& a, const Value& b) {
    return std::pair(a.block, a.sample) < std::pair(b.block, b.sample);
  };
  const auto same_cell = [&](const Value& a, const Value& b) { return !precedes(a, b); };
  if (!std::is_sorted(values_.begin(), values_.end(), precedes))
    std::sort(values_.begin(), values_.end(), precedes);
  double offset = 0;
  for_each_run(values_, same_cell, [&](Value* first, Value* last) {
    const bool is_mean = plan_.adjustment.centre == Adjustment::Centre::kMean;
    if (!is_mean) sorter_.sort(first, last);
    const double centre = is_mean ? mean_of(first, last) : median_of(first, last);
    const double own = std::abs(centre) / (first->sample == 0 ? plan_.adjustment.ratio : 1);
    offset = std::isnan(own) ? kInfinity : std::max(offset, own);
    for (; first != last; ++first) first->value -= centre;
  });
  return offset;
}

// Subtracts each block's mean: Hodges and Lehmann (1962), Annals of Mathematical Statistics 33,
// 482-497.
double RowRanker::align() {
  double offset = 0;
  for_each_run(values_, same_block, [&](Value* first, Value* last) {
    for (const double mean = mean_of(first, last); first != last; ++first) {
      offset = std::max(offset, std::abs(first->value));
      first->value -= mean;
    }
  });
  return offset;
}

void RowRanker::rank_block(Value* first, Value* last, double offset) {
  sorter_.sort(first, last);
  const int ranked = total_weight(first, last);
  const bool keeps_values = plan_.scoring.of_values();
  const std::size_t before = ranking_.groups.size();
  numbers_.clear();
  for (int below = 0; first != last;) {
    Value* end = first + 1;
    while (end != last && is_tied(end[-1].value, end->value, offset)) ++end;
    const int size = add_entries(first, end);
    ranking_.groups.emplace_back() = {size, below, size, ranked};
    if (keeps_values) numbers_.push_back(first->value);
    below += size;
    first = end;
  }
  ranking_.lengths.push_back(static_cast<int>(ranking_.groups.size() - before));
  if (keeps_values) remove_rounding_error(numbers_, offset);
  ranking_.values.insert(ranking_.values.end(), numbers_.begin(), numbers_.end());
}

// Of the tie group that comes next, by sample. Returns its size.
int RowRanker::add_entries(const Value* first, const Value* last) {
  const auto group = static_cast<int>(ranking_.groups.size());
  if (last - first == 1) {
    ranking_.entries.emplace_back() = {group, first->sample, first->weight};
    return first->weight;
  }
  present_.clear();
  for (const Value* own = first; own != last; ++own) {
    if (counts_[own->sample] == 0) present_.push_back(own->sample);
    counts_[own->sample] += own->weight;
  }
  std::sort(present_.begin(), present_.end());
  for (const int sample : present_)
    ranking_.entries.push_back({group, sample, std::exchange(counts_[sample], 0)});
  return total_weight(first, last);
}

// The blocks are ranked on the numbers of the pooled tie groups, and take over their ranks.
void RowRanker::rank_pooled(double offset) {
  sorter_.sort(values_.data(), values_.data() + values_.size());
  std::vector<int> below{0};
  double previous = kNaN;
  for (Value& own : values_) {
    if (!is_tied(previous, own.value, offset)) below.push_back(below.back());
    below.back() += own.weight;
    previous = std::exchange(own.value, static_cast<double>(below.size() - 2));
  }
  order_by_block();
  for_each_run(values_, same_block, [&](Value* first, Value* last) { rank_block(first, last, 0); });
  auto group = ranking_.groups.begin();
  for_each_run(
      values_, [](auto& a, auto& b) { return a.block == b.block && a.value == b.value; },
      [&](Value* first, Value*) {
        const auto level = static_cast<std::size_t>(first->value);
        *group = {group->size, below[level], below[level + 1] - below[level], below.back()};
        ++group;
      });
}

// A pair without a second member is one value of a single sample.
void RowRanker::rank_pairs(const Row& row) {
  const std::vector<ColumnCells::Members>& cells = cells_.cells;
  const double mu = plan_.adjustment.mu;
  numbers_.assign(cells.size(), 0);
  for (const auto& [value, column] : row) {
    if (cells_.of_column[column] >= 0) numbers_[cells_.of_column[column]] = value;
  }
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const bool is_pair = cell + 1 < cells.size() && cells[cell + 1].sample == 1;
    const double first = numbers_[cell], second = is_pair ? numbers_[++cell] : 0;
    const double subtracted = is_pair ? std::max(std::abs(first), std::abs(second)) : 0;
    differences_.add(rounded(first - second - mu, plan_.adjustment), subtracted + std::abs(mu),
                     cells[cell].size);
  }
  ranking_.append(differences_.groups(plan_.scoring.of_values()), plan_.scoring, Family::kSigned);
}

}  // namespace exactcomp
