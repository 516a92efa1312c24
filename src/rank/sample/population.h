// Walks that are tilted together, in stages. At each, a walk leaves offspring in proportion to the
// rise in its weight, and the mean rises multiply to an unbiased estimate of the mean tilt (Del
// Moral, Doucet and Jasra, 2006, Journal of the Royal Statistical Society B 68, 411-436).
#ifndef EXACTCOMP_RANK_SAMPLE_POPULATION_H
#define EXACTCOMP_RANK_SAMPLE_POPULATION_H

#include <utility>
#include <vector>

#include "numeric/random_stream.h"
#include "numeric/runtime.h"
#include "rank/model/method.h"
#include "rank/sample/walks.h"

namespace exactcomp {

// It holds all the runs that the layout moves abreast.
class Population {
 public:
  Population(const WalkLayout& layout, int walks, std::uint64_t seed, Work& work);

  // Draws every split afresh from the null distribution.
  void start();

  // Adds each run's share of the time in the tail to `shares`.
  void sweep(const Tempering& tilt, std::vector<double>& shares);

  // Adds the log of each run's mean rise in weight to `logs`.
  void raise(const Tempering& from, const Tempering& to, std::vector<double>& logs);

  // Their mean and standard deviation.
  std::pair<double, double> gaps(const Tempering& tilt) const;

  double acceptance() { return walks_->acceptance(); }
  int runs() const { return layout_.runs_abreast(); }

 private:
  void spend(double steps);

  const WalkLayout& layout_;
  int size_;
  std::unique_ptr<Walks> walks_;
  RandomStream stream_;
  Work& work_;
  InterruptPoll poll_;
};

}  // namespace exactcomp

#endif
