// Hold the parts of all variables that are independent of Z_i, and let Z_i grow. From some
// threshold on, it is the largest. So, with Q the normal upper tail,
//   P(max > x) = sum over i of E[Q(max(x, threshold_i))].
// One draw serves every x, and the relative error is bounded however far out x lies.
#ifndef EXACTCOMP_MAXT_THRESHOLD_SAMPLER_H
#define EXACTCOMP_MAXT_THRESHOLD_SAMPLER_H

#include <vector>

#include "maxt/correlation_root.h"
#include "numeric/random_stream.h"

namespace exactcomp::maxt {

class ThresholdSampler {
 public:
  // No two variables may be equal, nor opposite if `two_sided`.
  ThresholdSampler(const Dense& correlation, bool two_sided);

  // Thresholds in some new draws, and in their mirror images. They are independent of earlier
  // batches, but not of each other.
  const std::vector<double>& next_batch();

  int batch_draws() const { return kDraws * mixes_; }

  // How many thresholds of one draw each stands for.
  double weight() const { return 0.5 * draws_.columns() / visited_; }

  // The work of a batch, in steps of about a nanosecond.
  double steps() const { return kDraws * (drawing_steps() + mixes_ * visiting_steps()); }

 private:
  static constexpr int kDraws = 32;  // made at a time; a power of 2

  void draw();
  void mix();
  void add_thresholds(int variable, int first_draw);
  int variables_to_visit();
  double drawing_steps() const;
  double visiting_steps() const;

  CorrelationRoot root_;
  bool two_sided_;
  Dense to_same_;      // 1 / (1 - correlation)
  Dense to_opposite_;  // 1 / (1 + correlation)
  RandomStream stream_;
  Dense normals_;
  Dense draws_;
  int visited_;  // variables in each draw
  int mixes_;
  std::vector<double> thresholds_;
};

}  // namespace exactcomp::maxt

#endif
