// A Metropolis-Hastings walk on the splits of a design, tilted towards a large statistic.
#ifndef EXACTCOMP_RANK_SAMPLE_WALK_H
#define EXACTCOMP_RANK_SAMPLE_WALK_H

#include <cstdint>
#include <vector>

#include "numeric/log_factorials.h"
#include "numeric/random_stream.h"
#include "rank/sample/walk_layout.h"

namespace exactcomp {

struct Split {
  std::vector<int> placed;  // the observation in each slot
  std::vector<int> counts;  // of the tables
  std::vector<double> sums;
  double statistic = 0;
};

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

class Walk {
 public:
  Walk(const WalkLayout& layout, std::uint64_t seed);

  RandomStream& stream() { return stream_; }

  // An exact draw from the null distribution.
  void start(Split& split);

  // Moves up to kAbreast splits, and adds up their shares of the time for which the gap was 0.
  static constexpr int kAbreast = 4;
  double sweep(Split* splits, int count, const Tempering& tilt);

  // Of the moves between any two scores since the last call, the share that was taken.
  double acceptance();

 private:
  static constexpr int kTradesPerBatch = 16;

  using Part = WalkLayout::Part;

  template <int kCount>
  int trade(Split* splits, int walks);
  std::int64_t swap_and_shift(Split& split, std::int64_t swaps, std::int64_t shifts);
  void swap(bool local);
  void swap_with_table(int slot, int other, double odds);
  void shift(bool local);
  double after(const Exchange& exchange);
  bool makes(const Exchange& exchange, double log_odds, double odds);
  void fill_table(const Part& part, Split& split);
  int hypergeometric(int white, int black, int drawn);
  void add_up(Split& split) const;

  const WalkLayout& layout_;
  const Statistic& statistic_;
  RandomStream stream_;
  LogFactorials log_factorials_;
  std::vector<int> pool_order_;   // the observations, shuffled within their blocks
  std::vector<int> slot_of_;      // each observation's, during a sweep; -1 if it is in a table
  std::vector<double> diagonal_;  // of W, laid out as the sums are
  int samples_, scores_;

  Split* split_ = nullptr;
  Tempering tilt_;
  double gap_ = 0, energy_ = 0, tried_ = 0, taken_ = 0;
};

}  // namespace exactcomp

#endif
