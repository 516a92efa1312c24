// The p-values of comparisons of pairs, among the permutations of all the samples.
#ifndef EXACTCOMP_RANK_JOINT_TESTS_H
#define EXACTCOMP_RANK_JOINT_TESTS_H

#include <vector>

#include "rank/joint/contrasts.h"
#include "rank/pipeline/reference.h"

namespace exactcomp {

// For each of these standardised `values`, the chance that the largest statistic reaches it.
std::vector<PValue> joint_p_values(const PairContrasts& contrasts,
                                   const std::vector<double>& values, const Effort& effort);

// For each pair, the chance that its own statistic reaches its value.
std::vector<PValue> own_p_values(const PairContrasts& contrasts, const std::vector<double>& values,
                                 Effort effort);

// The farthest that each pair's standardised statistic could go.
std::vector<double> extreme_values(const PairContrasts& contrasts);

}  // namespace exactcomp

#endif
