#include "rank/several/count_cost.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "numeric/binomial.h"
#include "numeric/runtime.h"
#include "rank/sample/resampling.h"
#include "rank/several/state_bounds.h"
#include "rank/several/state_table.h"

namespace exactcomp {

namespace {

// Random states for each round. Their errors average out over the rounds.
constexpr int kProbes = 96;
constexpr double kStepsPerProbedSample = 100, kStepsPerTake = 10;

// The distinct sample states that each kind of sample can hold. They bound the states, which merge
// only where sums coincide.
class PossibleStates {
 public:
  explicit PossibleStates(const Allocation& allocation)
      : allocation_(allocation), statistic_(allocation.statistic()) {
    for (int j = 0; j < statistic_.samples(); ++j) {
      if (!statistic_.repeats(j)) sets_.push_back({0});
      kind_.push_back(sets_.size() - 1);
    }
    if (allocation.wraps()) sets_.clear();
  }

  // They are given up once listing them would take more than `affordable` steps in all.
  void advance(const Round& round, double affordable) {
    const Block& block = allocation_.blocks()[round.block];
    for (const Cell& cell : block.cells) {
      if (sets_.empty() || statistic_.repeats(cell.sample)) continue;
      std::vector<SampleState>& set = sets_[kind_[cell.sample]];
      const int most = std::min(round.size, cell.size);
      steps_ += kStepsPerSample * (most + 1.0) * static_cast<double>(set.size());
      if (steps_ > affordable) return sets_.clear();
      std::vector<SampleState> all;
      for (int take = 0; take <= most; ++take) {
        const auto before = static_cast<std::ptrdiff_t>(all.size());
        for (const SampleState own : set) {
          const int free = cell.size - allocation_.held(own);
          if (take > free || free - take > round.left - round.size) continue;
          const SampleState closing =
              round.closes ? free * round.filler - allocation_.count_of(cell.size) : 0;
          all.push_back(own + take * round.increment + closing);
        }
        if (round.closes || most > 1) continue;
        std::inplace_merge(all.begin(), all.begin() + before, all.end());
      }
      if (round.closes || most > 1) std::stable_sort(all.begin(), all.end());
      all.erase(std::unique(all.begin(), all.end()), all.end());
      set.swap(all);
    }
  }

  // How many states there can be, and how many of them are open: random sample states for all
  // samples but the last make a state if they leave a possible one for it.
  template <typename IsOpen>
  std::pair<double, double> states(SampleState total, RandomStream& stream,
                                   IsOpen&& is_open) const {
    if (sets_.empty()) return {kInfinity, kInfinity};
    const int last = statistic_.samples() - 1;
    const std::vector<SampleState>& last_set = sets_[kind_[last]];
    double choices = 1 / static_cast<double>(last_set.size());
    for (int j = 0, repeats = 0; j <= last; ++j) {
      repeats = statistic_.repeats(j) ? repeats + 1 : 0;
      choices *= (static_cast<double>(sets_[kind_[j]].size()) + repeats) / (repeats + 1);
    }
    std::vector<SampleState> state(last + 1);
    double possible = 1, open = 1;  // so that none in the sample does not pass for none at all
    for (int probe = 0; probe < 2 * kProbes; ++probe) {
      state[last] = total;
      for (int j = 0; j < last; ++j) {
        state[last] -= state[j] = sets_[kind_[j]][stream.index(sets_[kind_[j]].size())];
      }
      if (!std::binary_search(last_set.begin(), last_set.end(), state[last])) continue;
      ++possible;
      open += is_open(state.data());
    }
    return {choices * possible / (2 * kProbes), choices * open / (2 * kProbes)};
  }

 private:
  static constexpr double kStepsPerSample = 8;

  const Allocation& allocation_;
  const Statistic& statistic_;
  std::vector<std::vector<SampleState>> sets_;
  std::vector<std::size_t> kind_;
  double steps_ = 0;
};

// kProbes of the states, each as often as its weight deserves.
std::vector<SampleState> resampled(const std::vector<SampleState>& states,
                                   const std::vector<double>& weights, RandomStream& stream) {
  const std::size_t k = states.size() / kProbes;
  std::vector<SampleState> chosen;
  for (const std::size_t i : systematic_picks(weights, kProbes, stream.uniform()))
    chosen.insert(chosen.end(), states.data() + i * k, states.data() + (i + 1) * k);
  return chosen;
}

// A probe weighs each number that a cell may take. The last cell has no choice.
double steps_to_plan(const Allocation& allocation, const Round& round) {
  const std::vector<Cell>& cells = allocation.blocks()[round.block].cells;
  double takes = 0;
  for (std::size_t c = 0; c + 1 < cells.size(); ++c)
    takes += std::min(cells[c].size, round.size) - 1;
  return kProbes *
         (kStepsPerProbedSample * allocation.statistic().samples() + kStepsPerTake * takes);
}

}  // namespace

// A tie group's chance is found in logs, which takes longer.
double steps_per_move(const Allocation& allocation, const Round& round) {
  constexpr double kStepsPerMove = 16, kStepsPerSample = 6, kStepsPerExp = 12, kStepsPerLogTake = 4;
  const double k = allocation.statistic().samples();
  return kStepsPerMove + kStepsPerSample * k +
         (round.size > 1 ? kStepsPerExp + kStepsPerLogTake * k : 0);
}

double least_steps_to_plan(const Statistic& statistic) {
  const double rounds =
      statistic.support().groups - static_cast<double>(statistic.design().blocks().size());
  return rounds * kProbes * kStepsPerProbedSample * statistic.samples();
}

Cost count_cost(const Allocation& allocation, std::optional<double> limit, double enough) {
  constexpr double kPlanningShare = 0.02, kLeastPlanning = 1e6, kMostPlanning = 1.5e8;
  double planning = 0;
  for (const Round& round : allocation.rounds()) planning += steps_to_plan(allocation, round);
  if (planning > std::min(enough, kMostPlanning)) return {};
  const int k = allocation.statistic().samples();
  const double record_bytes = Records(allocation).bytes();
  RandomStream stream(1);
  Moves moves(allocation);
  StateBounds bounds(allocation);
  PossibleStates possible(allocation);
  const auto is_open = [&](const SampleState* state) {
    return !limit || bounds.locate(state, *limit) == Position::kOpen;
  };
  std::vector<SampleState> probes(static_cast<std::size_t>(k) * kProbes);
  std::vector<double> weights(kProbes);
  InterruptPoll poll;
  Cost cost{0, 0};
  double open = 1;
  for (const Round& round : allocation.rounds()) {
    const double passing = bounds.pass(round);
    const double each = open * steps_per_move(allocation, round);
    double made = 0, kept = 0;
    for (int i = 0; i < kProbes; ++i) {
      const double ways = moves.any(round, &probes[i * k], stream) / kProbes;
      made += ways;
      if (!(cost.steps + passing + made * each <= enough)) return {};
      kept += weights[i] = is_open(&probes[i * k]) ? ways : 0;
    }
    cost.steps += passing + made * each;
    if (limit && &round == &allocation.rounds().back()) break;
    possible.advance(round, std::clamp(kPlanningShare * enough, kLeastPlanning, kMostPlanning));
    const auto [most, most_open] = possible.states(round.total, stream, is_open);
    const double states = std::min(open * made, most);
    const double still_open = std::min(open * kept, most_open);
    cost.steps += limit ? states * bounds.steps() : 0;
    cost.bytes = std::max(
        cost.bytes, record_bytes * (StateTable::kRoomy * states + std::max(open, still_open)));
    open = still_open;
    if (kept == 0) break;
    probes = resampled(probes, weights, stream);
    poll.advance(passing + steps_to_plan(allocation, round));
  }
  return cost;
}

}  // namespace exactcomp
