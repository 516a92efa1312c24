#ifndef EXACTCOMP_RANK_SEVERAL_NULL_H
#define EXACTCOMP_RANK_SEVERAL_NULL_H

#include <memory>
#include <vector>

#include "rank/model/null_distribution.h"

namespace exactcomp {

// The distribution of quadratic_statistic() for three or more samples.
std::unique_ptr<NullDistribution> several_samples_null(const std::vector<Group>& groups,
                                                       std::vector<int> samples);

}  // namespace exactcomp

#endif
