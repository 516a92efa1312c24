// The weights of all draws from some groups, by their number and by two whole-number sums: the
// recursion of Rublik (2009), doi:10.2478/v10048-009-0004-8, Lemma 1, on rows of tight length.
#ifndef EXACTCOMP_RANK_BIVARIATE_COUNT_TABLE_H
#define EXACTCOMP_RANK_BIVARIATE_COUNT_TABLE_H

#include <cstdint>
#include <vector>

#include "rank/bivariate/plane.h"
#include "rank/count/sum_lists.h"

namespace exactcomp {

// A group's scores are origin + across * across_step + along * along_step.
struct TableGrid {
  struct Member {
    const Part* part;
    std::int64_t across;
    std::int64_t along;
  };
  std::vector<Member> members;
  Point origin, across_step, along_step;

  // Whether few are drawn from evenly spaced, untied points on a line. Their counts are then the
  // coefficients of Gaussian binomials, which need no pass for each point.
  bool has_product_form(int most_drawn) const;
};

class BivariateTable {
 public:
  // Lays the rows out, without filling them. Only the sizes in `wanted` will be complete.
  BivariateTable(TableGrid grid, SizeRange wanted);

  double cells() const { return static_cast<double>(cells_); }
  void fill();

  // Calls visit(size, sums, weight) for every draw. Not after accumulate().
  template <typename Visit>
  void for_each_cell(Visit&& visit) const {
    for (int size = sizes_.fewest; size <= sizes_.most; ++size) {
      for (const Row& row : layer(size)) {
        for (std::int64_t j = 0; j < row.length; ++j) {
          const double weight = weights_[row.offset + j];
          if (weight > 0)
            visit(size, row.start + static_cast<double>(j) * grid_.along_step, weight);
        }
      }
    }
  }

  // Readies the table for weight().
  void accumulate();

  // The weight of the draws of `size` whose sums, plus `shift`, have a squared length on that
  // `side` of t.
  double weight(int size, const Point& shift, double t, Side side) const;

  SizeRange sizes() const { return sizes_; }
  std::size_t rows(int size) const { return layer(size).size(); }

 private:
  struct Extent {
    std::int64_t first = 1;
    std::int64_t last = 0;
    bool empty() const { return first > last; }
  };
  struct Row {
    Point start;
    std::int64_t first = 0, length = 0, offset = 0;
    std::int64_t median = 0;  // cells before it sum from the left, the others from the right
    double total = 0;
  };

  const std::vector<Row>& layer(int size) const { return layers_[size - fewest_]; }
  void fill_by_recursion();
  void fill_by_products();
  double up_to(const Row& row, double j) const;
  double from(const Row& row, double j) const;

  template <typename Scale, typename Add>
  std::vector<std::vector<Extent>> recurse(Scale&& scale, Add&& add) const;

  TableGrid grid_;
  int fewest_ = 0;  // always drawn; layers count from here
  SizeRange sizes_;
  std::vector<Extent> across_;  // of each layer
  std::vector<std::vector<Row>> layers_;
  std::int64_t cells_ = 0;
  std::vector<double> weights_;
};

}  // namespace exactcomp

#endif
