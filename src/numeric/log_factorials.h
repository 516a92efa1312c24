#ifndef EXACTCOMP_NUMERIC_LOG_FACTORIALS_H
#define EXACTCOMP_NUMERIC_LOG_FACTORIALS_H

#include <cmath>
#include <vector>

#include "numeric/total.h"

namespace exactcomp {

// A table of log(n!), for inner loops.
class LogFactorials {
 public:
  explicit LogFactorials(int largest) : logs_(largest + 1) {
    Total sum;
    for (int n = 2; n <= largest; ++n) {
      sum.add(std::log(n));
      logs_[n] = sum.value();
    }
  }

  double operator()(int n) const { return logs_[n]; }
  double choose(int n, int k) const { return logs_[n] - logs_[n - k] - logs_[k]; }

 private:
  std::vector<double> logs_;
};

}  // namespace exactcomp

#endif
