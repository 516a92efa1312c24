// The rank tests of the rows of a matrix, from values to p-values. Tests with the same ties share a
// null distribution, which one thread builds for them all, so no result depends on the threads.
#ifndef EXACTCOMP_RANK_PIPELINE_RANK_TESTS_H
#define EXACTCOMP_RANK_PIPELINE_RANK_TESTS_H

#include <vector>

#include "numeric/parallel.h"
#include "rank/pipeline/reference.h"
#include "rank/pipeline/sides.h"

namespace exactcomp {

// What the tests of one null distribution have in common.
struct Pattern {
  int pool;
  std::vector<int> cells;

  bool operator==(const Pattern& other) const { return pool == other.pool && cells == other.cells; }
};

struct RankedRows {
  std::vector<RowTest> tests;  // row by row, and within a row by comparison
  std::vector<PValue> results;
  std::vector<Sides> sides;  // in a screen
  std::vector<int> pattern;  // of each test; negative if it has a fault, or its result already
  std::vector<Pattern> patterns;
  std::vector<Pool> pools;
  std::vector<Tally> tallies;  // of the samples, where there is just one test
  double trials = kNaN;        // and the effective ones behind its superiority
};

// With a `request`, the tests that need no null distribution of their own get their results.
RankedRows rank_rows(const MatrixRows& matrix, int first, int count, const TestPlan& plan,
                     const std::optional<Request>& request, Threads threads);

// The null distributions are taken in the order of their first tests. Machines that share the work
// each take every so-many-th.
struct Share {
  int part = 0, parts = 1;
};

// Fills in the other results. Those outside the share get no value and no `null_mean`.
void find_p_values(RankedRows& rows, const TestPlan& plan, const Request& request, Share share,
                   Threads threads);

}  // namespace exactcomp

#endif
