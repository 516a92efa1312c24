// In a large sample, neighbouring groups have nearly the same factor in the characteristic
// function.
#ifndef EXACTCOMP_RANK_MODEL_MERGED_GROUPS_H
#define EXACTCOMP_RANK_MODEL_MERGED_GROUPS_H

#include "rank/model/strata.h"

namespace exactcomp {

// Appends two groups with the same size, mean and greatest variance as this run of groups; or the
// run itself, if it has no more than two.
void append_merged(const Group* first, const Group* last, std::vector<Group>& merged);

// Merges each run of sorted groups that spans at most `width`.
Stratum merged_scores(const Stratum& stratum, double width);

}  // namespace exactcomp

#endif
