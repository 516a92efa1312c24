#ifndef EXACTCOMP_RANK_PLANAR_INVERT_GRANULARITY_H
#define EXACTCOMP_RANK_PLANAR_INVERT_GRANULARITY_H

#include "rank/planar/invert/clusters.h"
#include "rank/planar/invert/region.h"

namespace exactcomp {

// Whether a fair part of the tilted draws lie wholly on one line, as for Ansari-Bradley scores with
// few drawn. The series then converges slowly, and not steadily.
bool has_ridge(const Plane& plane, const Tilt& tilt);

// The relative error of one tilt's share that no further ring would show, because it comes from
// single atoms and from lattices that the slices ignore. The series reached frequency `radius`.
// The factors are checked against counting in bench/study-rank-accuracy.R.
double granular_error(const Plane& plane, const Clustered& clustered, const Tilt& tilt,
                      const Slicing& slicing, double radius);

// What is left of it after many rings.
double least_granular_error(const Clustered& clustered);

}  // namespace exactcomp

#endif
