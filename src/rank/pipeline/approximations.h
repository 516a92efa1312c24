// The tails that a user may ask for in place of the permutation distribution. They call the host,
// so no thread may use them.
#ifndef EXACTCOMP_RANK_PIPELINE_APPROXIMATIONS_H
#define EXACTCOMP_RANK_PIPELINE_APPROXIMATIONS_H

#include <functional>
#include <vector>

#include "rank/pipeline/reference.h"

namespace exactcomp {

// Normal, chi-squared, or Haga's limit; without a continuity correction.
std::function<Probability(const Query&)> asymptotic_tails(const Model& model,
                                                          const Support& support);

std::function<Probability(const Query&)> simulated_tails(const Model& model, const Support& support,
                                                         int replicates);

// Of random splits, on the host's generator: the values for the lower tail and for the upper.
std::array<std::vector<double>, 2> simulated_statistics(const Model& model, int replicates);

}  // namespace exactcomp

#endif
