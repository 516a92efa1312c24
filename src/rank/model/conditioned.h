// The mixture over how many are drawn from one tie group. A group that is heavy (zeros, a floor, a
// ceiling) or far out (a huge score) cuts a distribution into narrow lumps; given its count, the
// rest is an ordinary problem on its own scale, and most counts decide the tail outright.
#ifndef EXACTCOMP_RANK_MODEL_CONDITIONED_H
#define EXACTCOMP_RANK_MODEL_CONDITIONED_H

#include "rank/model/null_distribution.h"

namespace exactcomp {

// What a statistic must say about itself to be conditioned.
class Conditionable {
 public:
  virtual const Strata& strata() const = 0;

  // Multiplies the scores into the units in which distances are measured.
  virtual Point unit() const = 0;

  // How far these sums of all the drawn scores lie inside the query's tail, at the least; negative
  // if outside, and 0 if too close to tell.
  virtual double depth_in_tail(const Sums& sums, const Query& query) const = 0;

  // The distribution of the statistic, given that `taken` was drawn besides what `rest` gives.
  virtual std::unique_ptr<NullDistribution> given(Strata rest, const Sums& taken) const = 0;

 protected:
  ~Conditionable() = default;
};

// "conditioned": counts every branch that matters where there is time, and else takes the cheapest
// route for each, at about `branch_steps`. `statistic` must outlive it.
std::unique_ptr<Method> conditioned(const Conditionable& statistic, double branch_steps);

}  // namespace exactcomp

#endif
