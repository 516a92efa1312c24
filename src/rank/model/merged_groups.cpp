#include "rank/model/merged_groups.h"

#include <cmath>

namespace exactcomp {

void append_merged(const Group* first, const Group* last, std::vector<Group>& merged) {
  if (last - first <= 2) {
    merged.insert(merged.end(), first, last);
    return;
  }
  const Point origin = point_of(*first);
  int size = 0;
  Point sum;
  for (const Group* group = first; group != last; ++group) {
    size += group->size;
    sum = sum + group->size * (point_of(*group) - origin);
  }
  const Point mean = origin + (1.0 / size) * sum;
  const Covariance squares = scatter(first, last, mean);
  const Point spread = std::sqrt(squares.greatest() / size) * squares.long_axis();
  const int low = size / 2, high = size - low;
  const double ratio = std::sqrt(static_cast<double>(high) / low);
  const Point below = mean - ratio * spread, above = mean + (1 / ratio) * spread;
  merged.push_back({below.x, low, below.y});
  merged.push_back({above.x, high, above.y});
}

Stratum merged_scores(const Stratum& stratum, double width) {
  Stratum merged{{}, stratum.drawn};
  const Group* const end = stratum.groups.data() + stratum.groups.size();
  for (const Group *first = stratum.groups.data(), *last = first; first != end; first = last) {
    while (last != end && last->score - first->score <= width) ++last;
    append_merged(first, last, merged.groups);
  }
  return merged;
}

}  // namespace exactcomp
