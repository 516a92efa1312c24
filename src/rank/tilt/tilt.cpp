#include "rank/tilt/tilt.h"

#include <algorithm>

#include "numeric/runtime.h"

namespace exactcomp {

namespace {

// A variance that is found by subtraction is rounding error below this share of its terms.
constexpr double kLeastVarianceShare = 1e-13;

// Past these log-odds, log(1 + odds) is below 1e-26.
constexpr double kFarLogOdds = 60;

// The target less the drawn observations' centres: what the sums about the centres aim at.
Point centred_target(const Strata& strata, const Tilt& tilt) {
  Total x{tilt.target.x}, y{tilt.target.y};
  for (std::size_t s = 0; s < strata.size(); ++s) {
    const double drawn = static_cast<double>(strata[s].drawn) * strata[s].copies;
    x.add_product(-drawn, tilt.strata[s].centre.x);
    y.add_product(-drawn, tilt.strata[s].centre.y);
  }
  return {x.value(), y.value()};
}

// The convex function that the saddlepoint minimises. Large terms that would cancel between the
// groups nearly all drawn and the target are taken out before they are rounded.
double dual(const Strata& strata, const Tilt& tilt) {
  const Point target = centred_target(strata, tilt);
  Total sum, x{-target.x}, y{-target.y};
  for (std::size_t s = 0; s < strata.size(); ++s) {
    const StratumTilt& own = tilt.strata[s];
    const double copies = strata[s].copies;
    double surplus = -strata[s].drawn;
    for (const Group& group : strata[s].groups) {
      const double log_odds = own.log_odds(group, tilt.slope);
      if (std::abs(log_odds) < kFarLogOdds) {
        sum.add(copies * group.size * std::log1p(std::exp(-std::abs(log_odds))));
      }
      if (log_odds <= 0) continue;
      surplus += group.size;
      x.add(copies * group.size * own.offset(group).x);
      y.add(copies * group.size * own.offset(group).y);
    }
    sum.add(copies * surplus * own.level);
  }
  return sum.value() + inner(tilt.slope, {x.value(), y.value()});
}

struct Gradient {
  std::vector<double> sizes;
  Point sums;
};

// Moves each centre to the weighted mean, fills in the variances, and returns the gradient.
Gradient measure(const Strata& strata, Tilt& tilt) {
  Gradient gradient;
  tilt.xx = tilt.xy = tilt.yy = 0;
  Total x, y;
  for (std::size_t s = 0; s < strata.size(); ++s) {
    StratumTilt& own = tilt.strata[s];
    const double copies = strata[s].copies;
    double expected = 0, weight = kTiny, xx = 0, xy = 0, yy = 0;
    Point first;
    for (const Group& group : strata[s].groups) {
      const double log_odds = own.log_odds(group, tilt.slope);
      const double odds = std::exp(-std::abs(log_odds));
      const double likelier = 1 / (1 + odds);
      const double drawn = group.size * (log_odds > 0 ? likelier : odds * likelier);
      const double w = group.size * odds * likelier * likelier;
      const Point a = own.offset(group);
      expected += drawn;
      x.add(copies * drawn * a.x);
      y.add(copies * drawn * a.y);
      weight += w;
      first = {first.x + w * a.x, first.y + w * a.y};
      xx += w * a.x * a.x;
      xy += w * a.x * a.y;
      yy += w * a.y * a.y;
    }
    const Point before = own.centre;
    own.centre = {before.x + first.x / weight, before.y + first.y / weight};
    const Point move{own.centre.x - before.x, own.centre.y - before.y};
    own.level += inner(tilt.slope, move);
    own.variance = weight;
    x.add(-copies * expected * move.x);
    y.add(-copies * expected * move.y);
    tilt.xx += copies * std::max(xx - first.x * first.x / weight, kLeastVarianceShare * xx);
    tilt.xy += copies * (xy - first.x * first.y / weight);
    tilt.yy += copies * std::max(yy - first.y * first.y / weight, kLeastVarianceShare * yy);
    gradient.sizes.push_back(expected - strata[s].drawn);
  }
  const Point target = centred_target(strata, tilt);
  gradient.sums = {x.value() - target.x, y.value() - target.y};
  return gradient;
}

Point newton_slope(const Tilt& tilt, const Point& gradient, bool bivariate) {
  const double xx = tilt.xx + kTiny, yy = tilt.yy + kTiny;
  if (!bivariate) return {-gradient.x / xx, 0};
  const double shear = tilt.xy / xx;
  const double y =
      -(gradient.y - shear * gradient.x) / std::max(yy - shear * tilt.xy, kLeastVarianceShare * yy);
  return {-gradient.x / xx - shear * y, y};
}

// The largest log-odds, in size, that `tilt` gives to any group.
double widest_log_odds(const Strata& strata, const Tilt& tilt) {
  double widest = 0;
  for (std::size_t s = 0; s < strata.size(); ++s) {
    for (const Group& group : strata[s].groups) {
      widest = std::max(widest, std::abs(tilt.strata[s].log_odds(group, tilt.slope)));
    }
  }
  return widest;
}

Tilt moved(Tilt tilt, const Tilt& step, double length) {
  tilt.slope = tilt.slope + length * step.slope;
  for (std::size_t s = 0; s < tilt.strata.size(); ++s) {
    tilt.strata[s].level += length * step.strata[s].level;
  }
  return tilt;
}

}  // namespace

Tilt find_tilt(const Strata& strata, const Point& target, bool bivariate) {
  Tilt tilt{{}, target, {}, {}};
  for (const Stratum& stratum : strata) {
    const Group& middle = stratum.groups[stratum.groups.size() / 2];
    const double odds = stratum.drawn / static_cast<double>(stratum.population() - stratum.drawn);
    tilt.strata.push_back({{middle.score, middle.second}, std::log(odds)});
  }
  // Inside the support the dual is positive: it bounds the log of a count.
  constexpr double kOutside = -30;
  // Any tilt gives a valid formula; a rough one only costs a little accuracy.
  constexpr double kCloseEnough = 1e-4;
  // Damped Newton steps, which must bring this share of the fall that they predict (Armijo's rule),
  // and may move log-odds by so much more than twice the widest.
  constexpr double kSufficientFall = 0.05, kLongestStep = 8;
  constexpr int kMostSteps = 200, kMostHalvings = 40;
  // On a flat edge of the support the squared slope grows by this factor, for less than this gain.
  constexpr double kEdgeGrowth = 1.4, kEdgeGain = 0.2;
  double value = dual(strata, tilt);
  bool at_edge = false;
  for (int iteration = 0;; ++iteration) {
    const Gradient gradient = measure(strata, tilt);
    if (at_edge) {
      tilt.target = target + gradient.sums;
      break;
    }
    Tilt step = tilt;
    step.slope = newton_slope(tilt, gradient.sums, bivariate);
    double decrement = -inner(step.slope, gradient.sums);
    for (std::size_t s = 0; s < strata.size(); ++s) {
      step.strata[s].level = -gradient.sizes[s] / tilt.strata[s].variance;
      decrement -= strata[s].copies * step.strata[s].level * gradient.sizes[s];
    }
    if (!(decrement > kCloseEnough) || value < kOutside || iteration == kMostSteps) break;
    double length = std::min(
        1.0, (kLongestStep + 2 * widest_log_odds(strata, tilt)) / widest_log_odds(strata, step));
    int halvings = 0;
    for (; halvings < kMostHalvings; ++halvings, length /= 2) {
      check_interrupt();
      Tilt trial = moved(tilt, step, length);
      const double trial_value = dual(strata, trial);
      if (!(trial_value < value - kSufficientFall * length * decrement)) continue;
      at_edge = bivariate && iteration > 1 && value - trial_value < kEdgeGain && trial_value > 0 &&
                inner(trial.slope, trial.slope) > kEdgeGrowth * inner(tilt.slope, tilt.slope);
      tilt = std::move(trial);
      value = trial_value;
      break;
    }
    if (halvings == kMostHalvings) break;
  }
  tilt.exponent = log_splits(strata) - dual(strata, tilt);
  return tilt;
}

Tilt applied_to(const Strata& strata, Tilt tilt) {
  tilt.exponent = log_splits(strata) - dual(strata, tilt);
  return tilt;
}

double tilted_reach(const Strata& strata, const Tilt& tilt, const Point& direction, double steepest,
                    double depth) {
  const double base = log_splits(strata) - tilt.exponent;
  Tilt step = tilt;
  step.slope = direction;
  double correlated = 1;  // given its size, a small stratum varies more than the tilt says
  for (std::size_t s = 0; s < strata.size(); ++s) {
    step.strata[s].level = 0;
    if (strata.size() > 1 || strata[s].copies > 1) {
      correlated = std::max(correlated, 1 + 1 / (strata[s].population() - 1.0));
    }
  }
  double reach = kInfinity;
  for (int tries = 0; tries < std::numeric_limits<double>::digits; ++tries, steepest /= 2) {
    const double bound = (dual(strata, moved(tilt, step, steepest)) - base + depth) / steepest;
    if (bound >= reach) break;
    reach = bound;
  }
  return reach * correlated;
}

double log_collision(const Strata& strata, const Tilt& tilt) {
  constexpr double kRare = 0.1;
  // For one observation the chance is 1 - 2 w; for many, that of a normal density.
  const auto log_chance = [](double w) { return -std::log1p(w * (4 + 4 * kPi * w) / (1 + w)) / 2; };
  double sum = 0;
  for (std::size_t s = 0; s < strata.size(); ++s) {
    // Given its size, a pair is one observation, and equal pairs are one tie group.
    if (strata[s].drawn == 1 && strata[s].population() == 2) {
      const double w = tilt.strata[s].weight(strata[s].groups.front(), tilt.slope);
      const double variance = std::pow(w / (1 - 2 * w), 2);
      sum += strata[s].copies == 1 ? std::log1p(-2 * variance)
                                   : log_chance(strata[s].copies * variance);
      continue;
    }
    double own = -log_chance(tilt.strata[s].variance);
    double entropy = 0;
    for (const Group& group : strata[s].groups) {
      const double w = tilt.strata[s].weight(group, tilt.slope);
      if (w < kEpsilon) continue;
      own += log_chance(w);
      // Rare draws seldom collide, though leaving them all out does: sizes rule that out.
      if (w < kRare) entropy -= w * std::log(w / kRare);
    }
    sum += strata[s].copies * (own - entropy);
  }
  return std::min(sum, 0.0);
}

}  // namespace exactcomp
