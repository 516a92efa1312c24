#include "rank/bivariate/plane.h"

#include <algorithm>

#include "rank/model/support.h"

namespace exactcomp {

namespace {

// The covariance of the drawn sums, given the mean scores.
Covariance covariance_of(const Stratum& stratum, const Point& mean) {
  const double population = stratum.population();
  const double share =
      stratum.drawn * (population - stratum.drawn) / (population * (population - 1));
  const Group* const first = stratum.groups.data();
  const Covariance squares = scatter(first, first + stratum.groups.size(), mean);
  return {share * squares.xx, share * squares.xy, share * squares.yy};
}

}  // namespace

Frame standard_frame(const Stratum& raw) {
  const Sums total = total_of(raw);
  const Sums mean{total.x.over(raw.population()), total.y.over(raw.population())};
  const Covariance covariance = covariance_of(raw, mean.value());
  const auto unit = [&](double variance, double centre) {
    const double rounding = 8 * kEpsilon * std::abs(centre);
    return variance > raw.drawn * rounding * rounding ? 1 / std::sqrt(variance) : 0;
  };
  return {{unit(covariance.xx, mean.x.high), unit(covariance.yy, mean.y.high)},
          {Total{}.plus(mean.x, raw.drawn), Total{}.plus(mean.y, raw.drawn)}};
}

// The centre is shared out among the drawn observations. Where most are drawn, the others stand in:
// their sums lie as far from the total less the centre.
Plane::Plane(const Stratum& raw, const Frame& frame)
    : strata{raw}, stratum(strata.front()), unit(frame.unit) {
  span = scaled({lattice_span(strata), lattice_span(strata, &Group::second)}, unit);
  Sums centre = frame.centre;
  stratum.drawn = raw.fewer();
  if (stratum.drawn < raw.drawn) {
    const Sums total = total_of(raw);
    centre = {total.x.plus(centre.x, -1), total.y.plus(centre.y, -1)};
  }
  const Sums each{centre.x.over(stratum.drawn), centre.y.over(stratum.drawn)};
  for (Group& group : stratum.groups) {
    const Point scores = scaled(Sums{{group.score}, {group.second}}.minus(each), unit);
    group = {scores.x, group.size, scores.y};
  }
  const Point mean_scores = (1.0 / raw.population()) * total_of(stratum).value();
  mean = stratum.drawn * mean_scores;
  covariance = covariance_of(stratum, mean_scores);
  log_splits = exactcomp::log_splits(strata);
  splits = count_splits(strata);
}

Approach approach(const Plane& plane, double radius) {
  // A coarse look all round, and then ever closer ones about the best.
  constexpr int kAngles = 16, kZooms = 5;
  const Covariance& c = plane.covariance;
  const double determinant = std::max(c.xx * c.yy - c.xy * c.xy, kEpsilon * c.xx * c.yy);
  Approach best{kPi / 2, kInfinity, {}};
  double step = 2 * kPi / kAngles;
  for (int zoom = 0; zoom < kZooms; ++zoom, step *= 2.0 / kAngles) {
    const double middle = best.angle;
    for (int k = 0; k <= kAngles; ++k) {
      const double angle = middle + step * (2 * k > kAngles ? k - kAngles - 1 : k);
      const Point d = radius * direction(angle) - plane.mean;
      const Point rate =
          (1 / determinant) * Point{c.yy * d.x - c.xy * d.y, c.xx * d.y - c.xy * d.x};
      // Of angles that are equal but for rounding, the first stays.
      const double depth = std::sqrt(std::max(0.0, inner(rate, d)));
      if (depth < best.depth * (1 - std::sqrt(kEpsilon))) best = {angle, depth, {}};
    }
  }
  const double steepness = std::max(1.0, best.depth);
  best.rate = {steepness / std::sqrt(c.xx), steepness / std::sqrt(c.yy)};
  return best;
}

std::size_t collinear_run(const std::vector<Group>& groups, Side side) {
  constexpr double kRoundings = 16;
  const auto point = [&](std::size_t i) {
    return point_of(groups[side == Side::kLower ? i : groups.size() - 1 - i]);
  };
  std::size_t run = std::min<std::size_t>(2, groups.size());
  for (; run < groups.size(); ++run) {
    const Point chord = point(run) - point(0);
    const double aside = cross(point(run - 1) - point(0), chord) / length(chord);
    if (std::abs(aside) > kRoundings * kEpsilon * (length(point(0)) + length(chord))) break;
  }
  return run;
}

}  // namespace exactcomp
