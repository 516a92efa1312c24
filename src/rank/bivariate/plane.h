// A two-score problem in standard form: the statistic is the squared length of the drawn sums.
#ifndef EXACTCOMP_RANK_BIVARIATE_PLANE_H
#define EXACTCOMP_RANK_BIVARIATE_PLANE_H

#include <vector>

#include "rank/tilt/tilt.h"

namespace exactcomp {

// The statistic is the squared length of `unit` times (the sums of the raw scores less `centre`).
struct Frame {
  Point unit;
  Sums centre;
};

// A tie group up to this size makes no lumps of its own, but only the ranks' lattice coarser.
inline constexpr int kMostLightTie = 4;

// The frame that standardises both sums. A constant score gets a unit of 0.
Frame standard_frame(const Stratum& raw);

struct Plane {
  Strata strata;     // just the one
  Stratum& stratum;  // in rank order; at most half is drawn
  Point span;        // of each score's lattice; 0 if there is none
  Point unit;        // what one unit of each raw score has become
  Point mean;        // of the sums: the origin, unless some observations have been set aside
  Covariance covariance;
  double log_splits = 0, splits = 1;

  Plane(const Stratum& raw, const Frame& frame);
  Plane(const Plane&) = delete;
  Plane& operator=(const Plane&) = delete;
};

// Where the circle comes nearest to the mean, as a normal law with the same covariance sees it.
struct Approach {
  double angle = 0;
  double depth = 0;  // in standard deviations
  Point rate;        // at which that law's density falls there, and at least one over its spread
};

Approach approach(const Plane& plane, double radius);

// How many groups from the first, or from the last, lie on one line.
std::size_t collinear_run(const std::vector<Group>& groups, Side side);

}  // namespace exactcomp

#endif
