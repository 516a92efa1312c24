// The statistics and effect sizes of a ranked and scored row.
#ifndef EXACTCOMP_RANK_PIPELINE_OBSERVER_H
#define EXACTCOMP_RANK_PIPELINE_OBSERVER_H

#include <optional>
#include <vector>

#include "rank/pipeline/scorer.h"
#include "rank/several/quadratic_statistic.h"

namespace exactcomp {

// The values at which the two tails are taken, and the log of the number of splits that surely give
// the same.
struct Observation {
  Total upper;
  double lower = 0, log_ways = 0;
};

// What one sample's scores add up to, against the rest.
struct Tally {
  Observation observed;
  Point expected, centred, variance;  // of the sums; `centred` is less `expected`
  double wins = 0, pairs = 0;         // with one of the rest in the same block; a tie is half a win
  double ways = 1;                    // beside those whose log is `observed`
  int size = 0, in_block = 0;

  Point z() const;
};

struct RowTest {
  Fault fault = Fault::kNone;
  int empty_sample = 0;                       // with that fault
  int used = 0, groups = 0, largest_tie = 0;  // values or pairs, and their tie groups
  Observation observed = {};
  Point z{kNaN, kNaN};
  double wins = kNaN, pairs = kNaN;
  double correlation = kNaN, correlation_error = kNaN;  // with the doses; its standard error
  Exceedances runs = {};
};

// Keeps its buffers, so that it can serve many rows.
class Observer {
 public:
  explicit Observer(const TestStatistic& statistic) : statistic_(statistic) {}

  // Fills in `count` tests: each of the first so many of the ranking's `samples` against the rest.
  // For several samples, and for pairs, there is one test.
  void observe(const Ranking& ranking, const Pool& pool, int samples, RowTest* tests, int count);

  // Of one of those tests: triples of block, sample and size.
  const std::vector<int>& cells(int test) const { return cells_[test]; }

  // Of all the samples. The first `count` get their cells.
  const std::vector<Tally>& tally(const Ranking& ranking, const Pool& pool, int samples, int count);

 private:
  void observe_pairs(const Ranking& ranking, const Pool& pool, RowTest& test);
  void observe_several(const Ranking& ranking, const Pool& pool, int samples, RowTest& test);
  void observe_counts(const Ranking& ranking, const Pool& pool, RowTest* tests, int count);

  TestStatistic statistic_;
  std::vector<std::vector<int>> cells_;
  std::vector<Tally> tallies_;
  std::vector<int> sizes_, counts_;

  // Untied rows of several samples share one design.
  std::optional<QuadraticStatistic> design_;
  Pool design_pool_;
  std::vector<int> design_cells_;
};

}  // namespace exactcomp

#endif
