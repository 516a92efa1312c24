#ifndef EXACTCOMP_RANK_LINEAR_NULL_H
#define EXACTCOMP_RANK_LINEAR_NULL_H

#include <memory>

#include "rank/model/null_distribution.h"

namespace exactcomp {

// The permutation distribution of the sum of the drawn scores, added over the strata.
std::unique_ptr<NullDistribution> linear_null(Strata strata);

// The relative error of its tails, at any depth.
inline double linear_promise(double /*log_p*/) { return 1e-4; }

}  // namespace exactcomp

#endif
