#ifndef EXACTCOMP_RANK_PLANAR_NULL_H
#define EXACTCOMP_RANK_PLANAR_NULL_H

#include <memory>

#include "rank/model/strata.h"

namespace exactcomp {

// The permutation distribution of Z1^2 + Z2^2 for two samples. The groups are in rank order, and
// their first score increases.
std::unique_ptr<NullDistribution> planar_null(const Stratum& stratum, const Budget& budget);

}  // namespace exactcomp

#endif
