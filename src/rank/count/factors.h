// Turns strata into the parts that FactorCount multiplies.
#ifndef EXACTCOMP_RANK_COUNT_FACTORS_H
#define EXACTCOMP_RANK_COUNT_FACTORS_H

#include <optional>

#include "rank/count/factor_count.h"
#include "rank/model/strata.h"
#include "rank/tilt/tilt.h"

namespace exactcomp {

// Counts are held as doubles, up to this log.
inline constexpr double kLogOverflow = 690;

// The counts k of a group of `size`, each drawn with log-odds `log_odds`, whose probability is at
// least exp(-depth) times the greatest.
SizeRange likely_counts(int size, double log_odds, double depth);

// Every draw, with its multiplicity. Empty if the counts would overflow, or if merely listing the
// parts is past the budget. `whole` says that the scores are whole numbers.
std::optional<Factors> all_draws(const Strata& strata, bool whole, const Budget& budget);

// Of one stratum, the draws that matter to the tail at which `tilt` aims: the others add less than
// rounding error. This reaches heavy ties at any sample size.
std::optional<Factors> draws_near(const Stratum& stratum, const Tilt& tilt);

}  // namespace exactcomp

#endif
