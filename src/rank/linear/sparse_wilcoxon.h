// Wilcoxon's rank sum where the lowest value, usually 0, may be tied any number of times, and the
// others only lightly. Given how many of the others a sample has, which is hypergeometric, its sum
// is a sum of their own ranks. One pass over a row serves samples of every size.
#ifndef EXACTCOMP_RANK_LINEAR_SPARSE_WILCOXON_H
#define EXACTCOMP_RANK_LINEAR_SPARSE_WILCOXON_H

#include <optional>

#include "rank/linear/rank_sums.h"

namespace exactcomp {

class SparseWilcoxon {
 public:
  static constexpr std::string_view kName = "sparse Wilcoxon";

  // At least two tie groups, in order, which must outlive the calls of tail().
  void assign(const std::vector<Group>& groups);

  // Of the `sum` of `drawn` mid-ranks, inclusive. Empty if it would miss the relative error `goal`.
  std::optional<Probability> tail(int drawn, double sum, Side side, double goal);

 private:
  std::optional<Probability> mixture(int drawn, double sum, bool upper, double goal, bool care);

  int zeros_ = 0;
  RankSums others_;
};

}  // namespace exactcomp

#endif
