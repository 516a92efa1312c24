// Functions of one variable, held as Legendre series on adjoining panels.
#ifndef EXACTCOMP_MATRIX_PANELS_H
#define EXACTCOMP_MATRIX_PANELS_H

#include <functional>
#include <vector>

#include "numeric/dense.h"
#include "numeric/gauss_legendre.h"

namespace exactcomp::matrix {

// The integrals from which de Bruijn's Pfaffian is made, for functions f_i.
struct SkewIntegrals {
  std::vector<double> single;  // of f_i(s)
  Dense pair;                  // of sign(t - s) f_i(s) f_j(t)
};

// Given nodes and weights, returns one column for each function: its values, times the square
// roots of the weights. The largest column should have a norm near 1.
using FunctionSampler = std::function<Dense(const QuadratureRule&)>;

// Halves the panels between the ascending `edges` until they resolve every function. The last
// call of `sample` is the one that the result comes from. Throws if they cannot be resolved.
SkewIntegrals skew_integrals(std::vector<double> edges, const FunctionSampler& sample);

}  // namespace exactcomp::matrix

#endif
