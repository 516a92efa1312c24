// What a count will take, estimated from a few random allocations.
#ifndef EXACTCOMP_RANK_SEVERAL_COUNT_COST_H
#define EXACTCOMP_RANK_SEVERAL_COUNT_COST_H

#include <optional>

#include "rank/model/method.h"
#include "rank/several/allocation.h"

namespace exactcomp {

// The steps of one move, with its state sorted and merged into a table.
double steps_per_move(const Allocation& allocation, const Round& round);

// A count is not planned with fewer steps in sight than these.
double least_steps_to_plan(const Statistic& statistic);

// States whose side of `limit` is decided are dropped; without one, none is. The cost is infinite
// once it passes `enough` steps.
Cost count_cost(const Allocation& allocation, std::optional<double> limit, double enough);

}  // namespace exactcomp

#endif
