// The characteristic function of a linear statistic under a tilt, on evenly spaced frequencies.
#ifndef EXACTCOMP_RANK_LINEAR_SPECTRUM_H
#define EXACTCOMP_RANK_LINEAR_SPECTRUM_H

#include <vector>

#include "numeric/runtime.h"
#include "rank/tilt/tilted_stratum.h"

namespace exactcomp {

class LinearSpectrum {
 public:
  struct Node {
    double index;
    Complex value;
  };

  // Corrects `tilt` until the mean sum is near its target. The groups must be sorted.
  LinearSpectrum(const Strata& strata, const Tilt& tilt);

  const Tilt& tilt() const { return tilt_; }
  double mean() const { return mean_; }
  double sd() const { return sd_; }

  // The values describe the sum less this.
  const Total& origin() const { return origin_; }

  // P(sum = t) = exp(log_untilt(t)) times the tilted chance of it.
  double log_untilt(double t) const { return log_size_chance_ - tilt_.exponent_at({t, 0}); }

  // Appends the nodes from `first` to `last`, `step` apart, less those whose modulus is surely
  // below exp(-negligible). Gives up, and returns false, after `most_steps`, of which each node
  // that is kept takes `steps_per_node`.
  bool nodes(double step, double first, double last, double negligible, double most_steps,
             double steps_per_node, std::vector<Node>& result);

  // The value at any one frequency.
  Complex at(double frequency);

  double steps() const;

 private:
  void take(Tilt tilt);
  void measure_moments();
  std::vector<ComplexVector> phasors_at(double frequency);
  double loss(double index);
  Complex value();

  const Strata& strata_;
  Tilt tilt_;
  std::vector<TiltedStratum> parts_;
  std::vector<ComplexVector> phasors_;
  Total origin_;
  double log_size_chance_ = 0;
  double mean_ = 0;
  double sd_ = 0;
  double jump_steps_ = 0;
};

}  // namespace exactcomp

#endif
