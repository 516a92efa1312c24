#include "rank/planar/count/sectors.h"

#include <algorithm>

#include "numeric/runtime.h"
#include "rank/count/pruned.h"

namespace exactcomp {

namespace {

// Some groups, and the sums of those that are known to be drawn.
struct Candidates {
  Stratum open;
  Total x, y;
};

bool lower(const Group& a, const Group& b) { return a.score < b.score; }

// The draw that reaches farthest along a direction.
struct Farthest {
  double reach = 0;
  double last_in = kInfinity, first_out = -kInfinity;  // projections on either side of its border
};

Farthest farthest(const Candidates& candidates, const Point& along) {
  const Stratum& open = candidates.open;
  std::vector<Group> groups;
  groups.reserve(open.groups.size());
  for (const Group& group : open.groups)
    groups.push_back({-inner(point_of(group), along), group.size});
  Farthest result;
  Total sum{along.x * candidates.x.value() + along.y * candidates.y.value()};
  // Selection with weights: halve the undecided groups until the border is found.
  auto first = groups.begin(), last = groups.end();
  for (int left = open.drawn; first != last;) {
    const auto middle = first + (last - first) / 2;
    std::nth_element(first, middle, last, lower);
    int before = 0;
    for (auto group = first; group != middle; ++group) before += group->size;
    if (before >= left) {
      result.first_out = -middle->score;
      last = middle;
      continue;
    }
    for (; first != middle; ++first) sum.add(-first->size * first->score);
    const int taken = std::min(left - before, middle->size);
    sum.add(-taken * middle->score);
    left -= before + taken;
    result.last_in = -middle->score;
    if (taken < middle->size) result.first_out = result.last_in;
    first = taken < middle->size ? last : middle + 1;
  }
  result.reach = sum.value();
  return result;
}

// Keeps open only the groups that differ among the draws within `excess` of the farthest.
Candidates narrowed(const Candidates& candidates, const Point& along, const Farthest& border,
                    double excess) {
  Candidates result{{{}, candidates.open.drawn}, candidates.x, candidates.y};
  for (const Group& group : candidates.open.groups) {
    const double projection = inner(point_of(group), along);
    if (projection - border.first_out > excess) {
      result.open.drawn -= group.size;
      result.x.add_product(group.size, group.score);
      result.y.add_product(group.size, group.second);
    } else if (border.last_in - projection <= excess) {
      result.open.groups.push_back(group);
    }
  }
  return result;
}

class Sectors {
 public:
  Sectors(double t, double steps) : t_(t), steps_(steps) {}

  // Adds the draws at angles within `half` of `middle`. Returns false if the work ran out.
  bool add(const Candidates& candidates, double middle, double half) {
    check_interrupt();
    const double radius = std::sqrt(t_);
    const double sag = 2 * radius * std::pow(std::sin(half / 2), 2);
    const Point along = direction(middle);
    const Farthest border = farthest(candidates, along);
    const double excess = border.reach - radius + sag + 1e-14 * radius;
    if (excess < 0) return true;
    const Candidates fewer = narrowed(candidates, along, border, excess);
    if (sag > 0.1 * excess) {
      return add(fewer, middle - half / 2, half / 2) && add(fewer, middle + half / 2, half / 2);
    }

    Stratum turned = fewer.open;
    for (Group& group : turned.groups) {
      group = {-inner(point_of(group), along), group.size, cross(along, point_of(group))};
    }
    std::stable_sort(turned.groups.begin(), turned.groups.end(), lower);
    const Point fixed{fewer.x.value(), fewer.y.value()};
    const double slope = std::tan(half);
    const auto count = pruned_log_count(turned, excess, steps_, [&](double back, double across) {
      const Point z{inner(fixed, along) - back, cross(along, fixed) + across};
      return inner(z, z) >= t_ && z.y >= -slope * z.x && z.y < slope * z.x;
    });
    if (count) log_count_ = log_add(log_count_, *count);
    return count.has_value();
  }

  double log_count() const { return log_count_; }

 private:
  double t_;
  double steps_;
  double log_count_ = -kInfinity;
};

}  // namespace

std::optional<double> sector_log_count(const Stratum& stratum, double t, double steps) {
  constexpr int kSectors = 8;
  // Draws often lie on the axes and diagonals, so no edge of a sector may.
  constexpr double kStart = 0.1234567;
  const Candidates all{stratum, {}, {}};
  Sectors sectors(t, steps);
  for (int k = 0; k < kSectors; ++k) {
    if (!sectors.add(all, kStart + 2 * kPi * k / kSectors, kPi / kSectors)) return {};
  }
  return sectors.log_count();
}

}  // namespace exactcomp
