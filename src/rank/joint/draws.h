// Random allocations of all the samples, on a fixed stream, and the pairs' sums in them.
#ifndef EXACTCOMP_RANK_JOINT_DRAWS_H
#define EXACTCOMP_RANK_JOINT_DRAWS_H

#include <memory>
#include <vector>

#include "rank/joint/tilt.h"
#include "rank/model/method.h"

namespace exactcomp {

// The tilts of every block for one pair, which serve all pairs that are like it.
class PairTilt {
 public:
  // The blocks whose exact tilts are within their share of so many `moves` get them.
  PairTilt(const PairContrasts& contrasts, SamplePair pair, double scale, double moves);

  // Tilts until the standardised statistic has about this mean. Returns the log of Chernoff's
  // bound on its tail there.
  double aim(double limit, Work& work);

  double highest() const { return highest_; }
  double tilt() const { return tilt_; }  // of the standardised statistic
  const BlockTilt* of(std::size_t b) const {
    return blocks_[b].get();
  }  // null if the pair is absent

 private:
  std::vector<std::unique_ptr<BlockTilt>> blocks_;
  double scale_, highest_, tilt_ = 0, mean_ = 0;
};

class PairDraws {
 public:
  explicit PairDraws(const PairContrasts& contrasts);

  // With a `tilt`, it leans towards that pair. Returns the log of the draw's weight.
  double draw(const PairTilt* tilt = nullptr, SamplePair pair = {-1, -1});
  const std::vector<double>& sums() const { return sums_; }

  double observations() const { return observations_; }
  double steps(bool tilted) const;

 private:
  void allocate(const RankBlock& block, SamplePair pair);
  void add_wins(const RankBlock& block);
  void add_mean_scores(const RankBlock& block);

  const PairContrasts& contrasts_;
  RandomStream stream_{1};
  double observations_ = 0;
  std::vector<Member> members_;
  std::vector<int> labels_, urn_;
  std::vector<double> below_, totals_, sums_;
};

}  // namespace exactcomp

#endif
