#include "rank/sample/walk_layout.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "rank/model/merged_groups.h"

namespace exactcomp {

namespace {

constexpr double kStepsPerTrade = 1, kStepsPerSwap = 35, kStepsPerShift = 100;
constexpr double kStepsPerVisit = 100, kStepsPerStartingCount = 240, kStepsPerStartingSlot = 6;
constexpr double kStepsPerHeld = 3, kStepsPerSum = 4;  // to copy a split and add it up again
// For walks that trade: to draw a level, to hold a slot or a sum, and to visit a walk.
constexpr double kStepsPerLevel = 14, kStepsPerTraded = 0.7, kStepsPerTradingVisit = 30;

// Trades move rare scores, and in a deep tail close ones, less often than swaps and shifts do.
constexpr double kTradesPerMove = 3;

// The statistic moves by about one level's worth in a batch, so short ones mix better.
constexpr double kLevelsPerSweep = 8, kShortestBatch = 8, kLongestBatch = 64;

// A column is cheaper than slots from about this many observations for each row. Slots beside a
// table are swapped with it, and cost so many times more.
constexpr double kSlotsPerRow = 10, kSlotsPerSwapped = 3.5;

// Any slot needs a list of all the block's observations. Spread over the sweeps, each of those
// costs this share of a slot.
constexpr double kSlotsPerListed = 1e-3;

// A sum of this many merged scores is smooth, whether they are the true ones or their stand-ins.
constexpr double kSmoothSum = 32;

double leverage(const Scores& scores) { return scores[0] * scores[0] + scores[1] * scores[1]; }

}  // namespace

// The two-point rule on a width h misses the mean of exp(t a) by the share (t h)^4 / 4320. In a
// sample of n, with t = reach / sqrt(n), that adds up to (reach h)^4 / (4320 n). The rule's error
// has that form only up to about t h = 2.
double widest_run(const Statistic& statistic, int sample, double reach, double error) {
  constexpr double kRuleDivisor = 4320, kWidestTilt = 2;
  double weight = 0;
  for (int s = 0; s < statistic.scores(); ++s) {
    weight = std::max(weight, statistic.form(s).diagonal(sample));
  }
  const double n = statistic.design().size(sample),
               tilt = reach * std::sqrt(std::max(weight, 1 / n));
  return std::min(std::pow(kRuleDivisor * error / n, 0.25), kWidestTilt) / tilt;
}

WalkLayout::WalkLayout(const Statistic& statistic, double reach, double error, bool may_trade)
    : statistic(statistic), reach(reach), error(error) {
  constexpr double kMostTraded = 2e4;  // observations; more would not stay in the cache
  double population = 0;
  for (const Block& block : statistic.design().blocks()) {
    add_block(block, true);
    population += block.population();
  }
  give_tickets();
  const double trades = population / 2 * (1 - 1.0 / statistic.samples());
  if (!may_trade || !statistic.is_sum_of_squares() || population > kMostTraded ||
      kTradesPerMove * kStepsPerTrade * statistic.scores() * trades > steps_for(1))
    return;
  observations.clear();
  slots.clear();
  parts.clear();
  swaps_per_sweep = shifts_per_sweep = counts = 0;
  merged = false;
  trades_per_sweep = trades;
  trades_per_batch =
      static_cast<int>(std::clamp(trades / kLevelsPerSweep, kShortestBatch, kLongestBatch));
  for (const Block& block : statistic.design().blocks()) add_block(block, false);
}

// A small sample weighs as much in the statistic as a large one, so its slots get more tickets.
void WalkLayout::give_tickets() {
  std::vector<double> placed(statistic.samples());
  for (const Slot& slot : slots) ++placed[slot.sample];
  const double samples =
      static_cast<double>(statistic.samples() - std::count(placed.begin(), placed.end(), 0));
  const double usual = static_cast<double>(slots.size()) / samples;
  for (std::size_t i = 0; i < slots.size(); ++i) {
    const double tickets = std::ceil(usual / placed[slots[i].sample] / 2);
    slots[i].tickets = static_cast<float>(tickets);
    slot_tickets.insert(slot_tickets.end(), static_cast<std::size_t>(tickets), static_cast<int>(i));
  }

  // A sweep moves an observation about once, on an average that weighs each by its leverage.
  double waits = 0, leverages = 0;
  for (const Part& part : parts) {
    double own_tickets = 0;
    for (int i = 0; i < part.slots; ++i) own_tickets += slots[part.first_slot + i].tickets;
    for (int i = 0; part.slots > 0 && i < part.observations; ++i) {
      const Observation& observation = observations[part.first_observation + i];
      const double rate =
          1.0 / part.slots + observation.tickets / static_cast<double>(part.tickets);
      const double weight = leverage(observation.scores) * part.slots / part.observations;
      waits += weight * static_cast<double>(slot_tickets.size()) / own_tickets / rate;
      leverages += weight;
    }
  }
  swaps_per_sweep = slots.empty() ? 0 : std::ceil(waits / leverages);
}

// The largest cells become columns, as many of them as make a sweep cheapest.
void WalkLayout::add_block(const Block& block, bool may_table) {
  std::vector<Cell> cells = block.cells;
  std::stable_sort(cells.begin(), cells.end(), [](auto& a, auto& b) { return a.size > b.size; });
  const int population = block.population();
  MergedGroups best, rows;
  std::size_t columns = 0;
  double least = population, placed = population, width = kInfinity;
  const double listing = kSlotsPerListed * population;
  for (std::size_t c = 0;
       may_table && c < cells.size() && cells[c].size + listing >= 2 * kSlotsPerRow; ++c) {
    placed -= cells[c].size;
    // The rows are made anew only when the width has fallen by a good deal, and then with room.
    constexpr double kRoom = 0.9;
    const double allowed = widest_run(statistic, cells[c].sample, reach, error);
    if (allowed < width) rows = merged_runs(block.groups, width = kRoom * allowed);
    if (rows.merged_share > 0 && rows.merged_share * cells[c].size < kSmoothSum) {
      rows = merged_runs(block.groups, width = 0);
    }
    // Slots beside a table are swapped with it, which takes longer than a trade.
    const double tabled = kSlotsPerRow * static_cast<double>(c * rows.groups.size());
    const double cost = tabled + placed * kSlotsPerSwapped + (placed > 0 ? listing : 0);
    if (tabled >= least) break;
    if (cost >= least) continue;
    least = cost;
    columns = c + 1;
    best = rows;
  }
  // A lone column has no moves of its own, and its sum follows from the slots'.
  if (columns == 1) best = merged_runs(block.groups, 0);

  const auto index = [](const auto& list) { return static_cast<int>(list.size()); };
  Part part{index(observations), population, index(observation_tickets), 0, index(slots), 0};
  constexpr int kMostDoublings = 24;
  part.doublings = std::clamp(std::ilogb(population) - 1, 0, kMostDoublings);
  part.first_count = counts;
  part.columns.assign(cells.begin(), cells.begin() + static_cast<std::ptrdiff_t>(columns));
  part.rows = std::move(best.groups);
  merged = merged || best.merged_share > 0;
  for (std::size_t c = columns; c < cells.size(); ++c) part.slots += cells[c].size;
  for (std::size_t c = columns; c < cells.size(); ++c) {
    const int size = cells[c].size;
    slots.insert(
        slots.end(), size,
        {cells[c].sample, index(parts), part.first_slot, part.slots - size, index(slots), size, 1});
  }
  if (columns > 0) add_table(part, block);
  if (part.slots == 0) part.observations = 0;

  const double variance = (block.squares(0) + block.squares(1)) / population;
  int row = 0, in_row = 0;
  for (const Group& group : block.groups) {
    const Scores scores = scores_of(group);
    const int tickets = 1 + static_cast<int>(std::lround(leverage(scores) / variance));
    for (int i = 0; part.slots > 0 && i < group.size; ++i, ++in_row) {
      if (columns > 0 && in_row == part.rows[row].size) in_row -= part.rows[row++].size;
      observation_tickets.insert(observation_tickets.end(), tickets, index(observations));
      observations.push_back({scores, static_cast<float>(tickets), row});
      part.tickets += tickets;
    }
  }
  parts.push_back(std::move(part));
}

// Rows are picked by the root of their share of the variance, which suits both the rare extreme
// scores and the common ones that they must be traded for.
void WalkLayout::add_table(Part& part, const Block& block) {
  constexpr double kTicketsPerRow = 4;  // enough for whole numbers to show the shares
  const int rows = static_cast<int>(part.rows.size()),
            columns = static_cast<int>(part.columns.size());
  counts += rows * columns;
  const double squares = block.squares(0) + block.squares(1), population = block.population();
  for (int r = 0; r < rows && columns > 1; ++r) {
    const double share =
        part.rows[r].size * (1 / population + leverage(scores_of(part.rows[r])) / squares);
    const double tickets = std::ceil(kTicketsPerRow * std::sqrt(share * rows));
    part.row_tickets.insert(part.row_tickets.end(), static_cast<std::size_t>(tickets), r);
  }
  const int freedom = (rows - 1) * (columns - 1);
  table_tickets.insert(table_tickets.end(), freedom, static_cast<int>(parts.size()));
  shifts_per_sweep += freedom / 2.0;  // a mirrored move carries twice as far as a fresh draw
}

double WalkLayout::steps_for(double sweeps) const {
  const double k = statistic.samples(), dense = statistic.form(0).is_diagonal() ? 0 : k;
  if (trades_per_sweep > 0) {
    const double trades = sweeps * trades_per_sweep + trades_per_batch / 2.0;
    const double levels = kStepsPerLevel * trades / trades_per_batch;
    return statistic.scores() * (kStepsPerTrade * trades +
                                 kStepsPerTraded * (static_cast<double>(slots.size()) + k)) +
           levels + kStepsPerTradingVisit;
  }
  const double moves =
      swaps_per_sweep * (kStepsPerSwap + dense) + shifts_per_sweep * (kStepsPerShift + dense);
  const double state =
      kStepsPerHeld * (static_cast<double>(slots.size()) + counts) + k * (kStepsPerSum + dense);
  return sweeps * moves + state + kStepsPerVisit;
}

double WalkLayout::steps_per_start() const {
  return kStepsPerStartingSlot * static_cast<double>(slots.size()) +
         (shifts_per_sweep > 0 ? kStepsPerStartingCount * shifts_per_sweep : counts);
}

double WalkLayout::bytes_per_split() const {
  const double sums = sizeof(double) * static_cast<double>(statistic.scores());
  return sums * statistic.samples() +
         (trades_per_sweep > 0 ? sums : sizeof(int)) * (static_cast<double>(slots.size()) + counts);
}

}  // namespace exactcomp
