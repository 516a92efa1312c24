// Standardised comparisons of pairs of samples by Wilcoxon's scores, whose largest is referred to
// the permutations of all the samples, within any number of blocks.
#ifndef EXACTCOMP_RANK_JOINT_CONTRASTS_H
#define EXACTCOMP_RANK_JOINT_CONTRASTS_H

#include <cmath>
#include <vector>

#include "rank/several/observed.h"

namespace exactcomp {

// Standardised values that are closer than this are equal but for rounding error.
inline constexpr double kEqualContrasts = 1e-11;

struct RankBlock {
  std::vector<int> ties;       // the sizes of the tie groups, from the lowest
  std::vector<double> scores;  // of each: how many lie below it, less how many lie above
  std::vector<int> cells;      // the size of each sample, which may be 0
  int population = 0;
};

// Its statistic is large where sample `high` lies above sample `low`.
struct SamplePair {
  int high, low;
};

// A number for each of a pair's samples.
struct PairCount {
  int high, low;
};

// With `separate` ranks, a block adds the pair's wins less its losses (Steel, 1959, Biometrics 15,
// 560-572). Otherwise it adds the difference of their mean scores (Dunn, 1964, Technometrics 6,
// 241-252) times m n / (m + n). The two agree where a block holds no other sample.
class PairContrasts {
 public:
  PairContrasts(std::vector<RankBlock> blocks, std::vector<SamplePair> pairs, bool separate,
                bool two_sided);

  const std::vector<RankBlock>& blocks() const { return blocks_; }
  const std::vector<SamplePair>& pairs() const { return pairs_; }
  int samples() const { return static_cast<int>(blocks_.front().cells.size()); }
  bool is_separate() const { return separate_; }
  bool is_two_sided() const { return two_sided_; }

  // One over the standard deviation of a pair's sum; 0 if that cannot vary.
  double scale(std::size_t pair) const { return scales_[pair]; }

  // What a tie group adds to a pair's sum, if they have so many `in` it and so many `above` it.
  double gain(const RankBlock& block, SamplePair pair, std::size_t group, PairCount in,
              PairCount above) const {
    if (separate_) return 1.0 * in.low * above.high - 1.0 * in.high * above.low;
    const double m = block.cells[pair.high], n = block.cells[pair.low];
    return m * n == 0 ? 0 : block.scores[group] * (in.high * n - in.low * m) / (m + n);
  }

  // The same for every pair, from the counts of every sample.
  void add_gains(const RankBlock& block, std::size_t group, const std::vector<int>& in,
                 const std::vector<int>& above, std::vector<double>& sums) const;

  // The standardised statistics of these data.
  std::vector<double> observed(const std::vector<Entry>& entries) const;

  // The largest sum that a pair can have, in either order.
  double highest(SamplePair pair) const;

  // A pair's standardised statistic, or if two-sided its size; and the largest of those.
  double evidence(std::size_t pair, double sum) const {
    return scales_[pair] * (two_sided_ ? std::abs(sum) : sum);
  }
  double maximum(const std::vector<double>& sums) const;

  // One pair by itself, with the other samples merged.
  PairContrasts alone(SamplePair pair) const;

  // Pairs with the same cells in every block have one law. Gives each the first that is like it.
  std::vector<std::size_t> first_alike(const std::vector<SamplePair>& pairs) const;

 private:
  std::vector<RankBlock> blocks_;
  std::vector<SamplePair> pairs_;
  bool separate_, two_sided_;
  std::vector<double> scales_;
};

// Block b has the next `lengths[b]` tie groups of the entries.
std::vector<RankBlock> rank_blocks(const std::vector<Entry>& entries,
                                   const std::vector<int>& lengths, int samples);

}  // namespace exactcomp

#endif
