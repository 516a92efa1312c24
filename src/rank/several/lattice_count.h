#ifndef EXACTCOMP_RANK_SEVERAL_LATTICE_COUNT_H
#define EXACTCOMP_RANK_SEVERAL_LATTICE_COUNT_H

#include <memory>

#include "rank/model/method.h"
#include "rank/model/statistic.h"

namespace exactcomp {

// "lattice": the whole distribution for three samples and one score on a lattice. Their states fill
// a plane, so those with the same counts are held as a dense table, and a round adds tables.
std::unique_ptr<Method> count_on_lattice(const Statistic& statistic);

}  // namespace exactcomp

#endif
