// A ranked and scored row, as tables of scores by doses.
#ifndef EXACTCOMP_RANK_PIPELINE_ASSOCIATION_H
#define EXACTCOMP_RANK_PIPELINE_ASSOCIATION_H

#include <vector>

#include "rank/association/margins.h"
#include "rank/pipeline/observer.h"

namespace exactcomp {

// `cells` are triples of block, sample and size.
Tables tables_of(const TestStatistic& statistic, const Pool& pool, const std::vector<int>& cells);

// Fills in the test's statistic, correlation and fault, and its `cells`.
void observe_association(const TestStatistic& statistic, const Ranking& ranking, const Pool& pool,
                         RowTest& test, std::vector<int>& cells);

}  // namespace exactcomp

#endif
