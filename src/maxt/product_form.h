// A correlation matrix has product form if, off the diagonal, it is lambda[i] * lambda[j].
#ifndef EXACTCOMP_MAXT_PRODUCT_FORM_H
#define EXACTCOMP_MAXT_PRODUCT_FORM_H

#include <vector>

#include "numeric/dense.h"

namespace exactcomp::maxt {

// The lambda that fit to within rounding, each above -1 and at most 1. Empty if there are none.
std::vector<double> exact_product_form(const Dense& correlation);

// The lambda that fit best by least squares, kept away from -1 and 1 (Hsu, 1992, Journal of
// Computational and Graphical Statistics 1, 151-168).
std::vector<double> nearest_product_form(const Dense& correlation);

}  // namespace exactcomp::maxt

#endif
