// The observed split of several samples, held in room that grows as the observations do.
#ifndef EXACTCOMP_RANK_SEVERAL_OBSERVED_H
#define EXACTCOMP_RANK_SEVERAL_OBSERVED_H

#include <vector>

#include "rank/model/statistic.h"

namespace exactcomp {

// So many of a tie group are in a sample. Groups are numbered on through the blocks.
struct Entry {
  int group, sample, count;
};

struct Observed {
  double statistic;
  double log_ways;  // of the splits with the same entries
};

// `entries` holds one data set after another, and the statistic's design was made of `blocks`.
std::vector<Observed> observed_splits(const Statistic& statistic, std::vector<Block> blocks,
                                      const std::vector<Entry>& entries);

// Numbers for the samples that depend on the data, and not on the order of samples or blocks, so
// that a fixed random stream gives one answer. Block b has the next `lengths[b]` groups.
std::vector<int> canonical_numbers(const std::vector<Entry>& entries,
                                   const std::vector<int>& lengths, int samples);

}  // namespace exactcomp

#endif
