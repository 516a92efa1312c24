#include "rank/screen/p_values.h"

#include <algorithm>
#include <new>

#include "rank/bivariate/null.h"
#include "rank/linear/folded.h"
#include "rank/linear/null.h"
#include "rank/several/null.h"
#include "rank/signed/null.h"

namespace exactcomp {

namespace {

using Alternative = Procedure::Alternative;

// With `swapped`, the two samples change places.
std::unique_ptr<NullDistribution> null_of(const Procedure& procedure, const Pool& pool,
                                          const std::vector<int>& cells, int samples,
                                          bool swapped) {
  if (procedure.family == Family::kSigned) return signed_null(pool.groups);
  std::vector<Block> blocks = pool.blocks(cells);
  if (procedure.family == Family::kSeveral)
    return several_samples_null({std::move(blocks), samples});
  if (procedure.family == Family::kHaga) {
    std::vector<int> sizes;
    for (const Group& group : pool.groups) sizes.push_back(group.size);
    const std::vector<Cell>& both = blocks.front().cells;
    return haga_null(std::move(sizes), both[swapped].size, both[!swapped].size, procedure.haga);
  }
  Strata strata;
  for (Block& block : blocks) strata.push_back({std::move(block.groups), block.cells.front().size});
  if (procedure.family == Family::kQuadratic) return bivariate_null(strata.front());
  return procedure.folded ? folded_null(strata) : linear_null(std::move(strata));
}

// The tests of one pattern, by the rules of rank_p_values() in R.
class SharedNull {
 public:
  SharedNull(const RankedRows& rows, const Pattern& pattern, const Procedure& procedure,
             int samples, const Effort& effort, double queries)
      : rows_(rows),
        procedure_(procedure),

        null_(null_of(procedure, rows.pools[pattern.pool], pattern.cells, samples, false)),
        budget_(effort.budget(*null_, queries)),
        goal_(effort.goal(*null_)) {
    // The lower tail of A + B is the upper one of A' + B'.
    if (procedure.family == Family::kHaga && procedure.haga == HagaStatistic::kSum)
      swapped_ = null_of(procedure, rows.pools[pattern.pool], pattern.cells, samples, true);
  }

  void answer(const std::vector<int>& tests, std::vector<RowProbability>& results) {
    const bool doubles = procedure_.alternative == Alternative::kTwoSided && !procedure_.folded;
    std::vector<Tail> likely, unsure;
    for (const int test : tests) {
      const Observation& own = rows_.tests[test].observed;
      const bool upper = doubles
                             ? own.upper.value() + own.lower >= 2 * null_->support().mean.value()
                             : procedure_.alternative != Alternative::kLess;
      likely.push_back({test, upper});
    }
    take_smaller(likely, results);
    // The two tails add to at least 1, so one that is at most a half is the smaller.
    for (const auto& [test, upper] : likely) {
      const Observation& own = rows_.tests[test].observed;
      const bool differ = own.upper.value() != own.lower;
      if (doubles && (results[test].p.value > 0.5 || differ)) unsure.push_back({test, !upper});
    }
    take_smaller(unsure, results);
    for (const int test : tests) {
      Probability& p = results[test].p;
      if (!doubles || p.is_refused()) continue;
      p.value = std::min(2 * p.value, 1.0);
      p.log = std::min(kLog2 + p.log, 0.0);
    }
  }

 private:
  struct Tail {
    int test;
    bool upper;
  };

  void take_smaller(const std::vector<Tail>& wanted, std::vector<RowProbability>& results) {
    for (const bool mirrored : {false, true}) {
      std::vector<Tail> asked;
      std::vector<Query> queries;
      for (const auto& [test, upper] : wanted) {
        if (mirrored != (swapped_ && !upper)) continue;
        const Observation& own = rows_.tests[test].observed;
        const Total t = upper || own.upper.value() == own.lower ? own.upper : Total{own.lower};
        asked.push_back({test, upper});
        queries.push_back({mirrored ? Total{-own.lower} : t,
                           upper || mirrored ? Side::kUpper : Side::kLower, true, goal_,
                           own.log_ways});
      }
      if (asked.empty()) continue;
      const auto tails = (mirrored ? swapped_ : null_)->tails(queries, budget_);
      for (std::size_t i = 0; i < asked.size(); ++i) {
        RowProbability& result = results[asked[i].test];
        if (std::isnan(result.goal) || tails[i].is_refused() || tails[i].log < result.p.log)
          result = {tails[i], goal_.at(tails[i].is_refused() ? 0 : tails[i].log), asked[i].upper};
      }
    }
  }

  const RankedRows& rows_;
  const Procedure& procedure_;
  std::unique_ptr<NullDistribution> null_, swapped_;
  Budget budget_;
  Goal goal_;
};

}  // namespace

std::vector<RowProbability> row_p_values(const RankedRows& rows, const Procedure& procedure,
                                         int samples, const Effort& effort,
                                         const Threads& threads) {
  std::vector<std::vector<int>> tests(rows.patterns.size());
  for (std::size_t i = 0; i < rows.pattern.size(); ++i)
    tests[rows.pattern[i]].push_back(static_cast<int>(i));
  std::vector<RowProbability> results(rows.pattern.size());
  run_tasks(tests.size(), threads, [&](std::size_t pattern) {
    const auto queries = static_cast<double>(tests[pattern].size());
    try {
      SharedNull(rows, rows.patterns[pattern], procedure, samples, effort, queries)
          .answer(tests[pattern], results);
    } catch (const std::bad_alloc&) {
      for (const int test : tests[pattern]) results[test].fault = Fault::kNoMemory;
    }
  });
  return results;
}

}  // namespace exactcomp
