// The one place where a route is chosen for a correlation matrix. The choice depends on the matrix
// alone: quadrature for product form, else the series if its error is small enough, else sampling.
#ifndef EXACTCOMP_MAXT_CORRELATED_MAXIMUM_H
#define EXACTCOMP_MAXT_CORRELATED_MAXIMUM_H

#include <memory>

#include "maxt/normal_maximum.h"
#include "numeric/dense.h"

namespace exactcomp::maxt {

// `correlation` is symmetric and semidefinite. The `first` and `last` routes that may be taken are
// given; the result is null if none of those serves.
std::unique_ptr<NormalMaximum> correlated_maximum(const Dense& correlation, bool two_sided,
                                                  Route first, Route last);

// For the absolute differences between all pairs of means with a positive definite `covariance`.
std::unique_ptr<NormalMaximum> pairwise_maximum(const Dense& covariance);

}  // namespace exactcomp::maxt

#endif
