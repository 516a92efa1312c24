#include "rank/pipeline/observer.h"

#include <algorithm>
#include <map>
#include <utility>

#include "numeric/binomial.h"
#include "rank/model/quadratic.h"
#include "rank/pipeline/association.h"

namespace exactcomp {

namespace {

void add_members(Observation& observed, const Group& group, int count) {
  if (group.size == 1) return observed.upper.add(group.score);
  observed.upper.add_product(count, group.score);
  observed.log_ways += log_choose(group.size, count);
}

// Adds the block with the groups from `first` to `last`, whose entries start at `entry`.
void tally_block(const Pool& pool, int first, int last, const Entry*& entry,
                 std::vector<Tally>& tallies) {
  constexpr double kMostWays = 1e290;
  // Taken from one of the scores, a constant score has no variance at all.
  const Point origin = point_of(pool.groups[first]);
  int population = 0;
  Point total, squares;
  for (int g = first; g < last; ++g) {
    population += pool.groups[g].size;
    total = total + pool.groups[g].size * (point_of(pool.groups[g]) - origin);
  }
  const Point mean = (1.0 / population) * total;
  for (Tally& tally : tallies) tally.in_block = 0;
  for (int g = first, below = 0; g < last; below += pool.groups[g++].size) {
    const Group& group = pool.groups[g];
    const Point offset = point_of(group) - origin - mean;
    squares = squares + group.size * scaled(offset, offset);
    for (int seen = 0; seen < group.size; seen += entry++->count) {
      Tally& tally = tallies[entry->sample];
      tally.in_block += entry->count;
      tally.wins += entry->count * (below + group.size / 2.0);
      tally.centred = tally.centred + entry->count * offset;
      // Most counts are 1, and their ways are multiplied up, since a log takes as long as the rest.
      if (entry->count > 1 || tally.ways > kMostWays) {
        add_members(tally.observed, group, entry->count);
      } else {
        tally.observed.upper.add(group.score);
        tally.ways *= group.size;
      }
    }
  }
  for (Tally& tally : tallies) {
    const double m = tally.in_block, pairs = m * (population - m);
    tally.size += tally.in_block;
    tally.wins -= m * m / 2;
    tally.pairs += pairs;
    tally.expected = tally.expected + m * (origin + mean);
    const double share = pairs / (population * std::max(population - 1.0, 1.0));
    tally.variance = tally.variance + share * squares;
  }
}

}  // namespace

Point Tally::z() const {
  return {variance.x > 0 ? centred.x / std::sqrt(variance.x) : 0,
          variance.y > 0 ? centred.y / std::sqrt(variance.y) : 0};
}

const std::vector<Tally>& Observer::tally(const Ranking& ranking, const Pool& pool, int samples,
                                          int count) {
  tallies_.assign(samples, {});
  const Entry* entry = ranking.entries.data();
  for (int block = 0, first = 0; block < static_cast<int>(pool.lengths.size()); ++block) {
    tally_block(pool, first, first + pool.lengths[block], entry, tallies_);
    first += pool.lengths[block];
    int population = 0;
    for (const Tally& tally : tallies_) population += tally.in_block;
    for (int j = 0; j < count; ++j) {
      const int m = tallies_[j].in_block;
      cells_[j].insert(cells_[j].end(), {block, 0, m, block, 1, population - m});
    }
  }
  return tallies_;
}

void Observer::observe(const Ranking& ranking, const Pool& pool, int samples, RowTest* tests,
                       int count) {
  RowTest common;
  for (const Group& group : pool.groups) {
    common.used += group.size;
    common.largest_tie = std::max(common.largest_tie, group.size);
  }
  common.groups = static_cast<int>(pool.groups.size());
  std::fill_n(tests, count, common);
  cells_.resize(count);
  for (std::vector<int>& cells : cells_) cells.clear();
  if (statistic_.family == Family::kSigned) return observe_pairs(ranking, pool, *tests);
  if (statistic_.is_association())
    return observe_association(statistic_, ranking, pool, *tests, cells_.front());

  sizes_.assign(samples, 0);
  for (const Entry& entry : ranking.entries) sizes_[entry.sample] += entry.count;
  const auto empty = static_cast<int>(std::find(sizes_.begin(), sizes_.end(), 0) - sizes_.begin());
  if (count == 1 && empty < samples) {
    tests->fault = Fault::kEmptySample;
    tests->empty_sample = empty;
    return;
  }
  if (statistic_.family == Family::kSeveral) return observe_several(ranking, pool, samples, *tests);

  tally(ranking, pool, samples, count);
  for (int j = 0; j < count; ++j) {
    const Tally& tally = tallies_[j];
    RowTest& test = tests[j];
    test.observed = tally.observed;
    test.observed.log_ways += std::log(tally.ways);
    test.observed.lower = test.observed.upper.value();
    if (statistic_.family != Family::kHaga) test.z = tally.z();
    test.wins = tally.wins;
    test.pairs = tally.pairs;
    test.empty_sample = j;
    if (tally.pairs == 0) test.fault = tally.size == 0 ? Fault::kEmptySample : Fault::kNoComparison;
  }
  if (statistic_.family != Family::kLinear && common.used > 0)
    observe_counts(ranking, pool, tests, count);
}

void Observer::observe_pairs(const Ranking& ranking, const Pool& pool, RowTest& test) {
  double mean = 0, variance = 0;
  for (const Group& group : pool.groups) {
    mean += group.size * group.score / 2;
    variance += group.size * group.score * group.score / 4;
  }
  test.wins = pool.groups.front().size / 2.0;
  test.pairs = test.used;
  for (const auto& [group, sample, count] : ranking.entries) {
    if (pool.groups[group].score > 0) add_members(test.observed, pool.groups[group], count);
    test.wins += count;
  }
  test.observed.lower = test.observed.upper.value();
  test.z.x = variance > 0 ? test.observed.upper.minus({mean}) / std::sqrt(variance) : 0;
  cells_.front() = {0, 0, test.used};
  if (test.used == 0) test.fault = Fault::kNoComparison;
}

// In blocks, the samples get numbers that do not depend on the order of their levels.
void Observer::observe_several(const Ranking& ranking, const Pool& pool, int samples,
                               RowTest& test) {
  std::vector<Entry> entries = ranking.entries;
  std::vector<int>& cells = cells_.front();
  if (pool.lengths.size() == 1) {
    for (int j = 0; j < samples; ++j) cells.insert(cells.end(), {0, j, sizes_[j]});
  } else {
    const std::vector<int> numbers = canonical_numbers(entries, pool.lengths, samples);
    auto entry = entries.begin();
    for (int block = 0, end = 0; block < static_cast<int>(pool.lengths.size()); ++block) {
      std::map<int, int> sizes;
      for (end += pool.lengths[block]; entry != entries.end() && entry->group < end; ++entry)
        sizes[entry->sample = numbers[entry->sample]] += entry->count;
      for (const auto& [sample, size] : sizes) cells.insert(cells.end(), {block, sample, size});
    }
  }
  if (cells.size() == 3 * pool.lengths.size()) {
    test.fault = Fault::kNoComparison;
    return;
  }
  std::vector<Block> blocks = pool.blocks(cells);
  if (!design_ || cells != design_cells_ || !(pool == design_pool_)) {
    design_.emplace(Design(blocks, samples));
    design_pool_ = pool;
    design_cells_ = cells;
  }
  const Observed found = observed_splits(*design_, std::move(blocks), entries).front();
  test.observed = {{found.statistic}, found.statistic, found.log_ways};
}

// Haga's and Lepage's statistics, of one block.
void Observer::observe_counts(const Ranking& ranking, const Pool& pool, RowTest* tests, int count) {
  const bool is_haga = statistic_.family == Family::kHaga;
  const std::vector<Group> standard = is_haga ? std::vector<Group>() : standardised(pool.groups);
  sizes_.clear();
  for (const Group& group : pool.groups) sizes_.push_back(group.size);
  for (int j = 0; j < count; ++j) {
    counts_.assign(sizes_.size(), 0);
    for (const Entry& entry : ranking.entries)
      counts_[entry.group] += (entry.sample == j) * entry.count;
    Observation& observed = tests[j].observed;
    if (is_haga) {
      const Exceedances runs = exceedances(sizes_.data(), counts_.data(), sizes_.size());
      observed = {{static_cast<double>(runs.statistic(statistic_.haga))},
                  -static_cast<double>(runs.mirrored().statistic(statistic_.haga))};
      tests[j].runs = runs;
    } else {
      const std::vector<int> samples{cells_[j][2], cells_[j][5]};
      observed.upper = {observed.lower = quadratic_statistic(standard, samples, counts_.data())};
    }
  }
}

}  // namespace exactcomp
