#ifndef EXACTCOMP_RANK_SEVERAL_NULL_H
#define EXACTCOMP_RANK_SEVERAL_NULL_H

#include <memory>

#include "rank/model/design.h"
#include "rank/model/null_distribution.h"

namespace exactcomp {

// The distribution of the design's statistic.
std::unique_ptr<NullDistribution> several_samples_null(Design design);

}  // namespace exactcomp

#endif
