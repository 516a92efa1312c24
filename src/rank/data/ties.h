// The one rule for what is tied.
#ifndef EXACTCOMP_RANK_DATA_TIES_H
#define EXACTCOMP_RANK_DATA_TIES_H

#include <algorithm>
#include <cmath>
#include <vector>

#include "numeric/log_space.h"

namespace exactcomp {

// Values are tied if they differ by a few units in their last place. `offset` is the size of what
// was subtracted from the data, whose rounding error they carry. Whole numbers are exact.
inline bool is_tied(double a, double b, double offset) {
  const double distance = std::abs(a - b);
  const double size = std::max(std::abs(a), std::abs(b)) + offset;
  return a == b || (distance <= 4 * kEpsilon * size && std::isfinite(distance) &&
                    (distance < 1 || size > 1 / kEpsilon));
}

// Groups in ascending order, of which counts[g] belong to the first of two samples.
struct TieGroups {
  std::vector<int> size;
  std::vector<int> counts;
  std::vector<double> value = {};  // of each group, where that was asked for
};

// A sum of differences must tie with another that equals it but for their rounding error, which may
// be far above that of the differences' own size. Moves `values` that were found by subtracting up
// to `offset` back onto the lattice or the decimals that they lie on, if any.
void remove_rounding_error(std::vector<double>& values, double offset);

}  // namespace exactcomp

#endif
