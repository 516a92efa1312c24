// Meets in the middle where the two halves' sums would not fit in memory: each half is streamed
// from the lists of two quarters (after Schroeppel and Shamir, 1981, SIAM Journal on Computing 10,
// 456-464).
#ifndef EXACTCOMP_RANK_COUNT_STREAMS_H
#define EXACTCOMP_RANK_COUNT_STREAMS_H

#include "rank/count/sum_lists.h"

namespace exactcomp {

struct Quarters {
  SumLists few, many;
};

// The lists stay ascending.
void negate(SumLists& sums);

// Of the draws of `drawn` whose sum is at most `bound`.
double streamed_weight(const Quarters& left, const Quarters& negated_right, int drawn,
                       double bound);

}  // namespace exactcomp

#endif
