// Where the samples' sums lie on a lattice, each adds to the statistic in steps that depend on its
// size. Samples of one size make lumps together. Those of different sizes are out of phase, and
// smooth one another's lumps away.
#ifndef EXACTCOMP_RANK_SEVERAL_UNEQUAL_SIZES_H
#define EXACTCOMP_RANK_SEVERAL_UNEQUAL_SIZES_H

#include "rank/model/statistic.h"

namespace exactcomp {

// A safe estimate of how far the lumps move a tail, as a distance along the statistic, if the
// lattice has this period. Infinite unless there is one score, a diagonal W and five or more
// samples. Lumps that move it by less than the `harmless` distance are assumed, and not sought.
double distance_with_unequal_sizes(const Statistic& statistic, double period, double harmless);

}  // namespace exactcomp

#endif
