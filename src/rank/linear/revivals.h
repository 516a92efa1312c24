// Where scores lie near a lattice, the characteristic function comes back to life at high
// frequencies after it has died away: a revival. An inversion that missed this would be smooth, and
// wrong.
#ifndef EXACTCOMP_RANK_LINEAR_REVIVALS_H
#define EXACTCOMP_RANK_LINEAR_REVIVALS_H

#include <vector>

#include "rank/tilt/tilt.h"

namespace exactcomp {

struct RevivalSearch {
  struct Peak {
    double frequency;
    double height;  // a bound on the modulus there
  };
  std::vector<Peak> peaks;
  double reached = 0;  // how far the search went
  double steps = 0;
  bool finished = false;
};

// Searches from frequency `from` to `to` for the revivals whose height, over their frequency, is
// more than `least`. The search is thorough up to `needed`, and goes on only while that is cheap.
RevivalSearch find_revivals(const Strata& strata, const Tilt& tilt, double from, double needed,
                            double to, double least);

}  // namespace exactcomp

#endif
