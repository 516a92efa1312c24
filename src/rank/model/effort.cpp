#include "rank/model/effort.h"

#include <algorithm>

namespace exactcomp {

namespace {

// A call counts where that takes 20 ms, and for 0.2 s where no estimate is as good as a count.
constexpr double kCountingSteps = 2e7, kLongerCountingSteps = 2e8;
// In a larger screen, looking for the longer count would take most of a row's time.
constexpr double kMostRowsForLongerCounts = 40;
// However many tests share that, and with a `tol`, a count is taken that costs about what planning
// does.
constexpr double kLeastCountingSteps = 3e4;
// One tail may take under 2 s, or what it takes to pass over a million distinct values.
constexpr double kTailSteps = 1.5e9, kStepsPerGroup = 5e3;
constexpr double kScreenError = 1e-3;

}  // namespace

Budget Effort::budget(const NullDistribution& null, double queries) const {
  const double share = std::min(1.0, queries / tests);
  Budget budget;
  if (exact) {
    budget.counting_steps = budget.steps = most_steps;
  } else if (tol > 0) {
    budget.counting_steps = queries * kLeastCountingSteps;
    budget.steps = most_steps;
  } else {
    budget.counting_steps = std::max(share * kCountingSteps, queries * kLeastCountingSteps);
    if (!screen || tests <= kMostRowsForLongerCounts)
      budget.longer_counting_steps = std::min(share * kLongerCountingSteps, most_steps);
    budget.steps = std::max(kTailSteps, kStepsPerGroup * null.support().groups);
  }
  budget.counting_steps = std::min(budget.counting_steps, most_steps);
  budget.longest_count = most_steps;
  budget.bytes = most_bytes;
  budget.queries = queries;
  budget.count_only = exact;
  budget.only_method = only_method;
  budget.without_method = without_method;
  return budget;
}

Goal Effort::goal(Goal::Promise promise) const { return {promise, tol, screen ? kScreenError : 0}; }

bool Effort::is_content_with(std::string_view method) const {
  if (!only_method.empty()) return only_method == method;
  return !exact && without_method != method &&
         (tol > 0 || kCountingSteps / tests <= kLeastCountingSteps);
}

}  // namespace exactcomp
