#ifndef EXACTCOMP_RANK_LINEAR_FOLDED_H
#define EXACTCOMP_RANK_LINEAR_FOLDED_H

#include <memory>

#include "rank/model/null_distribution.h"

namespace exactcomp {

// The distribution of the mean plus the distance of a sum from it. Only upper tails are asked for,
// and a t below the mean stands for its mirror image.
std::unique_ptr<NullDistribution> folded_null(const Strata& strata);

}  // namespace exactcomp

#endif
