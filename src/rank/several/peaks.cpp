#include "rank/several/peaks.h"

#include <algorithm>
#include <cmath>

#include "numeric/log_space.h"
#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"

namespace exactcomp {

namespace {

constexpr double kStepsPerOutcome = 2, kStepsPerKind = 15;
constexpr double kFewestPoints = 16, kMostPoints = 4096;

// Half a radian for the values that carry the variance.
double frequency_step(const Summands& summands, const std::vector<double>& values) {
  double squares = 0, fourths = 0;
  std::size_t at = 0;
  for (const Summands::Kind& kind : summands.kinds) {
    const double mean = dot(&values[at], &summands.chances[at], kind.end - at);
    for (; at < kind.end; ++at) {
      const double square = (values[at] - mean) * (values[at] - mean);
      squares += kind.copies * summands.chances[at] * square;
      fourths += kind.copies * summands.chances[at] * square * square;
    }
  }
  return fourths > 0 ? std::sqrt(squares / fourths) / 2 : 1;
}

// -log |characteristic function| at 0, step, 2 step and so on.
std::vector<double> decays(const Summands& summands, const std::vector<double>& values, double step,
                           int points) {
  const ComplexVector turns = phasors(values, step);
  ComplexVector now = turns;
  std::vector<double> result(points + 1);
  InterruptPoll poll;
  for (int i = 1; i <= points; ++i, multiply(now, turns, now)) {
    std::size_t at = 0;
    for (const Summands::Kind& kind : summands.kinds) {
      const double re = dot(&now.re[at], &summands.chances[at], kind.end - at),
                   im = dot(&now.im[at], &summands.chances[at], kind.end - at);
      result[i] -= kind.copies * std::log(re * re + im * im + kEpsilon) / 2;
      at = kind.end;
    }
    poll.advance(kStepsPerOutcome * static_cast<double>(values.size()));
  }
  return result;
}

std::vector<double> projected(const Summands& summands, const Point& weights) {
  std::vector<double> values;
  for (const Point& outcome : summands.outcomes) values.push_back(inner(weights, outcome));
  return values;
}

}  // namespace

double least_decay(const Summands& summands, const Point& weights, double period) {
  constexpr int kFirst = 4, kLast = 6;
  const std::vector<double> decay =
      decays(summands, projected(summands, weights), 2 * kPi / (kFirst * period), kLast);
  return *std::min_element(decay.begin() + kFirst, decay.end());
}

std::vector<Peak> find_peaks(const Summands& summands, const Point& weights, double finest,
                             double steps) {
  const std::vector<double> values = projected(summands, weights);
  const double step = frequency_step(summands, values);
  const double each = kStepsPerKind * static_cast<double>(summands.kinds.size()) +
                      kStepsPerOutcome * static_cast<double>(values.size());
  const int points = static_cast<int>(
      std::clamp(std::min(2 * kPi / (finest * step), steps / each), kFewestPoints, kMostPoints));
  const std::vector<double> decay = decays(summands, values, step, points);
  std::vector<Peak> peaks;
  for (int i = 1; i < points; ++i) {
    const double before = decay[i - 1] - decay[i], after = decay[i + 1] - decay[i];
    if (before <= 0 || after < 0) continue;
    constexpr double kParabolaError = 0.03;  // of its curvature
    const double dip = (before - after) * (before - after) / (8 * (before + after));
    peaks.push_back(
        {2 * kPi / (i * step), std::max(decay[i] - dip - kParabolaError * (before + after), 0.0)});
  }
  peaks.push_back({2 * kPi / (points * step), 0});
  return peaks;
}

}  // namespace exactcomp
