#include "maxt/sampler.h"

#include <cmath>

#include "numeric/rmath.h"

namespace exactcomp::maxt {
namespace {

// The lengths that are left out hold at most this share of one variable's tail.
constexpr double kNeglectedShare = 1e-5;

}  // namespace

// The trapezoid rule in the logarithm of a chi-squared variable. A random start makes it unbiased.
std::vector<Batch::Scale> length_scales(int df, int nodes, double variables, double weight,
                                        double uniform) {
  const double neglected = kNeglectedShare / variables;
  const double from = std::log(Rf_qchisq(neglected, df, 1, 0));
  const double step = (std::log(Rf_qchisq(neglected, df, 0, 0)) - from) / nodes;
  std::vector<Batch::Scale> scales(nodes);
  for (int node = 0; node < nodes; ++node) {
    const double square = std::exp(from + step * (node + uniform));
    scales[node] = {std::sqrt(square), weight * step * square * Rf_dchisq(square, df, 0)};
  }
  return scales;
}

}  // namespace exactcomp::maxt
