#ifndef EXACTCOMP_RANK_BIVARIATE_NULL_H
#define EXACTCOMP_RANK_BIVARIATE_NULL_H

#include <memory>

#include "rank/model/null_distribution.h"

namespace exactcomp {

// The permutation distribution of Z1^2 + Z2^2 for two samples. The groups are in rank order, and
// their first score is the average rank.
std::unique_ptr<NullDistribution> bivariate_null(const Stratum& stratum);

}  // namespace exactcomp

#endif
