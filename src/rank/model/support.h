// Where a statistic lies, and which of its values count as equal.
#ifndef EXACTCOMP_RANK_MODEL_SUPPORT_H
#define EXACTCOMP_RANK_MODEL_SUPPORT_H

#include "rank/model/strata.h"

namespace exactcomp {

struct Support {
  double lowest = 0;  // bounds, which need not be attained
  double highest = 0;
  Total mean;
  double sd = 0;
  double skewness = 0;        // roughly, for a first guess at a quantile
  double span = 0;            // of the lattice lowest + k * span; 0 if there is none
  double tolerance = 0;       // sums in double precision that are closer than this are equal
  double fine_tolerance = 0;  // the same for sums that keep their rounding error
  double splits = 1;          // how many there are; may be infinite
  double log_splits = 0;
  double groups = 0;  // of ties, in all blocks

  // Whether some scores are so large that their rounding error may hide the others' differences.
  bool is_blurred() const { return fine_tolerance < tolerance; }
};

// Of the sum of the drawn scores. The groups must be sorted. For a part of a larger sum,
// `inherited` is the fine tolerance of the whole.
Support linear_support(const Strata& strata, double inherited = 0);

// The greatest span of which the differences of scores within each stratum are whole multiples, up
// to rounding error; 0 if there is none.
double lattice_span(const Strata& strata, double Group::*score = &Group::score);

// On a lattice, a value within this many spans of a point is that point, as in R's own discrete
// distributions.
inline constexpr double kLatticeFuzz = 1e-7;

}  // namespace exactcomp

#endif
