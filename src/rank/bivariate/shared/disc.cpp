#include "rank/bivariate/shared/disc.h"

#include <algorithm>

namespace exactcomp {

// At each point the density is integrated along the first axis, from the edge of the period, in
// closed form. The trapezoid rule on the circle is exact once it outruns the highest frequency.
DiscMass mass_in_disc(Spectra& spectra, int drawn, std::size_t rings, const Point& centre,
                      double radius) {
  constexpr double kOversampling = 1.15, kSparePoints = 16;
  constexpr std::size_t kStepsPerNode = 15;
  const Point period = spectra.period(), top = spectra.ring(rings - 1, drawn).top;
  const double count =
      4 * std::ceil((kOversampling * radius * std::max(top.x, top.y) + kSparePoints) / 4);
  std::vector<double> xs, ys, widths;
  for_each_in_band(centre, radius, period.y / 2, count, [&](const Point& point) {
    if (point.x <= -period.x / 2) return;
    xs.push_back(std::min(point.x, period.x / 2));
    ys.push_back(point.y);
    widths.push_back((point.x - centre.x) * 2 * kPi / (count * period.x * period.y));
  });
  const double step = 2 * kPi / period.x;
  const ComplexVector turn_x = phasors(xs, -step), turn_y = phasors(ys, -2 * kPi / period.y);
  std::vector<ComplexVector> integrals(1 + static_cast<int>(top.x / step),
                                       ComplexVector(xs.size()));
  for (std::size_t i = 0; i < xs.size(); ++i)
    integrals[0].re[i] = widths[i] * (xs[i] + period.x / 2);
  ComplexVector along = turn_x;
  for (std::size_t k = 1; k < integrals.size(); ++k, multiply(along, turn_x, along)) {
    const double at_edge = k % 2 == 0 ? 1 : -1, factor = 1 / (static_cast<double>(k) * step);
    for (std::size_t i = 0; i < xs.size(); ++i) {
      integrals[k].re[i] = -widths[i] * factor * along.im[i];
      integrals[k].im[i] = widths[i] * factor * (along.re[i] - at_edge);
    }
  }
  DiscMass mass;
  for (std::size_t r = 0; r < rings; ++r) {
    const Spectra::Ring& ring = spectra.ring(r, drawn);
    mass.last_ring = mass.last_squares = 0;
    along.re.assign(xs.size(), 1);
    along.im.assign(xs.size(), 0);
    int l = 0;
    for (std::size_t i = 0; i < ring.nodes.size(); ++i) {
      for (; l < ring.nodes[i].l; ++l) multiply(along, turn_y, along);
      const BothDots kernels = dot(integrals[ring.nodes[i].k], along);
      const Complex plain = times(ring.values[drawn][i].plain, kernels.plain);
      const Complex mirrored = times(ring.values[drawn][i].mirrored, kernels.conjugate);
      mass.last_ring += plain.real() + mirrored.real();
      mass.last_squares += std::norm(plain) + std::norm(mirrored);
    }
    mass.inside += mass.last_ring;
    mass.steps += static_cast<double>(ring.nodes.size() * (kStepsPerNode + xs.size()));
  }
  return mass;
}

}  // namespace exactcomp
