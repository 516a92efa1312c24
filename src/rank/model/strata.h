// The pooled sample as the null distributions see it: tie groups, within blocks.
#ifndef EXACTCOMP_RANK_MODEL_STRATA_H
#define EXACTCOMP_RANK_MODEL_STRATA_H

#include <vector>

#include "numeric/total.h"
#include "rank/model/null_distribution.h"

namespace exactcomp {

struct Group {
  double score = 0;
  int size = 0;
  double second = 0;  // the other score of a two-score statistic
};

// `drawn` observations are taken at random from the groups, `copies` times independently.
struct Stratum {
  std::vector<Group> groups;
  int drawn = 0;
  int copies = 1;

  int population() const;
};

using Strata = std::vector<Stratum>;

// Sorts by score, joins groups with equal scores, and joins equal strata.
Strata sorted_strata(Strata strata);

// The stratum with every score negated, sorted again.
Stratum mirrored(Stratum stratum);

// The least or greatest sum. The groups must be sorted.
Total extreme_sum(const Strata& strata, Side side);

// sums[i] is the sum of the first i observations' scores. A difference of two must be as accurate
// as a sum of its own few terms, so their rounding errors are kept.
std::vector<Total> running_sums(const Stratum& stratum);

double log_splits(const Strata& strata);
double count_splits(const Strata& strata);

// The support and moments of the sum of the drawn scores. The groups must be sorted.
Support linear_support(const Strata& strata);

// The greatest span of which the differences of scores within each stratum are whole multiples, up
// to rounding error; 0 if there is none.
double lattice_span(const Strata& strata, double Group::*score = &Group::score);

// Sets aside the observations that every draw with a sum within `excess` of the least must take or
// must leave. The groups must be sorted. `taken` holds the sums of the two scores of the former.
struct Undecided {
  Stratum stratum;
  Total taken;
  Total taken_second;
};
Undecided undecided_part(const Stratum& stratum, double excess);

}  // namespace exactcomp

#endif
