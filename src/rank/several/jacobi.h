// A tail from moments: a beta law on (0, top), corrected by its orthogonal polynomials.
#ifndef EXACTCOMP_RANK_SEVERAL_JACOBI_H
#define EXACTCOMP_RANK_SEVERAL_JACOBI_H

#include <vector>

#include "rank/model/statistic.h"

namespace exactcomp {

class JacobiSeries {
 public:
  JacobiSeries(double a, double b, double top, const std::vector<Moments>& batches);

  struct Tail {
    double log = 0, relative_error = kInfinity;
    bool in_sight = false;  // whether the polynomials that were used still oscillate this far out
  };

  Tail upper(double statistic) const;

  // Of the beta law: the density over the upper tail.
  double hazard(double statistic) const;

 private:
  double a_, b_, top_;
  std::vector<double> centres_, links_;  // of the three-term recurrence

  // The mean of each orthonormal polynomial, in each batch of moments, and its rounding error.
  std::vector<std::vector<double>> coefficients_;
  std::vector<double> rounding_;
};

}  // namespace exactcomp

#endif
