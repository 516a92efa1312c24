#include "numeric/log_integral.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/chebyshev.h"
#include "numeric/log_space.h"

namespace exactcomp {
namespace {

constexpr int kMostHalvings = 500;
constexpr int kMostPeakSteps = 2000;

// Of the tolerance, for what lies beyond the last edges.
constexpr double kNeglectedShare = 1e-4;

double rounding_error(double log_value) { return 32 * kEpsilon * std::abs(log_value); }

// Then the width of the peak is lost in the rounding of its height.
bool is_beyond_resolution(const Summit& peak) { return !(rounding_error(peak.height) < 0.1); }

// The integral and its error are in units of exp(log_unit).
struct Piece {
  double from;
  double to;
  double log_unit;
  double integral;
  double error;
};

Piece integrate_piece(const LogIntegrand& f, double from, double to) {
  PanelArray values = chebyshev_points(from, to);
  for (double& value : values) value = f(value);
  const double top = *std::max_element(values.begin(), values.end());
  if (top == -kInfinity) return {from, to, top, 0, 0};
  for (double& value : values) value = std::exp(value - top);
  return {from, to, top + std::log(to - from), chebyshev_mean(values), chebyshev_error(values)};
}

struct Sum {
  double log_integral;
  double relative_error;
  std::size_t worst_piece;
};

Sum add_pieces(const std::vector<Piece>& pieces) {
  double log_unit = -kInfinity;
  for (const Piece& piece : pieces) log_unit = std::max(log_unit, piece.log_unit);
  if (log_unit == -kInfinity) return {log_unit, 0, 0};
  double integral = 0;
  double error = 0;
  std::pair<double, std::size_t> worst{0, 0};
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const double unit = std::exp(pieces[i].log_unit - log_unit);
    integral += unit * pieces[i].integral;
    error += unit * pieces[i].error;
    worst = std::max(worst, {unit * pieces[i].error, i});
  }
  return {log_unit + std::log(integral), error / integral, worst.second};
}

struct Point {
  double x;
  double value;
};

// Edges at growing distances from the peak, until f has fallen by `drop`.
void add_edges(const LogIntegrand& f, const Summit& peak, double first, double drop,
               std::vector<double>& edges) {
  for (double distance = first; std::isfinite(4 * distance); distance *= 2) {
    edges.push_back(peak.centre + distance);
    if (!(f(edges.back()) > peak.height - drop)) return;
  }
}

}  // namespace

double log_integral(const LogIntegrand& f, const std::vector<double>& edges, double tolerance) {
  std::vector<Piece> pieces;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    pieces.push_back(integrate_piece(f, edges[i - 1], edges[i]));
  }
  for (int halving = 0; halving < kMostHalvings; ++halving) {
    const Sum total = add_pieces(pieces);
    if (std::isnan(total.log_integral)) break;
    if (total.relative_error <= tolerance + rounding_error(total.log_integral)) {
      return total.log_integral;
    }
    const Piece worst = pieces[total.worst_piece];
    const double middle = (worst.from + worst.to) / 2;
    pieces[total.worst_piece] = integrate_piece(f, worst.from, middle);
    pieces.push_back(integrate_piece(f, middle, worst.to));
  }
  return kNaN;
}

double log_trapezoid(const LogIntegrand& f, double from, double to, double step) {
  std::vector<double> values(static_cast<std::size_t>((to - from) / step) + 2);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = f(from + step * i);
  const double top = *std::max_element(values.begin(), values.end());
  double sum = 0;
  for (const double value : values) sum += std::exp(value - top);
  return top + std::log(sum * step);
}

// Climbs in doubling steps until the maximum is enclosed, then halves the side that falls farther.
Summit find_peak(const LogIntegrand& f, double start, double step) {
  const auto at = [&f](double x) { return Point{x, f(x)}; };
  Point left = at(start - step);
  Point centre = at(start);
  Point right = at(start + step);
  for (int i = 0; i < kMostPeakSteps; ++i) {
    const double lowest_wanted = centre.value - 2 - rounding_error(centre.value);
    if (left.value > centre.value) {
      right = std::exchange(centre, left);
      left = at(centre.x - 2 * (right.x - centre.x));
    } else if (right.value > centre.value) {
      left = std::exchange(centre, right);
      right = at(centre.x + 2 * (centre.x - left.x));
    } else if (std::min(left.value, right.value) < lowest_wanted) {
      Point& steep = left.value < right.value ? left : right;
      Point& other = left.value < right.value ? right : left;
      const Point probe = at((steep.x + centre.x) / 2);
      if (probe.x == steep.x || probe.x == centre.x) break;
      if (probe.value > centre.value) {
        other = std::exchange(centre, probe);
      } else {
        steep = probe;
      }
    } else {
      break;
    }
  }
  return {left.x, centre.x, right.x, centre.value};
}

double log_integral(const LogIntegrand& f, const Summit& peak, double tolerance) {
  if (is_beyond_resolution(peak)) return peak.height;
  const double drop = std::min(kNegligibleDrop, -std::log(kNeglectedShare * tolerance));
  std::vector<double> edges{peak.centre};
  add_edges(f, peak, 2 * (peak.left - peak.right), drop, edges);
  std::reverse(edges.begin(), edges.end());
  add_edges(f, peak, 2 * (peak.right - peak.left), drop, edges);
  return log_integral(f, edges, tolerance);
}

double log_trapezoid(const LogIntegrand& f, const Summit& peak, double step) {
  if (is_beyond_resolution(peak)) return peak.height;
  double sum = 1;
  for (const double stride : {-step, step}) {
    double drop = 0;
    for (int i = 1; drop < kNegligibleDrop; ++i) {
      drop = peak.height - f(peak.centre + stride * i);
      sum += std::exp(-drop);
    }
  }
  return peak.height + std::log(sum * step);
}

}  // namespace exactcomp
