// A statistic of a design's samples: a function of their sums of standardised scores, with the sum
// of score s in sample j at sums[s * samples() + j].
//
// It is a squared number of standard deviations. Its root, taken as 0 where it is negative, must be
// 0 for sums of 0, and change by no more than the sums do in the metric of form(). That holds for
// the quadratic statistic, for z |z| where z is a standardised contrast, and for the largest of
// several. With of() alone it can be counted and sampled; the other virtual members make that
// quicker, and moments() brings in the series.
#ifndef EXACTCOMP_RANK_MODEL_STATISTIC_H
#define EXACTCOMP_RANK_MODEL_STATISTIC_H

#include <array>
#include <memory>
#include <vector>

#include "rank/model/design.h"
#include "rank/model/quadratic_form.h"

namespace exactcomp {

using Scores = std::array<double, kMostScores>;

// One sample's sums rise by `gain`, and another's fall by `loss`.
struct Exchange {
  int to, from;
  Scores gain, loss;
};

// Of the orders 0, 1, 2 and so on.
struct Moments {
  std::vector<double> values;
  std::vector<double> rounding;  // their errors
};

// Where all the splits that complete a partial one lie, beside a limit.
enum class Position { kBelow, kAbove, kOpen };

// For a count that is part of the way through its last block.
class Bounds {
 public:
  virtual ~Bounds() = default;

  // Moves on to splits in which the `groups` from `first` on are still to be allocated. Returns the
  // steps that it took.
  virtual double prepare(const std::vector<Group>& groups, int first) = 0;

  // Sample j has room for free[j] more.
  virtual Position locate(const double* sums, const std::vector<int>& free, double limit) = 0;

  // About what locate() has taken for each call since then.
  virtual double steps() const = 0;
};

class Statistic {
 public:
  explicit Statistic(Design design);
  Statistic(const Statistic&) = delete;
  Statistic& operator=(const Statistic&) = delete;
  virtual ~Statistic() = default;

  const Design& design() const { return design_; }
  int samples() const { return design_.samples(); }
  int scores() const { return design_.scores(); }
  const QuadraticForm& form(int score) const { return forms_[score]; }
  const Support& support() const { return support_; }

  // Of the chi-squared law that guesses its tails.
  int degrees_of_freedom() const { return static_cast<int>(support_.mean.value()); }

  // Whether some scores are so close beside the widest, or some of millions of observations in
  // samples so nearly of one size, that rounding error in the statistic hides their differences.
  bool is_blurred() const { return blurred_; }

  // Whether the sample and the one before it can change places.
  bool repeats(int sample) const { return is_symmetric_ && design_.has_same_cells(sample); }

  // Whether it is the sum of form(s).of(sums) over the scores; and of weighted squares alone.
  bool is_quadratic() const { return is_quadratic_; }
  bool is_sum_of_squares() const {
    return is_quadratic_ && form(0).is_diagonal() && form(scores() - 1).is_diagonal();
  }

  virtual double of(const double* sums) const = 0;

  // For the sampler: what an exchange would make of the present `value`. The sums end as they were.
  virtual double after(const Exchange& exchange, double* sums, double value) const;

  // For the count; null if there are none.
  virtual std::unique_ptr<Bounds> bounds() const { return nullptr; }

  // For the series: exact, or from several independent batches. The steps are infinite if there are
  // none.
  virtual double steps_for_moments() const { return kInfinity; }
  virtual std::vector<Moments> moments() const { return {}; }

 protected:
  Support support_;  // at first that of the quadratic statistic, which is the largest
  bool is_symmetric_ = false, is_quadratic_ = false;

 private:
  Design design_;
  std::vector<QuadraticForm> forms_;
  bool blurred_ = false;
};

}  // namespace exactcomp

#endif
