// The statistic is a sum of squared contrasts, of each sample against those after it (Lancaster,
// 1949, Biometrika 36, 117-129), and each has a hypergeometric law given how many ones are left. So
// the samples are convolved in turn.
#include "rank/several/rounded_pearson.h"

#include <algorithm>
#include <cmath>

#include "numeric/binomial.h"
#include "numeric/vector_kernels.h"

namespace exactcomp {

RoundedPearson::RoundedPearson(const Block& block, int ones, double unit, int points)
    : layers_(1, std::vector<State>(ones + 1)), tails_(points + 1) {
  layers_[0][ones] = {std::vector<double>(points), 0, 1};
  layers_[0][ones].chances[0] = 1;
  int slots = block.population();
  for (std::size_t j = 0; j + 1 < block.cells.size(); slots -= block.cells[j++].size) {
    const int size = block.cells[j].size;
    layers_.emplace_back(ones + 1);
    for (int left = 0; left <= ones; ++left)
      allocate(left, size, slots, unit * slots / size / (slots - size));
  }
}

// A sample takes any number of the ones that are left: from the likeliest, outwards.
void RoundedPearson::allocate(int left, int size, int slots, double weight) {
  constexpr double kNegligibleShare = 1e-5 * kDroppedShare;  // there are fewer than 1e5 states
  const State& state = layers_.rbegin()[1][left];
  if (state.chances.empty()) return;
  const int points = static_cast<int>(state.chances.size());
  tails_[points] = 0;
  for (int i = points - 1; i >= 0; --i) tails_[i] = tails_[i + 1] + state.chances[i];
  const double mean = static_cast<double>(left) * size / slots, others = slots - size - left;
  const auto add = [&](int taken, double chance) {
    const double square = weight * (taken - mean) * (taken - mean);
    const int shift = static_cast<int>(std::min<double>(square + 0.5, points));
    beyond_ += chance * tails_[points - shift];
    const int first = state.first + shift, end = std::min(state.end + shift, points);
    if (first < end) {
      State& next = layers_.back()[left - taken];
      next.first = next.chances.empty() ? first : std::min(first, next.first);
      next.end = std::max(end, next.end);
      next.chances.resize(points);
      add_scaled(&next.chances[first], &state.chances[state.first], chance, end - first);
      terms_.push_back({chance, left, shift, next.last_term});
      next.last_term = static_cast<int>(terms_.size()) - 1;
    }
    poll_.advance(kStepsPerTerm + kStepsPerPoint * (points - shift));
    return chance * tails_[0] > kNegligibleShare * std::max(beyond_, kLeastTrusted);
  };
  const auto rise = [&](double x) {
    return (left - x) * (size - x) / ((x + 1) * (others + x + 1));
  };
  const int least = std::max(0, left - (slots - size)), most = std::min(left, size);
  const int mode = std::clamp(static_cast<int>(mean), least, most);
  const double top = std::exp(log_choose(size, mode) + log_choose(slots - size, left - mode) -
                              log_choose(slots, left));
  double chance = top;
  for (int x = mode; add(x, chance) && x < most; ++x) chance *= rise(x);
  chance = top;
  for (int x = mode - 1; x >= least && add(x, chance /= rise(x));) --x;
}

// Backwards, each term is picked by its share of the state's chance at the point.
void RoundedPearson::draw(int last, int point, RandomStream& stream,
                          std::vector<int>& counts) const {
  int left = counts.back() = last;
  for (std::size_t j = layers_.size() - 1; j > 0; --j) {
    const State& state = layers_[j][left];
    double rest = stream.uniform() * state.chances[point];
    int picked = state.last_term;
    for (int i = state.last_term; i >= 0 && rest >= 0; i = terms_[i].earlier) {
      const Term& term = terms_[i];
      const double part = term.shift > point
                              ? 0
                              : term.chance * layers_[j - 1][term.from].chances[point - term.shift];
      if (part > 0) picked = i;
      rest -= part;
    }
    counts[j - 1] = terms_[picked].from - left;
    left = terms_[picked].from;
    point -= terms_[picked].shift;
  }
}

}  // namespace exactcomp
