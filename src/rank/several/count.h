// Counting for several samples: the tie groups are dealt out in turn, and equal states are merged.
#ifndef EXACTCOMP_RANK_SEVERAL_COUNT_H
#define EXACTCOMP_RANK_SEVERAL_COUNT_H

#include <memory>

#include "rank/model/design.h"
#include "rank/model/method.h"

namespace exactcomp {

// "dealt-tail": one tail at a time, dropping the states whose side of it is decided.
std::unique_ptr<Method> dealt_tail(const Design& design);

// "dealt-law": the whole distribution, once for all queries.
std::unique_ptr<Method> dealt_law(const Design& design);

}  // namespace exactcomp

#endif
