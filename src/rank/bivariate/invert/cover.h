// Tilts that together serve the whole outside of a circle. Each point belongs to the tilt with the
// greatest Chernoff exponent there, whose rounding and truncation errors weigh least.
#ifndef EXACTCOMP_RANK_BIVARIATE_INVERT_COVER_H
#define EXACTCOMP_RANK_BIVARIATE_INVERT_COVER_H

#include <vector>

#include "rank/bivariate/plane.h"

namespace exactcomp {

struct Cover {
  std::vector<Tilt> tilts;
  std::vector<Tilt> fences;  // no draw lies where the exponent of one of these exceeds `empty`
  double empty = 0;
  std::vector<double> least;  // each tilt's least exponent on its part of the circle
  double best = kInfinity;    // the least exponent of a saddlepoint on the circle
  std::size_t best_tilt = 0;
  Approach approach;
  bool is_clustered = false;

  const Tilt& main() const { return tilts[best_tilt]; }

  // Bounds the log of the whole outside.
  double log_bound() const;

  // Whether the tilt's part is large enough to need inverting.
  bool is_live(std::size_t tilt) const;
};

// `strata` holds the stratum of `plane`, or clusters of it. The inside of the circle, and an
// outside that holds the mean, are served without a tilt.
Cover cover_circle(const Plane& plane, const Strata& strata, double radius, Side side);

}  // namespace exactcomp

#endif
