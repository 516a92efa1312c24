#ifndef EXACTCOMP_RANK_LINEAR_NULL_H
#define EXACTCOMP_RANK_LINEAR_NULL_H

#include <memory>

#include "rank/model/strata.h"

namespace exactcomp {

// The permutation distribution of the sum of the drawn scores, added over the strata.
std::unique_ptr<NullDistribution> linear_null(Strata strata, const Budget& budget);

}  // namespace exactcomp

#endif
