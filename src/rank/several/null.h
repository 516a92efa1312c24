#ifndef EXACTCOMP_RANK_SEVERAL_NULL_H
#define EXACTCOMP_RANK_SEVERAL_NULL_H

#include <memory>
#include <vector>

#include "rank/model/strata.h"

namespace exactcomp {

// The distribution of quadratic_statistic() for three or more samples, by counting alone: past the
// budget every tail is refused.
std::unique_ptr<NullDistribution> several_samples_null(const std::vector<Group>& groups,
                                                       std::vector<int> samples,
                                                       const Budget& budget);

}  // namespace exactcomp

#endif
