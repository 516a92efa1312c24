#include "rank/planar/invert/granularity.h"

#include <algorithm>
#include <optional>

namespace exactcomp {

namespace {

// The groups that are not on the line at one end, and their part of the tilt's variance. Empty if
// fewer than three groups are on a line.
struct OffLine {
  Stratum rest;
  double weight = 0;
};

std::optional<OffLine> off_line(const Plane& plane, const Tilt& tilt, Side side) {
  const std::vector<Group>& groups = plane.stratum.groups;
  const auto run = static_cast<std::ptrdiff_t>(collinear_run(groups, side));
  if (run < 3) return {};
  const bool low = side == Side::kLower;
  OffLine off{{{groups.begin() + (low ? run : 0), groups.end() - (low ? 0 : run)}}};
  for (const Group& group : off.rest.groups)
    off.weight += tilt.strata.front().weight(group, tilt.slope);
  return off;
}

// Each draw from the groups off a line gives a row of evenly spaced atoms along it. The circle cuts
// each row at random, and few rows do not average that out.
double row_error(const Plane& plane, const Tilt& tilt, Side side, double rate) {
  const auto off = off_line(plane, tilt, side);
  if (!off) return 0;
  const double on_line = std::max(tilt.strata.front().variance - off->weight, 0.0);
  const double rows = std::sqrt(1 + 4 * kPi * on_line) / std::exp(log_collision({off->rest}, tilt));
  return rate * length(plane.unit) / std::sqrt(rows);
}

}  // namespace

bool has_ridge(const Plane& plane, const Tilt& tilt) {
  if (plane.stratum.drawn > 200) return false;
  const auto holds_all = [&](Side side) {
    const auto off = off_line(plane, tilt, side);
    return off && off->weight < 5;
  };
  return holds_all(Side::kLower) || holds_all(Side::kUpper);
}

double granular_error(const Plane& plane, const Clustered& clustered, const Tilt& tilt,
                      const Slicing& slicing, double radius) {
  const Approach& near = clustered.cover.approach;
  const bool inside = slicing.side == Side::kLower;
  const double smallness = inside ? std::max(1.0, 1 / slicing.radius) : 1;
  const double depth =
      std::max(1.0, std::min(near.depth,
                             1.5 * slicing.radius / std::sqrt(plane.covariance.greatest()))) *
      smallness;
  const double collision = std::exp(log_collision(clustered.strata, tilt));
  // The draws from a few groups are a lattice of their own, and fall less evenly than at random.
  const double unevenness = plane.stratum.groups.size() <= 12 ? 1.5 : 0.6;
  double error = depth * (collision + unevenness * std::sqrt(collision / radius));

  // Where the circle touches the lines of a lattice, their effect is of order (rate * span)^1.5.
  const bool tilted = length(tilt.slope) > 1e-3;
  const Point rate{tilted ? std::abs(tilt.slope.x) : near.rate.x,
                   tilted ? std::abs(tilt.slope.y) : near.rate.y};
  error +=
      0.2 * std::pow(rate.y * plane.unit.y + (slicing.on_lattice ? 0 : rate.x * plane.unit.x), 1.5);
  error += 0.4 * std::pow(plane.unit.x * plane.unit.y /
                              std::sqrt(plane.covariance.xx * plane.covariance.yy),
                          0.75);

  constexpr std::size_t kFinelySpaced = 20000;
  if (plane.stratum.groups.size() > kFinelySpaced) return error;
  for (const Side side : {Side::kLower, Side::kUpper})
    error += row_error(plane, tilt, side, 1.2 * depth / std::sqrt(plane.covariance.greatest()));
  return error;
}

double least_granular_error(const Clustered& clustered) {
  const double collision = std::exp(log_collision(clustered.strata, clustered.cover.main()));
  return 1e-4 + std::max(1.0, clustered.cover.approach.depth) *
                    (collision + 0.6 * std::sqrt(collision / 256));
}

}  // namespace exactcomp
