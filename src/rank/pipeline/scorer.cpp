#include "rank/pipeline/scorer.h"

#include <algorithm>

namespace exactcomp {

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

bool Pool::operator==(const Pool& other) const {
  const auto same = [](const Group& g, const Group& h) {
    return g.size == h.size && g.score == h.score && g.second == h.second;
  };
  return lengths == other.lengths &&
         std::equal(groups.begin(), groups.end(), other.groups.begin(), same);
}

Fault Scorer::score(const Ranking& ranking, Pool& pool) {
  constexpr double kLargestValue = 1e150;  // no sum of squares of such values overflows
  if (!ranking.is_finite) return Fault::kInfinite;
  pool.lengths = ranking.lengths;
  pool.groups.resize(ranking.groups.size());
  const bool of_values = scoring_.of_values();
  Tables tables;
  for (std::size_t g = 0; g < ranking.groups.size(); ++g) {
    const RankedGroup& ranked = ranking.groups[g];
    Group& group = pool.groups[g] = {0, ranked.size};
    if (of_values) {
      if (!(std::abs(ranking.values[g]) <= kLargestValue)) return Fault::kInfinite;
      group.score = scoring_.rules.front().finished(ranking.values[g]);
    } else if (ranked.ranked > 0 && !scoring_.rules.empty()) {
      if (!tables || tables->front().size() != ranked.ranked) tables = tables_for(ranked.ranked);
      if (!tables->front().exists()) return Fault::kNoScores;
      for (std::size_t s = 0; s < tables->size(); ++s)
        group.*kScores[s] = (*tables)[s].mean(ranked.below, ranked.ties);
    }
  }
  return Fault::kNone;
}

Scorer::Tables Scorer::tables_for(int size) {
  constexpr double kMostRanksHeld = 1e7;  // missing values can give each row a size of its own
  const std::lock_guard lock(mutex_);
  if (const auto held = tables_.find(size); held != tables_.end()) return held->second;
  if ((ranks_held_ += size) > kMostRanksHeld) {
    tables_.clear();
    ranks_held_ = size;
  }
  const auto made = std::make_shared<std::vector<ScoreTable>>();
  for (const ScoreRule& rule : scoring_.rules) made->emplace_back(rule, size, are_counts_);
  return tables_[size] = made;
}

}  // namespace exactcomp
