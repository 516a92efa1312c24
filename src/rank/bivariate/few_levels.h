// With a dozen tie groups, as in ratings and counts, the tables of counts are too many to list and
// too lumpy to invert. But the tail is then an integral with one dimension for each group. Two
// groups need none: as one gains from the other, the sums move along a line, and what lies outside
// the circle is two hypergeometric tails.
#ifndef EXACTCOMP_RANK_BIVARIATE_FEW_LEVELS_H
#define EXACTCOMP_RANK_BIVARIATE_FEW_LEVELS_H

#include "rank/sample/even.h"

namespace exactcomp {

// With more groups, too many would be left to random points. With more drawn, the tables of those
// tails would pass 100 MB.
bool has_few_levels(const Stratum& stratum);

// Of P(Q >= t).
std::shared_ptr<EvenIntegrand> few_levels(const Stratum& stratum,
                                          const std::vector<Proposal>& proposals, double t);

}  // namespace exactcomp

#endif
