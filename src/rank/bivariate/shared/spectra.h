// The untilted Fourier series of two centred sums, for every number drawn at once: the elementary
// symmetric polynomials of the observations' phasors.
#ifndef EXACTCOMP_RANK_BIVARIATE_SHARED_SPECTRA_H
#define EXACTCOMP_RANK_BIVARIATE_SHARED_SPECTRA_H

#include <vector>

#include "numeric/vector_kernels.h"
#include "rank/count/sum_lists.h"
#include "rank/model/strata.h"

namespace exactcomp {

class Spectra {
 public:
  // The scores of `groups` must be centred and uncorrelated. The series serve the numbers drawn in
  // `counts`, none above half of the observations. All but exp(-depth) of each law lies within half
  // a period of 0.
  Spectra(std::vector<Group> groups, SizeRange counts, double depth);

  const Point& period() const { return period_; }
  double depth() const { return depth_; }

  // The node (k, l), both at least 0, has two values: at the frequencies 2 pi (k, l) / period and
  // 2 pi (-k, l) / period. Each is weighted by how many of the four signs it stands for.
  struct Node {
    int k, l;
  };
  struct Values {
    Complex plain, mirrored;
  };
  struct Ring {
    Point top;  // the highest frequencies
    std::vector<Node> nodes;
    std::vector<std::vector<Values>> values;  // by the number drawn, and by node
  };

  // Rings are ever farther out. The result has the values for `drawn`.
  const Ring& ring(std::size_t index, int drawn);
  double steps_for(std::size_t index, int drawn) const;

  // The share of the draws whose sums lie inside a circle, by listing them.
  double share_inside(int drawn, const Point& centre, double radius) const;

  // For the first two rings.
  static double usual_steps(double observations, double drawn);

 private:
  static double radius(std::size_t index);
  int most_for(std::size_t index, int drawn) const;
  void fill(Ring& ring, int most) const;

  std::vector<double> xs_, ys_;  // of each observation
  SizeRange counts_;
  int population_;
  double depth_;
  Point sd_, period_;  // of the widest law
  std::vector<Ring> rings_;
};

}  // namespace exactcomp

#endif
