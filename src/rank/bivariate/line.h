// Where all the scores lie on one line, as with two distinct values, or with Ansari-Bradley scores
// on one side of the centre, the outside of a circle is two tails of the rank sum.
#ifndef EXACTCOMP_RANK_BIVARIATE_LINE_H
#define EXACTCOMP_RANK_BIVARIATE_LINE_H

#include "rank/bivariate/plane.h"

namespace exactcomp {

// The first raw scores must be multiples of a half.
std::unique_ptr<Method> line_method(const Stratum& raw, const Frame& frame);

}  // namespace exactcomp

#endif
