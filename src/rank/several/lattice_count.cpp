#include "rank/several/lattice_count.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "numeric/binomial.h"
#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"
#include "rank/several/atoms.h"
#include "rank/several/state_bounds.h"

namespace exactcomp {

namespace {

using Units = std::int64_t;
using Triple = std::array<Units, 3>;

constexpr double kStepsPerCell = 0.7, kStepsPerTransposedCell = 1.4, kStepsPerNewCell = 0.6;
constexpr double kStepsPerAtom = 25, kStepsPerMove = 300, kStepsPerRow = 12;

// Within these logs of the splits, and of one round's ways, no weight or chance underflows.
constexpr double kMostLogSplits = 1350, kMostLogWays = 700;

// The sums of the samples lie between `low` and `high`, a multiple of the layer's span above `low`.
// A row has one sum of the first sample, and the third's follows from the total.
struct Table {
  Triple low, high;
  std::size_t start = 0;
};

// The states after a round, by the samples' counts in the current block.
struct Layer {
  std::map<Triple, Table> tables = {{Triple{}, Table{}}};
  Units span = 1, total = 0;
  double cells = 1;

  Units extent(const Table& table, int sample) const {
    return (table.high[sample] - table.low[sample]) / span + 1;
  }

  // The columns of a row that can be reached, from the first to before the second.
  std::pair<Units, Units> columns(const Table& table, Units row) const {
    const Units rest = total - table.low[0] - row * span - table.low[1];
    return {std::max<Units>((rest - table.high[2]) / span, 0),
            std::min((rest - table.low[2]) / span + 1, extent(table, 1))};
  }
};

// Place i of the new table has the old sample from[i], with gain[i] more units.
struct Move {
  Triple counts, from, gain;
  double chance;
};

class LatticeCount : public Method {
 public:
  explicit LatticeCount(const Statistic& statistic) : Method("lattice"), statistic_(statistic) {}

  Forecast forecast(const Query&, const Budget& budget, double enough) override {
    if (atoms_) return {0, Atoms::kStepsPerSearch};
    if (statistic_.samples() != 3 || statistic_.scores() > 1 || statistic_.design().span(0) == 0 ||
        statistic_.design().log_splits() > kMostLogSplits)
      return {};
    if (!allocation_) allocation_.emplace(statistic_, GroupOrder::kAscending);
    if (!allocation_->fits() || !allocation_->is_on_lattice()) return {};
    return Forecast::of(cost(std::min(enough, budget.longest_count)), Atoms::kStepsPerSearch);
  }

  std::optional<Probability> tail(const Query& query, const Budget& budget, Work&) override {
    if (!atoms_) count();
    return Probability::counted(log_chance(atoms_->weight(query, budget.queries)),
                                statistic_.support().splits);
  }

 private:
  // Across blocks the counts are soon equal again, and transposing tables would not pay.
  void sort_by_count(Move& move) const {
    for (const int i : {1, 2, 1}) {
      if (statistic_.design().blocks().size() > 1 || !statistic_.repeats(i) ||
          move.counts[i - 1] <= move.counts[i])
        continue;
      for (Triple* triple : {&move.counts, &move.from, &move.gain})
        std::swap((*triple)[i - 1], (*triple)[i]);
    }
  }

  template <typename Visit>
  void each_move(const Round& round, const Triple& counts, const Visit& visit) const {
    Triple free = {};
    for (const Cell& cell : allocation_->blocks()[round.block].cells)
      free[cell.sample] = cell.size - counts[cell.sample];
    const auto increment = allocation_->units(round.increment + round.filler);
    const auto filler = allocation_->units(round.filler);
    const Units size = round.size;
    for (Units x = std::max<Units>(size - free[1] - free[2], 0); x <= std::min(size, free[0]);
         ++x) {
      for (Units y = std::max<Units>(size - x - free[2], 0); y <= std::min(size - x, free[1]);
           ++y) {
        const Triple take = {x, y, size - x - y};
        Move move{{}, {0, 1, 2}, {}, 1 / choose(round.left, round.size)};
        for (int j = 0; j < 3; ++j) {
          move.counts[j] = round.closes ? 0 : counts[j] + take[j];
          move.gain[j] = take[j] * increment + (free[j] - take[j]) * filler;
          move.chance *= choose(static_cast<double>(free[j]), static_cast<double>(take[j]));
        }
        sort_by_count(move);
        visit(move);
      }
    }
  }

  // The shapes of the tables after the round. Adds its cost to `steps`.
  Layer next_layer(const Layer& layer, const Round& round, double& steps) const {
    Layer next{{}, round.block == 0 && round.group == 0 ? 0 : layer.span, 0, 0};
    if (round.group == 0)
      next.span =
          std::gcd(next.span, allocation_->common_units(allocation_->blocks()[round.block]));
    for (const auto& [counts, old] : layer.tables) {
      const Table& table = old;
      const auto rows = static_cast<double>(layer.extent(table, 0));
      const double cells = rows * static_cast<double>(layer.extent(table, 1));
      each_move(round, counts, [&](const Move& move) {
        Table moved;
        for (int i = 0; i < 3; ++i) {
          moved.low[i] = table.low[move.from[i]] + move.gain[i];
          moved.high[i] = table.high[move.from[i]] + move.gain[i];
        }
        Table& target = next.tables.emplace(move.counts, moved).first->second;
        for (int i = 0; i < 3; ++i) {
          target.low[i] = std::min(target.low[i], moved.low[i]);
          target.high[i] = std::max(target.high[i], moved.high[i]);
        }
        next.total = layer.total + move.gain[0] + move.gain[1] + move.gain[2];
        steps += kStepsPerMove + kStepsPerRow * rows +
                 cells * (move.from[0] == 0 ? kStepsPerCell : kStepsPerTransposedCell);
      });
    }
    for (auto& [counts, table] : next.tables) {
      table.start = static_cast<std::size_t>(std::min(next.cells, 0x1p53));
      next.cells +=
          static_cast<double>(next.extent(table, 0)) * static_cast<double>(next.extent(table, 1));
    }
    steps += kStepsPerNewCell * next.cells;
    return next;
  }

  Cost cost(double enough) const {
    Layer layer;
    Cost cost{0, 0};
    for (const Round& round : allocation_->rounds()) {
      // Listing the moves must itself stay quick.
      constexpr double kMostMoves = 1e5;
      const double moves = static_cast<double>(layer.tables.size()) * choose(round.size + 2, 2);
      if (moves > kMostMoves || log_choose(round.left, round.size) > kMostLogWays) return {};
      layer = next_layer(layer, round, cost.steps);
      cost.bytes = std::max(cost.bytes, 2 * sizeof(double) * layer.cells);
      if (cost.steps > enough) return {};
    }
    return {cost.steps + kStepsPerAtom * layer.cells,
            cost.bytes + 2 * sizeof(double) * layer.cells};
  }

  static void add_table(const Layer& layer, const Table& table, const double* weights,
                        const Move& move, const Layer& next, double* sums) {
    const Table& target = next.tables.at(move.counts);
    const auto place = [&](Units row, Units column) {
      const Units first = table.low[0] + row * layer.span,
                  second = table.low[1] + column * layer.span;
      const Triple old = {first, second, layer.total - first - second};
      const auto index = [&](int i) {
        return (old[move.from[i]] + move.gain[i] - target.low[i]) / next.span;
      };
      return static_cast<Units>(target.start) + index(0) * next.extent(target, 1) + index(1);
    };
    const Units origin = place(0, 0), down = place(1, 0) - origin, along = place(0, 1) - origin;
    const Units rows = layer.extent(table, 0), width = layer.extent(table, 1);
    // A table that is transposed is added in strips, so that the rows it lands on stay in the
    // cache.
    constexpr Units kStrip = 128;
    const Units strip = move.from[0] == 0 ? width : kStrip;
    for (Units left = 0; left < width; left += strip) {
      for (Units row = 0; row < rows; ++row) {
        const auto [first, last] = layer.columns(table, row);
        const Units from = std::max(first, left), count = std::min(last, left + strip) - from;
        if (count <= 0) continue;
        const double* const source = weights + table.start + row * width + from;
        double* const sum = sums + (origin + row * down + from * along);
        if (along == 1) add_scaled(sum, source, move.chance, count);
        for (Units i = 0; along != 1 && i < count; ++i) sum[i * along] += move.chance * source[i];
      }
    }
  }

  void count() {
    Layer layer;
    std::vector<double> weights, sums;
    const auto most_cells = static_cast<std::size_t>(most_cells_in_a_layer());
    weights.reserve(most_cells);
    sums.reserve(most_cells);
    weights.push_back(std::ldexp(1.0, kLift));
    StateBounds bounds(*allocation_);
    for (const Round& round : allocation_->rounds()) {
      double steps = 0;
      Layer next = next_layer(layer, round, steps);
      sums.assign(static_cast<std::size_t>(next.cells), 0);
      for (const auto& entry : layer.tables) {
        each_move(round, entry.first, [&](const Move& move) {
          add_table(layer, entry.second, weights.data(), move, next, sums.data());
        });
        check_interrupt();
      }
      layer = std::move(next);
      weights.swap(sums);
      if (round.closes) bounds.pass(round);
    }
    const Table& table = layer.tables.begin()->second;
    Atoms atoms;
    auto weight = weights.begin();
    for (Units first = table.low[0]; first <= table.high[0]; first += layer.span) {
      for (Units second = table.low[1]; second <= table.high[1]; second += layer.span, ++weight) {
        const std::array<SampleState, 3> state = {SampleState(first), SampleState(second),
                                                  SampleState(layer.total - first - second)};
        if (*weight > 0) atoms.add(bounds.value(state.data()), *weight);
      }
    }
    atoms_ = std::move(atoms);
  }

  double most_cells_in_a_layer() const {
    Layer layer;
    double most = 1, steps = 0;
    for (const Round& round : allocation_->rounds())
      most = std::max(most, (layer = next_layer(layer, round, steps)).cells);
    return most;
  }

  const Statistic& statistic_;
  std::optional<Allocation> allocation_;
  std::optional<Atoms> atoms_;
};

}  // namespace

std::unique_ptr<Method> count_on_lattice(const Statistic& statistic) {
  return std::make_unique<LatticeCount>(statistic);
}

}  // namespace exactcomp
