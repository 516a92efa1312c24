// Near an end of the support, or beside scores that are far out, many groups decide the tail by
// themselves: to take or to leave just one of them puts a draw in the tail, or out of it. Given
// that none does, the rest is a smaller problem on its own scale.
#ifndef EXACTCOMP_RANK_LINEAR_NARROWED_H
#define EXACTCOMP_RANK_LINEAR_NARROWED_H

#include "rank/model/conditioned.h"

namespace exactcomp {

// The groups of `statistic` must be sorted, and `tolerance` is the fine one of its sums.
std::unique_ptr<Method> narrowed(const Conditionable& statistic, double tolerance);

}  // namespace exactcomp

#endif
