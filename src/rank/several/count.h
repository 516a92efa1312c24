// Counting for several samples: the tie groups are allocated in turn, and equal states are merged.
#ifndef EXACTCOMP_RANK_SEVERAL_COUNT_H
#define EXACTCOMP_RANK_SEVERAL_COUNT_H

#include <memory>

#include "rank/model/method.h"
#include "rank/model/statistic.h"

namespace exactcomp {

// "count". The statistic must outlive the method.
std::unique_ptr<Method> count_of_states(const Statistic& statistic);

}  // namespace exactcomp

#endif
