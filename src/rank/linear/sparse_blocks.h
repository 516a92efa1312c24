// Wilcoxon's rank sum within blocks, each of which is as sparse_wilcoxon.h describes. Sums are
// taken from that of a draw of zeros alone, and doubled, so that they are whole numbers.
#ifndef EXACTCOMP_RANK_LINEAR_SPARSE_BLOCKS_H
#define EXACTCOMP_RANK_LINEAR_SPARSE_BLOCKS_H

#include <optional>
#include <vector>

#include "rank/linear/rank_sums.h"

namespace exactcomp {

struct SparseBlock {
  int zeros = 0, drawn = 0;
  RankSums others;

  int size() const { return zeros + others.size(); }

  // How many of the others a draw may have.
  int fewest() const { return std::max(0, drawn - zeros); }
  int most() const { return std::min(drawn, others.size()); }

  // The chance of `j` of them, over that of one fewer.
  double odds(double j) const {
    return (others.size() - j + 1) * (drawn - j + 1) / (j * (zeros - drawn + j));
  }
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
