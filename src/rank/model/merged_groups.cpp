#include "rank/model/merged_groups.h"

#include <algorithm>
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
  const Point axis = squares.long_axis();
  const double sd = std::sqrt(squares.greatest() / size);
  double skewness = 0;
  for (const Group* group = first; group != last && sd > 0; ++group) {
    const double z = inner(point_of(*group) - mean, axis) / sd;
    skewness += z * z * z * group->size / size;
  }
  const double share = (1 + skewness / std::hypot(skewness, 2.0)) / 2;
  const int low = std::clamp(static_cast<int>(std::lround(share * size)), 1, size - 1),
            high = size - low;
  const Point spread = sd * axis;
  const double ratio = std::sqrt(static_cast<double>(high) / low);
  const Point below = mean - ratio * spread, above = mean + (1 / ratio) * spread;
  merged.push_back({below.x, low, below.y});
  merged.push_back({above.x, high, above.y});
}

// A run ends where it would pass `width`, or where the second score turns.
MergedGroups merged_runs(const std::vector<Group>& groups, double width) {
  MergedGroups merged;
  double population = 0;
  const Group* const end = groups.data() + groups.size();
  for (const Group *first = groups.data(), *last = nullptr; first < end; first = last) {
    double size = first->size;
    for (last = first + 1; last < end; size += last++->size) {
      const Point chord = point_of(*last) - point_of(*first);
      const bool turns = (last->second - last[-1].second) * (last[-1].second - first->second) < 0;
      if (turns || inner(chord, chord) > width * width) break;
    }
    append_merged(first, last, merged.groups);
    population += size;
    if (last - first > 2) merged.merged_share += size;
  }
  merged.merged_share /= population;
  return merged;
}

}  // namespace exactcomp
