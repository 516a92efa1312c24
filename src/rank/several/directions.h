// Random directions of a tilt, in units in which the null sums are standard. With skewed scores,
// much of a tail may come from one sample alone being extreme. In many dimensions an even spread
// would never point that way, so some directions are drawn towards a sample's axis.
#ifndef EXACTCOMP_RANK_SEVERAL_DIRECTIONS_H
#define EXACTCOMP_RANK_SEVERAL_DIRECTIONS_H

#include <functional>
#include <vector>

#include "numeric/dense.h"
#include "numeric/random_stream.h"
#include "numeric/sobol.h"
#include "rank/model/statistic.h"

namespace exactcomp {

// For a design whose blocks connect all samples, and whose scores share one W; two scores need
// a single block. A direction has length 1, and for each score an entry for each sample but the
// last.
class Directions {
 public:
  explicit Directions(const Statistic& statistic);

  int dimensions() const { return free_ * scores_; }

  // The point stands in for the first random numbers, so that draws are spread evenly.
  std::vector<double> draw(const SobolPoints::Place& point, RandomStream& stream) const;

  // Sends most draws into cones about the axes, whose shares and widths follow the log of the tail.
  void fit_cones(const std::function<double(std::vector<double>)>& log_tail);

  // Of such draws, over that of the uniform law.
  double log_density(const std::vector<double>& direction) const;

  // A symmetric random step of about `stride` radians.
  void shake(std::vector<double>& direction, double stride, RandomStream& stream) const;

  // The samples' tilts against the last one's.
  void find_tilts(const std::vector<double>& direction, std::vector<double>& tilts) const;

  // The log of the factor by which that shrinks volumes.
  double log_shrinkage() const { return log_shrinkage_; }

  // A sample's tilt against the mean one.
  Point tilt_of(const std::vector<double>& direction, int sample) const;

 private:
  // Normal vectors that are stretched along a sample's axis: upwards, downwards, or for a `side` of
  // 0 both ways.
  struct Cone {
    int sample, side;
    double stretch, share;
  };

  double along_axis(int sample, const double* direction) const;
  Point whitened(const Point& p) const {
    return {inner(whitening_, p), inner(whitening_, {p.y, p.x})};
  }

  int free_, scores_;
  std::vector<Cone> cones_;  // what their shares leave is drawn evenly
  double log_shrinkage_ = 0;
  Point whitening_{1, 0};       // a row of the symmetric matrix that mixes two scores' tilts
  Dense root_;                  // upper triangular: its columns turn a direction into tilts
  std::vector<double> slopes_;  // of each sample's tilt along its axis
  std::vector<std::vector<double>> axes_;  // where each sample's sum is farthest out
};

}  // namespace exactcomp

#endif
