// Chooses the axes and the slices on which the tilts' regions are integrated.
#ifndef EXACTCOMP_RANK_BIVARIATE_INVERT_LAYOUT_H
#define EXACTCOMP_RANK_BIVARIATE_INVERT_LAYOUT_H

#include <algorithm>
#include <vector>

#include "rank/bivariate/invert/clusters.h"
#include "rank/bivariate/invert/region.h"

namespace exactcomp {

struct Layout {
  Clustered problem;            // on the chosen axes
  std::vector<Window> windows;  // one for each live tilt
  Slicing slicing;
};

Layout lay_out(const Plane& plane, const Clustered& clustered, const std::vector<std::size_t>& live,
               const Query& query);

// Slices as wide as this resolve a window's waves up to a standardised frequency of `radius`.
inline double widest_slice(const Window& window, double radius) {
  const double narrowest = std::min(window.sd.x, window.sd.y / (1 + std::abs(window.shear)));
  constexpr double kWidestInSds = 0.025;  // the corners of a region cost the square of this
  return std::min(kWidestInSds * window.sd.x, 2 * narrowest / radius);
}

}  // namespace exactcomp

#endif
