// Wilcoxon's rank sum where the lowest value, usually 0, may be tied any number of times. Given how
// many of the others a sample has, which is hypergeometric, its sum is a sum of their own ranks, if
// they are lightly tied; if heavily, they are few levels. One pass over a row serves samples of
// every size.
#ifndef EXACTCOMP_RANK_LINEAR_SPARSE_WILCOXON_H
#define EXACTCOMP_RANK_LINEAR_SPARSE_WILCOXON_H

#include <optional>

#include "numeric/runtime.h"
#include "rank/linear/few_levels.h"
#include "rank/linear/sparse_blocks.h"

namespace exactcomp {

class SparseWilcoxon {
 public:
  static constexpr std::string_view kName = "sparse Wilcoxon";

  // Block b has the next `lengths[b]` tie groups, in order, which must outlive the calls of tail().
  void assign(const std::vector<Group>& groups, const std::vector<int>& lengths);

  // Takes the sample's size in each block, from triples of block, sample and size. Returns the mean
  // of its sum of mid-ranks.
  double draw(const std::vector<int>& cells);

  // Of that `sum`, inclusive. Empty if it would miss the relative error `goal`.
  std::optional<Probability> tail(double sum, Side side, double goal);

 private:
  std::optional<Probability> mixture(double above, bool upper, double goal, Care care);
  std::optional<Probability> in_blocks(double above, Side side, double goal);

  SparseBlocks blocks_;              // those with more than one tie group
  std::vector<int> place_;           // of each block among them, or negative
  std::optional<FewLevels> levels_;  // of a single block with heavy ties
  std::vector<int> zeros_;
  double of_zeros_ = 0;  // the sum, were the sample all zeros
  InterruptPoll poll_;
};

}  // namespace exactcomp

#endif
