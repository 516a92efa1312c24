#ifndef EXACTCOMP_RANK_SEVERAL_TILTED_TABLE_H
#define EXACTCOMP_RANK_SEVERAL_TILTED_TABLE_H

#include <memory>
#include <vector>

#include "rank/model/statistic.h"
#include "rank/several/tilted_law.h"

namespace exactcomp {

// For a design of one block, with these rows. The parts are the observations. Each falls into cell
// j with log odds offset[j] + tilt[j] * score against the last, and the counts are the cells'
// sizes.
std::unique_ptr<TiltedLaw> tilted_table(const Statistic& statistic, std::vector<Group> rows);

}  // namespace exactcomp

#endif
