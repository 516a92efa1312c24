// The interface of every permutation distribution: built once, asked many times.
#ifndef EXACTCOMP_RANK_MODEL_NULL_DISTRIBUTION_H
#define EXACTCOMP_RANK_MODEL_NULL_DISTRIBUTION_H

#include <vector>

#include "rank/model/method.h"
#include "rank/model/support.h"

namespace exactcomp {

class NullDistribution {
 public:
  NullDistribution() = default;
  NullDistribution(const NullDistribution&) = delete;
  NullDistribution& operator=(const NullDistribution&) = delete;
  virtual ~NullDistribution() = default;

  const Support& support() const { return support_; }

  Goal::Promise promise() const { return promise_; }

  virtual Probability tail(const Query& query, const Budget& budget, Work& work) = 0;

  Probability tail_within(const Query& query, const Budget& budget) {
    Work work(budget.steps);
    return tail(query, budget, work);
  }

  // For queries that differ only in what was observed, in an order that lets each reuse the work
  // for the one before.
  virtual std::vector<Probability> tails(const std::vector<Query>& queries, const Budget& budget);

  // For the branches of a mixture: the log of a quick upper bound on the tail, and what the tail
  // itself would cost.
  virtual double log_bound(const Query&) { return 0; }
  virtual Forecast forecast(const Query&, const Budget&, double /*enough*/) { return {}; }

 protected:
  Support support_;
  Goal::Promise promise_ = [](double) { return 0.0; };
};

}  // namespace exactcomp

#endif
