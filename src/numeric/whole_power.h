#ifndef EXACTCOMP_NUMERIC_WHOLE_POWER_H
#define EXACTCOMP_NUMERIC_WHOLE_POWER_H

namespace exactcomp {

// x^n for n >= 0, by squaring. In an inner loop it is several times as quick as std::pow().
inline double whole_power(double x, int n) {
  double power = 1;
  for (; n > 0; n /= 2, x *= x) {
    if (n % 2 == 1) power *= x;
  }
  return power;
}

}  // namespace exactcomp

#endif
