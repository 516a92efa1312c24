// What the raw values of a screen's row say beside its test: their means, and the shares that are
// not zero.
#ifndef EXACTCOMP_RANK_PIPELINE_SIDES_H
#define EXACTCOMP_RANK_PIPELINE_SIDES_H

#include <array>
#include <vector>

#include "rank/pipeline/matrix_rows.h"
#include "rank/pipeline/plan.h"

namespace exactcomp {

struct Summary {
  double size = 0, sum = 0, nonzero = 0;

  Summary plus(const Summary& other) const {
    return {size + other.size, sum + other.sum, nonzero + other.nonzero};
  }
};

using Sides = std::array<Summary, 2>;  // one sample, and the rest

// Keeps its buffers, so that it can serve many rows. The columns have no weights.
class Summariser {
 public:
  explicit Summariser(const Columns& columns);

  // Fills in the `sides` of each comparison. Returns why the row is not worth a test, which does
  // not depend on the samples: a filter that saw them would break the false discovery rate.
  Fault summarise(const Row& row, double least_share, Sides* sides);

 private:
  const Columns& columns_;
  std::vector<Summary> empty_, samples_;
};

}  // namespace exactcomp

#endif
