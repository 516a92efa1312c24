#include "rank/bivariate/invert/layout.h"

namespace exactcomp {

namespace {

constexpr double kMostSlices = 8000;

// Turns everything so that the first axis points along `axis`. The circle stays as it is.
void turn(Clustered& problem, const Point& axis) {
  const auto turned = [&](const Point& p) { return Point{inner(axis, p), cross(axis, p)}; };
  for (Group& group : problem.strata.front().groups) {
    const Point scores = turned(point_of(group));
    group = {scores.x, group.size, scores.y};
  }
  for (std::vector<Tilt>* tilts : {&problem.cover.tilts, &problem.cover.fences}) {
    for (Tilt& tilt : *tilts) {
      tilt.target = turned(tilt.target);
      tilt.slope = turned(tilt.slope);
      tilt.strata.front().centre = turned(tilt.strata.front().centre);
      const Point first = turned({tilt.xx, tilt.xy}), second = turned({tilt.xy, tilt.yy});
      const Point top = turned({first.x, second.x}), bottom = turned({first.y, second.y});
      tilt.xx = std::max(top.x, kThinnest * bottom.y);
      tilt.xy = top.y;
      tilt.yy = bottom.y;
    }
  }
}

}  // namespace

// On a coarse lattice the slices are its columns, and the sum over them is exact. Otherwise they
// run along the long axis of the main tilt, so that the circle cuts them squarely.
Layout lay_out(const Plane& plane, const Clustered& clustered, const std::vector<std::size_t>& live,
               const Query& query) {
  const Point origin = plane.stratum.drawn * point_of(plane.stratum.groups.front());
  Layout layout{
      clustered, {}, {std::sqrt(query.t.value()), query.side, true, origin, plane.span, kInfinity}};
  Slicing& slicing = layout.slicing;
  for (std::size_t i = 0; i < live.size() && slicing.on_lattice; ++i) {
    layout.windows.push_back(
        find_window(clustered.strata, clustered.cover.tilts[live[i]], plane.span));
    slicing.on_lattice = std::min(layout.windows.back().points.x,
                                  query.side == Side::kLower ? 2 * slicing.radius / plane.span.x
                                                             : kInfinity) <= kMostSlices;
  }
  if (slicing.on_lattice) return layout;

  const Point long_axis = clustered.cover.main().long_axis();
  turn(layout.problem, {-long_axis.y, long_axis.x});
  layout.windows.clear();
  double widest = 0;
  for (const std::size_t tilt : live) {
    const Window& window = layout.windows.emplace_back(
        find_window(layout.problem.strata, layout.problem.cover.tilts[tilt], {}));
    const double slack =
        std::exp(std::max(0.0, clustered.cover.least[tilt] - clustered.cover.best) / 4);
    slicing.step =
        std::min(slicing.step,
                 slack * widest_slice(window, BivariateSpectrum::outer_radius(kFirstRings - 1)));
    widest = std::max(widest, window.period.x);
  }
  slicing.step = std::max(slicing.step, widest / kMostSlices);
  return layout;
}

}  // namespace exactcomp
