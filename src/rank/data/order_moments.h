// Moments of the order statistics of a standard normal sample.
#ifndef EXACTCOMP_RANK_DATA_ORDER_MOMENTS_H
#define EXACTCOMP_RANK_DATA_ORDER_MOMENTS_H

#include <vector>

namespace exactcomp {

class OrderMoments {
 public:
  // E[Z(i)^power] for a `power` of 1 or 2. With 0: the expected order statistics of the absolute
  // values of such a sample.
  OrderMoments(double count, int power);

  // At any rank, whole or not.
  double operator()(double rank) const;

 private:
  double count_, step_;
  int half_;
  std::vector<double> log_below_, value_;
};

}  // namespace exactcomp

#endif
