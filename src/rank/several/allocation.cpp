#include "rank/several/allocation.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace exactcomp {

namespace {

constexpr int kStateBits = 63;
constexpr double kRoundUp = 1 + 1e-9;

int bits_for(double largest) { return largest < 1 ? 1 : std::ilogb(largest) + 1; }

std::pair<double, double> score_range(const Block& block, int score) {
  const auto [low, high] = std::minmax_element(
      block.groups.begin(), block.groups.end(),
      [&](const Group& a, const Group& b) { return a.*kScores[score] < b.*kScores[score]; });
  return {*low.*kScores[score], *high.*kScores[score]};
}

// The largest group goes last, where it costs nothing.
void order_groups(std::vector<Group>& groups, GroupOrder order) {
  if (order == GroupOrder::kOuterFirst) {
    std::stable_sort(groups.begin(), groups.end(), [](const Group& a, const Group& b) {
      return std::abs(a.score) > std::abs(b.score);
    });
  }
  const auto largest = std::max_element(groups.rbegin(), groups.rend(),
                                        [](auto& a, auto& b) { return a.size < b.size; });
  // Moving a small one would only spread the sums that are still to come.
  if (largest->size > 2 * groups.back().size) std::rotate(groups.rbegin(), largest, largest + 1);
}

int largest_block(const Statistic& statistic) {
  int largest = 0;
  for (const Block& block : statistic.design().blocks())
    largest = std::max(largest, block.population());
  return largest;
}

}  // namespace

Allocation::Allocation(const Statistic& statistic, GroupOrder order)
    : statistic_(statistic), blocks_(statistic.design().blocks()) {
  choose_units();
  wraps_ = !fits_ && !statistic.repeats(statistic.samples() - 1);
  if (wraps_) choose_units();
  if (!fits_) return;
  order_blocks();
  for (Block& block : blocks_) order_groups(block.groups, order);
  list_rounds();
}

// Scores off a lattice are rounded to the finest one that fits.
void Allocation::choose_units() {
  const int read = statistic_.samples() - wraps_;
  int largest_cell = 0;
  count_shift_ = 0;
  fits_ = true;
  for (const Block& block : blocks_) {
    for (const Cell& cell : block.cells) {
      if (cell.sample < read) largest_cell = std::max(largest_cell, cell.size);
    }
  }
  const int count_bits = bits_for(largest_cell);
  for (int s = statistic_.scores() - 1; s >= 0; --s) {
    std::vector<double> widths(statistic_.samples());
    for (const Block& block : blocks_) {
      const auto [low, high] = score_range(block, s);
      for (const Cell& cell : block.cells) widths[cell.sample] += cell.size * (high - low);
    }
    const double widest = *std::max_element(widths.begin(), widths.begin() + read);
    const int room = (kStateBits - count_bits - count_shift_) / (s + 1);
    const double finest = std::ldexp(widest, -room) * kRoundUp;
    spans_[s] = std::max(statistic_.design().span(s), finest);
    if (spans_[s] != statistic_.design().span(s)) {
      // Each observation is off by half a span at most; the root of the statistic by `drift`.
      // The last sum is what the others leave, and has all their errors.
      double squares = 0, others = 0;
      for (int j = 0; j < statistic_.samples(); ++j) {
        const double terms = j + 1 < statistic_.samples() ? statistic_.design().size(j) : others;
        squares += statistic_.form(s).diagonal(j) * terms * terms;
        others += terms;
      }
      const double spread = statistic_.form(s).is_diagonal() ? 1 : statistic_.samples();
      const double drift = std::sqrt(spread * squares) * finest / 2;
      const Support& support = statistic_.support();
      fits_ = fits_ && 2 * std::sqrt(support.highest) * drift < support.tolerance / 2;
    }
    const int bits = bits_for(widest > 0 ? widest / spans_[s] + 1 : 0);
    shifts_[s] = count_shift_;
    masks_[s] = (SampleState{1} << bits) - 1;
    count_shift_ += bits;
  }
  state_bits_ = count_shift_ + count_bits;
}

std::int64_t Allocation::common_units(const Block& block) const {
  std::int64_t divisor = 0;
  for (const Group& group : block.groups)
    divisor = std::gcd<std::int64_t>(
        divisor, std::llround((group.score - block.groups.front().score) / spans_[0]));
  return divisor;
}

// Ties halve the span, and so multiply the states: blocks on the coarsest lattice go first.
void Allocation::order_blocks() {
  std::vector<std::pair<std::int64_t, std::size_t>> order;
  for (const Block& block : blocks_)
    order.emplace_back(is_on_lattice() ? -common_units(block) : 0, order.size());
  std::sort(order.begin(), order.end());
  for (std::size_t b = 0; b < order.size(); ++b) {
    blocks_[b] = statistic_.design().blocks()[order[b].second];

    origins_.push_back({score_range(blocks_[b], 0).first, score_range(blocks_[b], 1).first});
  }
}

SampleState Allocation::increment(const Group& group, int block) const {
  SampleState increment = count_of(1);
  for (int s = 0; s < statistic_.scores(); ++s) {
    const double above = group.*kScores[s] - origins_[block][s];
    if (above > 0)
      increment += static_cast<SampleState>(std::llround(above / spans_[s])) << shifts_[s];
  }
  return increment;
}

void Allocation::list_rounds() {
  SampleState total = 0;
  for (int b = 0; b < static_cast<int>(blocks_.size()); ++b) {
    const std::vector<Group>& groups = blocks_[b].groups;
    const int population = blocks_[b].population(), rounds = static_cast<int>(groups.size()) - 1;
    for (int g = 0, left = population; g < rounds; left -= groups[g++].size) {
      Round round{b, g, groups[g].size, left, g + 1 == rounds, increment(groups[g], b)};
      if (round.closes) {
        round.filler = increment(groups.back(), b);
        round.increment -= round.filler;
        total += left * round.filler - count_of(population);
      }
      round.total = total += round.size * round.increment;
      rounds_.push_back(round);
    }
  }
}

Moves::Moves(const Allocation& allocation)
    : allocation_(allocation),
      log_factorials_(largest_block(allocation.statistic())),
      next_(allocation.statistic().samples()),
      open_(allocation.statistic().samples()) {}

void Moves::prepare(const Round& round, const SampleState* state) {
  for (std::size_t j = 0; j < next_.size(); ++j) next_[j] = state[j];
  int count = 0, left = round.left;
  const std::vector<Cell>& cells = allocation_.blocks()[round.block].cells;
  for (const Cell& cell : cells) {
    const int j = cell.sample,
              free = &cell == &cells.back() ? left : cell.size - allocation_.held(state[j]);
    left -= free;
    if (round.closes) next_[j] += free * round.filler - allocation_.count_of(cell.size);
    if (free == 0) continue;
    const bool equal = allocation_.statistic().repeats(j) && state[j] == state[j - 1];
    open_[count] = {j, free, equal ? open_[count - 1].equal_before + 1 : 0};
    ++count;
  }
  for (int i = count - 2; i >= 0; --i) {
    const Slots& after = open_[i + 1];
    const bool equal = after.equal_before > 0;
    open_[i].equal_after = equal ? after.equal_after + 1 : 0;
    open_[i].free_beyond = after.free_beyond + (equal ? 0 : after.free * (after.equal_after + 1));
  }
  open_count_ = count;
}

double Moves::any(const Round& round, SampleState* state, RandomStream& stream) {
  prepare(round, state);
  double ways = 1;
  for (int i = 0, remaining = round.size; i < open_count_; remaining -= open_[i++].taken) {
    // Each take is chosen about as often as the ways to allocate the rest, to keep the variance
    // down.
    const int low = fewest(open_[i], remaining), high = most(i, remaining);
    const double later = std::max(open_count_ - i - 2 - open_[i].equal_after, 0);
    const auto next_odds = [&](int take) {
      return (remaining - take) / (remaining - take + later);
    };
    double total = 0, odds = 1;
    for (int take = low; take <= high; odds *= take < high ? next_odds(take) : 1, ++take) {
      total += odds;
    }
    double point = stream.uniform() * total;
    int take = low;
    for (odds = 1; take < high && (point -= odds) > 0; ++take) odds *= next_odds(take);
    ways *= total / odds;
    open_[i].taken = take;
    next_[open_[i].sample] += take * round.increment;
  }
  std::copy(next_.begin(), next_.end(), state);
  allocation_.sort(state);
  return ways;
}

}  // namespace exactcomp
