#include "numeric/dense.h"

#define EIGEN_DONT_PARALLELIZE
#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "numeric/log_space.h"

namespace exactcomp {
namespace {

using Eigen::MatrixXd;

Eigen::Map<const MatrixXd> view(const Dense& a) { return {a.column(0), a.rows(), a.columns()}; }
Eigen::Map<MatrixXd> target(Dense& a) { return {a.column(0), a.rows(), a.columns()}; }

double log_abs_diagonal(const MatrixXd& a) {
  double sum = 0;
  for (Eigen::Index i = 0; i < a.rows(); ++i) sum += std::log(std::abs(a(i, i)));
  return sum;
}

}  // namespace

Dense identity(int size) {
  Dense result(size, size);
  target(result).setIdentity();
  return result;
}

Dense block(const Dense& a, int first_row, int rows, int first_column, int columns) {
  Dense result(rows, columns);
  target(result) = view(a).block(first_row, first_column, rows, columns);
  return result;
}

Dense product(const Dense& a, const Dense& b) {
  Dense result(a.rows(), b.columns());
  target(result).noalias() = view(a) * view(b);
  return result;
}

Dense cross_product(const Dense& a, const Dense& b) {
  Dense result(a.columns(), b.columns());
  target(result).noalias() = view(a).transpose() * view(b);
  return result;
}

Dense inverse(const Dense& a) {
  Dense result(a.rows(), a.rows());
  target(result) = Eigen::PartialPivLU<MatrixXd>(view(a)).inverse();
  return result;
}

double frobenius_norm(const Dense& a) { return view(a).norm(); }

double log_abs_determinant(const Dense& a) {
  return log_abs_diagonal(Eigen::PartialPivLU<MatrixXd>(view(a)).matrixLU());
}

double log_definite_determinant(const Dense& a) {
  const Eigen::LLT<MatrixXd> cholesky(view(a));
  if (cholesky.info() != Eigen::Success) return -kInfinity;
  return 2 * log_abs_diagonal(cholesky.matrixLLT());
}

std::vector<double> relative_eigenvalues(const Dense& a, const Dense& b) {
  const Eigen::LLT<MatrixXd> cholesky(view(b));
  if (cholesky.info() != Eigen::Success) return {};
  MatrixXd reduced = view(a);
  cholesky.matrixL().solveInPlace(reduced);
  reduced.transposeInPlace();
  cholesky.matrixL().solveInPlace(reduced);
  // In two steps, so that the code for eigenvectors is not compiled.
  const Eigen::Tridiagonalization<MatrixXd> banded(reduced);
  Eigen::SelfAdjointEigenSolver<MatrixXd> solver;
  solver.computeFromTridiagonal(banded.diagonal(), banded.subDiagonal(), Eigen::EigenvaluesOnly);
  const double* values = solver.eigenvalues().data();
  return {values, values + a.rows()};
}

}  // namespace exactcomp
