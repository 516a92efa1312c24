// The mass outside a circle by Fourier inversion: several tilts share the work, and the one with
// the largest error gets another ring of frequencies until the total has settled.
#ifndef EXACTCOMP_RANK_PLANAR_INVERT_INVERSION_H
#define EXACTCOMP_RANK_PLANAR_INVERT_INVERSION_H

#include "rank/model/probability.h"
#include "rank/planar/invert/clusters.h"

namespace exactcomp {

// The query's tail, to within its goal if the work allows it.
std::optional<Probability> invert_plane(const Plane& plane, const Clustered& clustered,
                                        const Query& query, Work& work);

}  // namespace exactcomp

#endif
