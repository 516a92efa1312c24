// The quadratic statistic of one or two scores in any number of samples: for each score, the
// between-sample sum of squares over its null variance. For two samples it is Z^2, or Z1^2 + Z2^2.
#ifndef EXACTCOMP_RANK_MODEL_QUADRATIC_H
#define EXACTCOMP_RANK_MODEL_QUADRATIC_H

#include <memory>
#include <vector>

#include "rank/model/strata.h"

namespace exactcomp {

// Centres each score and scales it to variance 1 (divisor N - 1). A constant score becomes 0.
std::vector<Group> standardised(std::vector<Group> groups);

// `counts` has a column of groups.size() for each sample but the last. The groups must be
// standardised.
double quadratic_statistic(const std::vector<Group>& groups, const std::vector<int>& samples,
                           const int* counts);

// A continuous stand-in for the support, with a tolerance that covers rounding error.
Support quadratic_support(const std::vector<Group>& groups, const std::vector<int>& samples);

// The common part of the distributions of that statistic, which compute upper tails.
class QuadraticNull : public NullDistribution {
 public:
  Probability tail(const Total& t, Side side, bool inclusive) final;
  std::vector<Probability> tails(const std::vector<Total>& t, Side side, bool inclusive) final;

 protected:
  // P(Q >= t) for distinct, ascending t > 0, at none of which lies an attainable value.
  virtual std::vector<Probability> upper_tails(const std::vector<double>& t) = 0;
};

}  // namespace exactcomp

#endif
