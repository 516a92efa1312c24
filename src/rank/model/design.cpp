#include "rank/model/design.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "numeric/binomial.h"

namespace exactcomp {

namespace {

bool group_before(const Group& a, const Group& b) {
  return std::tie(a.score, a.second, a.size) < std::tie(b.score, b.second, b.size);
}

bool cell_before(const Cell& a, const Cell& b) {
  return std::tie(a.sample, a.size) < std::tie(b.sample, b.size);
}

// Blocks with the same cells come together, and among them those with the same groups.
bool block_before(const Block& a, const Block& b) {
  const auto before = [](const auto& x, const auto& y, auto order) {
    return std::lexicographical_compare(x.begin(), x.end(), y.begin(), y.end(), order);
  };
  if (before(a.cells, b.cells, cell_before)) return true;
  return !before(b.cells, a.cells, cell_before) && before(a.groups, b.groups, group_before);
}

bool is_rounding(double a, double b) {
  constexpr double kRoundings = 8;
  return std::abs(a - b) <= kRoundings * kEpsilon * std::max(std::abs(a), std::abs(b));
}

// Symmetric scores, such as Klotz's, come in pairs that may differ by rounding error.
void sort_and_join(std::vector<Group>& groups) {
  std::stable_sort(groups.begin(), groups.end(), group_before);
  std::size_t kept = 0;
  for (const Group& group : groups) {
    if (kept > 0 && is_rounding(groups[kept - 1].score, group.score) &&
        is_rounding(groups[kept - 1].second, group.second)) {
      groups[kept - 1].size += group.size;
    } else {
      groups[kept++] = group;
    }
  }
  groups.resize(kept);
}

bool varies(const Block& block, double Group::*score) {
  return block.cells.size() > 1 &&
         std::any_of(block.groups.begin(), block.groups.end(), [&](const Group& group) {
           return !is_rounding(group.*score, block.groups.front().*score);
         });
}

// Returns the farthest that a score lies from its mean.
double centre(Block& block, double Group::*score) {
  const bool constant = !varies(block, score);
  const double origin = block.groups.front().*score, population = block.population();
  Total mean;
  for (Group& group : block.groups) {
    group.*score = constant ? 0 : group.*score - origin;
    mean.add_product(group.size / population, group.*score);
  }
  double farthest = 0;
  for (Group& group : block.groups) {
    group.*score -= mean.value();
    farthest = std::max(farthest, std::abs(group.*score));
  }
  return farthest;
}

}  // namespace

int Block::population() const {
  int count = 0;
  for (const Cell& cell : cells) count += cell.size;
  return count;
}

double Block::squares(int score) const {
  Total sum;
  for (const Group& group : groups) {
    sum.add(group.size * (group.*kScores[score]) * (group.*kScores[score]));
  }
  return sum.value();
}

Block whole_block(std::vector<Group> groups, const std::vector<int>& samples) {
  Block block{std::move(groups), {}};
  for (const int size : samples)
    block.cells.push_back({static_cast<int>(block.cells.size()), size});
  return block;
}

std::array<double, kMostScores> standardise(std::vector<Block>& blocks) {
  std::array<double, kMostScores> divisors = {};
  for (int s = 0; s < kMostScores; ++s) {
    const auto divide = [&](double divisor) {
      for (Block& block : blocks) {
        for (Group& group : block.groups) group.*kScores[s] /= divisor;
      }
    };
    double farthest = 0, freedom = 0;
    for (Block& block : blocks) {
      const double distance = centre(block, kScores[s]);
      farthest = std::max(farthest, distance);
      if (distance > 0) freedom += block.population() - 1;
    }
    if (farthest == 0) continue;
    divide(farthest);  // first, lest the squares overflow
    Total squares;
    for (const Block& block : blocks) squares.add(block.squares(s));
    const double sd = std::sqrt(squares.value() / freedom);
    divide(sd);
    divisors[s] = farthest * sd;
  }
  return divisors;
}

Design::Design(std::vector<Block> blocks, int samples) : sizes_(samples) {
  for (Block& block : blocks) {
    if (!varies(block, &Group::score) && !varies(block, &Group::second)) continue;
    sort_and_join(block.groups);
    for (const Cell& cell : block.cells) sizes_[cell.sample] += cell.size;
    blocks_.push_back(std::move(block));
  }
  order_samples();
  std::sort(blocks_.begin(), blocks_.end(), block_before);

  Strata unscaled;
  for (const Block& block : blocks_) unscaled.push_back({block.groups, block.cells[0].size});
  const std::array<double, kMostScores> divisors = standardise(blocks_);
  scores_ = divisors[1] > 0 ? 2 : 1;
  for (int s = 0; s < scores_; ++s) {
    if (divisors[s] > 0) spans_[s] = lattice_span(unscaled, kScores[s]) / divisors[s];
  }
  for (const Block& block : blocks_) {
    double count = 0;
    for (const Cell& cell : block.cells) {
      count += cell.size;
      log_splits_ += log_choose(count, cell.size);
      if (std::isfinite(splits_)) splits_ *= choose(count, cell.size);
    }
  }
}

// By size, with those that have the same cells side by side, and otherwise as they came.
void Design::order_samples() {
  std::vector<std::vector<std::pair<std::size_t, int>>> cells(samples());
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    for (const Cell& cell : blocks_[b].cells) cells[cell.sample].emplace_back(b, cell.size);
  }
  std::map<std::vector<std::pair<std::size_t, int>>, int> first_with;
  std::vector<std::tuple<int, int, int>> order(samples());
  for (int j = 0; j < samples(); ++j) {
    order[j] = {sizes_[j], first_with.emplace(std::move(cells[j]), j).first->second, j};
  }
  std::sort(order.begin(), order.end());
  positions_.resize(samples());
  for (int j = 0; j < samples(); ++j) {
    const auto [size, kind, original] = order[j];
    sizes_[j] = size;
    positions_[original] = j;
    same_cells_.push_back(kind != original);
  }
  for (Block& block : blocks_) {
    for (Cell& cell : block.cells) cell.sample = positions_[cell.sample];
    std::sort(block.cells.begin(), block.cells.end(), cell_before);
  }
}

}  // namespace exactcomp
