// The exponential tilt at the saddlepoint. Under it each observation is drawn independently, with
// log-odds linear in its scores; given the number drawn, that is the permutation distribution
// weighted by exp(slope . sums). Skovgaard (1987), Journal of Applied Probability 24, 875-887.
#ifndef EXACTCOMP_RANK_TILT_TILT_H
#define EXACTCOMP_RANK_TILT_TILT_H

#include <cmath>
#include <vector>

#include "rank/model/strata.h"

namespace exactcomp {

struct StratumTilt {
  Point centre;         // the mean scores, weighted by variance: sums about it ignore the size
  double level = 0;     // the log-odds at the centre
  double variance = 0;  // of the number drawn

  Point offset(const Group& group) const { return point_of(group) - centre; }
  double log_odds(const Group& group, const Point& slope) const {
    return level + inner(slope, offset(group));
  }
  // The variance of the number drawn from the group.
  double weight(const Group& group, const Point& slope) const {
    const double odds = std::exp(-std::abs(log_odds(group, slope)));
    return group.size * odds / ((1 + odds) * (1 + odds));
  }
  // Whether the group is as good as certain to be wholly drawn, or wholly left.
  bool is_frozen(const Group& group, const Point& slope) const {
    constexpr double kCertain = 40;  // the log of odds that round to certainty
    const double distance = std::abs(log_odds(group, slope));
    return distance > kCertain && distance > kCertain + std::log(group.size);
  }
};

// Its covariance is that of the sums, given the sizes.
struct Tilt : Covariance {
  Point target;
  Point slope;
  std::vector<StratumTilt> strata;

  // Chernoff's bound is P(slope . (sums - z) >= 0) <= exp(-exponent_at(z)).
  double exponent = 0;
  double exponent_at(const Point& z) const { return exponent + inner(slope, z - target); }
};

// The tilt whose mean sums are `target`. The second score counts only if `bivariate`. For a target
// outside the support, the search stops once the exponent proves that. For one at the edge of a
// bivariate support, the tilt's target is a point just inside.
Tilt find_tilt(const Strata& strata, const Point& target, bool bivariate);

// The same log-odds on other groups, such as those that a few stood in for.
Tilt applied_to(const Strata& strata, Tilt tilt);

// How far `direction . sums` can exceed its value at the target, but for a tilted probability of
// exp(-depth). Chernoff's bound is tried with multipliers of `direction` from `steepest` down.
double tilted_reach(const Strata& strata, const Tilt& tilt, const Point& direction, double steepest,
                    double depth);

// About the log of the chance that two tilted draws take equally many from every group. Its
// reciprocal is the number of distinct draws that carry the tail.
double log_collision(const Strata& strata, const Tilt& tilt);

}  // namespace exactcomp

#endif
