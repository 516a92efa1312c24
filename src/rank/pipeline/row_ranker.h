// Centres and ranks one row, at a cost that follows its values that are not zero.
#ifndef EXACTCOMP_RANK_PIPELINE_ROW_RANKER_H
#define EXACTCOMP_RANK_PIPELINE_ROW_RANKER_H

#include <vector>

#include "rank/data/differences.h"
#include "rank/data/sorting.h"
#include "rank/pipeline/matrix_rows.h"
#include "rank/pipeline/plan.h"
#include "rank/several/observed.h"

namespace exactcomp {

// A tie group of one block. It shares the `ties` ranks that follow `below`, among `ranked` in all.
struct RankedGroup {
  int size;
  int below, ties, ranked;
};

// For pairs, the groups are those of the differences' sizes, the zeros first, and the entries count
// the positive ones as sample 0.
struct Ranking {
  std::vector<RankedGroup> groups;
  std::vector<double> values;  // of the groups, if they are the scores
  std::vector<int> lengths;    // the number of groups in each block that has any
  std::vector<Entry> entries;  // in the order of the groups
  bool is_finite = true;       // whether the centres were

  // Adds a block of two samples, or all the pairs.
  void append(const TieGroups& block, const Scoring& scoring, Family family);
};

// The cells of a design: the columns of one sample in one block.
struct ColumnCells {
  struct Members {
    int block, sample, size;
  };
  std::vector<Members> cells;  // by block, and then by sample
  std::vector<int> of_column;  // negative for a column that is left out

  explicit ColumnCells(const Columns& columns);
};

// Keeps its buffers, so that it can serve many rows.
class RowRanker {
 public:
  RowRanker(const TestPlan& plan, const ColumnCells& cells)
      : plan_(plan), cells_(cells), counts_(plan.columns.samples) {}

  // Makes values() those that are ranked, block by block. Returns the size of what was subtracted
  // from them. With one sample `against_rest`, that sample and the rest become 0 and 1.
  double adjust(const Row& row, int against_rest = -1);
  const std::vector<Value>& values() const { return values_; }

  const Ranking& rank(const Row& row, int against_rest = -1);

 private:
  void gather(const Row& row);
  void order_by_block();
  double centre();
  double align();
  void rank_block(Value* first, Value* last, double offset);
  int add_entries(const Value* first, const Value* last);
  void rank_pooled(double offset);
  void rank_pairs(const Row& row);

  const TestPlan& plan_;
  const ColumnCells& cells_;
  std::vector<Value> values_, spare_;
  std::vector<int> zeros_, counts_, present_;
  std::vector<double> numbers_;
  ValueSorter sorter_;
  DifferenceFinder differences_;
  Ranking ranking_;
};

}  // namespace exactcomp

#endif
