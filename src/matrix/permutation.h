// Covariance statistics under random regrouping of rows.
#ifndef EXACTCOMP_MATRIX_PERMUTATION_H
#define EXACTCOMP_MATRIX_PERMUTATION_H

#include <vector>

#include "numeric/dense.h"

namespace exactcomp::matrix {

// `rows` holds the groups one after another, with `sizes` rows each; it should be whitened, as
// cross products are formed. Each result has a row for the groups as given, and then one for each
// of `replicates` random regroupings. A singular regrouping counts as the most extreme.

// One column: Box's M, less a constant.
Dense permuted_box(const Dense& rows, const std::vector<int>& sizes, int replicates);

// Two columns: the smallest and the largest root of solve(A1 + A2) A1, for two groups' sums of
// squares and products. They increase with Roy's roots.
Dense permuted_roots(const Dense& rows, const std::vector<int>& sizes, int replicates);

}  // namespace exactcomp::matrix

#endif
