#ifndef EXACTCOMP_RANK_JOINT_SAMPLING_H
#define EXACTCOMP_RANK_JOINT_SAMPLING_H

#include <vector>

#include "rank/joint/contrasts.h"
#include "rank/model/method.h"

namespace exactcomp {

// The chances that the maximum reaches each of the `limits`, which rise. A far tail that the
// `work` does not reach is bounded by a nearer one, with a relative error of 1; any other is
// refused.
std::vector<Probability> sampled_maximum(const PairContrasts& contrasts,
                                         const std::vector<double>& limits, const Goal& goal,
                                         Work& work);

// For each pair, the chance that its own statistic reaches its limit, from plain draws that all
// share. Refused where they do not meet the goal.
std::vector<Probability> shuffled_pairs(const PairContrasts& contrasts,
                                        const std::vector<double>& limits, const Goal& goal,
                                        double steps);

}  // namespace exactcomp

#endif
