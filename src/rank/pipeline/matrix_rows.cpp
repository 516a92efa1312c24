#include "rank/pipeline/matrix_rows.h"

#include <algorithm>
#include <cstddef>

#include "numeric/runtime.h"

namespace exactcomp {

// A tile must repay one visit to every column, and stay small beside the matrix.
int MatrixRows::tile_rows() const {
  constexpr double kValuesPerVisit = 32, kMostRows = 128;
  const double cells = static_cast<double>(rows) * columns;
  const double density = starts ? (starts[columns] + 1) / (cells + 1) : 1;
  return static_cast<int>(std::min(kMostRows, kValuesPerVisit / density));
}

std::vector<Row> MatrixRows::read(int first, int count) const {
  constexpr double kStepsPerVisit = 100;
  std::vector<Row> tile(count);
  constexpr int kUsualValues = 256;
  for (Row& row : tile) row.reserve(rows == 1 ? columns : std::min(columns, kUsualValues));
  InterruptPoll poll;
  for (int column = 0; column < columns; ++column, poll.advance(kStepsPerVisit)) {
    const auto keep = [&](int row, double value) {
      if (value != 0) tile[row - first].emplace_back() = {value, column};
    };
    if (!starts) {
      const double* const own = values + static_cast<std::size_t>(column) * rows;
      for (int row = first; row < first + count; ++row) keep(row, own[row]);
      continue;
    }
    const int* const end = row_of + starts[column + 1];
    for (const int* row = std::lower_bound(row_of + starts[column], end, first);
         row != end && *row < first + count; ++row) {
      keep(*row, values[row - row_of]);
    }
  }
  return tile;
}

}  // namespace exactcomp
