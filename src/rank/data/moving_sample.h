// The order of two samples while x is shifted or scaled, for intervals. The order changes only
// where a difference x - y, or a ratio x / y, is passed; none of those are listed.
#ifndef EXACTCOMP_RANK_DATA_MOVING_SAMPLE_H
#define EXACTCOMP_RANK_DATA_MOVING_SAMPLE_H

#include "rank/data/ties.h"

namespace exactcomp {

struct Values {
  const double* first;
  std::size_t size;
  const int* weights;  // how often each value occurs
};

struct Ordering {
  TieGroups groups;
  double from = -kInfinity;  // it holds between these two jumps
  double to = kInfinity;
};

// The order of x - at and y just after `at`; with `ratio`, of x / exp(at) and y. Both samples must
// be sorted.
Ordering ordering_after(Values x, Values y, double at, bool ratio, double offset);

}  // namespace exactcomp

#endif
