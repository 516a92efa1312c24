// Random splits of a design in which only the observations outside each block's largest tie group
// are placed. Mostly-zero data then cost as their other values do.
#ifndef EXACTCOMP_RANK_SAMPLE_SCATTER_H
#define EXACTCOMP_RANK_SAMPLE_SCATTER_H

#include <cstdint>
#include <vector>

#include "numeric/random_stream.h"
#include "rank/model/statistic.h"

namespace exactcomp {

class Scatter {
 public:
  // The steps of one draw; infinite if there are too many observations to list.
  static double steps(const Statistic& statistic);

  Scatter(const Statistic& statistic, std::uint64_t seed);

  // The statistic of a new split.
  double draw();

 private:
  struct Part {
    int slots, placed;
  };

  const Statistic& statistic_;
  RandomStream stream_;
  std::vector<Part> parts_;     // of the blocks
  std::vector<int> slots_;      // the sample of each, shuffled within its block
  std::vector<Scores> excess_;  // of each observation that is placed, over its block's usual scores
  std::vector<double> usual_sums_, sums_;
};

}  // namespace exactcomp

#endif
