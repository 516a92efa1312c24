// The blocks' laws are convolved as far as the sum in question. What passes it is kept in one
// total, so neither tail is found by subtraction.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/binomial.h"
#include "numeric/vector_kernels.h"
#include "rank/linear/sparse_blocks.h"

namespace exactcomp {

namespace {

// With more of the others than this, a block's sum is at least `end`.
int most_below(const SparseBlock& block, double end) {
  return static_cast<int>(std::min<double>(block.law().most(), (end - 1) / (block.zeros + 1)));
}

// The law of the blocks so far.
class Convolution {
 public:
  explicit Convolution(int end) : end_(end), memory_(3L * (end + 2 * kOverhang)) {
    chances_ = &memory_[kOverhang];
    next_ = chances_ + end + 2L * kOverhang;
    from_ = next_ + end + kOverhang;
    chances_[0] = 1;
  }

  double below() const { return std::reduce(chances_, chances_ + end_); }
  double beyond() const { return beyond_; }

  // With the `chance` of the fewest of its others.
  void add(SparseBlock& block, double chance) {
    const double all = find_runs();
    const int size = block.others.size(), most = most_below(block, end_);
    const Hypergeometric law = block.law();
    if (most >= law.fewest()) block.others.ways(most);
    for (int j = law.fewest(); j <= law.most() && chance > 0; chance *= law.odds(++j)) {
      if (j > most) {
        beyond_ += chance * all;
        continue;
      }
      const std::vector<double>& ways = block.others.ways(j);
      const double each = chance / choose(size, j);
      shifts_.clear();
      for (int twice = j * (j + 1); twice <= j * (2 * size - j + 1); ++twice) {
        if (ways[twice] > 0)
          shifts_.emplace_back() = {j * (block.zeros - 1) + twice, each * ways[twice]};
      }
      for (const auto& [first, last] : runs_) add_run(first, last, chance);
    }
    std::swap(chances_, next_);
    std::fill_n(chances_ + end_, kOverhang, 0);
    for (const auto& [first, last] : runs_) std::fill(next_ + first, next_ + last, 0);
  }

 private:
  // The chances lie in lumps, one for each number of the others. Returns their total.
  double find_runs() {
    runs_.clear();
    for (int at = 0; at < end_; at += kOverhang) {
      if (std::reduce(chances_ + at, chances_ + at + kOverhang) == 0) continue;
      if (runs_.empty() || runs_.back().second < at) runs_.emplace_back(at, at);
      runs_.back().second = at + kOverhang;
    }
    double all = 0;
    for (auto& [first, last] : runs_) {
      while (chances_[first] == 0) ++first;
      while (chances_[last - 1] == 0) --last;
      double from = 0;
      for (int at = last - 1; at >= first; --at) from_[at] = from += chances_[at];
      all += from;
    }
    return all;
  }

  // The shifts have this `chance` together.
  void add_run(int first, int last, double chance) {
    if (first + shifts_.front().by >= end_) {
      beyond_ += chance * from_[first];
      return;
    }
    add_shifted(next_ + first, end_ - first, chances_ + first, last - first, shifts_);
    double beyond = 0;
    for (auto own = shifts_.rbegin(); own != shifts_.rend() && last + own->by > end_; ++own)
      beyond += own->factor * from_[std::max(first, end_ - own->by)];
    beyond_ += beyond;
  }

  int end_;
  std::vector<double> memory_;
  double *chances_, *next_, *from_;  // the last adds up the rest of a run
  std::vector<std::pair<int, int>> runs_;
  std::vector<Shift> shifts_;
  double beyond_ = 0;
};

}  // namespace

double additions_to_count(const SparseBlocks& blocks, double sum) {
  constexpr double kForEachSum = 8;    // to find the runs and the totals
  constexpr double kLargestSum = 1e7;  // keeps the tables within 240 MB
  if (sum > kLargestSum) return kInfinity;
  double additions = 0, reached = 1;
  for (const SparseBlock& block : blocks) {
    const double size = block.others.size(), most = most_below(block, sum + 1);
    double points = 0, draws = 1;  // of the tie groups, with repeats
    for (int j = 0; j <= most; draws *= (block.others.groups() + j) / (j + 1.0), ++j)
      points += std::min(draws, j * (size - j) + 1);
    additions += kForEachSum * sum + reached * points / 2 + size * (1 + size * most * most / 2);
    reached = std::min(sum, reached * points);
  }
  return additions;
}

std::optional<Probability> counted_tail(SparseBlocks& blocks, double sum, Side side) {
  constexpr double kClearOfUnderflow = 1e-280;
  const bool upper = side == Side::kUpper;
  if (upper && sum == 0) return Probability::one();
  Convolution law(static_cast<int>(sum) + (upper ? 0 : 1));
  double splits = 1;
  for (SparseBlock& block : blocks) {
    const double chance = std::exp(block.law().log_chance(block.law().fewest()));
    if (chance < kTiny) return {};
    law.add(block, chance);
    splits *= legible_splits(block.size(), block.drawn);
  }
  const double p = upper ? law.beyond() : law.below();
  if (!(p > kClearOfUnderflow)) return {};
  return Probability::counted(std::log(p), splits);
}

}  // namespace exactcomp
