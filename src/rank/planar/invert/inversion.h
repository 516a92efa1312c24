// The mass outside a circle by Fourier inversion: several tilts share the work, and the one with
// the largest error gets another ring of frequencies until the total has settled.
#ifndef EXACTCOMP_RANK_PLANAR_INVERT_INVERSION_H
#define EXACTCOMP_RANK_PLANAR_INVERT_INVERSION_H

#include "rank/model/probability.h"
#include "rank/planar/invert/clusters.h"

namespace exactcomp {

// P(Q >= t), to a relative error below `promised` if the work allows it.
Probability invert_plane(const Plane& plane, const Clustered& clustered, double t, double promised);

}  // namespace exactcomp

#endif
