// Statistics of random splits, on the generator that is given.
#ifndef EXACTCOMP_RANK_SAMPLE_SIMULATION_H
#define EXACTCOMP_RANK_SAMPLE_SIMULATION_H

#include <vector>

#include "numeric/runtime.h"
#include "rank/model/statistic.h"
#include "rank/model/strata.h"

namespace exactcomp {

std::vector<Total> random_sums(const Strata& strata, int replicates, const Generator& generator);

// quadratic_statistic() of standardised groups.
std::vector<double> random_quadratics(const std::vector<Group>& groups, std::vector<int> samples,
                                      int replicates, const Generator& generator);

std::vector<double> random_statistics(const Statistic& statistic, int replicates,
                                      const Generator& generator);

}  // namespace exactcomp

#endif
