// Counts the draws from independent parts whose sum is at most a bound.
#ifndef EXACTCOMP_RANK_COUNT_FACTOR_COUNT_H
#define EXACTCOMP_RANK_COUNT_FACTOR_COUNT_H

#include <memory>
#include <utility>
#include <vector>

#include "rank/count/sum_lists.h"
#include "rank/model/method.h"

namespace exactcomp {

// The product of the parts' weights, times exp(log_scale), is the probability of a draw.
struct Factors {
  std::vector<Part> parts;
  int drawn = 0;
  double log_scale = 0;
  double most_sums = kInfinity;  // a bound on the number of distinct sums
};

// Constructing one only plans the count.
class FactorCount {
 public:
  FactorCount(const FactorCount&) = delete;
  FactorCount& operator=(const FactorCount&) = delete;
  virtual ~FactorCount() = default;

  const Forecast& forecast() const { return forecast_; }

  // log P(sum <= bound)
  virtual double log_at_most(double bound) = 0;

  // Whether that would take next to no work.
  virtual bool has_at_hand(double /*bound*/) const { return false; }

 protected:
  explicit FactorCount(std::shared_ptr<const Factors> factors);

  // Deals the parts, the largest first, into two sets with about equally many sums.
  static std::pair<Parts, Parts> deal(const Parts& parts);

  ListForecast sizes_of(const Parts& own) const;
  SumLists lists(const Parts& own) const;

  std::shared_ptr<const Factors> factors_;
  Parts by_options_;  // the largest first
  Forecast forecast_;

 private:
  SizeRange all_sizes_;
};

// Plans a count. Once that is sure to take more than `enough` steps, any plan will do.
using FactorPlanner = std::unique_ptr<FactorCount>(std::shared_ptr<const Factors>, const Budget&,
                                                   double enough);

// Meeting in the middle (Horowitz and Sahni, 1974, Journal of the ACM 21, 277-292): the sums of two
// halves of the parts are listed once, and each query sweeps one list against the other.
std::unique_ptr<FactorCount> halves_count(std::shared_ptr<const Factors> factors,
                                          const Budget& budget, double enough);

// The halves' sums are never held, but streamed for each query from lists of their own halves
// (Schroeppel and Shamir, 1981, SIAM Journal on Computing 10, 456-464).
std::unique_ptr<FactorCount> quarters_count(std::shared_ptr<const Factors> factors,
                                            const Budget& budget, double enough);

}  // namespace exactcomp

#endif
