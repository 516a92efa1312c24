#include "rank/linear/folded.h"

#include <algorithm>

#include "rank/linear/null.h"

namespace exactcomp {

namespace {

class FoldedNull : public NullDistribution {
 public:
  explicit FoldedNull(const Strata& strata) : strata_(strata), above_(linear_null(strata)) {
    support_ = above_->support();
    promise_ = above_->promise();
    support_.highest = std::max(support_.highest, 2 * support_.mean.value() - support_.lowest);
    support_.lowest = support_.mean.value();
    // The mean need not be on the lattice, so the distances are on none.
    support_.tolerance = std::max(support_.tolerance, kLatticeFuzz * support_.span);
    support_.span = 0;
  }

  Probability tail(const Query& query, const Budget& budget, Work& work) override {
    Query high = query, low = query;
    low.t = Total{}.plus(support_.mean, 2).plus(query.t, -1);
    low.log_observed_ways = -kInfinity;
    if (low.t.minus(high.t) > 0) std::swap(low, high);
    low.side = Side::kLower;
    if (query.inclusive && high.t.minus(support_.mean) <= support_.fine_tolerance)
      return Probability::one();

    // A null keeps the tables of one side at a time, so for many queries each side has its own.
    Budget each = budget;
    if (budget.queries > 1) {
      each.bytes /= 2;
      if (!below_) below_ = linear_null(strata_);
    }
    ProbabilitySum sum;
    Work half(work.left() / 2);
    sum.add(above_->tail(high, each, half));
    work.spend(work.left() / 2 - half.left());
    sum.add((below_ ? below_ : above_)->tail(low, each, work));
    return sum.total(support_.splits);
  }

 private:
  Strata strata_;
  std::unique_ptr<NullDistribution> above_, below_;
};

}  // namespace

std::unique_ptr<NullDistribution> folded_null(const Strata& strata) {
  return std::make_unique<FoldedNull>(strata);
}

}  // namespace exactcomp
