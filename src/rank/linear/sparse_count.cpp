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
  explicit Convolution(int end) : end_(end), chances_(end), next_(end), from_(end + 1) {
    chances_[0] = 1;
  }

  double below() const { return std::reduce(chances_.begin(), chances_.end()); }
  double beyond() const { return beyond_; }

  void add(SparseBlock& block) {
    find_runs();
    const int size = block.others.size(), most = most_below(block, end_);
    const Hypergeometric law = block.law();
    double chance = std::exp(law.log_chance(law.fewest()));
    if (most >= law.fewest()) block.others.ways(most);
    for (int j = law.fewest(); j <= law.most() && chance > 0; chance *= law.odds(++j)) {
      if (j > most) {
        beyond_ += chance * from_[0];
        continue;
      }
      const std::vector<double>& ways = block.others.ways(j);
      const double each = chance / choose(size, j);
      for (int twice = j * (j + 1); twice <= j * (2 * size - j + 1); ++twice) {
        if (ways[twice] > 0) add_shifted(j * (block.zeros - 1) + twice, each * ways[twice]);
      }
    }
    chances_.swap(next_);
    for (const auto& [first, last] : runs_) std::fill(&next_[first], next_.data() + last, 0);
  }

 private:
  // The chances lie in lumps, one for each number of the others.
  void find_runs() {
    constexpr int kShortestGap = 32;  // a shorter one costs more to skip than to add
    runs_.clear();
    double from = 0;
    for (int at = reached_ - 1; at >= 0; --at) {
      from_[at] = from += chances_[at];
      if (chances_[at] == 0) continue;
      if (runs_.empty() || runs_.back().first - at > kShortestGap) runs_.emplace_back(at, at + 1);
      runs_.back().first = at;
    }
  }

  void add_shifted(int shift, double chance) {
    const int room = std::max(0, end_ - shift);
    if (!runs_.empty()) reached_ = std::clamp(runs_.front().second + shift, reached_, end_);
    beyond_ += chance * from_[room];
    for (auto run = runs_.rbegin(); run != runs_.rend() && run->first < room; ++run) {
      add_scaled(&next_[run->first + shift], &chances_[run->first], chance,
                 std::min(run->second, room) - run->first);
    }
  }

  int end_, reached_ = 1;
  std::vector<double> chances_, next_, from_;
  std::vector<std::pair<int, int>> runs_;  // descending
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
    if (block.law().log_chance(block.law().fewest()) < std::log(kTiny)) return {};
    law.add(block);
    splits *= choose(block.size(), block.drawn);
  }
  const double p = upper ? law.beyond() : law.below();
  if (!(p > kClearOfUnderflow)) return {};
  return Probability::counted(std::log(p), splits);
}

}  // namespace exactcomp
