#include "rank/data/row_patterns.h"

#include <map>

#include "numeric/runtime.h"

namespace exactcomp {

std::vector<RowPattern> row_patterns(const double* matrix, int rows, const std::vector<int>& sample,
                                     int samples, Values offsets) {
  std::vector<RowPattern> patterns;
  std::map<std::vector<int>, std::size_t> known;
  TieFinder finder;
  InterruptPoll poll;
  for (int row = 0; row < rows; ++row) {
    std::vector<int> sizes(samples);
    for (std::size_t column = 0; column < sample.size(); ++column) {
      const double value = matrix[row + column * rows];
      if (sample[column] < 0 || std::isnan(value)) continue;
      finder.add(value, sample[column]);
      ++sizes[sample[column]];
    }
    const TieGroups groups = finder.groups(samples, offsets.first[row % offsets.size]);
    // The key lists only the ties, which keeps it short.
    std::vector<int> key = sizes;
    for (std::size_t g = 0; g < groups.size.size(); ++g) {
      if (groups.size[g] > 1) key.insert(key.end(), {static_cast<int>(g), groups.size[g]});
    }
    const auto [entry, is_new] = known.emplace(std::move(key), patterns.size());
    if (is_new) patterns.push_back({{groups.size, {}}, sizes, {}});
    RowPattern& pattern = patterns[entry->second];
    pattern.groups.counts.insert(pattern.groups.counts.end(), groups.counts.begin(),
                                 groups.counts.end());
    pattern.rows.push_back(row + 1);
    poll.advance(50.0 * static_cast<double>(sample.size()));
  }
  return patterns;
}

}  // namespace exactcomp
