// Counts the draws from independent parts whose sum is at most a bound, by meeting in the middle
// (Horowitz and Sahni, 1974, Journal of the ACM 21, 277-292): the sums of two halves of the parts
// are listed once, and each query sweeps one list against the other.
#ifndef EXACTCOMP_RANK_COUNT_HALVES_H
#define EXACTCOMP_RANK_COUNT_HALVES_H

#include <memory>

#include "rank/count/streams.h"
#include "rank/model/method.h"

namespace exactcomp {

// The product of the parts' weights, times exp(log_scale), is the probability of a draw.
struct Factors {
  std::vector<Part> parts;
  int drawn = 0;
  double log_scale = 0;
  double most_sums = kInfinity;  // a bound on the number of distinct sums
};

class HalvesCount {
 public:
  // Only plans the count. Once that is sure to take more than `enough` steps, any plan will do.
  HalvesCount(std::shared_ptr<const Factors> factors, const Budget& budget, double enough);

  const Forecast& forecast() const { return forecast_; }

  // log P(sum <= bound)
  double log_at_most(double bound);

 private:
  // The `outer` parts are in neither list: each of their sums costs a sweep, but no memory. Halves
  // that are streamed keep a `few` of their parts apart.
  struct Split {
    Parts left, right, outer, left_few, right_few;
  };

  Split split_without(int first, int last) const;
  double consider(Split split, const Budget& budget);
  void consider_streams(const Budget& budget);
  void keep_if_best(Split split, const Forecast& forecast, const Budget& budget);
  ListForecast sizes_of(const Parts& own) const;
  SizeRange wanted(const Parts& own) const;
  void build();

  std::shared_ptr<const Factors> factors_;
  Parts by_options_;  // the largest first
  SizeRange all_sizes_;
  Forecast forecast_;
  Split split_;
  Quarters left_, right_;  // unless streamed, the right weights are cumulative
  SumLists outer_;
};

}  // namespace exactcomp

#endif
