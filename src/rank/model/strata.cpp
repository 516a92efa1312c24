#include "rank/model/strata.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "numeric/binomial.h"

namespace exactcomp {

namespace {

bool group_before(const Group& a, const Group& b) {
  return std::tie(a.score, a.size) < std::tie(b.score, b.size);
}

bool stratum_before(const Stratum& a, const Stratum& b) {
  if (a.drawn != b.drawn) return a.drawn < b.drawn;
  return std::lexicographical_compare(a.groups.begin(), a.groups.end(), b.groups.begin(),
                                      b.groups.end(), group_before);
}

void sort_groups(std::vector<Group>& groups) {
  // A merge sort, because U-shaped scores are a bad case for std::sort.
  std::stable_sort(groups.begin(), groups.end(), group_before);
  std::size_t kept = 0;
  for (const Group& group : groups) {
    if (kept > 0 && groups[kept - 1].score == group.score) {
      groups[kept - 1].size += group.size;
    } else {
      groups[kept++] = group;
    }
  }
  groups.resize(kept);
}

}  // namespace

int Stratum::population() const {
  int count = 0;
  for (const Group& group : groups) count += group.size;
  return count;
}

Strata sorted_strata(Strata strata) {
  for (Stratum& stratum : strata) sort_groups(stratum.groups);
  std::sort(strata.begin(), strata.end(), stratum_before);
  Strata distinct;
  for (Stratum& stratum : strata) {
    if (!distinct.empty() && !stratum_before(distinct.back(), stratum)) {
      distinct.back().copies += stratum.copies;
    } else {
      distinct.push_back(std::move(stratum));
    }
  }
  return distinct;
}

Stratum mirrored(Stratum stratum) {
  std::reverse(stratum.groups.begin(), stratum.groups.end());
  for (Group& group : stratum.groups) group.score = -group.score;
  return stratum;
}

Total extreme_sum(const Strata& strata, Side side) {
  Total sum;
  for (const Stratum& stratum : strata) {
    const std::size_t last = stratum.groups.size() - 1;
    int left = stratum.drawn;
    for (std::size_t g = 0; left > 0; ++g) {
      const Group& group = stratum.groups[side == Side::kLower ? g : last - g];
      const int taken = std::min(left, group.size);
      sum.add_product(static_cast<double>(taken) * stratum.copies, group.score);
      left -= taken;
    }
  }
  return sum;
}

std::vector<Total> running_sums(const Stratum& stratum) {
  std::vector<Total> sums(1);
  Total sum;
  for (const Group& group : stratum.groups) {
    for (int i = 0; i < group.size; ++i) {
      sum.add(group.score);
      sums.push_back(sum);
    }
  }
  return sums;
}

Sums total_of(const Stratum& stratum) {
  Sums total;
  for (const Group& group : stratum.groups) total.add(group.size, point_of(group));
  return total;
}

Covariance scatter(const Group* first, const Group* last, const Point& centre) {
  Covariance sum;
  for (; first != last; ++first) {
    const Point offset = point_of(*first) - centre;
    sum.xx += first->size * offset.x * offset.x;
    sum.xy += first->size * offset.x * offset.y;
    sum.yy += first->size * offset.y * offset.y;
  }
  return sum;
}

double log_splits(const Strata& strata) {
  Total sum;
  for (const Stratum& s : strata) sum.add(s.copies * log_choose(s.population(), s.drawn));
  return sum.value();
}

double count_splits(const Strata& strata) {
  double count = 1;
  for (const Stratum& s : strata) count *= std::pow(choose(s.population(), s.drawn), s.copies);
  return count;
}

Border border_of(const Stratum& stratum) {
  Border border;
  int seen = 0;
  for (const Group& group : stratum.groups) {
    if (seen < stratum.drawn) border.last_in = group.score;
    seen += group.size;
    if (seen <= stratum.drawn) continue;
    border.first_out = group.score;
    break;
  }
  return border;
}

Undecided undecided_part(const Stratum& stratum, double excess, const Point& along,
                         const Border& border) {
  Undecided part{{{}, stratum.drawn, stratum.copies}, {}};
  for (const Group& group : stratum.groups) {
    const double projection = inner(point_of(group), along);
    if (border.first_out - projection > excess) {
      part.stratum.drawn -= group.size;
      part.taken.add(group.size, point_of(group));
    } else if (projection - border.last_in <= excess) {
      part.stratum.groups.push_back(group);
    }
  }
  return part;
}

}  // namespace exactcomp
