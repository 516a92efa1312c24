// The sum of any number of ranks drawn from one lightly tied set, in well under a microsecond. It
// is counted where that is cheap. Otherwise it has the law of untied ranks, whose cumulants are in
// closed form (Fix and Hodges, 1955, Annals of Mathematical Statistics 26, 301-312), with the ties'
// variance, and whatever else the ties may do is its error.
#ifndef EXACTCOMP_RANK_LINEAR_RANK_SUMS_H
#define EXACTCOMP_RANK_LINEAR_RANK_SUMS_H

#include <vector>

#include "numeric/exponential_sums.h"
#include "rank/model/strata.h"

namespace exactcomp {

struct WithError {
  double value, error;  // the error is absolute, and 0 for a count
};

// What a tail may take beyond the quickest way. Each step takes some times longer.
enum class Care { kNone, kSaddlepoint, kRipples, kCount };

// Keeps its buffers, so that it can serve many rows.
class RankSums {
 public:
  // The tie groups, in order, must outlive the calls of tail().
  void assign(const Group* first, const Group* last);

  int size() const { return size_; }
  int groups() const { return static_cast<int>(last_ - first_); }
  int largest_tie() const { return largest_tie_; }
  double half_share() const { return half_share_; }
  double lost_variance() const { return lost_variance_; }

  // A bound on one rank's characteristic function, at the peaks that regular ties make.
  double peak_height() { return std::min(2 * tied_share_, coherence()); }

  // The number of draws, by twice their sum. It counts those of fewer ranks too.
  const std::vector<double>& ways(int drawn);

  // The chance that `drawn` ranks add up to their mean and at least `excess` more or, if not
  // `upper`, less.
  WithError tail(int drawn, double excess, bool upper, Care care);

 private:
  double counted_tail(int drawn, double excess, bool upper);
  WithError smooth_tail(double drawn, double excess, bool upper, Care care);
  WithError loss_to_ties(double share, double rate, bool upper);
  double error_of_ripples(double drawn, double rate, Care care);
  double highest_ripple();
  double coherence();

  const Group *first_ = nullptr, *last_ = nullptr;
  int size_ = 0, largest_tie_ = 1;
  double tied_share_ = 0, half_share_ = 0;  // of the ranks: shared, and not whole
  double lost_variance_ = 0;                // of all the ranks together, to the ties
  double log_parity_ = 0;                   // of the size of 1 - 2 half_share_

  // Found when first needed.
  double coherence_ = kNaN, log_peak_ = kNaN, highest_ripple_ = kNaN;
  std::vector<double> lost_in_stretch_;
  PeakMeter meter_;

  // By the number drawn, and then by twice the sum.
  std::vector<std::vector<double>> ways_;
  int most_counted_ = 0;
};

}  // namespace exactcomp

#endif
