// Dense linear algebra. Eigen does the work, behind this plain interface so that only dense.cpp
// pays for compiling it.
#ifndef EXACTCOMP_NUMERIC_DENSE_H
#define EXACTCOMP_NUMERIC_DENSE_H

#include <cstddef>
#include <vector>

namespace exactcomp {

// Stored by columns, and zero at first.
class Dense {
 public:
  Dense() = default;
  Dense(int rows, int columns)
      : rows_(rows), columns_(columns), values_(static_cast<std::size_t>(rows) * columns) {}

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  double* column(int j) { return values_.data() + static_cast<std::size_t>(rows_) * j; }
  const double* column(int j) const { return values_.data() + static_cast<std::size_t>(rows_) * j; }
  double& operator()(int i, int j) { return column(j)[i]; }
  double operator()(int i, int j) const { return column(j)[i]; }

  // Reads the same values as a matrix of another shape.
  void reshape(int rows) {
    rows_ = rows;
    columns_ = static_cast<int>(values_.size() / rows);
  }
  void add(const Dense& other, double factor = 1) {
    for (std::size_t i = 0; i < values_.size(); ++i) values_[i] += factor * other.values_[i];
  }

 private:
  int rows_ = 0;
  int columns_ = 0;
  std::vector<double> values_;
};

Dense identity(int size);
Dense block(const Dense& a, int first_row, int rows, int first_column, int columns);
Dense product(const Dense& a, const Dense& b);
Dense cross_product(const Dense& a, const Dense& b);  // t(a) b
Dense inverse(const Dense& a);
double frobenius_norm(const Dense& a);
double log_abs_determinant(const Dense& a);

// For a symmetric matrix; -Inf unless it is positive definite.
double log_definite_determinant(const Dense& a);

// The eigenvalues of solve(b) a, ascending, for symmetric a and b. Empty unless b is positive
// definite.
std::vector<double> relative_eigenvalues(const Dense& a, const Dense& b);

}  // namespace exactcomp

#endif
