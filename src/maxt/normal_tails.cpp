#include "maxt/normal_tails.h"

namespace exactcomp::maxt {
namespace {

// Pascal's triangle.
constexpr std::array<Derivatives, kMostDerivatives> kBinomials = [] {
  std::array<Derivatives, kMostDerivatives> rows{};
  for (int n = 0; n < kMostDerivatives; ++n) {
    rows[n][0] = 1;
    for (int j = 1; j <= n; ++j) rows[n][j] = rows[n - 1][j - 1] + rows[n - 1][j];
  }
  return rows;
}();

// Adds sign * He[n - 1](x) * phi(x) / chance to each element n, with He the Hermite polynomials.
void add_edge(double x, double sign, double log_chance, Derivatives& ratios) {
  double current = sign * std::exp(log_normal_density(x) - log_chance);
  double previous = 0;
  if (current == 0) return;
  for (int n = 1; n <= kMostDerivatives; ++n) {
    ratios[n] += current;
    const double next = x * current - (n - 1) * previous;
    previous = current;
    current = next;
  }
}

}  // namespace

const LogNormalLower& LogNormalLower::table() {
  static const LogNormalLower constants;
  return constants;
}

LogNormalLower::LogNormalLower() : series_(static_cast<std::size_t>(2 * kEnd * kPerUnit) + 1) {
  for (std::size_t i = 0; i < series_.size(); ++i) {
    const double x = centre(static_cast<int>(i));
    const Derivatives slopes = log_chance_derivatives(-kInfinity, x, log_normal_upper(-x));
    double factor = 1;  // raising the limit is lowering the mean
    for (int n = 0; n < kTerms; factor /= -++n) series_[i][n] = factor * slopes[n];
  }
}

// The derivatives of a logarithm follow from those of the chance as cumulants do from moments.
Derivatives log_chance_derivatives(double from, double to, double log_chance) {
  Derivatives ratios{};
  add_edge(from, 1, log_chance, ratios);
  add_edge(to, -1, log_chance, ratios);
  Derivatives result = ratios;
  result[0] = log_chance;
  for (int j = 1; j < kMostDerivatives; ++j) {
    const double finished = result[j];
    for (int n = j + 1; n <= kMostDerivatives; ++n) {
      result[n] -= kBinomials[n - 1][j - 1] * finished * ratios[n - j];
    }
  }
  return result;
}

}  // namespace exactcomp::maxt
