// Ranks every row of a matrix, and gathers the rows that share a null distribution.
#ifndef EXACTCOMP_RANK_DATA_ROW_PATTERNS_H
#define EXACTCOMP_RANK_DATA_ROW_PATTERNS_H

#include <vector>

#include "rank/data/ties.h"

namespace exactcomp {

struct RowPattern {
  TieGroups groups;          // the counts of one row after another
  std::vector<int> samples;  // how many values each sample has
  std::vector<int> rows;     // from 1
};

// `matrix` is stored by columns. `sample` numbers each column's sample from 0, and is negative for
// a column to leave out. `offsets` has one element, or one for each row; see is_tied().
std::vector<RowPattern> row_patterns(const double* matrix, int rows, const std::vector<int>& sample,
                                     int samples, Values offsets);

}  // namespace exactcomp

#endif
