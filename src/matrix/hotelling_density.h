// The density of log T, for Hotelling and Lawley's trace T, the sum of the s roots x / (1 - x).
// With f the density of T, and e_k the sum of all products of k of those roots,
// S_k(t) = f(t) E(e_k | T = t) obeys
//   ((k + t) S_k - (k + 1) S_{k+1})' = a_k S_{k-1} + b_k S_k,    S_1 = t S_0,
// as docs/covariance.md derives. The equation is followed from t = 0, where S_k is a power of t.
#ifndef EXACTCOMP_MATRIX_HOTELLING_DENSITY_H
#define EXACTCOMP_MATRIX_HOTELLING_DENSITY_H

#include <vector>

#include "matrix/cell.h"
#include "matrix/root_law.h"

namespace exactcomp::matrix {

// At log t = from + u, the density is exp(slope u) times the polynomial, times its value at `from`.
struct DensityPiece {
  double from;
  double width;
  double slope;
  double rise;                     // of the log density across the piece
  std::vector<double> polynomial;  // at the nodes
};

class HotellingDensity {
 public:
  HotellingDensity(const RootLaw& law, const CellRule& rule);

  // Below the first log t, and above the second, the density is a power of t to the last bit.
  double start() const { return start_; }
  double far_end() const;

  // Appends the next piece. False if the solution is lost, as rounding errors can outgrow it far in
  // the upper tail.
  bool advance(std::vector<DensityPiece>& pieces);

 private:
  CellEquation equation(int k, double width) const;

  RootLaw law_;
  const CellRule* rule_;
  double start_;
  double position_;
  double width_ = 1;
  // Entry k - 1 is about S_k.
  std::vector<double> slopes_;      // of the log, as predicted for the next piece
  std::vector<double> log_ratios_;  // log(S_{k+1} / S_k) at position_
};

}  // namespace exactcomp::matrix

#endif
