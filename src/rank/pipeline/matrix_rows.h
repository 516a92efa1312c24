// The rows of a matrix that is stored by columns, dense or sparse, as lists of what is not zero.
#ifndef EXACTCOMP_RANK_PIPELINE_MATRIX_ROWS_H
#define EXACTCOMP_RANK_PIPELINE_MATRIX_ROWS_H

#include <vector>

namespace exactcomp {

struct RowValue {
  double value;  // may be NaN
  int column;
};

using Row = std::vector<RowValue>;

struct MatrixRows {
  int rows = 0, columns = 0;
  const double* values = nullptr;
  // Of a sparse matrix: each value's row, ascending within a column, and where each column starts.
  const int *row_of = nullptr, *starts = nullptr;

  // How many rows to read at a time.
  int tile_rows() const;

  std::vector<Row> read(int first, int count) const;
};

}  // namespace exactcomp

#endif
