#include "rank/sample/scatter.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace exactcomp {

namespace {

constexpr double kStepsPerDraw = 10, kStepsPerPlaced = 4, kStepsPerSum = 1.5;
constexpr double kMostSlots = 1e6;  // more would not stay in the cache

// The largest group, and of several the one nearest the mean, which adds the least rounding error.
const Group& usual_group(const Block& block) {
  const auto merit = [](const Group& g) { return std::make_pair(g.size, -std::abs(g.score)); };
  return *std::max_element(block.groups.begin(), block.groups.end(),
                           [&](const Group& a, const Group& b) { return merit(a) < merit(b); });
}

}  // namespace

double Scatter::steps(const Statistic& statistic) {
  double slots = 0, placed = 0;
  for (const Block& block : statistic.design().blocks()) {
    slots += block.population();
    placed += block.population() - usual_group(block).size;
  }
  if (slots > kMostSlots) return kInfinity;
  const double k = statistic.samples(), entries = statistic.form(0).is_diagonal() ? k : k * k;
  return kStepsPerDraw + kStepsPerPlaced * placed + kStepsPerSum * statistic.scores() * entries;
}

Scatter::Scatter(const Statistic& statistic, std::uint64_t seed)
    : statistic_(statistic), stream_(seed) {
  std::vector<Total> totals(static_cast<std::size_t>(statistic.scores()) * statistic.samples());
  for (const Block& block : statistic.design().blocks()) {
    const Group& usual = usual_group(block);
    parts_.push_back({block.population(), block.population() - usual.size});
    for (const Cell& cell : block.cells) {
      slots_.insert(slots_.end(), cell.size, cell.sample);
      for (int s = 0; s < statistic.scores(); ++s)
        totals[s * statistic.samples() + cell.sample].add_product(cell.size, usual.*kScores[s]);
    }
    for (const Group& group : block.groups) {
      if (&group == &usual) continue;
      excess_.insert(excess_.end(), group.size,
                     {group.score - usual.score, group.second - usual.second});
    }
  }
  for (const Total& total : totals) usual_sums_.push_back(total.value());
}

double Scatter::draw() {
  sums_ = usual_sums_;
  double* const first = sums_.data();
  double* const second = statistic_.scores() > 1 ? first + statistic_.samples() : nullptr;
  RandomStream stream = stream_;
  int* slots = slots_.data();
  const Scores* excess = excess_.data();
  for (const Part& part : parts_) {
    for (int i = 0; i < part.placed; ++i, ++excess) {
      // 44 random bits leave room for the slots, and no bias to speak of.
      const auto ahead = ((stream.bits() >> 20) * static_cast<std::uint64_t>(part.slots - i)) >> 44;
      std::swap(slots[i], slots[i + ahead]);
      const int sample = slots[i];
      first[sample] += (*excess)[0];
      if (second != nullptr) second[sample] += (*excess)[1];
    }
    slots += part.slots;
  }
  stream_ = stream;
  return statistic_.of(first);
}

}  // namespace exactcomp
