// Walks that are tilted together, in stages. At each, a walk leaves offspring in proportion to the
// rise in its weight, and the mean rises multiply to an unbiased estimate of the mean tilt (Del
// Moral, Doucet and Jasra, 2006, Journal of the Royal Statistical Society B 68, 411-436).
#ifndef EXACTCOMP_RANK_SAMPLE_POPULATION_H
#define EXACTCOMP_RANK_SAMPLE_POPULATION_H

#include <utility>
#include <vector>

#include "numeric/runtime.h"
#include "rank/model/method.h"
#include "rank/sample/walk.h"

namespace exactcomp {

class Population {
 public:
  Population(const WalkLayout& layout, int walks, std::uint64_t seed, Work& work)
      : layout_(layout), walk_(layout, seed), splits_(walks), weights_(walks), work_(work) {}

  // Draws every split afresh from the null distribution.
  void start();

  // Returns the share of the time spent in the tail.
  double sweep(const Tempering& tilt);

  // Returns the log of the mean rise in weight.
  double raise(const Tempering& from, const Tempering& to);

  // Their mean and standard deviation.
  std::pair<double, double> gaps(const Tempering& tilt) const;

  double acceptance() { return walk_.acceptance(); }

 private:
  double size() const { return static_cast<double>(splits_.size()); }
  void spend(double steps);

  const WalkLayout& layout_;
  Walk walk_;
  std::vector<Split> splits_;
  std::vector<double> weights_;
  Work& work_;
  InterruptPoll poll_;
};

}  // namespace exactcomp

#endif
