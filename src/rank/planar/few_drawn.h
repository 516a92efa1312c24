// With a few drawn from many, the two sums' density has edges and cusps that a Fourier series is
// slow to follow. But the tail is then an integral in few dimensions, where evenly spread points do
// far better than random ones.
#ifndef EXACTCOMP_RANK_PLANAR_FEW_DRAWN_H
#define EXACTCOMP_RANK_PLANAR_FEW_DRAWN_H

#include "numeric/sobol.h"
#include "rank/planar/plane.h"
#include "rank/sample/importance.h"

namespace exactcomp {

inline constexpr int kMostForEvenSampling = SobolPoints::kDimensions;

// P(Q >= t), by randomised quasi-Monte Carlo under the `proposals`. `stratum` must outlive the
// result.
Continuation even_sampling(const Stratum& stratum, const std::vector<Proposal>& proposals,
                           const Query& query);

}  // namespace exactcomp

#endif
