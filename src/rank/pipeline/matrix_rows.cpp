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
  constexpr int kUsualValues = 256;
  // A tile starts at about the same `share` of each sparse column, so its values can be fetched
  // some columns ahead, and are found near there.
  constexpr int kAhead = 8, kNear = 16;
  double share = static_cast<double>(first) / rows;
  const auto guess = [&](int j) {
    return starts[j] + static_cast<int>(share * (starts[j + 1] - starts[j]));
  };
  std::vector<Row> tile(count);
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
    const int ahead = guess(std::min(column + kAhead, columns - 1));
    for (int at = std::max(0, ahead - kNear);
         at <= std::min(ahead + 2L * kNear, starts[columns] - 1L); at += kNear / 2) {
      __builtin_prefetch(row_of + at);
      __builtin_prefetch(values + at);
    }
    const int begin = starts[column], end = starts[column + 1], near = guess(column);
    const int low = near - begin > kNear && row_of[near - kNear] < first ? near - kNear : begin;
    const int high = end - near > kNear && row_of[near + kNear] >= first ? near + kNear : end;
    auto at = std::lower_bound(row_of + low, row_of + high, first) - row_of;
    if (end > begin) share += (static_cast<double>(at - begin) / (end - begin) - share) / kAhead;
    for (; at != end && row_of[at] < first + count; ++at) keep(row_of[at], values[at]);
  }
  return tile;
}

}  // namespace exactcomp
