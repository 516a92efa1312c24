#include "rank/model/statistic.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace exactcomp {

namespace {

// Trading two scores that are g apart may move the statistic by as little as g^2. One close pair is
// a matter of rounding; it is another thing if half of a block's scores are that close.
bool hides_scores(const std::vector<Block>& blocks, double tolerance) {
  constexpr double kMargin = 1e3;
  return std::any_of(blocks.begin(), blocks.end(), [&](const Block& block) {
    const std::size_t half = std::max<std::size_t>(block.groups.size() / 2, 1);
    for (std::size_t g = half; g < block.groups.size(); ++g) {
      const double width = block.groups[g].score - block.groups[g - half].score;
      if (width * width < kMargin * tolerance) return true;
    }
    return false;
  });
}

// Two samples that trade their sums move the statistic by about the relative difference of their
// sizes, which are in ascending order.
bool hides_sizes(const Design& design, double tolerance) {
  constexpr double kMargin = 4;
  for (int j = 1; j < design.samples(); ++j) {
    const int more = design.size(j) - design.size(j - 1);
    if (more > 0 && more < kMargin * tolerance * design.size(j)) return true;
  }
  return false;
}

}  // namespace

// No block adds more to the statistic of a score than its observations less one.
Statistic::Statistic(Design design) : design_(std::move(design)) {
  constexpr double kErrorPerObservation = 128 * kEpsilon;  // a few dozen roundings
  double observations = 0, condition = 1;
  for (const Block& block : design_.blocks()) {
    observations += block.population();
    support_.groups += static_cast<double>(block.groups.size());
    support_.highest += scores() * (block.population() - 1.0);
  }
  for (int s = 0; s < scores(); ++s) {
    const QuadraticForm& form = forms_.emplace_back(design_.blocks(), samples(), s);
    support_.mean.add(form.rank());
    condition = std::max(condition, form.condition());
  }
  support_.splits = design_.splits();
  support_.log_splits = design_.log_splits();
  support_.sd = std::sqrt(2 * support_.mean.value());
  support_.tolerance = support_.fine_tolerance = kErrorPerObservation * observations * condition;
  blurred_ = hides_scores(design_.blocks(), support_.tolerance) ||
             hides_sizes(design_, support_.tolerance);
}

double Statistic::after(const Exchange& exchange, double* sums, double /*value*/) const {
  Scores to = {}, from = {};
  for (int s = 0, at = 0; s < scores(); ++s, at += samples()) {
    to[s] = std::exchange(sums[at + exchange.to], sums[at + exchange.to] + exchange.gain[s]);
    from[s] = std::exchange(sums[at + exchange.from], sums[at + exchange.from] - exchange.loss[s]);
  }
  const double changed = of(sums);
  for (int s = 0, at = 0; s < scores(); ++s, at += samples()) {
    sums[at + exchange.from] = from[s];
    sums[at + exchange.to] = to[s];
  }
  return changed;
}

}  // namespace exactcomp
