// The logarithm of a product law's integrand is a sum over the variables of a smooth function of
// atanh(lambda), and of the shift. A Gauss rule for the variables' own distribution gives the same
// sum from a few fractional variables.
#ifndef EXACTCOMP_MAXT_CONDENSE_H
#define EXACTCOMP_MAXT_CONDENSE_H

#include <vector>

#include "maxt/product_maximum.h"

namespace exactcomp::maxt {

// Fewer variables with the same law. Upper tails keep their relative accuracy, and lower tails
// their absolute one.
std::vector<Variables> condensed(const std::vector<Variables>& variables);

}  // namespace exactcomp::maxt

#endif
