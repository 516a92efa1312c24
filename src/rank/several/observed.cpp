#include "rank/several/observed.h"

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "numeric/binomial.h"
#include "numeric/random_stream.h"
#include "numeric/runtime.h"

namespace exactcomp {

namespace {

constexpr double kStepsPerEntry = 100;

// Samples that can change places are sorted, so that not even rounding depends on their order.
double value_of(const Statistic& statistic,
                const std::vector<std::array<Total, kMostScores>>& totals) {
  const Design& design = statistic.design();
  const int k = design.samples();
  std::vector<std::array<double, kMostScores>> sorted(k);
  for (int j = 0; j < k; ++j)
    sorted[design.position(j)] = {totals[j][0].value(), totals[j][1].value()};
  for (int first = 0, last = 1; first < k; first = last++) {
    while (last < k && statistic.repeats(last)) ++last;
    std::sort(sorted.begin() + first, sorted.begin() + last);
  }
  std::vector<double> sums;
  for (int s = 0; s < design.scores(); ++s) {
    for (const auto& own : sorted) sums.push_back(own[s]);
  }
  return statistic.of(sums.data());
}

std::uint64_t mixed(std::uint64_t a, std::uint64_t b) {
  return RandomStream(RandomStream(a).bits() + b).bits();
}

std::vector<int> ascending(const std::vector<std::uint64_t>& colours) {
  std::vector<int> order(colours.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return colours[a] < colours[b]; });
  return order;
}

}  // namespace

std::vector<Observed> observed_splits(const Statistic& statistic, std::vector<Block> blocks,
                                      const std::vector<Entry>& entries) {
  standardise(blocks);
  std::vector<Group> groups;
  std::vector<bool> kept;  // whether the design has the group's block
  std::int64_t observations = 0;
  for (const Block& block : blocks) {
    groups.insert(groups.end(), block.groups.begin(), block.groups.end());
    kept.resize(groups.size(), block.squares(0) + block.squares(1) > 0);
    observations += block.population();
  }
  std::vector<Observed> found;
  InterruptPoll poll;
  for (auto entry = entries.begin(); entry != entries.end();
       poll.advance(kStepsPerEntry * static_cast<double>(groups.size()))) {
    std::vector<std::array<Total, kMostScores>> totals(statistic.samples());
    std::vector<double> logs;
    int left = 0;
    for (std::int64_t seen = 0; seen < observations; seen += entry++->count) {
      const Group& group = groups[entry->group];
      for (int s = 0; s < kMostScores; ++s)
        totals[entry->sample][s].add_product(entry->count, group.*kScores[s]);
      if (left == 0) left = group.size;
      if (kept[entry->group] && entry->count < left) logs.push_back(log_choose(left, entry->count));
      left -= entry->count;
    }
    // Rounded down to a whole number, it is still a bound, and is the same in any order.
    found.push_back(
        {value_of(statistic, totals), std::floor(std::accumulate(logs.begin(), logs.end(), 0.0))});
  }
  return found;
}

// Colour refinement: a block's colour sums up those of its samples with their places in it, and a
// sample's those of its blocks. Where that tells no more apart, the samples that still look alike
// are taken to be alike, and one of them is singled out.
std::vector<int> canonical_numbers(const std::vector<Entry>& entries,
                                   const std::vector<int>& lengths, int samples) {
  std::vector<std::pair<std::size_t, int>> places;
  for (std::size_t b = 0; b < lengths.size(); ++b) {
    for (int g = 0; g < lengths[b]; ++g) places.emplace_back(b, g);
  }
  std::vector<std::uint64_t> colours(samples);
  for (int known = 0;; check_interrupt()) {
    std::vector<std::uint64_t> of_block(lengths.size()), next = colours;
    const auto mark = [&](const Entry& entry) {
      return mixed(places[entry.group].second, entry.count);
    };
    for (const Entry& entry : entries)
      of_block[places[entry.group].first] += mixed(colours[entry.sample], mark(entry));
    for (const Entry& entry : entries)
      next[entry.sample] += mixed(of_block[places[entry.group].first], mark(entry));
    colours = std::move(next);
    const std::vector<int> order = ascending(colours);
    int distinct = 1, alike = -1;
    for (int i = 1; i < samples; ++i) {
      if (colours[order[i]] != colours[order[i - 1]]) ++distinct;
      if (alike < 0 && distinct == i) alike = order[i];
    }
    if (distinct == samples) {
      std::vector<int> numbers(samples);
      for (int i = 0; i < samples; ++i) numbers[order[i]] = i;
      return numbers;
    }
    if (distinct <= known) ++colours[alike];
    known = distinct;
  }
}

}  // namespace exactcomp
