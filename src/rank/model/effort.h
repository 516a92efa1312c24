// The rule for effort: what the user asked for, and what that allows the planner.
#ifndef EXACTCOMP_RANK_MODEL_EFFORT_H
#define EXACTCOMP_RANK_MODEL_EFFORT_H

#include <string>

#include "rank/model/null_distribution.h"

namespace exactcomp {

struct Effort {
  bool exact = false;   // count, or refuse
  double tol = 0;       // if positive, the relative error to reach, in place of the promise
  double tests = 1;     // of the call, which share its time for counting
  bool screen = false;  // the promise is then no closer than 1e-3

  double most_steps = 3e10, most_bytes = 6e8;  // the limits that options set
  std::string only_method, without_method;     // for tests and studies

  // For a distribution that will be asked for so many tails. It refers to this effort's strings.
  Budget budget(const NullDistribution& null, double queries = 1) const;
  Goal goal(Goal::Promise promise) const;

  // Whether a `method` that meets the goal at once will do, without a look for a count.
  bool is_content_with(std::string_view method) const;
};

}  // namespace exactcomp

#endif
