#include "rank/pipeline/sides.h"

#include <algorithm>
#include <cmath>

namespace exactcomp {

Summariser::Summariser(const Columns& columns) : columns_(columns), empty_(columns.samples) {
  for (const int sample : columns.sample) {
    if (sample >= 0) ++empty_[sample].size;
  }
}

Fault Summariser::summarise(const Row& row, double least_share, Sides* sides) {
  samples_ = empty_;
  double lowest = kInfinity, highest = -kInfinity;
  for (const auto& [value, column] : row) {
    if (columns_.sample[column] < 0) continue;
    Summary& own = samples_[columns_.sample[column]];
    own = own.plus(std::isnan(value) ? Summary{-1} : Summary{0, value, 1});
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
  // The rest is added up from both ends: a difference from the total would fail for infinities.
  const int count = columns_.comparisons();
  Summary before, all;
  for (int j = columns_.samples - 1; j >= 0; all = all.plus(samples_[j--])) {
    if (j < count) sides[j] = {samples_[j], all};
  }
  for (int j = 0; j < count; before = before.plus(samples_[j++]))
    sides[j][1] = sides[j][1].plus(before);
  if (all.size == 0) return Fault::kNone;
  if (all.nonzero == 0 || (all.nonzero == all.size && lowest == highest)) return Fault::kConstant;
  return all.nonzero / all.size < least_share ? Fault::kRare : Fault::kNone;
}

}  // namespace exactcomp
