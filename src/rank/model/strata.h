// The pooled sample as the null distributions see it: tie groups, within blocks.
#ifndef EXACTCOMP_RANK_MODEL_STRATA_H
#define EXACTCOMP_RANK_MODEL_STRATA_H

#include <vector>

#include "rank/model/method.h"
#include "rank/model/point.h"

namespace exactcomp {

struct Group {
  double score = 0;
  int size = 0;
  double second = 0;  // the other score of a two-score statistic
};

inline Point point_of(const Group& group) { return {group.score, group.second}; }

// `drawn` observations are taken at random from the groups, `copies` times independently.
struct Stratum {
  std::vector<Group> groups;
  int drawn = 0;
  int copies = 1;

  int population() const;
  int fewer() const { return std::min(drawn, population() - drawn); }  // drawn, or left
  bool is_random() const { return groups.size() > 1 && fewer() > 0; }
};

using Strata = std::vector<Stratum>;

inline bool has_blocks(const Strata& strata) { return strata.size() > 1 || strata[0].copies > 1; }

// Sorts by score, joins groups with equal scores, and joins equal strata.
Strata sorted_strata(Strata strata);

// The stratum with every score negated, sorted again.
Stratum mirrored(Stratum stratum);

// The least or greatest sum. The groups must be sorted.
Total extreme_sum(const Strata& strata, Side side);

// sums[i] is the sum of the first i observations' scores. A difference of two must be as accurate
// as a sum of its own few terms, so their rounding errors are kept.
std::vector<Total> running_sums(const Stratum& stratum);

// The sums of all the scores of one copy.
Sums total_of(const Stratum& stratum);

// The sums of squares and products of the observations about `centre`.
Covariance scatter(const Group* first, const Group* last, const Point& centre);

double log_splits(const Strata& strata);
double count_splits(const Strata& strata);

// The scores on either side of where the least draw ends.
struct Border {
  double last_in = -kInfinity;
  double first_out = kInfinity;
};

// The groups must be sorted.
Border border_of(const Stratum& stratum);

// Sets aside the observations that every draw with a sum within `excess` of the least must take or
// must leave, where the score is the projection on `along`. `taken` holds the sums of the former.
struct Undecided {
  Stratum stratum;
  Sums taken;
};
Undecided undecided_part(const Stratum& stratum, double excess, const Point& along,
                         const Border& border);

// The same for the first score, by which the groups must be sorted.
inline Undecided undecided_part(const Stratum& stratum, double excess) {
  return undecided_part(stratum, excess, {1, 0}, border_of(stratum));
}

}  // namespace exactcomp

#endif
