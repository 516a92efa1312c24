// The precision of the superiority, P(X > Y) + P(X = Y) / 2, without assuming equal spreads.
#ifndef EXACTCOMP_RANK_PIPELINE_SUPERIORITY_H
#define EXACTCOMP_RANK_PIPELINE_SUPERIORITY_H

#include "rank/pipeline/observer.h"

namespace exactcomp {

// The number of independent trials whose share of successes would be as precise as the `wins` among
// the `pairs` of the `test`. That is of two samples, or of differences, and has no fault.
double effective_trials(const Ranking& ranking, const Pool& pool, const RowTest& test,
                        Family family);

}  // namespace exactcomp

#endif
