#include "rank/bivariate/invert/granularity.h"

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

// How far out the circle lies, in standard deviations and at least 1. A small inside is as hard as
// a far outside: few of the atoms are in it.
double depth_of(const Plane& plane, const Clustered& clustered, const Slicing& slicing) {
  if (slicing.side == Side::kLower) return std::max(1.0, 1 / slicing.radius);
  return std::max(1.0, std::min(clustered.cover.approach.depth,
                                slicing.radius / std::sqrt(plane.covariance.greatest() / 2)));
}

// Atoms fall on either side of the circle at random, within the width that the series resolves.
double error_of_atoms(double log_collision, double depth, double radius, std::size_t groups) {
  // The draws from a few groups are a lattice of their own, and fall less evenly than at random.
  constexpr double kAtRandom = 0.6, kOnLattice = 1.5;
  constexpr std::size_t kFewGroups = 12;
  const double collision = std::exp(log_collision);
  return depth * (collision +
                  (groups <= kFewGroups ? kOnLattice : kAtRandom) * std::sqrt(collision / radius));
}

}  // namespace

bool has_ridge(const Plane& plane, const Tilt& tilt) {
  // With this many expected off the line, exp(-5) of the draws have none off it.
  constexpr double kFewOffLine = 5;
  // With more drawn, the tilt would have to be so steep that sectors count the tail.
  constexpr int kMostDrawn = 200;
  if (plane.stratum.drawn > kMostDrawn) return false;
  const auto holds_all = [&](Side side) {
    const auto off = off_line(plane, tilt, side);
    return off && off->weight < kFewOffLine;
  };
  return holds_all(Side::kLower) || holds_all(Side::kUpper);
}

double atom_error(const Plane& plane, const Clustered& clustered, const Tilt& tilt,
                  const Slicing& slicing, double radius) {
  return error_of_atoms(log_collision(clustered.strata, tilt), depth_of(plane, clustered, slicing),
                        radius, plane.stratum.groups.size());
}

// Given the count from a group, let the rest be normal. If one more from the group moves the sums
// by 1 / w standard deviations, and the count has variance v, the series has a peak at frequency 2
// pi w with height exp(-2 pi^2 (w^2 - v)). The effect of a peak is as for one score.
double streak_error(const Clustered& clustered, const Tilt& tilt, double radius) {
  constexpr double kPeakEffect = 3;
  const StratumTilt& own = tilt.strata.front();
  const double determinant =
      std::max(tilt.xx * tilt.yy - tilt.xy * tilt.xy, kThinnest * tilt.xx * tilt.yy);
  const Point& s = tilt.slope;
  const double depth =
      std::sqrt(1 + s.x * s.x * tilt.xx + 2 * s.x * s.y * tilt.xy + s.y * s.y * tilt.yy);
  double error = 0;
  for (const Group& group : clustered.strata.front().groups) {
    if (group.size == 1) continue;
    const double weight = own.weight(group, tilt.slope), rest = 1 - weight / own.variance;
    const Point d = (1 / rest) * own.offset(group);
    const double squared =
        determinant / (d.x * d.x * tilt.yy - 2 * d.x * d.y * tilt.xy + d.y * d.y * tilt.xx);
    const double frequency = 2 * kPi * std::sqrt(squared);
    // The last ring is tapered, and so partly unseen.
    if (frequency > radius / 2)
      error += std::exp(-2 * kPi * kPi * std::max(0.0, squared - weight * rest)) / frequency;
  }
  return kPeakEffect * depth * error;
}

double lattice_error(const Plane& plane, const Clustered& clustered, const Tilt& tilt,
                     const Slicing& slicing) {
  // Where the circle touches the lines of a lattice, their effect is of order (rate * span)^1.5;
  // that of its points is of order (their area)^0.75.
  constexpr double kTouchingLines = 0.2, kPoints = 0.4, kRows = 1.2;
  // With more groups than this, the rows of atoms along a line are too finely spaced to matter.
  constexpr std::size_t kFinelySpaced = 20000;
  const bool tilted = &tilt != &clustered.cover.tilts.front();
  const double depth = depth_of(plane, clustered, slicing);
  const Point rate = tilted ? Point{std::abs(tilt.slope.x), std::abs(tilt.slope.y)}
                            : clustered.cover.approach.rate;
  const Point step = scaled(rate, plane.unit);
  // Slices on the lattice sum it point by point, and so need no help with a small inside.
  const double small = slicing.side == Side::kLower && !slicing.on_lattice ? depth : 1;
  const double area =
      plane.unit.x * plane.unit.y / std::sqrt(plane.covariance.xx * plane.covariance.yy);
  double error =
      kTouchingLines * std::pow(small * (step.y + (slicing.on_lattice ? 0 : step.x)), 1.5) +
      kPoints * std::pow(small * small * area, 0.75);
  if (plane.stratum.groups.size() > kFinelySpaced) return error;
  for (const Side side : {Side::kLower, Side::kUpper}) {
    error += row_error(plane, tilt, side, kRows * depth / std::sqrt(plane.covariance.greatest()));
  }
  return error;
}

double least_bivariate_error(const Clustered& clustered) {
  constexpr double kUsualHighestFrequency = 256;
  const Cover& cover = clustered.cover;
  return kBivariateErrorFloor + error_of_atoms(log_collision(clustered.strata, cover.main()),
                                               std::max(1.0, cover.approach.depth),
                                               kUsualHighestFrequency,
                                               clustered.strata.front().groups.size());
}

}  // namespace exactcomp
