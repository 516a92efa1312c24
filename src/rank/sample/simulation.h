// Statistics of random splits, on the host's generator.
#ifndef EXACTCOMP_RANK_SAMPLE_SIMULATION_H
#define EXACTCOMP_RANK_SAMPLE_SIMULATION_H

#include <vector>

#include "rank/model/strata.h"

namespace exactcomp {

std::vector<Total> random_sums(const Strata& strata, int replicates);

// quadratic_statistic() of standardised groups.
std::vector<double> random_quadratics(const std::vector<Group>& groups, std::vector<int> samples,
                                      int replicates);

}  // namespace exactcomp

#endif
