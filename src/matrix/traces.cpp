#include "matrix/traces.h"

#include <algorithm>
#include <cmath>

#include "matrix/likelihood_ratios.h"

namespace exactcomp::matrix {
namespace {

// A depth is minus the log of a tail. Pillai's first level serves tails down to 1e-7, and each next
// one goes four times as deep, on up to twice as many cells.
constexpr double kFirstDepth = 16;
// The two rules' rounding errors are alike in size, and can partly cancel in their difference.
constexpr double kSafetyFactor = 100;
// Their difference also passes through 0 within a cell, so no less than this is claimed.
constexpr double kLeastError = 1e-10;

// From both rules' logs of one tail. Rounding errors that they share grow with the log, and with
// the size of the rates that `cancel` in the equation.
Tails compared_upper(double fine, double coarse, double cancel) {
  const double rounding = 64 * kEpsilon * (cancel + std::abs(fine));
  return Tails::from_upper(fine, kLeastError + kSafetyFactor * std::abs(fine - coarse) + rounding);
}

// Whether the two rules agree on a first digit, or on a log too large to have one.
bool is_solved(const Tails& tail) {
  return tail.relative_error < 0.1 - kLeastError * tail.log_upper;
}

// P(-log(lambda) > x) for Wilks' lambda, the product of the 1 - x.
double log_wilks_tail(const RootLaw& law, double x) {
  std::vector<double> first(law.count);
  for (int j = 0; j < law.count; ++j) first[j] = law.beta + j / 2.0;
  const std::vector<double> second(law.count, law.alpha + (law.count - 1) / 2.0);
  return inverted_tails(BetaProductMoments(first, second), x).log_upper;
}

// Roughly the standard deviation of either trace, on its scale.
double spread(const RootLaw& law) {
  return std::sqrt(1 / law.power_at_zero(law.count) + 1 / law.power_at_one(law.count));
}

}  // namespace

PillaiMesh PillaiTrace::Side::level_mesh(int index) const {
  const int states = chain_.states();
  const double cell_work = chain_work(states, states) + std::pow(states, 3);
  return chain_.mesh(kFirstDepth * std::pow(4, index), kMostWork / cell_work);
}

Tails PillaiTrace::Side::tails(double w) {
  if (w == kInfinity) return Tails::from_upper(-kInfinity);
  const int count = law_.count;
  for (int index = 0;; ++index) {
    if (index == static_cast<int>(levels_.size())) levels_.push_back({level_mesh(index), {}, {}});
    Level& level = levels_[index];
    // The mean of -log(1 - x) is at least -log(1 - V / s).
    if (level.mesh.cells.empty()) {
      return Tails::from_upper(log_wilks_tail(law_, count * log_one_plus_exp(w)), kInfinity);
    }
    if (w > level.mesh.reach) continue;
    if (!level.fine || !level.coarse) {
      level.fine.emplace(chain_, level.mesh.cells, CellRule::fine());
      level.coarse.emplace(chain_, level.mesh.cells, CellRule::coarse());
    }
    const double within = std::min(w, chain_.far_end());
    const double fall = chain_.down(count) * (w - within);
    return compared_upper(level.fine->log_at(within) - fall, level.coarse->log_at(within) - fall,
                          std::min(chain_.up(0), chain_.down(count)));
  }
}

PillaiTrace::PillaiTrace(const RootLaw& law)
    : upper_(law), lower_(law.mirrored()), spread_(spread(law)) {}

Tails PillaiTrace::tails(double w) {
  return w >= upper_.chain().centre() ? upper_.tails(w) : lower_.tails(-w).swapped();
}

double PillaiTrace::quantile(const Tails& target) {
  return point_with_tails([&](double w) { return tails(w); }, target, upper_.chain().centre(),
                          spread_);
}

// The tail that was asked for is returned as the upper one.
Tails HotellingTrace::solved_tail(double log_t, bool upper) {
  return compared_upper(fine_.log_tail(log_t, upper), coarse_.log_tail(log_t, upper), 0);
}

// The log of the upper tail where the solution ends, which bounds the tails beyond.
double HotellingTrace::last_solved_bound() {
  double solved = fine_.centre();
  for (double lost = fine_.far_end(); lost - solved > spread(law_) / 100;) {
    const double middle = (solved + lost) / 2;
    (is_solved(solved_tail(middle, true)) ? solved : lost) = middle;
  }
  const Tails tail = solved_tail(solved, true);
  return tail.log_upper + tail.relative_error;
}

Tails HotellingTrace::tails(double log_t) {
  if (log_t == -kInfinity) return Tails::from_lower(-kInfinity);
  if (log_t == kInfinity) return Tails::from_upper(-kInfinity);
  if (log_t <= fine_.centre()) return solved_tail(log_t, false).swapped();
  const Tails tail = solved_tail(log_t, true);
  if (is_solved(tail)) return tail;
  // The product of the 1 + x / (1 - x) is at least 1 + T.
  const double bound = log_wilks_tail(law_, log_one_plus_exp(log_t));
  return Tails::from_upper(std::min(bound, last_solved_bound()), kInfinity);
}

double HotellingTrace::quantile(const Tails& target) {
  return point_with_tails([&](double log_t) { return tails(log_t); }, target, fine_.centre(),
                          spread(law_));
}

}  // namespace exactcomp::matrix
