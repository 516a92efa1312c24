// Hold the parts of all variables that are independent of Z_i, and let Z_i grow. From some
// threshold on, it is the largest. So, with Q the normal upper tail,
//   P(max > x) = sum over i of E[Q(max(x, threshold_i))].
// One draw serves every x, and the relative error is bounded however far out x lies.
#ifndef EXACTCOMP_MAXT_SAMPLER_H
#define EXACTCOMP_MAXT_SAMPLER_H

#include <vector>

namespace exactcomp::maxt {

// Each of the `thresholds` counts once at each scale, as `weight` thresholds of one draw.
struct Batch {
  struct Scale {
    double factor;
    double weight;
  };
  std::vector<double> thresholds;
  std::vector<Scale> scales;
};

// A threshold is proportional to the length of the part that is held, a chi variable on `df`
// degrees of freedom. These scales integrate over it, for thresholds that were divided by it.
std::vector<Batch::Scale> length_scales(int df, int nodes, double variables, double weight,
                                        double uniform);

class Sampler {
 public:
  virtual ~Sampler() = default;

  // It is independent of earlier batches. Its own thresholds may depend on each other.
  virtual const Batch& next_batch() = 0;

  virtual int batch_draws() const = 0;

  // The work of a batch, in steps of about a nanosecond.
  virtual double steps() const = 0;
};

}  // namespace exactcomp::maxt

#endif
