#include "rank/model/merged_groups.h"

#include <cmath>

namespace exactcomp {

Stratum merged_scores(const Stratum& stratum, double width) {
  Stratum merged{{}, stratum.drawn};
  const std::vector<Group>& groups = stratum.groups;
  for (std::size_t first = 0, last = 0; first < groups.size(); first = last) {
    const double origin = groups[first].score;
    int size = 0;
    double sum = 0, squares = 0;
    for (; last < groups.size() && groups[last].score - origin <= width; ++last) {
      const double offset = groups[last].score - origin;
      size += groups[last].size;
      sum += groups[last].size * offset;
      squares += groups[last].size * offset * offset;
    }
    if (last - first <= 2) {
      for (std::size_t g = first; g < last; ++g) merged.groups.push_back(groups[g]);
      continue;
    }
    const double mean = sum / size, sd = std::sqrt(squares / size - mean * mean);
    const int low = size / 2, high = size - low;
    const double ratio = std::sqrt(static_cast<double>(high) / low);
    merged.groups.push_back({origin + (mean - ratio * sd), low});
    merged.groups.push_back({origin + (mean + sd / ratio), high});
  }
  return merged;
}

}  // namespace exactcomp
