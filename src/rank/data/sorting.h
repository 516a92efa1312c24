// Sorts observations by value, in about linear time for usual data.
#ifndef EXACTCOMP_RANK_DATA_SORTING_H
#define EXACTCOMP_RANK_DATA_SORTING_H

#include <vector>

namespace exactcomp {

struct Value {
  double value;
  int block, sample, weight;
};

// Keeps its buffers, so that it can serve many rows. No value may be NaN.
class ValueSorter {
 public:
  void sort(Value* first, Value* last);

 private:
  void spread(Value* first, Value* last, int passes_left);

  std::vector<Value> spare_;
  std::vector<unsigned> ends_;  // of the buckets of each pass that is under way
};

}  // namespace exactcomp

#endif
