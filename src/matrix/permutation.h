// Covariance statistics under random permutation of rows.
#ifndef EXACTCOMP_MATRIX_PERMUTATION_H
#define EXACTCOMP_MATRIX_PERMUTATION_H

#include <cstddef>
#include <functional>
#include <vector>

#include "numeric/dense.h"

namespace exactcomp::matrix {

// Uniform on 0, ..., count - 1.
using RandomIndex = std::function<std::size_t(std::size_t count)>;

// `rows` holds the groups one after another, with `sizes` rows each, and must be whitened. Each
// group is moved so that its spatial median is 0: an outlier would drag a mean, and with it all the
// rows of its group, which are then not exchangeable with the others'.
//
// Each result has a row for the groups as given, and then one for each of `replicates` random
// permutations. A singular permutation counts as extreme.

// One column: Box's M, less a constant.
Dense permuted_box(const Dense& rows, const std::vector<int>& sizes, int replicates,
                   const RandomIndex& draw);

// Two columns: the smallest and the largest root of solve(A1 + A2) A1, for two groups' sums of
// squares and products. They increase with Roy's roots.
Dense permuted_roots(const Dense& rows, const std::vector<int>& sizes, int replicates,
                     const RandomIndex& draw);

}  // namespace exactcomp::matrix

#endif
