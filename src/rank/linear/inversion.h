// The lower tail of a linear statistic by Fourier inversion under a tilt. The integral is summed
// in bands of doubling frequency until it settles; docs/accuracy.md derives the error estimate.
#ifndef EXACTCOMP_RANK_LINEAR_INVERSION_H
#define EXACTCOMP_RANK_LINEAR_INVERSION_H

#include <vector>

#include "rank/linear/revivals.h"
#include "rank/linear/spectrum.h"

namespace exactcomp {

class LinearInversion {
 public:
  // Serves sums near `bound`. With `whole`, all scores are whole numbers. The groups must be
  // sorted, and `strata` must outlive this.
  LinearInversion(const Strata& strata, const Support& support, bool whole, double bound,
                  const Budget& budget);

  bool serves(double bound) const;
  const Tilt& tilt() const { return spectrum_.tilt(); }
  double log_collision() const { return log_collision_; }

  // P(sum <= bound). For real scores, `inclusive` says whether a sum at the bound counts.
  Probability at_most(double bound, bool inclusive);

 private:
  // Each node holds its term of the tail, and of the estimate of an atom at the bound.
  struct Term {
    double index;
    Complex tail;
    Complex atom;
    double taper;
  };
  struct Band {
    std::vector<Term> terms;
    double top = 0;        // its highest frequency
    double strongest = 0;  // the greatest modulus in it
    double skipped = 0;    // about the relative error from the nodes left out
    double steps = 0;      // spent up to its end
    bool last = false;     // it reaches the lattice's highest frequency
  };

  double aim(double bound) const;
  void choose_step();
  bool add_band();
  double unseen_error(double top);

  const Strata& strata_;
  Budget budget_;
  Support support_;
  bool whole_;
  double target_;
  LinearSpectrum spectrum_;
  double rate_;   // of the tail's decay
  double depth_;  // that rate in standard units, and at least 1
  double log_collision_;
  double step_ = 0;
  double last_node_ = kInfinity;
  double next_node_ = 0;
  std::vector<Band> bands_;
  bool settled_ = false;
  bool exhausted_ = false;
  std::vector<RevivalSearch> searches_;
};

}  // namespace exactcomp

#endif
