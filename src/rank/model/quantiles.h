// Searches one tail of a distribution for critical values. Each search starts from what the earlier
// ones have seen.
#ifndef EXACTCOMP_RANK_MODEL_QUANTILES_H
#define EXACTCOMP_RANK_MODEL_QUANTILES_H

#include <map>

#include "rank/model/null_distribution.h"

namespace exactcomp {

class Quantiles {
 public:
  Quantiles(NullDistribution& null, Side side, const Budget& budget, const Goal& goal);

  // A value, and its inclusive tail.
  struct Level {
    double value;
    Probability tail;
  };

  // The value farthest out whose inclusive tail is above exp(log_p), or with `or_equal` at least
  // that. Where tails have an error, any value whose tail is above by a small part of it.
  Level last_above(double log_p, bool or_equal);

  // The next attainable value farther out; infinite if there is none.
  Level next_beyond(double value);

 private:
  // Along x = sign * t the tail falls.
  Probability tail_at(double x);
  std::optional<Probability> predicted(double x) const;
  Level level_at(double x, const Probability& tail);

  NullDistribution& null_;
  Side side_;
  const Budget& budget_;
  Goal goal_;
  double sign_, first_, last_, resolution_;
  std::map<double, Probability> seen_;
};

}  // namespace exactcomp

#endif
