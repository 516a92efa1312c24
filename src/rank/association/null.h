#ifndef EXACTCOMP_RANK_ASSOCIATION_NULL_H
#define EXACTCOMP_RANK_ASSOCIATION_NULL_H

#include <functional>
#include <memory>
#include <vector>

#include "rank/association/margins.h"
#include "rank/model/null_distribution.h"

namespace exactcomp {

// The permutation distribution of the sum of score times dose, or of concordant less discordant
// pairs. The margins need not be sorted.
std::unique_ptr<NullDistribution> association_null(Tables tables);

// The same statistic of random tables; index(n) is uniform on 0, ..., n - 1.
std::vector<double> random_associations(Tables tables, int replicates,
                                        const std::function<std::size_t(std::size_t)>& index);

// The same on a fixed stream, for a picture: about as many as `steps` allow.
std::vector<double> shuffled_associations(Tables tables, double steps);

}  // namespace exactcomp

#endif
