// Wilcoxon's rank sum within blocks, each of which is as sparse_wilcoxon.h describes. Sums are
// taken from that of a draw of zeros alone, and doubled, so that they are whole numbers.
#ifndef EXACTCOMP_RANK_LINEAR_SPARSE_BLOCKS_H
#define EXACTCOMP_RANK_LINEAR_SPARSE_BLOCKS_H

#include <algorithm>
#include <optional>
#include <vector>

#include "numeric/rmath.h"
#include "rank/linear/rank_sums.h"

namespace exactcomp {

// How many of the others a draw has.
struct Hypergeometric {
  int zeros, others, drawn;

  int fewest() const { return std::max(0, drawn - zeros); }
  int most() const { return std::min(drawn, others); }
  double log_chance(int j) const { return Rf_dhyper(j, others, zeros, drawn, 1); }

  // The chance of `j`, over that of one fewer.
  double odds(double j) const {
    return (others - j + 1) * (drawn - j + 1) / (j * (zeros - drawn + j));
  }
};

struct SparseBlock {
  int zeros = 0, drawn = 0;
  RankSums others;

  int size() const { return zeros + others.size(); }
  Hypergeometric law() const { return {zeros, others.size(), drawn}; }
};

using SparseBlocks = std::vector<SparseBlock>;

// Each gives the tail from the `sum` on, inclusive, or nothing.

// By convolution, which is quick where the sum holds few of the others.
std::optional<Probability> counted_tail(SparseBlocks& blocks, double sum, Side side);
double additions_to_count(const SparseBlocks& blocks, double sum);

// From the characteristic function of untied ranks, where it holds many.
std::optional<Probability> inverted_tail(SparseBlocks& blocks, double sum, Side side, double goal);

}  // namespace exactcomp

#endif
