#include "numeric/chebyshev.h"

#include <cmath>
#include <numeric>

#include "numeric/log_space.h"

namespace exactcomp {
namespace {

struct Basis {
  PanelArray fractions{};                                    // the points on [0, 1]
  std::array<PanelArray, kChebyshevDegree + 1> transform{};  // row k gives the coefficient of T_k
  PanelArray weights{};
};

Basis make_basis() {
  const auto halved_at_ends = [](int i) { return i == 0 || i == kChebyshevDegree ? 0.5 : 1.0; };
  Basis basis;
  for (int j = 0; j <= kChebyshevDegree; ++j) {
    basis.fractions[j] = std::pow(std::sin(kPi * j / (2 * kChebyshevDegree)), 2);
    for (int k = 0; k <= kChebyshevDegree; ++k) {
      const double polynomial =
          std::cos(kPi * (k * (kChebyshevDegree - j) % (2 * kChebyshevDegree)) / kChebyshevDegree);
      basis.transform[k][j] =
          2 * halved_at_ends(j) * halved_at_ends(k) * polynomial / kChebyshevDegree;
      if (k % 2 == 0) basis.weights[j] += basis.transform[k][j] / (1 - k * k);
    }
  }
  return basis;
}

const Basis& basis() {
  static const Basis constants = make_basis();
  return constants;
}

double dot(const PanelArray& a, const PanelArray& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

PanelArray chebyshev_points(double from, double to) {
  PanelArray points = basis().fractions;
  for (double& point : points) point = from + (to - from) * point;
  return points;
}

double chebyshev_error(const PanelArray& values) {
  double error = 0;
  for (int k = kChebyshevDegree - 2; k <= kChebyshevDegree; ++k)
    error += std::abs(dot(basis().transform[k], values));
  return error;
}

double chebyshev_mean(const PanelArray& values) { return dot(basis().weights, values); }

PanelArray chebyshev_coefficients(const PanelArray& values) {
  PanelArray coefficients{};
  for (int k = 0; k <= kChebyshevDegree; ++k) coefficients[k] = dot(basis().transform[k], values);
  return coefficients;
}

// Clenshaw's recurrence.
double chebyshev_value(const PanelArray& coefficients, double position) {
  double current = 0;
  double previous = 0;
  for (int k = kChebyshevDegree; k > 0; --k) {
    const double next = (coefficients[k] - previous) + 2 * position * current;
    previous = current;
    current = next;
  }
  return coefficients[0] - previous + position * current;
}

}  // namespace exactcomp
