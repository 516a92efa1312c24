#include "rank/bivariate/invert/cover.h"

#include <algorithm>

namespace exactcomp {

namespace {

constexpr double kNegligible = 12;  // an exponent this far above the best
constexpr std::size_t kMostTilts = 400;

// How far below its own saddlepoint's exponent a tilt may serve: farther, the smoother it is.
double latitude(const Tilt& tilt) {
  constexpr double kPerVariance = 1.0 / 6, kLeast = 3.5, kMost = 5;
  return std::clamp(kPerVariance * tilt.strata.front().variance, kLeast, kMost);
}

// Cutting planes: the next tilt aims at the point of the circle that is served worst.
class Coverer {
 public:
  Coverer(const Plane& plane, const Strata& strata, double radius)
      : strata_(strata), radius_(radius) {
    cover_.empty = plane.log_splits + 1;  // there the bound is less than one draw
    cover_.tilts.push_back(find_tilt(strata, plane.mean, true));
    cover_.approach = approach(plane, radius);
    arcs_.push_back({0, 2 * kPi, 0});
  }

  Cover run(bool tilted) {
    const Tilt& none = cover_.tilts.front();
    if (!tilted || std::pow(cover_.approach.depth, 2) / 2 <= latitude(none)) {
      cover_.best = none.exponent;
    } else {
      add(wrapped(cover_.approach.angle));
    }
    while (cover_.tilts.size() + cover_.fences.size() < kMostTilts) {
      double worst = 0, angle = 0;
      for (const Arc& arc : arcs_) {
        const double at = lowest_angle(arc);
        const double shortfall = needed(arc.tilt) - exponent(arc.tilt, at);
        if (shortfall <= worst) continue;
        worst = shortfall;
        angle = at;
      }
      if (worst == 0) break;
      add(angle);
    }
    cover_.least.assign(cover_.tilts.size(), kInfinity);
    for (const Arc& arc : arcs_) {
      cover_.least[arc.tilt] =
          std::min(cover_.least[arc.tilt], exponent(arc.tilt, lowest_angle(arc)));
    }
    return cover_;
  }

 private:
  // The arcs cover the part of the circle that no fence cuts off.
  struct Arc {
    double from, to;
    std::size_t tilt;
  };

  double exponent(std::size_t tilt, double angle) const {
    return cover_.tilts[tilt].exponent_at(radius_ * direction(angle));
  }

  // A tilt that matters less may be stretched further, but not over what matters most.
  double needed(std::size_t index) const {
    constexpr double kKeptShare = 0.8;  // of its own exponent above the best
    const Tilt& tilt = cover_.tilts[index];
    const double above = std::max(0.0, tilt.exponent - cover_.best);
    return cover_.best + std::min(kNegligible, kKeptShare * above - latitude(tilt));
  }

  static double wrapped(double angle) { return angle - 2 * kPi * std::floor(angle / (2 * kPi)); }

  double lowest_angle(const Arc& arc) const {
    const Point& slope = cover_.tilts[arc.tilt].slope;
    if (arc.tilt == 0) return (arc.from + arc.to) / 2;
    const double against = wrapped(std::atan2(-slope.y, -slope.x));
    if (against > arc.from && against < arc.to) return against;
    return exponent(arc.tilt, arc.from) < exponent(arc.tilt, arc.to) ? arc.from : arc.to;
  }

  void add(double angle) {
    const Tilt tilt = find_tilt(strata_, radius_ * direction(angle), true);
    const bool is_fence = tilt.exponent > cover_.empty;
    const std::size_t index = cover_.tilts.size();
    (is_fence ? cover_.fences : cover_.tilts).push_back(tilt);
    if (!is_fence && tilt.exponent < cover_.best) {
      cover_.best = tilt.exponent;
      cover_.best_tilt = index;
    }
    const Tilt level{{}, {}, {}, {}, cover_.empty};
    std::vector<Arc> arcs;
    for (const Arc& arc : arcs_) {
      const Tilt& rival = is_fence ? level : cover_.tilts[arc.tilt];
      const std::vector<double> ends = crossings(arc, tilt, rival);
      for (std::size_t i = 1; i < ends.size(); ++i) {
        const Point middle = radius_ * direction((ends[i - 1] + ends[i]) / 2);
        const bool taken = tilt.exponent_at(middle) > rival.exponent_at(middle);
        if (taken && is_fence) continue;
        const std::size_t owner = taken ? index : arc.tilt;
        if (arcs.empty() || arcs.back().tilt != owner || arcs.back().to != ends[i - 1]) {
          arcs.push_back({ends[i - 1], 0, owner});
        }
        arcs.back().to = ends[i];
      }
    }
    arcs_ = std::move(arcs);
  }

  // The ends of the arc, and between them the angles at which `tilt` overtakes `rival`.
  std::vector<double> crossings(const Arc& arc, const Tilt& tilt, const Tilt& rival) const {
    const Point slope = tilt.slope - rival.slope;
    const double cosine =
        (rival.exponent_at({}) - tilt.exponent_at({})) / (radius_ * length(slope));
    std::vector<double> ends{arc.from, arc.to};
    for (const double sign : {-1, 1}) {
      const double angle = wrapped(std::atan2(slope.y, slope.x) + sign * std::acos(cosine));
      if (angle > arc.from && angle < arc.to) ends.push_back(angle);  // false for NaN
    }
    std::sort(ends.begin(), ends.end());
    return ends;
  }

  const Strata& strata_;
  double radius_;
  Cover cover_;
  std::vector<Arc> arcs_;
};

}  // namespace

double Cover::log_bound() const {
  double sum = -kInfinity;
  for (const double exponent : least) sum = log_add(sum, -exponent);
  return sum;
}

bool Cover::is_live(std::size_t tilt) const {
  constexpr double kRounding = 1e-6;  // a tilt that was stretched to the very limit is not live
  return least[tilt] < best + kNegligible - kRounding;
}

Cover cover_circle(const Plane& plane, const Strata& strata, double radius, Side side) {
  return Coverer(plane, strata, radius).run(side == Side::kUpper && length(plane.mean) < radius);
}

}  // namespace exactcomp
