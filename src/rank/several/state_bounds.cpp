#include "rank/several/state_bounds.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace exactcomp {

namespace {

constexpr double kStepsPerFormEntry = 3;

// A block's sums e have sum(e^2 / n) <= its squares, and e' W e is at most that times the greatest
// eigenvalue of diag(n)^(1/2) W diag(n)^(1/2). As the sums add up to 0, a constant may be taken off
// W; the eigenvalue is then bounded by the greatest row sum.
double block_reach(const Statistic& statistic, const Block& block) {
  double squared = 0;
  for (int s = 0; s < statistic.scores(); ++s) {
    const QuadraticForm& form = statistic.form(s);
    double constant = kInfinity, eigenvalue = 0;
    for (const Cell& a : block.cells) {
      if (form.is_diagonal()) {
        eigenvalue = std::max(eigenvalue, a.size * form.diagonal(a.sample));
        continue;
      }
      for (const Cell& b : block.cells) constant = std::min(constant, form.at(a.sample, b.sample));
    }
    for (const Cell& a : block.cells) {
      if (form.is_diagonal()) break;
      double row = 0;
      for (const Cell& b : block.cells) row += b.size * (form.at(a.sample, b.sample) - constant);
      eigenvalue = std::max(eigenvalue, row);
    }
    squared += eigenvalue * block.squares(s);
  }
  return std::sqrt(squared);
}

}  // namespace

StateBounds::StateBounds(const Allocation& allocation)
    : allocation_(allocation),
      statistic_(allocation.statistic()),
      reach_(allocation.blocks().size() + 1),
      origins_(statistic_.scores() * statistic_.samples()),
      bounds_(statistic_.bounds()),
      sums_(origins_.size()),
      free_(statistic_.samples()) {
  constexpr double kRoundUp = 1 + 1e-9;
  for (std::size_t b = allocation.blocks().size() - 1; b > 0; --b) {
    reach_[b] = reach_[b + 1] + kRoundUp * block_reach(statistic_, allocation.blocks()[b]);
  }
}

double StateBounds::pass(const Round& round) {
  const Block& block = allocation_.blocks()[round.block];

  block_ = round.block + round.closes;
  view_ = round.closes ? View::kBetweenBlocks : View::kNone;
  for (int s = 0; round.closes && s < statistic_.scores(); ++s) {
    for (const Cell& cell : block.cells) {
      origins_[s * statistic_.samples() + cell.sample].add_product(
          cell.size, allocation_.origin(round.block, s));
    }
  }
  if (round.closes || !bounds_ || &block != &allocation_.blocks().back()) return 0;
  view_ = View::kLastBlock;
  left_ = round.left - round.size;
  Sums sums;
  for (std::size_t g = round.group + 1; g < block.groups.size(); ++g)
    sums.add(block.groups[g].size, point_of(block.groups[g]));
  unallocated_ = {sums.x.value(), sums.y.value()};
  return bounds_->prepare(block.groups, round.group + 1);
}

double StateBounds::steps() const {
  if (view_ != View::kBetweenBlocks) return view_ == View::kNone ? 0 : bounds_->steps();
  const double k = statistic_.samples();
  return statistic_.scores() * kStepsPerFormEntry *
         (statistic_.form(0).is_diagonal() ? k : k * k / 2);
}

// The scores are centred, so the last sum follows from the others and from what is left to
// allocate.
void StateBounds::find_sums(const SampleState* state) {
  const bool within = view_ == View::kLastBlock;
  for (int s = 0, i = 0; s < statistic_.scores(); ++s) {
    const double origin = within ? allocation_.origin(block_, s) : 0;
    double last = within ? -unallocated_[s] : 0;
    for (int j = 0; j + 1 < statistic_.samples(); ++j, ++i) {
      const double origins = origins_[i].high + allocation_.held(state[j]) * origin;
      last -= sums_[i] = (allocation_.above_origins(state[j], s) + origins) + origins_[i].low;
    }
    sums_[i++] = last;
  }
}

double StateBounds::value(const SampleState* state) {
  find_sums(state);
  return statistic_.of(sums_.data());
}

Position StateBounds::locate(const SampleState* state, double limit) {
  if (view_ == View::kNone) return Position::kOpen;
  if (view_ == View::kBetweenBlocks) {
    const double now = value(state), reach = reach_[block_];
    if (reach == 0) return now >= limit ? Position::kAbove : Position::kBelow;
    const double beyond = std::sqrt(std::max(now, 0.0)) - std::sqrt(limit);
    return beyond >= reach   ? Position::kAbove
           : beyond < -reach ? Position::kBelow
                             : Position::kOpen;
  }
  find_sums(state);
  const std::vector<Cell>& cells = allocation_.blocks().back().cells;
  int left = left_;
  for (const Cell& cell : cells) {
    const int j = cell.sample;
    left -= free_[j] = &cell == &cells.back() ? left : cell.size - allocation_.held(state[j]);
  }
  return bounds_->locate(sums_.data(), free_, limit);
}

}  // namespace exactcomp
