// The sum of any number of scores drawn from a few large tie groups, such as raw counts have. What
// is found for one number drawn serves the next.
#ifndef EXACTCOMP_RANK_LINEAR_FEW_LEVELS_H
#define EXACTCOMP_RANK_LINEAR_FEW_LEVELS_H

#include <array>
#include <map>
#include <optional>

#include "rank/count/tree.h"
#include "rank/linear/high_peaks.h"

namespace exactcomp {

class FewLevels {
 public:
  // There must be two groups or more, in order, whose scores are whole numbers.
  explicit FewLevels(std::vector<Group> groups);

  // Of that `sum`, inclusive. Empty if it would miss the relative error `goal`, or be slow.
  std::optional<Probability> tail(int drawn, double sum, Side side, double goal);

 private:
  std::optional<Probability> series(double drawn, double excess, Side side, double goal);
  double error_of_peaks(double spread, double scale, double hazard, double goal);

  Stratum levels_;
  double size_, mean_;
  std::array<double, 5> powers_{};  // the sums of the scores' powers, about their mean
  std::array<std::optional<CountTree>, 2> trees_;
  std::map<int, HighPeaks> peaks_;  // by the octave of the spread
};

}  // namespace exactcomp

#endif
