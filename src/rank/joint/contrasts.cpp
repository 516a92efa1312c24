#include "rank/joint/contrasts.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "numeric/runtime.h"

namespace exactcomp {

std::vector<RankBlock> rank_blocks(const std::vector<Entry>& entries,
                                   const std::vector<int>& lengths, int samples) {
  std::vector<RankBlock> blocks;
  auto entry = entries.begin();
  int first = 0;
  for (const int length : lengths) {
    RankBlock block{std::vector<int>(length), {}, std::vector<int>(samples)};
    for (; entry != entries.end() && entry->group < first + length; ++entry) {
      block.ties[entry->group - first] += entry->count;
      block.cells[entry->sample] += entry->count;
      block.population += entry->count;
    }
    double below = 0;
    for (const int size : block.ties) {
      block.scores.push_back(2 * below + size - block.population);
      below += size;
    }
    blocks.push_back(std::move(block));
    first += length;
  }
  return blocks;
}

// Wins less losses are a sum of m n signs. Two of them are correlated only if they share a value.
PairContrasts::PairContrasts(std::vector<RankBlock> blocks, std::vector<SamplePair> pairs,
                             bool separate, bool two_sided)
    : blocks_(std::move(blocks)),
      pairs_(std::move(pairs)),
      separate_(separate),
      two_sided_(two_sided),
      scales_(pairs_.size()) {
  for (const RankBlock& block : blocks_) {
    const double all = block.population, couples = all * (all - 1);
    double squares = 0, untied = 0;
    for (std::size_t g = 0; g < block.ties.size(); ++g) {
      squares += block.ties[g] * block.scores[g] * block.scores[g];
      untied += block.ties[g] * (all - block.ties[g]);
    }
    const double shared = (squares - untied) / std::max(all - 2, 1.0);
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      const double m = block.cells[pairs_[p].high], n = block.cells[pairs_[p].low];
      if (m * n == 0) continue;
      scales_[p] += separate_ ? m * n * (untied + (m + n - 2) * shared) / couples
                              : m * n / (m + n) * squares / (all - 1);
    }
  }
  for (double& scale : scales_) scale = scale > 0 ? 1 / std::sqrt(scale) : 0;
}

void PairContrasts::add_gains(const RankBlock& block, std::size_t group, const std::vector<int>& in,
                              const std::vector<int>& above, std::vector<double>& sums) const {
  for (std::size_t p = 0; p < pairs_.size(); ++p) {
    const auto [high, low] = pairs_[p];
    sums[p] += gain(block, pairs_[p], group, {in[high], in[low]}, {above[high], above[low]});
  }
}

std::vector<double> PairContrasts::observed(const std::vector<Entry>& entries) const {
  std::vector<double> sums(pairs_.size());
  std::vector<int> in;
  InterruptPoll poll;
  auto entry = entries.begin();
  for (const RankBlock& block : blocks_) {
    std::vector<int> above = block.cells;
    for (std::size_t g = 0; g < block.ties.size(); ++g) {
      in.assign(above.size(), 0);
      for (int seen = 0; seen < block.ties[g]; seen += entry++->count) {
        in[entry->sample] += entry->count;
        above[entry->sample] -= entry->count;
      }
      add_gains(block, g, in, above, sums);
      poll.advance(static_cast<double>(sums.size()));
    }
  }
  for (std::size_t p = 0; p < sums.size(); ++p) sums[p] *= scales_[p];
  return sums;
}

// The low sample takes the bottom of each block, and the high one its top.
double PairContrasts::highest(SamplePair pair) const {
  double sum = 0;
  for (const RankBlock& block : blocks_) {
    PairCount above{block.cells[pair.high], block.cells[pair.low]};
    int left = block.population;
    for (std::size_t g = 0; g < block.ties.size(); ++g) {
      left -= block.ties[g];
      const PairCount in{std::max(above.high - left, 0), std::min(above.low, block.ties[g])};
      above = {above.high - in.high, above.low - in.low};
      sum += gain(block, pair, g, in, above);
    }
  }
  return sum;
}

double PairContrasts::maximum(const std::vector<double>& sums) const {
  double most = -kInfinity;
  for (std::size_t p = 0; p < sums.size(); ++p) most = std::max(most, evidence(p, sums[p]));
  return most;
}

PairContrasts PairContrasts::alone(SamplePair pair) const {
  std::vector<RankBlock> blocks = blocks_;
  for (RankBlock& block : blocks) {
    const int m = block.cells[pair.high], n = block.cells[pair.low];
    block.cells = {m, n, block.population - m - n};
  }
  return {std::move(blocks), {{0, 1}}, separate_, two_sided_};
}

std::vector<std::size_t> PairContrasts::first_alike(const std::vector<SamplePair>& pairs) const {
  std::map<std::vector<int>, int> samples_seen;
  std::vector<int> kinds;
  for (int j = 0; j < samples(); ++j) {
    std::vector<int> cells;
    cells.reserve(blocks_.size());
    for (const RankBlock& block : blocks_) cells.push_back(block.cells[j]);
    kinds.push_back(samples_seen.emplace(std::move(cells), j).first->second);
  }
  std::map<std::pair<int, int>, std::size_t> seen;
  std::vector<std::size_t> first;
  first.reserve(pairs.size());
  for (const auto [high, low] : pairs)
    first.push_back(seen.emplace(std::pair(kinds[high], kinds[low]), first.size()).first->second);
  return first;
}

}  // namespace exactcomp
