// The one rule for what is tied, and the tie groups of a pooled sample.
#ifndef EXACTCOMP_RANK_DATA_TIES_H
#define EXACTCOMP_RANK_DATA_TIES_H

#include <algorithm>
#include <cmath>
#include <cstddef>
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

struct Values {
  const double* first;
  std::size_t size;
};

// Groups in ascending order. Of two samples, counts[g] of group g belong to the first. Of more,
// most groups have none of most samples, and `counts` lists triples: group, sample, and a count
// above 0.
struct TieGroups {
  std::vector<int> size;
  std::vector<int> counts;
};

// Keeps its buffers, so that it can serve many rows of a matrix. Missing values are left out.
class TieFinder {
 public:
  void add(double value, int sample) {
    if (!std::isnan(value)) pooled_.push_back({value, sample});
  }

  // The groups of the values added since the last call.
  TieGroups groups(int samples, double offset);

 private:
  struct Observation {
    double value;
    int sample;
  };

  void list_triples(TieGroups& groups);

  std::vector<Observation> pooled_;
};

// The groups of two samples, exact for at least `depth` observations from each end. All that lies
// between is given as one group, so that most of a large sample need not be sorted.
TieGroups end_groups(Values x, Values y, double offset, std::size_t depth);

}  // namespace exactcomp

#endif
