#include "rank/screen/row_statistics.h"

#include <algorithm>
#include <map>
#include <utility>

#include "numeric/binomial.h"
#include "rank/model/quadratic.h"
#include "rank/several/quadratic_statistic.h"

namespace exactcomp {

namespace {

double log_ways_of(const Group& group, int count) {
  return count < group.size ? log_choose(group.size, count) : 0;
}

void observe_pairs(const RowRanking& ranking, const Pool& pool, RowTest& test) {
  double mean = 0, variance = 0, positive = 0;
  for (const Group& group : pool.groups) {
    mean += group.size * group.score / 2;
    variance += group.size * group.score * group.score / 4;
  }
  for (const auto& [group, sample, count] : ranking.entries) {
    test.observed.upper.add_product(count, pool.groups[group].score);
    if (pool.groups[group].score > 0)
      test.observed.log_ways += log_ways_of(pool.groups[group], count);
    positive += count;
  }
  test.observed.lower = test.observed.upper.value();
  test.z.x = variance > 0 ? test.observed.upper.minus({mean}) / std::sqrt(variance) : 0;
  test.superiority = (positive + pool.groups.front().size / 2.0) / test.used;
  test.cells = {0, 0, test.used};
  if (test.used == 0) test.fault = Fault::kNoComparison;
}

// In blocks, the samples get numbers that do not depend on their order, as in a single test.
void observe_several(const RowRanking& ranking, const Pool& pool, int samples, RowTest& test) {
  std::vector<Entry> entries = ranking.entries;
  if (pool.lengths.size() > 1) {
    const std::vector<int> numbers = canonical_numbers(entries, pool.lengths, samples);
    for (Entry& entry : entries) entry.sample = numbers[entry.sample];
  }
  auto entry = entries.begin();
  for (int block = 0, end = 0; block < static_cast<int>(pool.lengths.size()); ++block) {
    std::map<int, int> sizes;
    for (end += pool.lengths[block]; entry != entries.end() && entry->group < end; ++entry)
      sizes[entry->sample] += entry->count;
    for (const auto& [sample, size] : sizes)
      test.cells.insert(test.cells.end(), {block, sample, size});
  }
  if (test.cells.size() == 3 * pool.lengths.size()) {
    test.fault = Fault::kNoComparison;
    return;
  }
  const std::vector<Block> blocks = pool.blocks(test.cells);
  const Observed found =
      observed_splits(QuadraticStatistic({blocks, samples}), blocks, entries).front();
  test.observed = {{found.statistic}, found.statistic, found.log_ways};
}

// What one sample adds up to, against the rest.
struct Tally {
  Point centred;  // about its expectation
  Point variance;
  Observation observed;
  double wins = 0, pairs = 0;
  int in_block = 0;
};

// Adds the block with the groups from `first` to `last`, whose entries start at `entry`.
void tally_block(const Pool& pool, int first, int last, std::vector<Entry>::const_iterator& entry,
                 std::vector<Tally>& tallies, RowTest* tests, int count) {
  const Point origin = point_of(pool.groups[first]);
  int population = 0;
  Point total, squares;
  for (int g = first; g < last; ++g) {
    population += pool.groups[g].size;
    total = total + pool.groups[g].size * (point_of(pool.groups[g]) - origin);
  }
  const Point mean = (1.0 / population) * total;
  for (int g = first, below = 0; g < last; below += pool.groups[g++].size) {
    const Group& group = pool.groups[g];
    const Point offset = point_of(group) - origin - mean;
    squares = squares + group.size * scaled(offset, offset);
    for (int seen = 0; seen < group.size; seen += entry++->count) {
      Tally& tally = tallies[entry->sample];
      tally.in_block += entry->count;
      tally.wins += entry->count * (below + group.size / 2.0);
      tally.centred = tally.centred + entry->count * offset;
      if (group.size == 1) {
        tally.observed.upper.add(group.score);
      } else {
        tally.observed.upper.add_product(entry->count, group.score);
        tally.observed.log_ways += log_ways_of(group, entry->count);
      }
    }
  }
  for (int j = 0; j < count; ++j) {
    const int m = std::exchange(tallies[j].in_block, 0), n = population - m;
    const auto number = static_cast<int>(tests[j].cells.size() / 6);
    tests[j].cells.insert(tests[j].cells.end(), {number, 0, m, number, 1, n});
    const double pairs = static_cast<double>(m) * n;
    tallies[j].wins -= static_cast<double>(m) * m / 2;
    tallies[j].pairs += pairs;
    const double share = pairs / (population * std::max(population - 1.0, 1.0));
    tallies[j].variance = tallies[j].variance + share * squares;
  }
}

// Haga's and Lepage's statistics, of one block.
void observe_counts(const Procedure& procedure, const RowRanking& ranking, const Pool& pool,
                    RowTest* tests, int count) {
  const std::vector<Group> standard = standardised(pool.groups);
  std::vector<int> sizes, counts;
  for (const Group& group : pool.groups) sizes.push_back(group.size);
  for (int j = 0; j < count; ++j) {
    counts.assign(sizes.size(), 0);
    for (const Entry& entry : ranking.entries)
      counts[entry.group] += (entry.sample == j) * entry.count;
    Observation& observed = tests[j].observed;
    if (procedure.family == Family::kHaga) {
      const Exceedances runs = exceedances(sizes.data(), counts.data(), sizes.size());
      observed.upper = {static_cast<double>(runs.statistic(procedure.haga))};
      observed.lower = -runs.mirrored().statistic(procedure.haga);
      tests[j].z = {kNaN, kNaN};
    } else {
      const std::vector<int> samples{tests[j].cells[2], tests[j].cells[5]};
      observed.upper = {observed.lower = quadratic_statistic(standard, samples, counts.data())};
    }
  }
}

}  // namespace

std::vector<Block> Pool::blocks(const std::vector<int>& cells) const {
  std::vector<Block> all;
  auto first = groups.begin();
  for (const int length : lengths) {
    all.push_back({{first, first + length}, {}});
    first += length;
  }
  for (std::size_t i = 0; i < cells.size(); i += 3)
    all[cells[i]].cells.push_back({cells[i + 1], cells[i + 2]});
  return all;
}

void observe_row(const Procedure& procedure, const RowRanking& ranking, const Pool& pool,
                 int samples, RowTest* tests, int count) {
  int used = 0;
  for (const Group& group : pool.groups) used += group.size;
  for (int j = 0; j < count; ++j) tests[j].used = used;
  if (procedure.family == Family::kSigned) return observe_pairs(ranking, pool, *tests);

  std::vector<int> sizes(samples);
  for (const Entry& entry : ranking.entries) sizes[entry.sample] += entry.count;
  const auto empty = static_cast<int>(std::find(sizes.begin(), sizes.end(), 0) - sizes.begin());
  if (count == 1 && empty < samples) {
    tests->fault = Fault::kEmptySample;
    tests->fault_detail = empty;
    return;
  }
  if (procedure.family == Family::kSeveral) return observe_several(ranking, pool, samples, *tests);

  std::vector<Tally> tallies(samples);
  auto entry = ranking.entries.begin();
  int first = 0;
  for (const int length : pool.lengths) {
    tally_block(pool, first, first + length, entry, tallies, tests, count);
    first += length;
  }
  for (int j = 0; j < count; ++j) {
    const Point &centred = tallies[j].centred, &variance = tallies[j].variance;
    tests[j].observed = tallies[j].observed;
    tests[j].z = {variance.x > 0 ? centred.x / std::sqrt(variance.x) : 0,
                  variance.y > 0 ? centred.y / std::sqrt(variance.y) : 0};
    tests[j].superiority = tallies[j].wins / tallies[j].pairs;
    tests[j].observed.lower = tests[j].observed.upper.value();
    tests[j].fault_detail = j;
    if (tallies[j].pairs == 0)
      tests[j].fault = sizes[j] == 0 ? Fault::kEmptySample : Fault::kNoComparison;
  }
  if (procedure.family != Family::kLinear && used > 0)
    observe_counts(procedure, ranking, pool, tests, count);
}

}  // namespace exactcomp
