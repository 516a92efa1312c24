// The largest of normal variables with any correlations, from a histogram of sampled thresholds
// (sampler.h). All is drawn at the start, so the law is one increasing function.
#ifndef EXACTCOMP_MAXT_SAMPLED_MAXIMUM_H
#define EXACTCOMP_MAXT_SAMPLED_MAXIMUM_H

#include <vector>

#include "maxt/normal_maximum.h"
#include "maxt/sampler.h"

namespace exactcomp::maxt {

// Draws go on until the relative error is `needed`, and towards `wanted` while they are cheap.
struct SamplingGoal {
  double needed;
  double wanted;
  double cheap_steps;
  double most_steps;
};

class SampledMaximum : public NormalMaximum {
 public:
  SampledMaximum(Sampler& sampler, double dimension, bool two_sided, const SamplingGoal& goal);

  double log_tail(double x, bool lower) override;
  double relative_error(double x) override;
  double tolerance() const override { return 3e-5; }
  Route route() const override { return Route::kSampling; }

 private:
  // A bin of the histogram, with all its thresholds moved to their mean.
  struct Atom {
    double threshold;
    double count_so_far;  // the mean number of thresholds in a draw, up to and with these
    double tail_so_far;   // the mean sum of their upper tails
    double tail_beyond;   // the same for the later ones
  };

  void keep_atoms(const std::vector<double>& counts, const std::vector<double>& sums, double draws);

  std::vector<Atom> atoms_;
  std::vector<double> errors_;
};

}  // namespace exactcomp::maxt

#endif
