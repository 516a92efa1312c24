#include "rank/sample/population.h"

#include <algorithm>
#include <cmath>

#include "rank/sample/resampling.h"

namespace exactcomp {

Population::Population(const WalkLayout& layout, int walks, std::uint64_t seed, Work& work)
    : layout_(layout),
      size_(walks),
      walks_((layout.trades_per_sweep > 0 ? trading_walks : swapping_walks)(layout, walks, seed)),
      stream_(~seed),
      work_(work) {}

void Population::spend(double steps) {
  work_.spend(runs() * steps);
  poll_.advance(runs() * steps);
}

void Population::start() {
  for (int walk = 0; walk < size_; ++walk, spend(layout_.steps_per_start())) walks_->start(walk);
}

void Population::sweep(const Tempering& tilt, std::vector<double>& shares) {
  std::vector<double> own(runs());
  const double steps = layout_.steps_for(tilt.sweeps);
  for (int walk = 0; walk < size_; ++walk, spend(steps)) walks_->sweep(walk, tilt, own);
  for (int run = 0; run < runs(); ++run) shares[run] += own[run] / size_;
}

void Population::raise(const Tempering& from, const Tempering& to, std::vector<double>& logs) {
  std::vector<double> weights(size_);
  std::vector<char> picked;
  for (int run = 0; run < runs(); ++run) {
    for (int walk = 0; walk < size_; ++walk) {
      const double gap = to.gap(walks_->statistic(walk, run));
      weights[walk] = to.energy(gap) - from.energy(gap);
    }
    const double least = *std::min_element(weights.begin(), weights.end());
    double total = 0;
    for (double& weight : weights) total += weight = std::exp(least - weight);
    logs[run] += std::log(total / size_) - least;
    // A walk without offspring takes a copy of one that has several.
    const std::vector<std::size_t> picks = systematic_picks(weights, size_, stream_.uniform());
    picked.assign(size_, 0);
    for (const std::size_t pick : picks) picked[pick] = 1;
    for (int i = 1, free = 0; i < size_; ++i) {
      if (picks[i] != picks[i - 1]) continue;
      while (picked[free] != 0) ++free;
      walks_->copy(static_cast<int>(picks[i]), free++, run);
    }
  }
}

std::pair<double, double> Population::gaps(const Tempering& tilt) const {
  const int count = size_ * runs();
  const auto gap = [&](int k) { return tilt.gap(walks_->statistic(k / runs(), k % runs())); };
  double mean = 0, squares = 0;
  for (int k = 0; k < count; ++k) mean += gap(k) / count;
  for (int k = 0; k < count; ++k) squares += std::pow(gap(k) - mean, 2);
  return {mean, std::sqrt(squares / (count - 1))};
}

}  // namespace exactcomp
