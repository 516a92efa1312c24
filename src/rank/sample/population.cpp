#include "rank/sample/population.h"

#include <algorithm>
#include <cmath>

#include "rank/sample/resampling.h"

namespace exactcomp {

void Population::spend(double steps) {
  work_.spend(steps);
  poll_.advance(steps);
}

void Population::start() {
  for (Split& split : splits_) {
    walk_.start(split);
    spend(layout_.steps_per_start());
  }
}

double Population::sweep(const Tempering& tilt) {
  double inside = 0;
  for (std::size_t first = 0; first < splits_.size(); first += Walk::kAbreast) {
    const int count =
        static_cast<int>(std::min<std::size_t>(Walk::kAbreast, splits_.size() - first));
    inside += walk_.sweep(&splits_[first], count, tilt);
    spend(count * layout_.steps_for(tilt.sweeps));
  }
  return inside / size();
}

double Population::raise(const Tempering& from, const Tempering& to) {
  for (std::size_t i = 0; i < splits_.size(); ++i) {
    const double gap = to.gap(splits_[i].statistic);
    weights_[i] = to.energy(gap) - from.energy(gap);
  }
  const double least = *std::min_element(weights_.begin(), weights_.end());
  double total = 0;
  for (double& weight : weights_) total += weight = std::exp(least - weight);
  // A walk without offspring takes a copy of one that has several.
  const std::vector<std::size_t> picks =
      systematic_picks(weights_, splits_.size(), walk_.stream().uniform());
  std::vector<bool> picked(splits_.size());
  for (const std::size_t pick : picks) picked[pick] = true;
  for (std::size_t i = 1, free = 0; i < picks.size(); ++i) {
    if (picks[i] != picks[i - 1]) continue;
    while (picked[free]) ++free;
    splits_[free++] = splits_[picks[i]];
  }
  return std::log(total / size()) - least;
}

std::pair<double, double> Population::gaps(const Tempering& tilt) const {
  double mean = 0, squares = 0;
  for (const Split& split : splits_) mean += tilt.gap(split.statistic) / size();
  for (const Split& split : splits_) squares += std::pow(tilt.gap(split.statistic) - mean, 2);
  return {mean, std::sqrt(squares / (size() - 1))};
}

}  // namespace exactcomp
