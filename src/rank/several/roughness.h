// What no smooth curve can follow: the lumps that come of tied or evenly spaced scores.
#ifndef EXACTCOMP_RANK_SEVERAL_ROUGHNESS_H
#define EXACTCOMP_RANK_SEVERAL_ROUGHNESS_H

#include <map>
#include <vector>

#include "rank/model/statistic.h"
#include "rank/several/detail.h"
#include "rank/several/peaks.h"

namespace exactcomp {

// A sample's standardised sum is near a lattice of span g if it gathers near points g apart. That
// shows as a peak of its characteristic function at 2 pi / g, whose height is the lattice's
// strength.
class Roughness {
 public:
  // The lattices are sought when first needed.
  Roughness(const Statistic& statistic, Detail detail) : statistic_(statistic), detail_(detail) {}

  Detail detail() const { return detail_; }

  // A safe estimate of how far the tail at `statistic` may be from the smooth one, over the density
  // there: a distance along the statistic.
  double at(double t);

  // The same for a tail so deep that the sums no longer vary as under the null hypothesis. The
  // lattices of one sample alone are left to along_border().
  double far_out(double t);

  // Far out, a tail comes from a patch of its border that is flat and may run along the lattice.
  // This is what that may add to the error of its log, if a sample's `sum` has this tilt there. A
  // tilt can leave few values in play, so the lattice may be far stronger than under the null
  // hypothesis. `freedom` and `curvature` are those of the ray that ends there.
  double along_border(const Summands& sum, const Point& tilt, double freedom, double curvature);

 private:
  struct Lattice {
    double span, strength;
    double dimensions;  // in how many the sums are about as coarse
    double period;      // in the scores

    double distance(double t, double freedom) const;
  };

  void find_lattices();
  void find_core(const Summands& observation, const Point& axis,
                 const std::vector<double>& variances);
  std::vector<Peak> peaks(const Summands& summands, const Point& axis, double finest,
                          double steps) const;
  void add_lattices(const std::vector<Peak>& peaks, const std::vector<double>& variances);

  const Statistic& statistic_;
  Detail detail_;
  std::vector<Point> axes_;  // combinations of the scores, of variance 1
  double usual_gap_ = 0;
  std::vector<Lattice> lattices_;
  Lattice core_{1, 0, 1, 0};
  std::map<double, double> with_unequal_sizes_;  // by the period
};

}  // namespace exactcomp

#endif
