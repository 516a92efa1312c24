// The errors of a bivariate inversion that no change from ring to ring would show. Each is relative
// to one tilt's share of the tail. Their factors are checked against counting in bench/.
#ifndef EXACTCOMP_RANK_BIVARIATE_INVERT_GRANULARITY_H
#define EXACTCOMP_RANK_BIVARIATE_INVERT_GRANULARITY_H

#include "rank/bivariate/invert/clusters.h"
#include "rank/bivariate/invert/region.h"

namespace exactcomp {

// Slicing, aliasing and clustering stay below this.
inline constexpr double kBivariateErrorFloor = 1e-4;

// Whether a fair part of the tilted draws lie wholly on one line, a ridge in the density, as for
// Ansari-Bradley scores with few drawn. The series then converges slowly, and not steadily.
bool has_ridge(const Plane& plane, const Tilt& tilt);

// From single atoms, for a series that has reached the standardised frequency `radius`.
double atom_error(const Plane& plane, const Clustered& clustered, const Tilt& tilt,
                  const Slicing& slicing, double radius);

// A heavy tie group splits the density into streaks, one for each count drawn from it. This is from
// those whose spacing is too fine for the series so far.
double streak_error(const Clustered& clustered, const Tilt& tilt, double radius);

// From lattices that the slices ignore.
double lattice_error(const Plane& plane, const Clustered& clustered, const Tilt& tilt,
                     const Slicing& slicing);

// About the least error that an inversion can reach.
double least_bivariate_error(const Clustered& clustered);

}  // namespace exactcomp

#endif
