#ifndef EXACTCOMP_RANK_SEVERAL_TILTED_BLOCKS_H
#define EXACTCOMP_RANK_SEVERAL_TILTED_BLOCKS_H

#include <memory>

#include "rank/model/statistic.h"
#include "rank/several/tilted_law.h"

namespace exactcomp {

// For one score in small blocks that all have the same samples. The parts are the blocks, whose
// splits are listed, and there are no counts. Null if there are too many splits.
std::unique_ptr<TiltedLaw> tilted_blocks(const Statistic& statistic);

}  // namespace exactcomp

#endif
