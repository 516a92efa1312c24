// The mass of a Fourier series inside a circle, as an integral along the circle (Green's theorem).
#ifndef EXACTCOMP_RANK_BIVARIATE_SHARED_DISC_H
#define EXACTCOMP_RANK_BIVARIATE_SHARED_DISC_H

#include "rank/bivariate/shared/spectra.h"

namespace exactcomp {

struct DiscMass {
  double inside = 0;
  double last_ring = 0;     // what it added
  double last_squares = 0;  // of the last ring's terms
  double steps = 0;
};

// Calls visit(point) for evenly spaced points of the circle about `centre` whose second coordinate
// is within `reach` of 0. There are `count` all round, a multiple of 4.
template <typename Visit>
void for_each_in_band(const Point& centre, double radius, double reach, double count,
                      Visit&& visit) {
  const double turn = 2 * kPi / count;
  const auto place = [&](double y) {
    return static_cast<int>(
        std::ceil(std::asin(std::clamp((y - centre.y) / radius, -1.0, 1.0)) / turn - 0.5));
  };
  for (int i = place(-reach), end = place(reach); i < end; ++i) {
    const Point arm = radius * direction((i + 0.5) * turn);
    visit(centre + arm);
    visit(centre + Point{-arm.x, arm.y});
  }
}

// Of the law for `drawn`, by its first so many `rings`.
DiscMass mass_in_disc(Spectra& spectra, int drawn, std::size_t rings, const Point& centre,
                      double radius);

}  // namespace exactcomp

#endif
