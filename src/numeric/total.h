#ifndef EXACTCOMP_NUMERIC_TOTAL_H
#define EXACTCOMP_NUMERIC_TOTAL_H

#include <cmath>

namespace exactcomp {

// A sum that keeps its rounding error (Ogita, Rump and Oishi, 2005, SIAM Journal on Scientific
// Computing 26, 1955-1988), so that small terms survive beside huge ones.
struct Total {
  double high = 0;
  double low = 0;

  double value() const { return std::isfinite(high) ? high + low : high; }

  void add(double term) {
    const double sum = high + term;
    const double absorbed = sum - high;
    low += (high - (sum - absorbed)) + (term - absorbed);
    high = sum;
  }

  void add_product(double a, double b) {
    const double product = a * b;
    add(product);
    low += std::fma(a, b, -product);
  }

  // Adds `factor` times the other.
  Total plus(const Total& other, double factor = 1) const {
    Total sum{high, low + factor * other.low};
    sum.add_product(factor, other.high);
    return sum;
  }

  double minus(const Total& other) const {
    Total difference{high, low - other.low};
    difference.add(-other.high);
    return difference.value();
  }

  Total over(double divisor) const {
    const double quotient = high / divisor;
    return {quotient, (std::fma(-quotient, divisor, high) + low) / divisor};
  }
};

}  // namespace exactcomp

#endif
