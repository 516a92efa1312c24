// Counting for two scores near the end of the support. Beyond the circle, a narrow sector lies in a
// thin cap of the support, whose draws pruned counting can list.
#ifndef EXACTCOMP_RANK_BIVARIATE_COUNT_SECTORS_H
#define EXACTCOMP_RANK_BIVARIATE_COUNT_SECTORS_H

#include <optional>

#include "rank/bivariate/plane.h"

namespace exactcomp {

// The log of the number of draws with Q >= t; empty if the work runs out.
std::optional<double> sector_log_count(const Stratum& stratum, double t, Work& work);

}  // namespace exactcomp

#endif
