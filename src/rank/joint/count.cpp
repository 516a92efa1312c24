#include "rank/joint/count.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numeric>
#include <string>
#include <unordered_map>
#include <utility>

#include "numeric/binomial.h"
#include "numeric/runtime.h"

namespace exactcomp {

namespace {

// Allocations of the groups so far that leave each sample the same room, and give the same sums.
struct State {
  std::vector<int> room;
  std::vector<double> sums;
  double log_ways = -kInfinity;
};

using States = std::unordered_map<std::string, State>;

class Count {
 public:
  Count(const PairContrasts& contrasts, Cost allowed)
      : contrasts_(contrasts), allowed_(allowed), in_(contrasts.samples()) {
    const double numbers = static_cast<double>(contrasts.pairs().size()) + contrasts.samples();
    each_ = {kStepsPerState + kStepsPerNumber * numbers,
             kBytesPerState + kBytesPerNumber * numbers};
    for (const RankBlock& block : contrasts.blocks())
      groups_left_ += static_cast<double>(block.ties.size());
    states_[{}] = {{}, std::vector<double>(contrasts.pairs().size()), 0};
  }

  bool add(const RankBlock& block) {
    for (auto& [key, state] : states_) state.room = block.cells;
    for (std::size_t g = 0; g < block.ties.size(); ++g, --groups_left_) {
      for (const auto& [key, state] : states_) {
        const int room = std::accumulate(state.room.begin(), state.room.end(), 0);
        if (!allocate({block, g, state}, 0, block.ties[g], room, state.log_ways)) return false;
      }
      states_ = std::exchange(next_, {});
    }
    return true;
  }

  const States& states() const { return states_; }

 private:
  static constexpr double kStepsPerState = 250, kStepsPerNumber = 10;
  static constexpr double kBytesPerState = 200, kBytesPerNumber = 16;

  struct Stage {
    const RankBlock& block;
    std::size_t group;
    const State& from;
  };

  // Gives `left` of the group to the samples from `sample` on, which have so much `room`.
  bool allocate(const Stage& stage, std::size_t sample, int left, int room, double log_ways) {
    if (sample == in_.size()) return arrive(stage, log_ways);
    const int own = stage.from.room[sample];
    for (int count = std::max(left - (room - own), 0); count <= std::min(left, own); ++count) {
      in_[sample] = count;
      const double ways = log_ways + log_choose(left, count);
      if (!allocate(stage, sample + 1, left - count, room - own, ways)) return false;
    }
    return true;
  }

  // States seldom become fewer, so each of the groups to come will take at least as many steps.
  bool arrive(const Stage& stage, double log_ways) {
    constexpr double kGrid = 0x1p30;  // sums on one point of it differ by rounding error alone
    state_ = stage.from;
    for (std::size_t j = 0; j < in_.size(); ++j) state_.room[j] -= in_[j];
    contrasts_.add_gains(stage.block, stage.group, in_, state_.room, state_.sums);
    key_.assign(reinterpret_cast<const char*>(state_.room.data()), sizeof(int) * in_.size());
    for (const double sum : state_.sums) {
      const double point = std::round(sum * kGrid) + 0.0;  // which is never -0
      key_.append(reinterpret_cast<const char*>(&point), sizeof point);
    }
    state_.log_ways = -kInfinity;
    double& held = next_.try_emplace(key_, state_).first->second.log_ways;
    held = log_add(held, log_ways);
    poll_.advance(each_.steps);
    allowed_.steps -= each_.steps;
    const auto count = static_cast<double>(next_.size());
    return count * (groups_left_ - 1) * each_.steps < allowed_.steps &&
           2 * count * each_.bytes < allowed_.bytes;
  }

  const PairContrasts& contrasts_;
  Cost allowed_, each_;
  double groups_left_ = 0;
  States states_, next_;
  std::vector<int> in_;
  State state_;
  std::string key_;
  InterruptPoll poll_;
};

}  // namespace

std::vector<Probability> counted_maximum(const PairContrasts& contrasts,
                                         const std::vector<double>& limits, Cost allowed) {
  Count count(contrasts, allowed);
  double splits = 1;
  for (const RankBlock& block : contrasts.blocks()) {
    if (!count.add(block)) return {};
    double filled = 0;
    for (const int size : block.cells) splits *= choose(filled += size, size);
  }
  std::vector<std::pair<double, double>>
      law;  // each maximum from the top, and the ways to reach it
  for (const auto& [key, state] : count.states())
    law.emplace_back(contrasts.maximum(state.sums), state.log_ways);
  std::sort(law.begin(), law.end(), std::greater<>());
  double all = -kInfinity;
  for (auto& [value, log_ways] : law) log_ways = all = log_add(all, log_ways);
  std::vector<Probability> tails;
  for (const double limit : limits) {
    const auto end = std::partition_point(law.begin(), law.end(),
                                          [&](const auto& own) { return own.first >= limit; });
    tails.push_back(end == law.begin() ? Probability::zero()
                                       : Probability::counted((end - 1)->second - all, splits));
  }
  return tails;
}

}  // namespace exactcomp
