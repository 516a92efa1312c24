// Thresholds (sampler.h) for the absolute differences between all pairs of k normal means, each
// over its standard error. It works in the means, and looks only at the few pairs that can decide
// a threshold, which then costs of the order of k steps and not k^2.
#ifndef EXACTCOMP_MAXT_PAIR_SAMPLER_H
#define EXACTCOMP_MAXT_PAIR_SAMPLER_H

#include <vector>

#include "maxt/sampler.h"
#include "numeric/dense.h"
#include "numeric/random_stream.h"

namespace exactcomp::maxt {

class PairSampler : public Sampler {
 public:
  // The means' `covariance` is positive definite.
  explicit PairSampler(const Dense& covariance);

  const Batch& next_batch() override;
  int batch_draws() const override { return kDraws; }
  double steps() const override;

 private:
  static constexpr int kDraws = 32;

  void add_thresholds(const double* means, double square, int first, int second);
  double threshold(int first, int second, int highest, int lowest);

  int size_;
  Dense covariance_;
  Dense root_;  // lower triangular; one column of standard deviations for independent means
  Dense errors_;
  std::vector<double> reaches_;  // those of two means add up to at most their standard error
  RandomStream stream_{1};
  Dense draws_;
  // As the visited pair's statistic t grows, the means are held_ + t * slopes_.
  std::vector<double> held_;
  std::vector<double> slopes_;
  std::vector<int> lows_;
  Batch batch_;
};

}  // namespace exactcomp::maxt

#endif
