// The only place where a route is chosen.
#ifndef EXACTCOMP_RANK_MODEL_PLANNER_H
#define EXACTCOMP_RANK_MODEL_PLANNER_H

#include "rank/model/method.h"

namespace exactcomp {

// Tries the methods, the most promising first, until one meets the query's goal or the work is
// spent, and returns the best answer. In order of promise come:
// 1. the counts within `budget.counting_steps`, the cheapest first;
// 2. the methods that expect to meet the goal, the cheapest first;
// 3. the others, while they expect to improve on the answer so far, the most accurate first;
// 4. if the error is still above 1e-4, the counts within `budget.longer_counting_steps`.
// A trial may take as long as the next best method would. If it runs out, it queues again at a
// higher cost.
Probability best_tail(const Methods& methods, const Query& query, const Budget& budget, Work& work);

// The most promising forecast within `enough` steps for all the queries.
Forecast best_forecast(const Methods& methods, const Query& query, const Budget& budget,
                       double enough);

}  // namespace exactcomp

#endif
