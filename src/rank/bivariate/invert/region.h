// The part of the plane that one tilt serves, on one side of the circle, as vertical segments; and
// the integral of a Fourier series over it, in closed form along each segment.
#ifndef EXACTCOMP_RANK_BIVARIATE_INVERT_REGION_H
#define EXACTCOMP_RANK_BIVARIATE_INVERT_REGION_H

#include <vector>

#include "rank/bivariate/invert/cover.h"
#include "rank/bivariate/invert/spectrum.h"

namespace exactcomp {

// Where the segments stand. All tilts use the same slices, so that errors along their borders
// cancel.
struct Slicing {
  double radius = 0;
  Side side = Side::kUpper;  // outside the circle, or inside
  bool on_lattice = false;   // then the slices are the attainable values of the first sum
  Point origin, span;        // of that lattice
  double step = 0;           // else the widest slice
};

class Region {
 public:
  Region(const Cover& cover, std::size_t tilt, const Window& window, const Slicing& slicing);

  // What integrate() takes.
  double steps(const std::vector<BivariateSpectrum::Node>& nodes) const {
    return static_cast<double>(nodes.size() * x_.size());
  }

  // The series, untilted relative to the tilt's target, with and without the nodes' tapers.
  struct Integral {
    double full = 0;
    double tapered = 0;
  };
  Integral integrate(const std::vector<BivariateSpectrum::Node>& nodes) const;

 private:
  void add_slice(const Cover& cover, std::size_t tilt, double x, double width);
  void add_segment(double x, double width, double low, double high);
  void kernel(long long l, std::size_t first, PhasorCache& at_low, PhasorCache& at_high,
              ComplexVector& result) const;

  const Tilt& tilt_;
  Window window_;
  Slicing slicing_;
  double y_span_;
  // The ends are on the window's axes; the weights are the slice's width times the untilting.
  std::vector<double> x_, low_, high_, low_weight_, high_weight_;
};

}  // namespace exactcomp

#endif
