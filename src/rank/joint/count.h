#ifndef EXACTCOMP_RANK_JOINT_COUNT_H
#define EXACTCOMP_RANK_JOINT_COUNT_H

#include <vector>

#include "rank/joint/contrasts.h"
#include "rank/model/method.h"

namespace exactcomp {

// The chances that the maximum reaches each of the `limits`, by allocating one tie group after
// another. Empty once it is clear that this would take more than is `allowed`.
std::vector<Probability> counted_maximum(const PairContrasts& contrasts,
                                         const std::vector<double>& limits, Cost allowed);

}  // namespace exactcomp

#endif
