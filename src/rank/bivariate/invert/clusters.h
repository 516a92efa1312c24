// In a large sample, neighbouring ranks have nearly the same factor in the characteristic function.
#ifndef EXACTCOMP_RANK_BIVARIATE_INVERT_CLUSTERS_H
#define EXACTCOMP_RANK_BIVARIATE_INVERT_CLUSTERS_H

#include "rank/bivariate/invert/cover.h"

namespace exactcomp {

struct Clustered {
  Strata strata;  // one stratum
  Cover cover;
  double resolution = kInfinity;  // past this standardised frequency, the clusters would show
};

// Replaces each run of like groups by two with the same size, mean and variance, and covers the
// circle. Runs are short wherever a tilt's log-odds change quickly. Small samples stay as they are.
Clustered cluster_and_cover(const Plane& plane, double radius, Side side);

}  // namespace exactcomp

#endif
