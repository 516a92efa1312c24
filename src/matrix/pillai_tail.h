// P(V > v) on a row of cells, as a boundary value problem. States that drift to the right enter at
// the left end with G_k = P(K = k); those that drift to the left enter at the right end with 0.
#ifndef EXACTCOMP_MATRIX_PILLAI_TAIL_H
#define EXACTCOMP_MATRIX_PILLAI_TAIL_H

#include <vector>

#include "matrix/cell.h"
#include "matrix/pillai_chain.h"

namespace exactcomp::matrix {

class PillaiTail {
 public:
  PillaiTail(const PillaiChain& chain, const std::vector<PillaiCell>& cells, const CellRule& rule);

  // The log of the tail, for a w within the cells.
  double log_at(double w) const;

 private:
  // The tail is exp(log_scale + cell.rise_to(w)) times the polynomial.
  struct Piece {
    PillaiCell cell;
    double log_scale;
    Dense polynomial;
  };

  const CellRule* rule_;
  std::vector<Piece> pieces_;
};

}  // namespace exactcomp::matrix

#endif
