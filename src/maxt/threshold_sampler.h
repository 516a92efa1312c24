// Thresholds (sampler.h) for variables with any correlation matrix.
#ifndef EXACTCOMP_MAXT_THRESHOLD_SAMPLER_H
#define EXACTCOMP_MAXT_THRESHOLD_SAMPLER_H

#include <vector>

#include "maxt/correlation_root.h"
#include "maxt/sampler.h"
#include "numeric/random_stream.h"

namespace exactcomp::maxt {

class ThresholdSampler : public Sampler {
 public:
  // No two variables may be equal, nor opposite if `two_sided`.
  ThresholdSampler(const Dense& correlation, bool two_sided);

  // Thresholds in some new draws, and in their mirror images.
  const Batch& next_batch() override;
  int batch_draws() const override { return kDraws * mixes_; }
  double steps() const override { return kDraws * (drawing_steps() + mixes_ * visiting_steps()); }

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
  bool radial_;  // whether the length of the part that is held is integrated out
  int visited_;  // variables in each draw
  int mixes_;
  Batch batch_;
};

}  // namespace exactcomp::maxt

#endif
