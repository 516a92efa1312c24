#ifndef EXACTCOMP_NUMERIC_EXPONENTIAL_SUMS_H
#define EXACTCOMP_NUMERIC_EXPONENTIAL_SUMS_H

#include <complex>
#include <memory>
#include <vector>

namespace exactcomp {

// The sums over g of weights[g] * exp(i j angles[g]), for j = 0, ..., count - 1, to about 1e-12 of
// the total weight, in time that grows with angles.size() + count and not with their product.
std::vector<std::complex<double>> exponential_sums(const std::vector<double>& angles,
                                                   const std::vector<double>& weights, int count);

// Keeps its Fourier transforms' tables from one call to the next.
class PeakMeter {
 public:
  // The largest modulus of the sum over k of weights[k] * exp(i k angle), at any angle.
  double highest(std::vector<double> weights);

 private:
  struct Tables;
  std::shared_ptr<Tables> tables_;
};

}  // namespace exactcomp

#endif
