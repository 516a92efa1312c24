// The characteristic function of one stratum's sums under a tilt, given the number drawn: a
// product with one factor for each observation, averaged over a second frequency for the size.
#ifndef EXACTCOMP_RANK_TILT_TILTED_STRATUM_H
#define EXACTCOMP_RANK_TILT_TILTED_STRATUM_H

#include <vector>

#include "numeric/vector_kernels.h"
#include "rank/tilt/tilt.h"

namespace exactcomp {

// A Fourier series that is this far from settled says little even about its own error.
inline constexpr double kMostInversionError = 0.03;

class TiltedStratum {
 public:
  // With `series`, the many rare groups of a very unbalanced stratum are not multiplied one by
  // one: the log of their product is a short series in sums that one FFT gives for all nodes.
  TiltedStratum(const Stratum& stratum, const StratumTilt& tilt, const Point& slope, bool series);

  // The scores, about the centre, of the groups that are multiplied one by one.
  const std::vector<double>& xs() const { return xs_; }
  const std::vector<double>& ys() const { return ys_; }

  // value() describes the sums less this.
  const Total& origin_x() const { return origin_x_; }
  const Total& origin_y() const { return origin_y_; }

  // The log of the tilted chance that the right number is drawn.
  double log_size_chance() const { return std::log(size_chance_); }

  // Makes the nodes 0 to count - 1, `step` apart, ready. Only the series needs it.
  void prepare(double step, int count);
  bool has_series() const { return !series_.empty(); }

  // Moves to a frequency, given its phasors exp(i frequency . scores), and returns a loss with
  // |value()| <= exp(-loss). The root of twice the loss changes by at most one for a step of one
  // over the sum's standard deviation, which lets callers jump over negligible frequencies.
  double move_to(const ComplexVector& phasors, int node = 0);
  Complex value(const ComplexVector& phasors);

  // Elementary steps spent so far.
  double steps() const { return steps_; }

 private:
  void split_groups(const Stratum& stratum, const StratumTilt& tilt, const Point& slope,
                    bool series);
  Complex by_turns();
  void add_turns(int first, int count, Complex& sum) const;
  Complex by_power_sums();

  struct RareGroup {
    double score;  // about the centre
    int size;
    double odds;
  };

  struct Run {  // neighbouring groups of one size
    std::size_t first, count;
    int size;
  };
  std::vector<Run> runs_;
  std::vector<double> xs_, ys_, sizes_, no_chance_, weights_;
  std::vector<double> chance_;  // for power sums, the odds
  std::vector<RareGroup> rare_;
  std::vector<double> series_origin_;
  std::vector<std::vector<Complex>> series_;
  double series_step_ = 0;
  int surplus_ = 0;  // the multiplied observations less the number drawn
  int few_ = 0;      // the number drawn, where that is so small that power sums are quicker
  double none_drawn_ = 1;
  double weight_ = 0;
  Total origin_x_, origin_y_;
  std::vector<Complex> turns_;
  double size_chance_ = 1;

  int node_ = 0;
  Complex resultant_;
  ComplexVector scaled_, power_;
  double steps_ = 0;
};

// What a stratum's loss counts for. Given its size, a stratum with little variance is nearer to
// certain than its independent draws suggest.
inline double loss_share(const StratumTilt& tilt) {
  return std::min(1.0, tilt.variance * tilt.variance);
}

}  // namespace exactcomp

#endif
