// Where a sum of independent parts gathers near evenly spaced points, its characteristic function
// has a peak.
#ifndef EXACTCOMP_RANK_SEVERAL_PEAKS_H
#define EXACTCOMP_RANK_SEVERAL_PEAKS_H

#include <cstddef>
#include <vector>

#include "rank/model/point.h"

namespace exactcomp {

// The outcomes of each kind of part stand together, and their chances add up to 1.
struct Summands {
  struct Kind {
    std::size_t end;
    double copies;  // need not be whole
  };

  std::vector<Point> outcomes;
  std::vector<double> chances;
  std::vector<Kind> kinds;

  void add(const Point& outcome, double chance) {
    outcomes.push_back(outcome);
    chances.push_back(chance);
  }
  void end_kind(double copies) { kinds.push_back({outcomes.size(), copies}); }
};

// Of height exp(-decay), at the frequency 2 pi / period.
struct Peak {
  double period, decay;
};

// The least decay of the sum's product with `weights`, for periods from this one down to two thirds
// of it.
double least_decay(const Summands& summands, const Point& weights, double period);

// Those of the sum's product with `weights`, from the coarsest down to the period `finest`, or as
// far as about `steps` allow. The last has full height, and stands for all that were not sought.
std::vector<Peak> find_peaks(const Summands& summands, const Point& weights, double finest,
                             double steps);

}  // namespace exactcomp

#endif
