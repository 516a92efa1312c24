#include "rank/several/tilted_blocks.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "numeric/binomial.h"
#include "numeric/runtime.h"
#include "rank/several/block_kinds.h"

namespace exactcomp {

namespace {

// Listing this many splits takes about a tenth of a second.
constexpr double kMostSplits = 4e5;

constexpr double kStepsPerChance = 10, kStepsPerProduct = 0.7, kStepsPerSplit = 250;

template <typename Part>
double orders(const std::vector<Part>& parts) {
  double count = 0, ways = 1;
  for (const Part& part : parts) ways *= choose(count += part.size, part.size);
  return ways;
}

// The distinct sums of a block's splits, in all cells but the last.
struct Outcomes {
  std::vector<double> sums;
  std::vector<double> log_null, chances;  // without the tilt, and with it
  std::vector<double> mean;
};

Outcomes outcomes_of(const Block& block) {
  std::vector<std::size_t> cell_of;
  for (std::size_t c = 0; c < block.cells.size(); ++c)
    cell_of.insert(cell_of.end(), block.cells[c].size, c);
  std::map<std::vector<double>, double> ways;
  InterruptPoll poll;
  do {
    std::vector<double> sums(block.cells.size());
    auto cell = cell_of.begin();
    for (const Group& group : block.groups) {
      for (int i = 0; i < group.size; ++i) sums[*cell++] += group.score;
    }
    sums.pop_back();
    ++ways[sums];
    poll.advance(kStepsPerSplit);
  } while (std::next_permutation(cell_of.begin(), cell_of.end()));
  Outcomes outcomes{
      {}, {}, std::vector<double>(ways.size()), std::vector<double>(block.cells.size() - 1)};
  const double splits = orders(block.cells);
  for (const auto& [sums, count] : ways) {
    outcomes.sums.insert(outcomes.sums.end(), sums.begin(), sums.end());
    outcomes.log_null.push_back(std::log(count / splits));
  }
  return outcomes;
}

class TiltedBlocks : public TiltedLaw {
 public:
  TiltedBlocks(int sums, std::vector<BlockKind> kinds)
      : TiltedLaw(0, sums), kinds_(std::move(kinds)), free_(sums) {
    for (const BlockKind& kind : kinds_)
      outcomes_ += std::min(orders(kind.block->cells), orders(kind.block->groups));
  }

  std::vector<Summands> summands(const std::vector<double>& tilts) override {
    std::vector<Summands> cells(free_ + 1);
    for (int kind = 0; kind < kinds(); ++kind) {
      Outcomes& own = listed_[kind];
      weigh(own, tilts);
      for (int j = 0; j <= free_; ++j) {
        std::map<float, double> chances;  // a float joins the sums that differ by rounding
        for (std::size_t i = 0; i < own.chances.size(); ++i) {
          const double* const sums = &own.sums[i * free_];
          const double sum = j < free_ ? sums[j] : -std::accumulate(sums, sums + free_, 0.0);
          chances[static_cast<float>(sum)] += own.chances[i];
        }
        for (const auto& [sum, chance] : chances) cells[j].add({sum, 0}, chance);
        cells[j].end_kind(copies(kind));
      }
    }
    return cells;
  }

 private:
  // The splits are listed when first needed, so that a forecast is quick.
  double add_up(const std::vector<double>& tilts) override {
    while (listed_.size() < kinds_.size())
      listed_.push_back(outcomes_of(*kinds_[listed_.size()].block));
    std::fill(means_.begin(), means_.end(), 0);
    std::fill_n(root_.column(0), free_ * free_, 0);
    std::vector<double> centred(free_);
    double value = 0;
    for (int kind = 0; kind < kinds(); ++kind) {
      const double times = copies(kind);
      value += times * weigh(listed_[kind], tilts);
      for (int j = 0; j < free_; ++j) means_[j] += times * listed_[kind].mean[j];
      each_outcome(listed_[kind], centred, [&](double chance, const std::vector<double>& y) {
        for (int i = 0; i < free_; ++i) {
          const double factor = times * chance * y[i];
          for (int j = 0; j <= i; ++j) root_(j, i) += factor * y[j];
        }
      });
    }
    return value;
  }

  // Finds the chances and the mean, and returns the cumulant generating function.
  double weigh(Outcomes& own, const std::vector<double>& tilts) const {
    for (std::size_t i = 0; i < own.chances.size(); ++i)
      own.chances[i] =
          std::inner_product(tilts.begin(), tilts.end(), &own.sums[i * free_], own.log_null[i]);
    const double greatest = *std::max_element(own.chances.begin(), own.chances.end());
    double total = 0;
    for (double& chance : own.chances)
      total += chance = std::exp(std::max(chance - greatest, kLeastLogOdds));
    std::fill(own.mean.begin(), own.mean.end(), 0);
    for (std::size_t i = 0; i < own.chances.size(); ++i) {
      const double chance = own.chances[i] /= total;
      for (int j = 0; j < free_; ++j) own.mean[j] += chance * own.sums[i * free_ + j];
    }
    return greatest + std::log(total);
  }

  template <typename Visitor>
  void each_outcome(const Outcomes& own, std::vector<double>& centred, const Visitor& visit) const {
    for (std::size_t i = 0; i < own.chances.size(); ++i) {
      for (int j = 0; j < free_; ++j) centred[j] = own.sums[i * free_ + j] - own.mean[j];
      visit(own.chances[i], centred);
    }
  }

  double steps_to_add_up() const override {
    return outcomes_ * (kStepsPerChance + kStepsPerProduct * free_ * (free_ + 7) / 2);
  }
  int kinds() const override { return static_cast<int>(kinds_.size()); }
  double copies(int kind) const override { return kinds_[kind].copies; }
  double outcomes() const override { return outcomes_; }

  void visit_kind(int kind, const Visit& visit) const override {
    std::vector<double> centred(free_);
    each_outcome(listed_[kind], centred, visit);
  }

  std::vector<BlockKind> kinds_;
  std::vector<Outcomes> listed_;
  int free_;
  double outcomes_ = 0;  // at most
};

}  // namespace

std::unique_ptr<TiltedLaw> tilted_blocks(const Statistic& statistic) {
  if (statistic.scores() > 1) return nullptr;
  std::vector<BlockKind> kinds = kinds_of(statistic.design());
  double splits = 0;
  for (const BlockKind& kind : kinds) splits += orders(kind.block->cells);
  if (splits > kMostSplits) return nullptr;
  return std::make_unique<TiltedBlocks>(statistic.degrees_of_freedom(), std::move(kinds));
}

}  // namespace exactcomp
