// A generalised inverse W of the permutation covariance of one score's sums in the samples
// (Strasser and Weber, 1999, Mathematical Methods of Statistics 8, 220-250).
#ifndef EXACTCOMP_RANK_MODEL_QUADRATIC_FORM_H
#define EXACTCOMP_RANK_MODEL_QUADRATIC_FORM_H

#include <cstddef>
#include <vector>

#include "numeric/vector_kernels.h"

namespace exactcomp {

struct Block;

class QuadraticForm {
 public:
  // The scores must be centred within the blocks.
  QuadraticForm(const std::vector<Block>& blocks, int samples, int score);

  int rank() const { return rank_; }

  // By about this factor, W magnifies rounding error.
  double condition() const { return condition_; }

  // It is when the samples have the same shares of every block. W then takes no room.
  bool is_diagonal() const { return dense_.empty(); }

  double diagonal(int j) const { return diagonal_[j]; }
  const double* column(int j) const { return dense_.data() + j * diagonal_.size(); }
  double at(int i, int j) const {
    return !is_diagonal() ? column(j)[i] : i == j ? diagonal_[j] : 0;
  }

  // S' W S
  double of(const double* sums) const;

  // Element j of W S
  double times(int j, const double* sums) const {
    return is_diagonal() ? diagonal_[j] * sums[j] : dot(sums, column(j), diagonal_.size());
  }

  // Turns independent standard normal variables into ones with covariance W.
  std::vector<double> correlated(const std::vector<double>& normals) const;

 private:
  void invert(const std::vector<double>& covariance, const std::vector<int>& kept);

  std::vector<double> diagonal_, dense_, root_;
  int rank_ = 0;
  double condition_ = 1;
};

}  // namespace exactcomp

#endif
