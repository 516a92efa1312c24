#ifndef EXACTCOMP_RANK_SEVERAL_NULL_H
#define EXACTCOMP_RANK_SEVERAL_NULL_H

#include <memory>

#include "rank/model/null_distribution.h"
#include "rank/model/statistic.h"

namespace exactcomp {

// The relative error that is promised for several groups, and for trend and correlation.
double several_promise(double log_p);

// The distribution of any statistic of the samples' sums. It is asked for tails at a t above 0.
std::unique_ptr<NullDistribution> statistic_null(std::unique_ptr<const Statistic> statistic);

// That of the quadratic statistic.
std::unique_ptr<NullDistribution> several_samples_null(Design design);

}  // namespace exactcomp

#endif
