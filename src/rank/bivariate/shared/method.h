// An inversion for two scores whose series serve every query, as the rows of a screen need. It has
// no tilt, so its error is absolute, and it leaves the deepest tails to the others. A heavy tie
// group is conditioned on, and one pass gives the series for all its counts.
#ifndef EXACTCOMP_RANK_BIVARIATE_SHARED_METHOD_H
#define EXACTCOMP_RANK_BIVARIATE_SHARED_METHOD_H

#include "rank/bivariate/plane.h"

namespace exactcomp {

// Adds it if, but for that group, the observations are few enough and only lightly tied. `plane`
// must outlive it.
void add_shared_inversion(const Plane& plane, Methods& methods);

}  // namespace exactcomp

#endif
