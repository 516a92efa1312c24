// The data as a permutation test sees them: tie groups by samples, within any number of blocks.
#ifndef EXACTCOMP_RANK_MODEL_DESIGN_H
#define EXACTCOMP_RANK_MODEL_DESIGN_H

#include <array>
#include <vector>

#include "rank/model/support.h"

namespace exactcomp {

inline constexpr int kMostScores = 2;
inline constexpr std::array<double Group::*, kMostScores> kScores = {&Group::score, &Group::second};

// The observations of one sample in one block.
struct Cell {
  int sample = 0;
  int size = 0;
};

// The tie groups of a block are allocated at random to its cells, none of which is empty.
struct Block {
  std::vector<Group> groups;
  std::vector<Cell> cells;

  int population() const;
  double squares(int score) const;
};

// A single block, with a cell for each sample.
Block whole_block(std::vector<Group> groups, const std::vector<int>& samples);

// Centres each score within each block, and scales it to a pooled variance of 1. Returns the
// divisors; 0 for a score that varies in no block with two cells.
std::array<double, kMostScores> standardise(std::vector<Block>& blocks);

// Blocks and samples are put in an order of their own, and the blocks that cannot vary are left
// out.
class Design {
 public:
  Design(std::vector<Block> blocks, int samples);

  // Standardised, with the groups sorted and distinct.
  const std::vector<Block>& blocks() const { return blocks_; }
  int samples() const { return static_cast<int>(sizes_.size()); }
  int size(int sample) const { return sizes_[sample]; }
  int scores() const { return scores_; }
  double log_splits() const { return log_splits_; }
  double splits() const { return splits_; }  // may be infinite

  // Of the lattice of a standardised score; 0 if there is none.
  double span(int score) const { return spans_[score]; }

  // Whether the sample has the same cells as the one before it.
  bool has_same_cells(int sample) const { return same_cells_[sample] != 0; }

  // The number that a sample of the constructor's has here.
  int position(int sample) const { return positions_[sample]; }

 private:
  void order_samples();

  std::vector<Block> blocks_;
  std::vector<int> sizes_, positions_, same_cells_;
  int scores_ = 1;
  std::array<double, kMostScores> spans_ = {};
  double log_splits_ = 0, splits_ = 1;
};

}  // namespace exactcomp

#endif
