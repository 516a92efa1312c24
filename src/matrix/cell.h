// One step of a stiff linear differential equation, by the discontinuous Galerkin method. Each
// unknown is a polynomial, held as its values at the Gauss nodes of a cell (0, 1). It takes its
// boundary value at the edge where it enters, so unknowns may travel in opposite directions.
#ifndef EXACTCOMP_MATRIX_CELL_H
#define EXACTCOMP_MATRIX_CELL_H

#include <vector>

#include "numeric/dense.h"
#include "numeric/gauss_legendre.h"

namespace exactcomp::matrix {

class CellRule {
 public:
  // For an unknown y that enters with the value y0, y' is `derivative` y - `inflow` y0 at the
  // nodes, and it leaves with the value sum(`outflow` y).
  struct Direction {
    Dense derivative;
    std::vector<double> inflow;
    std::vector<double> outflow;
  };

  // Everything is solved with both rules: the fine one gives the value, and its distance from the
  // coarse one the error.
  static const CellRule& fine();
  static const CellRule& coarse();

  int size() const { return static_cast<int>(gauss_.nodes.size()); }
  double node(int i) const { return gauss_.nodes[i]; }
  double weight(int i) const { return gauss_.weights[i]; }
  const Direction& rightwards() const { return rightwards_; }
  const Direction& leftwards() const { return leftwards_; }

  double interpolate(const double* values, double x) const;
  // The size of the last two Legendre coefficients: what the polynomial fails to resolve.
  double remainder(const double* values) const;

 private:
  explicit CellRule(int size);
  std::vector<double> lagrange(double x) const;
  Direction direction(double entry) const;

  QuadratureRule gauss_;
  std::vector<double> barycentric_;
  Direction rightwards_;
  Direction leftwards_;
};

// diag(previous) y[k - 1] + own y[k] + next y[k + 1] = right, with a row for each node.
struct CellEquation {
  std::vector<double> previous;
  Dense own;
  Dense next;
  Dense right;
};

// Roughly the multiplications in solve_chain(), with the fine rule.
double chain_work(int equations, int right_sides);

// Multiplications that one solution may take, over all its cells: some seconds' worth.
inline constexpr double kMostWork = 1e10;

// The y[k] of a chain of such equations, with a column for each right-hand side.
std::vector<Dense> solve_chain(std::vector<CellEquation> equations);

}  // namespace exactcomp::matrix

#endif
