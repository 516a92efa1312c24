// The point with the least sum of Euclidean distances to some rows.
#ifndef EXACTCOMP_MATRIX_SPATIAL_MEDIAN_H
#define EXACTCOMP_MATRIX_SPATIAL_MEDIAN_H

#include <vector>

#include "numeric/dense.h"

namespace exactcomp::matrix {

// With one column it is the ordinary median. The rows' squares must not overflow.
std::vector<double> spatial_median(const Dense& rows);

}  // namespace exactcomp::matrix

#endif
