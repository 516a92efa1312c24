// The p-values of ranked rows. Each null distribution is built once, by one thread, for all the
// tests that share it, so no result depends on the threads.
#ifndef EXACTCOMP_RANK_SCREEN_P_VALUES_H
#define EXACTCOMP_RANK_SCREEN_P_VALUES_H

#include <vector>

#include "rank/model/effort.h"
#include "rank/screen/ranked_rows.h"

namespace exactcomp {

struct RowProbability {
  Probability p = Probability::refused();
  double goal = kNaN;
  bool upper = true;  // which tail was taken
  Fault fault = Fault::kNone;
};

// Every test must have a pattern.
std::vector<RowProbability> row_p_values(const RankedRows& rows, const Procedure& procedure,
                                         int samples, const Effort& effort, const Threads& threads);

}  // namespace exactcomp

#endif
