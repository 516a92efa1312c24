#include "matrix/pillai_chain.h"

#include <algorithm>

#include "numeric/log_space.h"
#include "numeric/runtime.h"

namespace exactcomp::matrix {
namespace {

// A cell's width times the change of slope across it: the square of its width in standard
// deviations, for a normal law.
constexpr double kMostBend = 3;
// Far out, where the slope changes by less than this share across a cell, a parabola fits it, and
// it is enough that the width times the slope's second difference is below the next.
constexpr double kSteadyShare = 0.125;
constexpr double kMostTwist = 1;
// The speeds change by a factor e over this width.
constexpr double kWidestCell = 1;
constexpr double kWidthStep = 1.25;  // between the widths that are tried
// A slope only has to leave a gentle factor for the cell's polynomial.
constexpr double kSlopeTolerance = 0.01;
// Cells shrink by this factor towards a whole v, until the singular term there is below the next.
constexpr double kGrading = 3;
constexpr double kNegligibleSingularity = 1e-12;
// The values that enter at both ends are wrong by the tail there, so the cells go this much deeper.
// At the right end they are narrow, with this fall of the log, so that the wrong value dies away.
constexpr double kMarginDepth = 32;
constexpr double kMarginFall = 4;

}  // namespace

double PillaiChain::far_end() const {
  return std::log(law_.count * (up(0) + down(law_.count)) / kEpsilon);
}

std::vector<double> PillaiChain::state_chances() const {
  std::vector<double> chances(states());
  double log_sum = 0;
  for (int k = 1; k < states(); ++k) {
    chances[k] = chances[k - 1] + std::log(up(k - 1) / down(k));
    log_sum = log_add(log_sum, chances[k]);
  }
  for (double& chance : chances) chance = std::exp(chance - log_sum);
  return chances;
}

// With the speeds frozen at w, G = exp(slope w) g solves the equation for a positive g at one
// negative slope. Between that and 0 the equation's tridiagonal matrix has only positive pivots.
double PillaiChain::tail_slope(double w) const {
  std::vector<double> speeds(states());
  for (int k = 0; k < states(); ++k) speeds[k] = speed(k, w);
  const auto is_too_steep = [&](double slope) {
    double pivot = 1;
    for (int k = 0; k < states() && pivot > 0; ++k) {
      pivot = up(k) + down(k) + slope * speeds[k] - (k > 0 ? up(k - 1) * down(k) / pivot : 0);
    }
    return !(pivot > 0);
  };
  double steep = -down(law_.count) / speeds.back();
  double gentle = 0;
  while (gentle - steep > kSlopeTolerance) {
    const double middle = (steep + gentle) / 2;
    (is_too_steep(middle) ? steep : gentle) = middle;
  }
  return steep;
}

bool PillaiChain::is_narrow_enough(double from, double width, double slope) const {
  const double last = tail_slope(from + width);
  if (width * (slope - last) <= kMostBend) return true;
  return slope - last <= -kSteadyShare * slope &&
         width * std::abs(slope + last - 2 * tail_slope(from + width / 2)) <= kMostTwist;
}

// The w at which v = k; infinite for 0 and s.
double PillaiChain::whole_point(int k) const {
  return std::log(static_cast<double>(k)) - std::log(static_cast<double>(law_.count - k));
}

// At a whole v = k the tail has a term |v - k|^(up(k) + down(k)), which no polynomial follows.
double PillaiChain::graded_edge(double from, double to, int first_rising) const {
  const auto narrowest = [&](int k) {
    return std::pow(kNegligibleSingularity, 1 / (up(k) + down(k)));
  };
  const double behind = from - whole_point(first_rising - 1);
  to = std::min(to, from + std::max((kGrading - 1) * behind, narrowest(first_rising - 1)));
  const double next = whole_point(first_rising);
  if (next == kInfinity) return to;
  const double ahead = next - from;
  return std::min(to, ahead <= narrowest(first_rising) ? next : next - ahead / kGrading);
}

// Goes on from the last cell, or from the centre, until the log tail has fallen by `depth`.
bool PillaiChain::append_cells(double depth, double most_fall, double most,
                               std::vector<PillaiCell>& cells) const {
  double from = cells.empty() ? centre() : cells.back().to;
  double width = kWidestCell;
  int first_rising = 1;
  for (const double end = far_end(); depth > 0 && from < end;) {
    if (static_cast<double>(cells.size()) >= most) return false;
    check_interrupt();
    while (whole_point(first_rising) <= from) ++first_rising;
    const double slope = tail_slope(from);
    width = std::min({kWidthStep * width, kWidestCell, most_fall / -slope});
    while (!is_narrow_enough(from, width, slope)) width /= kWidthStep;
    const double to = graded_edge(from, from + width, first_rising);
    const double last = tail_slope(to);
    const double mean = (slope + 4 * tail_slope((from + to) / 2) + last) / 6;  // Simpson's rule
    cells.push_back({from, to, mean, (last - slope) / (to - from), first_rising});
    depth += cells.back().slope * (to - from);
    from = to;
  }
  return true;
}

PillaiMesh PillaiChain::mesh(double depth, double most) const {
  std::vector<PillaiCell> cells;
  PillaiChain(law_.mirrored()).append_cells(kMarginDepth, kInfinity, kInfinity, cells);
  std::reverse(cells.begin(), cells.end());
  for (PillaiCell& cell : cells) cell = {-cell.to, -cell.from, 0, 0, states() - cell.first_rising};
  if (!append_cells(depth, kInfinity, most, cells)) return {{}, -kInfinity};
  const double reach = cells.back().to;
  append_cells(kMarginDepth, kMarginFall, kInfinity, cells);
  return {cells, reach < far_end() ? reach : kInfinity};
}

}  // namespace exactcomp::matrix
