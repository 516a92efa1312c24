#ifndef EXACTCOMP_MAXT_CORRELATION_ROOT_H
#define EXACTCOMP_MAXT_CORRELATION_ROOT_H

#include <vector>

#include "numeric/dense.h"

namespace exactcomp::maxt {

// Cholesky's factor of a correlation matrix that may be singular. With the variables taken in
// `order`, the matrix is t(factor) factor, and `factor` is zero below its diagonal.
struct CorrelationRoot {
  std::vector<int> order;
  Dense factor;  // it has a row for each dimension that the variables span
  bool semidefinite;
};

CorrelationRoot correlation_root(const Dense& correlation);

}  // namespace exactcomp::maxt

#endif
