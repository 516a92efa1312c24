#ifndef EXACTCOMP_RANK_BIVARIATE_COUNT_PAIRS_H
#define EXACTCOMP_RANK_BIVARIATE_COUNT_PAIRS_H

#include <vector>

#include "rank/bivariate/plane.h"

namespace exactcomp {

// The number of pairs of observations whose summed scores have a squared length of t or more. The
// work is about linear in the number of groups, which must be in rank order.
double count_pairs(const std::vector<Group>& groups, double t);

}  // namespace exactcomp

#endif
