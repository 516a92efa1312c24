// The lower tail of a linear statistic by Fourier inversion under a tilt. The integral is summed
// in bands of doubling frequency until it settles; docs/two-samples.md lists its error's parts.
#ifndef EXACTCOMP_RANK_LINEAR_INVERSION_H
#define EXACTCOMP_RANK_LINEAR_INVERSION_H

#include <vector>

#include "rank/linear/high_peaks.h"
#include "rank/linear/side.h"
#include "rank/linear/spectrum.h"

namespace exactcomp {

// What it takes to reach `goal`; with no `saddle`, for a smooth distribution.
Forecast inversion_forecast(const LinearSide& side, const LinearSide::Saddle* saddle, double goal);

class LinearInversion {
 public:
  // Serves sums near the target of `tilt`. `strata` are those of `side` or stand in for them, and
  // both must outlive this. With `whole`, all scores are whole numbers.
  LinearInversion(const Strata& strata, const LinearSide& side, bool whole, const Tilt& tilt);

  bool serves(double bound) const;

  // Corrects the forecast of a fresh inversion by what this one has done and found.
  Forecast going_on(Forecast fresh) const;

  // The query's tail, which ends at `bound`.
  std::optional<Probability> at_most(double bound, const Query& query, Work& work);

 private:
  // Each node holds its terms of the density and of the tail, its taper, and its weight in the
  // estimate of an atom at the bound.
  struct Term {
    double index;
    Complex density, tail;
    double taper, atom_weight;
  };
  struct Band {
    std::vector<Term> terms;
    double top = 0;        // its highest frequency
    double strongest = 0;  // the greatest modulus in it
    double skipped = 0;    // about the relative error from the nodes left out

    bool last = false;  // it reaches the lattice's highest frequency
  };
  struct BandSum {
    double full = 0, tapered = 0, density = 0, atom = 0;
  };

  const Tilt& tilt() const { return spectrum_.tilt(); }
  double steps() const { return spectrum_.steps() + steps_; }
  void choose_step();
  bool add_band(Work& work);
  BandSum sum_band(const Band& band, double distance) const;
  void measure(HighPeaks::Peak& peak);
  double unseen_error(double top, double hazard, double allowed);

  const Strata& strata_;
  const LinearSide& side_;
  bool whole_;
  double target_;
  LinearSpectrum spectrum_;
  double rate_;   // of the tail's decay
  double depth_;  // that rate in standard units, and at least 1
  double collision_;
  double step_ = 0;
  double last_node_ = kInfinity;
  double next_node_ = 0;
  std::vector<Band> bands_;
  bool settled_ = false;
  std::optional<HighPeaks> high_peaks_;
  double searched_from_ = 0;  // the top of the first band for which they are known
  double steps_ = 0, charged_ = 0, terms_ = 0, next_band_steps_ = 0;
  double wanted_ = 0;  // for a band that a query needed and could not afford
};

}  // namespace exactcomp

#endif
