// What no smooth curve can follow: the lumps that come of tied or evenly spaced scores.
#ifndef EXACTCOMP_RANK_SEVERAL_ROUGHNESS_H
#define EXACTCOMP_RANK_SEVERAL_ROUGHNESS_H

#include <vector>

#include "rank/model/design.h"

namespace exactcomp {

// A sample's standardised sum has a grain g if it gathers near points g apart. That shows as a peak
// of its characteristic function at 2 pi / g, whose height is the grain's strength.
class Roughness {
 public:
  static constexpr double kMostSteps = 3e7;

  explicit Roughness(const Design& design);

  // A safe estimate of how far the tail at `statistic` may be from the smooth one, over the density
  // there: a distance along the statistic.
  double at(double statistic) const;

 private:
  struct Grain {
    double size, strength;
    double dimensions;  // in how many the sums are about as coarse
  };

  void add_grains(const Design& design, int score);

  std::vector<Grain> grains_;
  double freedom_;
};

}  // namespace exactcomp

#endif
