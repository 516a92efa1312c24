// The quadratic statistic of one or two scores in any number of samples: for each score, the
// between-sample sum of squares over its null variance. For two samples it is Z^2, or Z1^2 + Z2^2.
#ifndef EXACTCOMP_RANK_MODEL_QUADRATIC_H
#define EXACTCOMP_RANK_MODEL_QUADRATIC_H

#include <vector>

#include "rank/model/null_distribution.h"
#include "rank/model/strata.h"

namespace exactcomp {

// Centres each score and scales it to variance 1 (divisor N - 1). A constant score becomes 0.
std::vector<Group> standardised(std::vector<Group> groups);

// How many scores of standardised groups are not constant.
double varying_scores(const std::vector<Group>& groups);

// `counts` has a column of groups.size() for each sample but the last. The groups must be
// standardised.
double quadratic_statistic(const std::vector<Group>& groups, const std::vector<int>& samples,
                           const int* counts);

// A continuous stand-in for the support, with a tolerance that covers rounding error.
Support quadratic_support(double scores, const std::vector<int>& samples);

// The distribution of such a statistic is a list of methods. They are asked for tails at a t > 0
// that no split attains: the observed value has been moved by the tolerance, in or out.
class QuadraticNull : public NullDistribution {
 public:
  Probability tail(const Query& query, const Budget& budget, Work& work) override;
  Forecast forecast(const Query& query, const Budget& budget, double enough) override;

 protected:
  Query off_the_atoms(Query query) const;

  Methods methods_;
};

}  // namespace exactcomp

#endif
