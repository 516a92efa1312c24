// With a few drawn from many, the two sums' density has edges and cusps that a Fourier series is
// slow to follow. But the tail is then an integral with one dimension for each one drawn.
#ifndef EXACTCOMP_RANK_BIVARIATE_FEW_DRAWN_H
#define EXACTCOMP_RANK_BIVARIATE_FEW_DRAWN_H

#include "rank/sample/even.h"

namespace exactcomp {

inline constexpr int kMostFewDrawn = SobolPoints::kDimensions;

// Of P(Q >= t); null if it cannot be trusted. `stratum` must outlive it.
std::shared_ptr<EvenIntegrand> few_drawn(const Stratum& stratum,
                                         const std::vector<Proposal>& proposals, double t);

}  // namespace exactcomp

#endif
