// The differential equation of Pillai's trace V, the sum of s roots. Let each root x toss a coin
// with chance x, and let K count the heads. Then G_k(v) = P(V > v, K = k) obeys
//   (k - v) G_k' = up(k - 1) G_{k-1} + down(k + 1) G_{k+1} - (up(k) + down(k)) G_k.
// So V has the stationary law of a point that drifts towards K, while K moves up and down at these
// rates. docs/covariance.md derives this. The variable here is w = log(v / (s - v)).
#ifndef EXACTCOMP_MATRIX_PILLAI_CHAIN_H
#define EXACTCOMP_MATRIX_PILLAI_CHAIN_H

#include <cmath>
#include <vector>

#include "matrix/root_law.h"

namespace exactcomp::matrix {

// A stretch of w that holds no whole v, and in which log P(V > v) is near a parabola.
struct PillaiCell {
  double from;
  double to;
  double slope;  // of that parabola, on average
  double curvature;
  int first_rising;  // the states from this one up exceed v, and drift to the right

  double slope_at(double w) const { return slope + curvature * (w - (from + to) / 2); }
  // From the cell's start.
  double rise_to(double w) const { return (w - from) * slope_at((from + w) / 2); }
};

struct PillaiMesh {
  std::vector<PillaiCell> cells;
  double reach;  // the last w that does not feel the right end
};

class PillaiChain {
 public:
  explicit PillaiChain(const RootLaw& law) : law_(law) {}

  int states() const { return law_.count + 1; }
  double up(int k) const { return law_.power_at_zero(law_.count - k); }
  double down(int k) const { return law_.power_at_one(k); }
  // dw / dt in state k
  double speed(int k, double w) const {
    return (k * (1 + std::exp(-w)) - (law_.count - k) * (1 + std::exp(w))) / law_.count;
  }
  // The w of the mean of V.
  double centre() const { return std::log(up(0) / down(law_.count)); }
  // Beyond this w, log P(V > v) has the slope -down(s) to the last bit.
  double far_end() const;
  // P(K = k)
  std::vector<double> state_chances() const;

  // Cells that give the upper tail from the centre to where it is about exp(-depth). None if that
  // takes more than `most`.
  PillaiMesh mesh(double depth, double most) const;

 private:
  bool append_cells(double depth, double most_fall, double most,
                    std::vector<PillaiCell>& cells) const;
  double tail_slope(double w) const;
  bool is_narrow_enough(double from, double width, double slope) const;
  double whole_point(int k) const;
  double graded_edge(double from, double to, int first_rising) const;

  RootLaw law_;
};

}  // namespace exactcomp::matrix

#endif
