// Sorted lists of the sums that a set of independent parts can give, by the number drawn.
#ifndef EXACTCOMP_RANK_COUNT_SUM_LISTS_H
#define EXACTCOMP_RANK_COUNT_SUM_LISTS_H

#include <vector>

namespace exactcomp {

struct Atom {
  double sum;
  double weight;
};

// One factor of the count. For a tie group, option j draws `fewest + j` observations. For a whole
// block (`sized` is false) the options are its attainable sums, and draw none.
struct Part {
  std::vector<Atom> options;
  int fewest = 0;
  bool sized = true;

  int most() const { return fewest + (sized ? static_cast<int>(options.size()) - 1 : 0); }
};

using Parts = std::vector<const Part*>;

struct SizeRange {
  int fewest = 0;
  int most = 0;
};

SizeRange size_range(const Parts& parts);

// The sizes of `own` from which the other parts can make up `drawn`; `all` is the range of them
// all.
SizeRange complementary_sizes(const Parts& own, SizeRange all, int drawn);

// lists[s] holds the sums of `fewest + s` observations, ascending and distinct.
struct SumLists {
  int fewest = 0;
  std::vector<std::vector<Atom>> lists;
};

// Only the sizes in `wanted` are built.
SumLists build_lists(const Parts& parts, SizeRange wanted);

// What build_lists() will need, given that no list can hold more than `most_sums`.
struct ListForecast {
  int fewest = 0;
  std::vector<double> lengths;
  double steps = 0;

  double atoms() const;
};
ListForecast forecast_lists(const Parts& parts, SizeRange wanted, double most_sums);

}  // namespace exactcomp

#endif
