// Where scores lie near a lattice, the characteristic function dies away and then has further peaks
// at high frequencies. An inversion that missed them would be smooth, and wrong.
#ifndef EXACTCOMP_RANK_LINEAR_HIGH_PEAKS_H
#define EXACTCOMP_RANK_LINEAR_HIGH_PEAKS_H

#include <vector>

#include "rank/tilt/tilt.h"

namespace exactcomp {

struct HighPeaks {
  struct Peak {
    double frequency;
    double height;  // a bound on the modulus there
  };
  std::vector<Peak> peaks;
  bool whole = false;      // the scores are whole numbers
  double scale = 0;        // the rate at which the tail falls, and at least one over its spread
  double reached = 0;      // how far the search went
  double beyond = 1;       // how high a peak past that may be, unless one that was found is higher
  bool exhausted = false;  // a lattice has no higher frequency
  double steps = 0;

  // What frequencies above `top` may add to a tail, as a share of it, where the density at the
  // bound is `hazard` times the tail.
  double error(double top, double hazard) const {
    return error_of_peaks(top, hazard) + error_beyond(top, hazard);
  }
  double error_of_peaks(double top, double hazard) const;
  double error_beyond(double top, double hazard) const;  // the search
};

enum class PeakUse {
  kRuleOut,  // the search ends as soon as those found are past the goal
  kPass      // an inversion will go on through them
};

// Searches upwards of the frequency `from`, until even a peak of full height would be within
// `goal`. With `whole`, all scores are whole numbers.
HighPeaks find_high_peaks(const Strata& strata, const Tilt& tilt, bool whole, double scale,
                          double from, double goal, PeakUse use);

}  // namespace exactcomp

#endif
