// The planner for one score: it predicts what each route to a lower tail would cost, and picks.
#ifndef EXACTCOMP_RANK_LINEAR_LOWER_TAIL_H
#define EXACTCOMP_RANK_LINEAR_LOWER_TAIL_H

#include <memory>
#include <vector>

#include "rank/count/factor_count.h"
#include "rank/linear/inversion.h"
#include "rank/model/strata.h"

namespace exactcomp {

class LowerTail {
 public:
  // The groups must be sorted. `support` is that of their sum.
  LowerTail(Strata strata, const Support& support, const Budget& budget);
  LowerTail(const LowerTail&) = delete;
  LowerTail& operator=(const LowerTail&) = delete;

  // P(sum <= least sum + excess); without `inclusive`, P(sum < least sum + excess).
  Probability at_most(double excess, bool inclusive);

 private:
  // Each of these is refused if it cannot be done within its budget.
  Probability count(double excess, const Budget& budget);
  Probability count_on_lattice(double excess);
  Probability count_near_tilt(double excess, const Budget& budget) const;
  Probability count_alone(double excess, double steps);
  Probability count_pruned(double excess, double steps) const;
  Probability invert_merged(double bound);
  Probability invert(double excess, bool inclusive);

  bool fits_lattice(double excess) const;
  bool is_single() const { return strata_.size() == 1 && strata_.front().copies == 1; }
  Probability counted(double log_p) const { return Probability::counted(log_p, support_.splits); }

  Strata strata_;  // at most half of each is drawn, and scores start at 0, in lattice units if any
  Support support_;
  Budget budget_;
  double unit_;
  bool whole_;
  double log_splits_;
  bool halves_planned_ = false;
  std::unique_ptr<FactorCount> halves_, alone_;  // planned for all the queries, and for one
  std::vector<double> lattice_;
  Strata merged_;
  std::unique_ptr<LinearInversion> inversion_, merged_inversion_;
};

}  // namespace exactcomp

#endif
