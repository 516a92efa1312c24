#ifndef EXACTCOMP_RANK_MODEL_MERGED_GROUPS_H
#define EXACTCOMP_RANK_MODEL_MERGED_GROUPS_H

#include "rank/model/strata.h"

namespace exactcomp {

// Replaces each run of sorted groups that spans at most `width` by two groups with the same size,
// mean and variance. In a large sample their factors in the characteristic function are nearly
// alike.
Stratum merged_scores(const Stratum& stratum, double width);

}  // namespace exactcomp

#endif
