// The methods for the upper tail of a statistic of tables. Each margin's scores rise from 0, and no
// table attains the t of a query. The problem must outlive them.
#ifndef EXACTCOMP_RANK_ASSOCIATION_METHODS_H
#define EXACTCOMP_RANK_ASSOCIATION_METHODS_H

#include <memory>
#include <optional>

#include "rank/association/margins.h"
#include "rank/model/support.h"

namespace exactcomp {

struct UpperTail {
  Tables tables;
  Support support;
};

// "tables": counts them row by row. With `near_end` it is "extreme tables", a trial of the same
// count for the tails in which bounds decide nearly all at once.
std::unique_ptr<Method> count_of_tables(const UpperTail& problem, bool near_end);

// "inversions": counts the discordant pairs of untied data.
std::unique_ptr<Method> count_of_inversions(const UpperTail& problem);

// "saddlepoint": a series under the tilt, which allows for lumps in its error.
std::unique_ptr<Method> table_saddlepoint(const UpperTail& problem);

// "contrast": the samplers of several groups, for the bilinear statistic.
std::unique_ptr<Method> sampled_contrast(const UpperTail& problem);

// "mallows": importance sampling for concordance, which is no function of the groups' sums.
std::unique_ptr<Method> mallows_sampling(const UpperTail& problem);

// The values of one block's statistic, with the number of equally likely allocations that give
// each. Empty if that would take more than so many `steps`, which it lessens.
std::optional<Margin> whole_law(const Margins& block, Association kind, const Support& support,
                                double& steps);

// Independent draws whose scores add up to the statistic and a constant, if there are such, and few
// enough to list.
std::optional<Strata> independent_terms(const UpperTail& problem);

}  // namespace exactcomp

#endif
