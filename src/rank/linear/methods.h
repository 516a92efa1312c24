// The methods for one score, other than the mixtures. `side` must outlive them.
#ifndef EXACTCOMP_RANK_LINEAR_METHODS_H
#define EXACTCOMP_RANK_LINEAR_METHODS_H

#include "rank/linear/side.h"

namespace exactcomp {

void add_linear_tree(LinearSide& side, Methods& methods);
void add_linear_counts(LinearSide& side, Methods& methods);
void add_linear_grid(LinearSide& side, Methods& methods);
std::unique_ptr<Method> linear_inversion(LinearSide& side);
std::unique_ptr<Method> linear_sampling(LinearSide& side);

}  // namespace exactcomp

#endif
