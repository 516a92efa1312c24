// For each score, S' W S, where S holds the samples' sums and W is a generalised inverse of their
// permutation covariance.
#ifndef EXACTCOMP_RANK_SEVERAL_QUADRATIC_STATISTIC_H
#define EXACTCOMP_RANK_SEVERAL_QUADRATIC_STATISTIC_H

#include "rank/model/statistic.h"

namespace exactcomp {

class QuadraticStatistic final : public Statistic {
 public:
  explicit QuadraticStatistic(Design design);

  double of(const double* sums) const override;
  double after(const Exchange& exchange, double* sums, double value) const override;
  std::unique_ptr<Bounds> bounds() const override;
  double steps_for_moments() const override;
  std::vector<Moments> moments() const override;
};

}  // namespace exactcomp

#endif
