// The permutation moments of a design's statistic.
#ifndef EXACTCOMP_RANK_SEVERAL_MOMENTS_H
#define EXACTCOMP_RANK_SEVERAL_MOMENTS_H

#include <vector>

#include "rank/model/statistic.h"
#include "rank/several/detail.h"
#include "rank/several/partitions.h"

namespace exactcomp {

// For a single block: exact, from the power sums of the scores.
Moments exact_moments(const Design& design, Detail detail = Detail::kFull);
double exact_moments_steps(const Design& design, Detail detail = Detail::kFull);

// For each of the parts, its sum over the groups.
std::vector<double> power_sums(const std::vector<Group>& groups, const Partitions& partitions);

}  // namespace exactcomp

#endif
