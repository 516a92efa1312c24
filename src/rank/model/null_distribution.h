// The interface of every permutation distribution: built once, asked many times.
#ifndef EXACTCOMP_RANK_MODEL_NULL_DISTRIBUTION_H
#define EXACTCOMP_RANK_MODEL_NULL_DISTRIBUTION_H

#include <vector>

#include "numeric/total.h"
#include "rank/model/probability.h"

namespace exactcomp {

// What counting may cost. Work is predicted in steps of about a nanosecond, never read off a clock.
struct Budget {
  double steps = 0;
  double bytes = 0;
  double queries = 1;       // how many tails will be asked for
  bool count_only = false;  // past the budget, refuse and do not invert
  double slack = 1;         // how many times the usual error will do, as for a plot
};

struct Cost {
  double steps = kInfinity;
  double bytes = 0;

  bool within(const Budget& budget) const { return steps <= budget.steps && bytes <= budget.bytes; }
};

struct Support {
  double lowest = 0;  // bounds, which need not be attained
  double highest = 0;
  double mean = 0;
  double sd = 0;
  double span = 0;       // of the lattice lowest + k * span; 0 if there is none
  double tolerance = 0;  // values closer than this are equal
  double splits = 1;     // how many there are; may be infinite
};

enum class Side { kLower, kUpper };

inline Side opposite(Side side) { return side == Side::kLower ? Side::kUpper : Side::kLower; }

class NullDistribution {
 public:
  virtual ~NullDistribution() = default;

  const Support& support() const { return support_; }

  // P(T <= t) or P(T >= t); without `inclusive`, P(T < t) or P(T > t).
  virtual Probability tail(const Total& t, Side side, bool inclusive) = 0;

  // The same for many t, in an order that lets each reuse the work for the one before.
  virtual std::vector<Probability> tails(const std::vector<Total>& t, Side side, bool inclusive);

  // The value farthest out on `side` whose inclusive tail is above exp(log_p), or with `or_equal`
  // at least that. NaN if counting was refused.
  double last_above(double log_p, Side side, bool or_equal);

 protected:
  Support support_;
};

}  // namespace exactcomp

#endif
