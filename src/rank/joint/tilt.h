// Random allocations of one block that lean towards a large sum for one pair of samples: the chance
// of each is about exp(tilt * sum) times its own.
#ifndef EXACTCOMP_RANK_JOINT_TILT_H
#define EXACTCOMP_RANK_JOINT_TILT_H

#include <memory>
#include <vector>

#include "numeric/random_stream.h"
#include "rank/joint/contrasts.h"

namespace exactcomp {

enum Member : unsigned char { kHigh, kLow, kOther };

class BlockTilt {
 public:
  struct Summary {
    double mean = 0;        // of the sum
    double divergence = 0;  // Kullback and Leibler's, from the null law
    double steps = 0;       // that it took to set
  };

  BlockTilt() = default;
  BlockTilt(const BlockTilt&) = delete;
  BlockTilt& operator=(const BlockTilt&) = delete;
  virtual ~BlockTilt() = default;

  virtual Summary set(double tilt) = 0;

  // Says whose each observation is, from the lowest. Returns the log of the null chance of that
  // over its chance here.
  virtual double draw(RandomStream& stream, Member* members) const = 0;
};

// Exactly that law, by a recursion over the tie groups. Null if it would have more than so many
// `moves`.
std::unique_ptr<BlockTilt> exact_tilt(const PairContrasts& contrasts, const RankBlock& block,
                                      SamplePair pair, double moves);

// Close to it in a large block, by drawing one observation after another. To set it takes
// about as long as so many `moves` would, or less.
std::unique_ptr<BlockTilt> sequential_tilt(const PairContrasts& contrasts, const RankBlock& block,
                                           SamplePair pair, double moves);

}  // namespace exactcomp

#endif
