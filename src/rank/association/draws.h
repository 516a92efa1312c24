// Random tables, one observation at a time.
#ifndef EXACTCOMP_RANK_ASSOCIATION_DRAWS_H
#define EXACTCOMP_RANK_ASSOCIATION_DRAWS_H

#include <utility>
#include <vector>

#include "rank/association/margins.h"

namespace exactcomp {

class TableDraws {
 public:
  static constexpr double kStepsPerObservation = 60;

  // The margins must outlive it.
  explicit TableDraws(const Margins& block)
      : block_(block), full_(block.columns.size()), left_(full_), counts_(block.columns.size()) {
    for (std::size_t j = 0; j < counts_.size(); ++j) {
      full_.add(static_cast<int>(j), block.columns[j].size);
      total_ += block.columns[j].size;
    }
  }

  // Each observation, from the lowest row up, passes over skip(n) of the n places that are left in
  // the columns. Visits the count of each cell that is not empty, and returns the statistic.
  template <typename Skip, typename Visit>
  double draw(Association kind, Skip&& skip, Visit&& visit) {
    left_ = full_;
    int places = total_;
    Total sum;
    for (const Group& row : block_.rows) {
      taken_.clear();
      for (int k = 0; k < row.size; ++k) {
        const int j = left_.column_of(skip(places--));
        left_.add(j, -1);
        if (counts_[j]++ == 0) taken_.push_back(j);
      }
      for (const int j : taken_) {
        sum.add(counts_[j] * (kind == Association::kBilinear ? row.score * block_.columns[j].score
                                                             : left_.excess_above(j)));
        visit(std::exchange(counts_[j], 0));
      }
    }
    return sum.value();
  }

 private:
  const Margins& block_;
  RunningCounts full_, left_;
  std::vector<int> counts_, taken_;
  int total_ = 0;
};

}  // namespace exactcomp

#endif
