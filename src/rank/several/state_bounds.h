// Where the statistic can still end, from a state part of the way through the allocation.
#ifndef EXACTCOMP_RANK_SEVERAL_STATE_BOUNDS_H
#define EXACTCOMP_RANK_SEVERAL_STATE_BOUNDS_H

#include <array>
#include <vector>

#include "rank/several/allocation.h"

namespace exactcomp {

class StateBounds {
 public:
  explicit StateBounds(const Allocation& allocation);

  // Moves on to the states after a round; each must come in its turn. Returns the steps that it
  // took.
  double pass(const Round& round);

  // About what locate() has taken for a state, since the round.
  double steps() const;

  // Whether every way to allocate the rest ends on one side of the limit.
  Position locate(const SampleState* state, double limit);

  // After the last round.
  double value(const SampleState* state);

 private:
  enum class View { kNone, kBetweenBlocks, kLastBlock };

  void find_sums(const SampleState* state);

  const Allocation& allocation_;
  const Statistic& statistic_;
  View view_ = View::kNone;
  int block_ = 0, left_ = 0;
  std::vector<double> reach_;       // how far the blocks from each on can move the statistic's root
  std::vector<Total> origins_;      // of each sum, from the blocks that are closed
  std::unique_ptr<Bounds> bounds_;  // within the last block
  Scores unallocated_ = {};         // the sums of its scores that are still to come
  std::vector<double> sums_;
  std::vector<int> free_;
};

}  // namespace exactcomp

#endif
