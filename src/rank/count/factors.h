// Turns strata into the parts that HalvesCount multiplies.
#ifndef EXACTCOMP_RANK_COUNT_FACTORS_H
#define EXACTCOMP_RANK_COUNT_FACTORS_H

#include <memory>

#include "rank/count/halves.h"
#include "rank/model/strata.h"

namespace exactcomp {

// Counts are held as doubles, up to this log.
inline constexpr double kLogOverflow = 690;

// The counts k of a group of `size`, each drawn with log-odds `log_odds`, whose probability is at
// least exp(-depth) times the greatest.
SizeRange likely_counts(int size, double log_odds, double depth);

// The ways to take `fewest` to `most` of a group, each times `odds` for every one taken, as
// multiples of the first.
Part whole_group(const Group& group, int most, double odds, int fewest = 0);

// Every draw, with its multiplicity. Null if the counts would overflow, or if merely listing the
// parts is past the `limit`. `whole` says that the scores are whole numbers; other scores in blocks
// are rounded to multiples of `grid`.
std::shared_ptr<const Factors> all_draws(const Strata& strata, bool whole, double grid,
                                         const Cost& limit);

}  // namespace exactcomp

#endif
