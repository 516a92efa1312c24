// The law of Pearson's statistic for a table of two rows, on a grid, and random tables from it.
#ifndef EXACTCOMP_RANK_SEVERAL_ROUNDED_PEARSON_H
#define EXACTCOMP_RANK_SEVERAL_ROUNDED_PEARSON_H

#include <vector>

#include "numeric/random_stream.h"
#include "numeric/runtime.h"
#include "rank/model/design.h"

namespace exactcomp {

class RoundedPearson {
 public:
  // The block has so many `ones`, and the statistic is `unit` times the sum of (count - mean)^2 /
  // size, in steps of the grid. Each sample but the last adds a rounding error of up to half a
  // step.
  RoundedPearson(const Block& block, int ones, double unit, int points);

  // Terms too small to matter were dropped: they are less than this share of beyond(). Below
  // kLeastTrusted, terms that matter may have underflowed.
  static constexpr double kDroppedShare = 1e-5, kLeastTrusted = 1e-280;

  static constexpr double kStepsPerState = 200, kStepsPerTerm = 20, kStepsPerPoint = 0.4;

  // The chance of passing the last point.
  double beyond() const { return beyond_; }

  // The chances of the points, by the number of ones in the last sample. Empty where there are
  // none.
  const std::vector<double>& chances(int last) const { return layers_.back()[last].chances; }

  // The samples' counts of ones, given that of the last and the point.
  void draw(int last, int point, RandomStream& stream, std::vector<int>& counts) const;

 private:
  // For one number of ones that are left.
  struct State {
    std::vector<double> chances;
    int first = 0, end = 0;  // of the points that are not 0
    int last_term = -1;
  };

  // One way into a state, from the layer before.
  struct Term {
    double chance;
    int from, shift, earlier;
  };

  void allocate(int left, int size, int slots, double weight);

  std::vector<std::vector<State>> layers_;  // before each sample
  std::vector<Term> terms_;
  std::vector<double> tails_;
  double beyond_ = 0;
  InterruptPoll poll_;
};

}  // namespace exactcomp

#endif
