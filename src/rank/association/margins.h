// Trend and correlation: two statistics of the tables with given margins, added over the blocks.
//   bilinear      the sum of score times dose (Spearman, Pitman, Cuzick, Page, Cochran-Armitage)
//   concordance   concordant less discordant pairs (Kendall, Jonckheere)
#ifndef EXACTCOMP_RANK_ASSOCIATION_MARGINS_H
#define EXACTCOMP_RANK_ASSOCIATION_MARGINS_H

#include <vector>

#include "rank/model/strata.h"

namespace exactcomp {

enum class Association { kBilinear, kConcordance };

using Margin = std::vector<Group>;  // ascending and distinct

// Of one block, or of so many equal ones.
struct Margins {
  Margin rows, columns;
  int copies = 1;
};

struct Tables {
  Association kind;
  std::vector<Margins> blocks;
};

double population(const Margin& margin);
double mean_score(const Margin& margin);

// The ordered choices of `k` among `n`.
inline double falling(double n, int k) { return k == 0 ? 1 : n * falling(n - 1, k - 1); }

// Of `k` observations from one group.
double tied_tuples(const Margin& margin, int k);

// The log of the number of ways to divide the observations into the groups.
double log_allocations(const Margin& margin);

// Of one copy.
double null_mean(const Margins& block, Association kind);
double null_variance(const Margins& block, Association kind);

// Visits the row, column and count of each cell of the table in which the rows from `first` on rise
// with the columns, or fall. Both statistics are extreme there (Tchen, 1980, Annals of Probability
// 8, 814-827). Column j holds left[j].
template <typename Sizes, typename Visit>
void visit_extreme(const Margin& rows, std::size_t first, const Sizes& left, Side side,
                   Visit&& visit) {
  const int step = side == Side::kUpper ? 1 : -1;
  int j = side == Side::kUpper ? -1 : static_cast<int>(left.size()), room = 0;
  for (std::size_t i = first; i < rows.size(); ++i) {
    for (int wanted = rows[i].size; wanted > 0;) {
      while (room == 0) room = static_cast<int>(left[j += step]);
      const int count = std::min(wanted, room);
      visit(i, j, count);
      wanted -= count;
      room -= count;
    }
  }
}

std::vector<int> sizes_of(const Margin& margin);

// Of one copy.
Total extreme_value(const Margins& block, Association kind, Side side);

// Counts by column, with their running totals (Fenwick, 1994, Software: Practice and Experience 24,
// 327-336).
class RunningCounts {
 public:
  explicit RunningCounts(std::size_t columns) : tree_(columns + 1) {}

  void add(int column, int count) {
    for (int at = column + 1; at < static_cast<int>(tree_.size()); at += at & -at)
      tree_[at] += count;
    total_ += count;
  }

  // How many more lie above the column than below it.
  double excess_above(int column) const { return total_ - before(column + 1) - before(column); }

  // That of the observation with so many `below` it.
  int column_of(int below) const;

 private:
  int before(int column) const {
    int sum = 0;
    for (int at = column; at > 0; at -= at & -at) sum += tree_[at];
    return sum;
  }

  std::vector<int> tree_;
  int total_ = 0;
};

}  // namespace exactcomp

#endif
