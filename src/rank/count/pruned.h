// Counting by branch and bound, for a tail that holds few draws: the end of the support, or one
// or two observations against any number.
#ifndef EXACTCOMP_RANK_COUNT_PRUNED_H
#define EXACTCOMP_RANK_COUNT_PRUNED_H

#include <functional>
#include <optional>

#include "rank/model/strata.h"

namespace exactcomp {

inline constexpr double kStepsPerBranch = 25;

// Says, from the sums of its two scores, whether a draw is to be counted.
using DrawFilter = std::function<bool(double, double)>;

// The log of the number of draws whose sum is at most `excess` above the least, and that pass
// `filter` if there is one. The groups must be sorted. The result is empty if the work runs out.
std::optional<double> pruned_log_count(const Stratum& stratum, double excess, Work& work,
                                       const DrawFilter& filter = nullptr);

// A bound on the work of pruned_log_count() without a filter, for any excess.
double pruned_steps(const Stratum& stratum);

}  // namespace exactcomp

#endif
