// Random walks on the splits of a design, tilted towards a large statistic.
#ifndef EXACTCOMP_RANK_SAMPLE_WALKS_H
#define EXACTCOMP_RANK_SAMPLE_WALKS_H

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "rank/sample/walk_layout.h"

namespace exactcomp {

// A split's chance is multiplied by exp(-energy(gap)), where the gap is how far the root of its
// statistic falls short of `radius`, or 0. The energy's slope is pull(gap): a constant, or with a
// `stiffness` that of a spring, which is slack at small gaps while the strength is negative.
struct Tempering {
  double radius = 0, strength = 0;
  double sweeps = 1;   // how long a walk goes on, in the layout's sweeps
  bool local = false;  // whether half of the moves are between neighbouring scores
  double stiffness = 0;

  double pull(double gap) const { return std::max(strength + stiffness * gap, 0.0); }
  double slack() const { return strength < 0 ? -strength / stiffness : 0; }
  double energy(double gap) const {
    return stiffness == 0 ? strength * gap : (gap - slack()) * (pull(0) + pull(gap)) / 2;
  }

  // The gap with this energy, which must be positive.
  double gap_with(double energy) const {
    if (stiffness == 0) return strength > 0 ? energy / strength : kInfinity;
    return slack() + 2 * energy / (pull(0) + std::sqrt(pull(0) * pull(0) + 2 * stiffness * energy));
  }

  double gap(double t) const { return std::max(radius - std::sqrt(std::max(t, 0.0)), 0.0); }
};

// So many walks in each of the layout's runs. The runs are independent, but move abreast.
class Walks {
 public:
  virtual ~Walks() = default;

  // An exact draw from the null distribution.
  virtual void start(int walk) = 0;

  // Adds to each run's entry of `shares` the share of the time for which the gap was 0.
  virtual void sweep(int walk, const Tempering& tilt, std::vector<double>& shares) = 0;

  virtual double statistic(int walk, int run) const = 0;
  virtual void copy(int from, int to, int run) = 0;

  // Of the moves between any two scores since the last call, the share that was taken.
  virtual double acceptance() = 0;
};

// By swaps and shifts, or by trades, as the layout says. It must outlive them.
std::unique_ptr<Walks> swapping_walks(const WalkLayout& layout, int walks, std::uint64_t seed);
std::unique_ptr<Walks> trading_walks(const WalkLayout& layout, int walks, std::uint64_t seed);

}  // namespace exactcomp

#endif
