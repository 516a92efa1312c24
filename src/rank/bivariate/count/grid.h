// Whole-number coordinates for a run of groups, and a forecast of the table that they give.
#ifndef EXACTCOMP_RANK_BIVARIATE_COUNT_GRID_H
#define EXACTCOMP_RANK_BIVARIATE_COUNT_GRID_H

#include <optional>
#include <vector>

#include "rank/bivariate/count/table.h"

namespace exactcomp {

// For groups first to last - 1, each with its element of `parts`. With `line`, they must be
// collinear, and the table has one row for each size. Empty if the scores are on no lattice.
std::optional<TableGrid> table_grid(const Plane& plane, const std::vector<Part>& parts,
                                    std::size_t first, std::size_t last, bool line);

struct TableForecast {
  int fewest = 0;
  std::vector<double> rows;  // for each size
  std::vector<double> cells;
  Cost cost{0, 0};
};

TableForecast forecast_table(const TableGrid& grid, SizeRange wanted);

}  // namespace exactcomp

#endif
