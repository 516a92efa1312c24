// The Fourier series of the two sums' density under one tilt, in rings of doubling frequency.
#ifndef EXACTCOMP_RANK_BIVARIATE_INVERT_SPECTRUM_H
#define EXACTCOMP_RANK_BIVARIATE_INVERT_SPECTRUM_H

#include <vector>

#include "numeric/phasor_cache.h"
#include "numeric/runtime.h"
#include "rank/bivariate/plane.h"
#include "rank/tilt/tilted_stratum.h"

namespace exactcomp {

// One period of the series, about the tilt's target. The second axis is y - shear * x, which is
// uncorrelated with the first.
struct Window {
  Point low, period, sd;
  double shear = 0;
  Point points;  // of the lattice in one period; infinite if there is none
};

// The variance across a ridge is kept above this share of that along it.
inline constexpr double kThinnest = 1e-12;

// The change from ring to ring means little before this many.
inline constexpr int kFirstRings = 3;

Window find_window(const Strata& strata, const Tilt& tilt, const Point& span);

class BivariateSpectrum {
 public:
  // Of each conjugate pair only one is listed, with twice its value.
  struct Node {
    long long j, l;
    Complex value;
    double taper;
  };

  BivariateSpectrum(const Stratum& stratum, const Tilt& tilt, const Window& window,
                    bool on_lattice);

  static double outer_radius(int ring) { return 4 << ring; }

  // The nodes of a ring that are not negligible, by ascending l. Returns false if it would take
  // more than `steps`.
  bool ring(int index, double steps, std::vector<Node>& nodes);

  double log_size_chance() const { return draw_.log_size_chance(); }
  double steps() const { return draw_.steps() + steps_; }

 private:
  struct Box {
    long long j_first, j_last, l_first, l_last;
  };

  void search(const Box& box);
  double loss(long long j, long long l);
  double radius(double j, double l) const;

  Window window_;
  TiltedStratum draw_;
  Point step_;    // between nodes, in frequency
  Point origin_;  // of the sums that draw_ describes, from the target, on the window's axes
  PhasorCache along_x_, along_y_;
  ComplexVector phasors_;
  bool peaks_at_top_ = false;  // at the lattice's highest frequency
  double steps_ = 0;

  double inner_ = 0, outer_ = 0, negligible_ = 0, most_steps_ = 0;
  std::vector<Node>* found_ = nullptr;
  InterruptPoll poll_;
};

}  // namespace exactcomp

#endif
