// In a large sample, a few scores can stand in for many that are close together.
#ifndef EXACTCOMP_RANK_MODEL_MERGED_GROUPS_H
#define EXACTCOMP_RANK_MODEL_MERGED_GROUPS_H

#include <vector>

#include "rank/model/strata.h"

namespace exactcomp {

// Appends two groups with the same size, mean and greatest variance as this run of groups, and as
// nearly as whole sizes allow its skewness: the two-point Gauss rule. A run of two stays as it is.
void append_merged(const Group* first, const Group* last, std::vector<Group>& merged);

struct MergedGroups {
  std::vector<Group> groups;
  double merged_share = 0;  // of the observations
};

// Merges each straight run of sorted groups that spans at most `width`.
MergedGroups merged_runs(const std::vector<Group>& groups, double width);

}  // namespace exactcomp

#endif
