#include "rank/bivariate/count/sectors.h"

#include <algorithm>

#include "numeric/runtime.h"
#include "rank/count/pruned.h"

namespace exactcomp {

namespace {

bool lower(const Group& a, const Group& b) { return a.score < b.score; }

// The least draw by its projection on a direction.
struct Least {
  double sum = 0;
  Border border;
};

Least least_along(const Undecided& part, const Point& along) {
  std::vector<Group> groups;
  groups.reserve(part.stratum.groups.size());
  for (const Group& group : part.stratum.groups)
    groups.push_back({inner(point_of(group), along), group.size});
  Border border;
  Total sum{inner(part.taken.value(), along)};
  // Selection with weights: halve the undecided groups until the border is found.
  auto first = groups.begin(), last = groups.end();
  for (int left = part.stratum.drawn; first != last;) {
    const auto middle = first + (last - first) / 2;
    std::nth_element(first, middle, last, lower);
    int before = 0;
    for (auto group = first; group != middle; ++group) before += group->size;
    if (before >= left) {
      border.first_out = middle->score;
      last = middle;
      continue;
    }
    for (; first != middle; ++first) sum.add(first->size * first->score);
    const int taken = std::min(left - before, middle->size);
    sum.add(taken * middle->score);
    left -= before + taken;
    border.last_in = middle->score;
    if (taken < middle->size) border.first_out = border.last_in;
    first = taken < middle->size ? last : middle + 1;
  }
  return {sum.value(), border};
}

class Sectors {
 public:
  Sectors(double t, Work& work) : t_(t), work_(work) {}

  // Adds the draws at angles within `half` of `middle`. Returns false if the work ran out.
  bool add(const Undecided& candidates, double middle, double half) {
    // A sector is halved until its arc sags by less than this share of its cap's height.
    constexpr double kMostSag = 0.1;
    constexpr double kRoundings = 50;
    check_interrupt();
    const double radius = std::sqrt(t_);
    const double sag = 2 * radius * std::pow(std::sin(half / 2), 2);
    const Point along = direction(middle), inwards = -1 * along;
    const Least least = least_along(candidates, inwards);
    const double excess = -least.sum - radius + sag + kRoundings * kEpsilon * radius;
    if (excess < 0) return true;
    Undecided fewer = undecided_part(candidates.stratum, excess, inwards, least.border);
    fewer.taken = fewer.taken.plus(candidates.taken);
    if (sag > kMostSag * excess) {
      return add(fewer, middle - half / 2, half / 2) && add(fewer, middle + half / 2, half / 2);
    }

    Stratum turned = fewer.stratum;
    for (Group& group : turned.groups) {
      group = {inner(point_of(group), inwards), group.size, cross(along, point_of(group))};
    }
    std::stable_sort(turned.groups.begin(), turned.groups.end(), lower);
    const Point fixed = fewer.taken.value();
    const double slope = std::tan(half);
    const auto count = pruned_log_count(turned, excess, work_, [&](double back, double across) {
      const Point z{inner(fixed, along) - back, cross(along, fixed) + across};
      return inner(z, z) >= t_ && z.y >= -slope * z.x && z.y < slope * z.x;
    });
    if (count) log_count_ = log_add(log_count_, *count);
    return count.has_value();
  }

  double log_count() const { return log_count_; }

 private:
  double t_;
  Work& work_;
  double log_count_ = -kInfinity;
};

}  // namespace

std::optional<double> sector_log_count(const Stratum& stratum, double t, Work& work) {
  constexpr int kSectors = 8;
  // Draws often lie on the axes and diagonals, so no edge of a sector may.
  constexpr double kStart = 0.1234567;
  const Undecided all{stratum, {}};
  Sectors sectors(t, work);
  for (int k = 0; k < kSectors; ++k) {
    if (!sectors.add(all, kStart + 2 * kPi * k / kSectors, kPi / kSectors)) return {};
  }
  return sectors.log_count();
}

}  // namespace exactcomp
