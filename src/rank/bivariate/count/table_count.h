// Counting for two scores. Some groups go into a table that answers a whole row of draws at once;
// the draws from the others are walked through one by one.
#ifndef EXACTCOMP_RANK_BIVARIATE_COUNT_TABLE_COUNT_H
#define EXACTCOMP_RANK_BIVARIATE_COUNT_TABLE_COUNT_H

#include <optional>
#include <vector>

#include "numeric/runtime.h"
#include "rank/bivariate/count/table.h"

namespace exactcomp {

class TableCount {
 public:
  // Plans the count for statistics up to `highest`, within `enough` steps, and does none of it.
  TableCount(const Plane& plane, double highest, const Budget& budget, double enough);
  TableCount(const TableCount&) = delete;
  TableCount& operator=(const TableCount&) = delete;

  bool serves(double t) const { return depth_ == kInfinity || t <= highest_; }

  const Forecast& forecast() const { return plan_.forecast; }

  // log P(Q >= t), or log P(Q < t). Empty if the table proves too large, or leaves out too much.
  std::optional<double> log_tail(double t, Side side);

 private:
  // Groups first to last - 1 form the table. The first `line` groups, if any, lie on a line and
  // form a second table, which merges draws with equal sums before they are walked through.
  struct Plan {
    std::size_t first = 0, last = 0, line = 0;
    TableGrid grid, line_grid;
    Forecast forecast;
  };

  bool weigh_groups();
  bool consider(Plan plan);
  void plan_lines();
  void plan_grids();
  bool build();
  Parts parts_in(std::size_t first, std::size_t last) const;
  SizeRange wanted(const Parts& own) const;
  void walk(std::size_t first, int left, const Point& sums, double weight);

  const Plane& plane_;
  double highest_;
  double bytes_, queries_, enough_;
  double depth_ = kInfinity;  // draws rarer than exp(-depth_) are left out
  double log_scale_ = 0;
  std::vector<Part> parts_;
  SizeRange all_sizes_;
  Plan plan_;
  std::optional<BivariateTable> table_, line_;

  std::vector<std::size_t> loose_;
  std::vector<int> loose_room_;  // how many more the loose groups from each on can give
  double t_ = 0;
  Side side_ = Side::kUpper;
  Total weight_;
  InterruptPoll poll_;
};

}  // namespace exactcomp

#endif
