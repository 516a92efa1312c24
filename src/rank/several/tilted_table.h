// The samples' sums in one block under a tilt: each split's chance is multiplied by exp(tilts *
// sums). Each observation falls independently into cell j with log odds offset[j] + tilt[j] * score
// against the last, given that the cells' counts come out right.
#ifndef EXACTCOMP_RANK_SEVERAL_TILTED_TABLE_H
#define EXACTCOMP_RANK_SEVERAL_TILTED_TABLE_H

#include <vector>

#include "numeric/dense.h"
#include "rank/model/statistic.h"
#include "rank/several/peaks.h"

namespace exactcomp {

// A vector of parameters has an offset for each count, and then a tilt for each sum: those of each
// score, in all samples but the last.
class TiltedTable {
 public:
  TiltedTable(const Statistic& statistic, std::vector<Group> rows);

  int counts() const { return free_; }

  // Finds the means and the covariance. Returns the cumulant generating function, of the sums and
  // of the counts' excess over what they should be.
  double tilt(const std::vector<double>& parameters);
  double steps_per_tilt() const;

  const std::vector<double>& means() const { return means_; }

  // The covariance's lower Cholesky factor. Its last block is that of the sums given the counts.
  double root(int i, int j) const { return root_(j, i); }

  // Solves root x = b, or root' x = b, in place, with the leading block of b's size.
  void divide(std::vector<double>& b) const;
  void divide_transposed(std::vector<double>& b) const;

  // The second term of the saddlepoint series for the sums' density, over the first, and the sum of
  // the sizes of its three parts.
  struct Term {
    double value, size;
  };
  Term second_term() const;
  double steps_per_second_term() const;

  // For each cell, independent parts whose sum is about as lumpy as its own under these parameters.
  std::vector<Summands> summands(const std::vector<double>& parameters);

  // The log of the counts' generalised standard deviation, without a tilt.
  double log_null_root() const { return log_null_root_; }

  // Offsets at which the counts are about right.
  void guess_offsets(std::vector<double>& parameters) const;

 private:
  double add_up(const std::vector<double>& parameters);
  double find_odds(const Group& row, const std::vector<double>& parameters);
  template <int kFeatures>
  void find_moments();
  double outcomes() const { return chances_.rows() * (free_ + 1.0); }

  const Block& block_;
  const std::vector<Cell>& cells_;
  std::vector<Group> rows_, fine_rows_;
  int scores_, free_, dimensions_;  // `free_` cells: all but the last
  double population_, entropy_ = 0, log_null_root_ = 0;
  Dense chances_;  // a column for each cell
  Dense root_;     // add_up() leaves the covariance here; the root is transposed
  std::vector<double> means_, odds_;
};

}  // namespace exactcomp

#endif
