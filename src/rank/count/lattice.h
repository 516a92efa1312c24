// Counting for whole-number scores: the shift recursion of Streitberg and Roehmel (1986),
// Statistical Software Newsletter 12, 10-17, kept to the sums that can still reach the tail.
#ifndef EXACTCOMP_RANK_COUNT_LATTICE_H
#define EXACTCOMP_RANK_COUNT_LATTICE_H

#include <vector>

#include "rank/model/strata.h"

namespace exactcomp {

// The groups must be sorted. The prediction stops early once it has passed `enough` steps.
Cost lattice_cost(const Stratum& stratum, double excess, double enough);

// Counts are held in a tiny unit, which doubles the range of their logs to this.
inline constexpr double kMostLatticeLogCount = 1380;
inline constexpr double kLatticeUnit = 0x1p-1000;

// Element e is kLatticeUnit times the number of draws whose sum is at most e above the least, for e
// up to `excess`.
std::vector<double> lattice_counts(const Stratum& stratum, double excess);

}  // namespace exactcomp

#endif
