// With j of m drawn, the cumulant generating function is the sum of L(i t) over the top j whole
// numbers i up to m, less that over the first j, where L(x) = log(sinh(x / 2) / (x / 2)).
#include "rank/linear/untied_tails.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "numeric/whole_power.h"

namespace exactcomp {

namespace {

constexpr double kRootTwoPi = 2.50662827463100050242;

double normal_tail(double z) { return std::erfc(z / std::sqrt(2.0)) / 2; }
double normal_density(double z) { return std::exp(-z * z / 2) / kRootTwoPi; }
double variance_of(double drawn, double size) { return drawn * (size - drawn) * (size + 1) / 12; }

// The sum of the sixth powers of 1 to n, by Faulhaber's formula.
double sixth_powers(double n) {
  const double x = n + 0.5, y = x * x;
  return x * (y * (y * (y / 7 - 0.25) + 7.0 / 48) - 31.0 / 1344);
}

// A function of t and its first four derivatives.
using Derivatives = std::array<double, 5>;

// Adds `weight` times L(i t).
void add_term(Derivatives& sum, double weight, double i, double t) {
  constexpr double kSeriesBelow = 0.1;  // the closed forms would cancel
  const double x = i * t, y = x * x;
  Derivatives own;
  if (x < kSeriesBelow) {
    own = {y * (1.0 / 24 - y / 2880), x * (1.0 / 12 - y / 720), 1.0 / 12 - y / 240, -x / 120,
           -1.0 / 120};
  } else {
    const double fall = std::exp(-x), a = fall / (1 - fall), b = a * (1 + a), r = 1 / x;
    own = {x / 2 + std::log((1 - fall) * r), 0.5 + a - r, r * r - b,
           b * (1 + 2 * a) - 2 * r * r * r, 6 * r * r * r * r - b * (1 + 6 * b)};
  }
  for (std::size_t order = 0; order < own.size(); ++order, weight *= i)
    sum[order] += weight * own[order];
}

// A run of whole numbers is stood for by three Gauss nodes. At this width in i t, their error is so
// much for each of the terms up to i t = 3, and it falls as the sixth power of the width.
constexpr double kWidestRun = 1, kRuleError = 3e-9;

double error_of_rule(double t, double drawn) {
  return kRuleError * std::min(drawn, 3 / t) *
         whole_power(std::min(1.0, drawn * t / kWidestRun), 6);
}

Derivatives cumulants_at(double t, double drawn, double size) {
  const double longest = std::max(2.0, std::floor(kWidestRun / t));
  Derivatives sum{};
  for (int run = 0; run * longest < drawn; ++run) {
    const double done = run * longest;
    const double length = std::min(longest, drawn - done), middle = done + (length + 1) / 2;
    const double squared = std::max((3 * length * length - 7) / 20, 0.25);
    const double outer = length * (length * length - 1) / (24 * squared);
    for (const int node : {-1, 0, 1}) {
      const double weight = node == 0 ? length - 2 * outer : outer;
      const double i = middle + node * std::sqrt(squared);
      add_term(sum, weight, size - drawn + i, t);
      add_term(sum, -weight, i, t);
    }
  }
  return sum;
}

}  // namespace

// Independent uniform terms with the same variance. Their fourth cumulant is a little smaller.
SmoothTail irwin_hall_tail(double drawn, double size, double x) {
  const double width = std::sqrt((size - drawn) * (size + 1)), room = drawn / 2 - x / width;
  double tail = 0, density = 0, factor = 1;
  for (int i = 2; i <= drawn; ++i) factor /= i;
  for (int k = 0; k < room; factor *= (k - drawn) / (k + 1), ++k) {
    double term = factor;
    for (int i = 1; i < drawn; ++i) term *= room - k;
    density += term * drawn / width;
    tail += term * (room - k);
  }
  if (!(tail > 0)) return {};
  const double rate = density / tail, squares = drawn * (drawn + 1) * (2 * drawn + 1) / 6;
  return {tail, rate, rate * rate * squares / 12 * std::min(1.0, rate * rate * size * size / 40)};
}

SmoothTail edgeworth_tail(double drawn, double size, double x) {
  constexpr double kThirdOrder = 0.3;  // bounds that order's polynomial until its top power does
  const double left = size - drawn, unit = 1 / variance_of(drawn, size);
  const double fourth = -(size * size - drawn * left + size) / 10 * unit;
  const double sixth =
      (sixth_powers(size) - sixth_powers(left) - sixth_powers(drawn)) / 252 * unit * unit * unit;
  const double z = x * std::sqrt(unit), y = z * z, density = normal_density(z);
  const double tail =
      normal_tail(z) + density * z *
                           (fourth / 24 * (y - 3) + sixth / 720 * (y * (y - 10) + 15) +
                            fourth * fourth / 1152 * (y * (y * (y - 21) + 105) - 105));
  if (!(tail > 0)) return {};
  const double next = -fourth * fourth * fourth * (kThirdOrder + z * y * y * y * y * y / 82944);
  return {tail, density * std::sqrt(unit) / tail, density * next / tail};
}

// To the second order: Daniels (1987), International Statistical Review 55, 37-48.
SmoothTail saddlepoint_tail(double drawn, double size, double x) {
  constexpr int kMostIterations = 30;
  constexpr double kSettled = 1e-9;   // what a further step would add to the log of the tail
  constexpr double kSteepest = 0.2;   // the lattice then moves the tail by more than 1e-3
  constexpr double kNextOrder = 0.1;  // over the squared number of terms that are free
  const double sd = std::sqrt(variance_of(drawn, size));
  if (x < sd) return {};
  // The slope is concave, so Newton's steps rise to the root.
  double t = x / (sd * sd);
  for (int i = 0; i < kMostIterations && t < kSteepest; ++i) {
    const Derivatives k = cumulants_at(t, drawn, size);
    const double step = (x - k[1]) / k[2];
    if (step * step * k[2] > kSettled) {
      t += step;
      continue;
    }
    const double spread = std::sqrt(k[2]), u = (t + step) * spread;
    const double w = std::sqrt(2 * (t * x - k[0]));
    const double skew = k[3] / (k[2] * spread), kurtosis = k[4] / (k[2] * k[2]);
    const double second = (kurtosis / 8 - 5 * skew * skew / 24 - (skew / 2 + 1 / u) / u) / u;
    const double density = normal_density(w);
    const double tail = normal_tail(w) + density * (1 / u - 1 / w + second + 1 / (w * w * w));
    if (!(tail > 0)) break;
    const double free = std::min(drawn * (1 - drawn / size), 1 / t);
    return {tail, density / (spread * tail), kNextOrder / (free * free) + error_of_rule(t, drawn)};
  }
  return {};
}

}  // namespace exactcomp
