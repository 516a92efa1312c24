// Each tie group has tilted chances of going to the high sample, the low one and the others, with
// which each expects its own size. An observation goes to one with that chance, times its room over
// what it expects of those to come.
//
// Under separate ranks, two samples that hardly overlap may meet anywhere, which fixed chances
// cannot follow. So half of the draws come from the law of Mallows (1957, Biometrika 44, 114-130),
// which is the exact tilt for untied data.
#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "rank/joint/tilt.h"

namespace exactcomp {

namespace {

using Triple = std::array<double, 3>;  // by Member

constexpr double kLeastChance = 1e-50;  // every allocation stays possible

class SequentialTilt : public BlockTilt {
 public:
  SequentialTilt(const RankBlock& block, SamplePair pair, bool separate, double moves)
      : block_(block), separate_(separate), chances_(block.ties.size()) {
    constexpr double kFewestRounds = 4, kMostRounds = 60;
    const double rounds = moves / static_cast<double>(block.ties.size());
    rounds_ = static_cast<int>(std::clamp(rounds, kFewestRounds, kMostRounds));
    const double m = block.cells[pair.high], n = block.cells[pair.low];
    sizes_ = {m, n, block.population - m - n};
    for (const Member j : {kHigh, kLow, kOther}) offsets_[j] = std::log(sizes_[j]);
    for (const double score : block.scores) {
      const double unit = score / (separate ? block.population : m + n);
      gains_.push_back({unit * n, -unit * m, 0});
    }
  }

  Summary set(double tilt) override {
    constexpr double kStepsPerGroup = 80, kStepsPerObservation = 15;
    Summary summary{0, 0, kStepsPerObservation * block_.population};
    for (int round = 0; round < rounds_; ++round) {
      summary.steps += kStepsPerGroup * static_cast<double>(gains_.size());
      const bool fits = fit_sizes(tilt);
      if ((!separate_ || tilt * follow_chances() < kCloseEnough) && fits) break;
    }
    odds_.resize(block_.population);
    Triple to_come{kLeastChance, kLeastChance, kLeastChance};
    auto odds = odds_.rbegin();
    for (std::size_t g = gains_.size(); g-- > 0;) {
      for (const Member j : {kHigh, kLow, kOther}) {
        const double chance = chances_[g][j], expected = block_.ties[g] * chance;
        summary.mean += expected * gains_[g][j] / (separate_ ? 2 : 1);
        if (sizes_[j] > 0)
          summary.divergence += expected * std::log(chance * block_.population / sizes_[j]);
        for (int i = 0; i < block_.ties[g]; ++i, to_come[j] += chance)
          odds[i][j] = chance / to_come[j];
      }
      odds += block_.ties[g];
    }
    mallows_.clear();
    for (int r = 0; separate_ && r <= sizes_[kHigh] + sizes_[kLow]; ++r)
      mallows_.push_back({-std::expm1(-2 * tilt * r), std::exp(-2 * tilt * r)});
    return summary;
  }

  double draw(RandomStream& stream, Member* members) const override {
    constexpr double kLeastRatio = 1e-100;
    const std::size_t laws = separate_ ? 2 : 1, used = stream.index(laws);
    std::array<double, 2> ratios{1, 1}, logs{0, 0};  // of each law's chance to the null's
    Triple room = sizes_;
    double left = block_.population;
    for (const Triple& odds : odds_) {
      const std::array<Triple, 2> weights{
          Triple{odds[kHigh] * room[kHigh], odds[kLow] * room[kLow], odds[kOther] * room[kOther]},
          separate_ ? mallows_weights(room) : room};
      const Triple& own = weights[used];
      const double point = stream.uniform() * total(own);
      const Member j = point < own[kHigh] ? kHigh : point < own[kHigh] + own[kLow] ? kLow : kOther;
      for (std::size_t law = 0; law < laws; ++law) {
        double& ratio = ratios[law] *= weights[law][j] * left / (total(weights[law]) * room[j]);
        if (ratio > kLeastRatio && ratio < 1 / kLeastRatio) continue;
        logs[law] += std::log(ratio);
        ratio = 1;
      }
      *members++ = j;
      --room[j];
      --left;
    }
    const double first = logs[0] + std::log(ratios[0]);
    return separate_ ? kLog2 - log_add(first, logs[1] + std::log(ratios[1])) : -first;
  }

 private:
  static constexpr double kCloseEnough = 0.03;  // in log odds

  static double total(const Triple& parts) { return parts[kHigh] + parts[kLow] + parts[kOther]; }

  Triple mallows_weights(const Triple& room) const {
    const auto high = static_cast<int>(room[kHigh]), low = static_cast<int>(room[kLow]);
    if (high == 0 || low == 0) return room;
    const double unit = (high + low) / mallows_[high + low].rest;
    return {unit * mallows_[low].power * mallows_[high].rest, unit * mallows_[low].rest,
            room[kOther]};
  }

  // Sets the chances, and takes one of Newton's steps for the offsets. True if that was small.
  bool fit_sizes(double tilt) {
    constexpr double kRidge = 1e-3, kLongestStep = 2;
    double high = sizes_[kHigh], low = sizes_[kLow];  // less what they expect
    double high_variance = kRidge, low_variance = kRidge, both = 0;
    for (std::size_t g = 0; g < gains_.size(); ++g) {
      Triple& own = chances_[g];
      for (const Member j : {kHigh, kLow, kOther}) own[j] = offsets_[j] + tilt * gains_[g][j];
      const double peak = *std::max_element(own.begin(), own.end());
      for (double& chance : own) chance = std::exp(chance - peak);
      const double sum = total(own), size = block_.ties[g];
      for (double& chance : own) chance = std::max(chance / sum, kLeastChance);
      high -= size * own[kHigh];
      low -= size * own[kLow];
      high_variance += size * own[kHigh] * (1 - own[kHigh]);
      low_variance += size * own[kLow] * (1 - own[kLow]);
      both += size * own[kHigh] * own[kLow];
    }
    const double determinant = high_variance * low_variance - both * both;
    const double up = (low_variance * high + both * low) / determinant;
    const double down = (both * high + high_variance * low) / determinant;
    const double longest = std::max(std::abs(up), std::abs(down));
    offsets_[kHigh] += up / std::max(longest / kLongestStep, 1.0);
    offsets_[kLow] += down / std::max(longest / kLongestStep, 1.0);
    return longest < kCloseEnough;
  }

  // An observation's wins less losses depend on where the other sample lies. Goes half of the way
  // to what the chances imply, lest the two chase each other, and returns the largest change.
  double follow_chances() {
    double change = 0;
    for (const auto& [j, other, sign] : {std::tuple(kHigh, kLow, 1), std::tuple(kLow, kHigh, -1)}) {
      double below = 0;
      for (std::size_t g = 0; g < gains_.size(); ++g) {
        const double in = block_.ties[g] * chances_[g][other];
        const double step = (sign * (2 * below + in - sizes_[other]) - gains_[g][j]) / 2;
        gains_[g][j] += step;
        change = std::max(change, std::abs(step));
        below += in;
      }
    }
    return change;
  }

  struct Power {
    double rest, power;  // 1 - q^r and q^r
  };

  const RankBlock& block_;
  bool separate_;
  int rounds_;  // of fitting; chances that fit less well only waste draws
  Triple sizes_{}, offsets_{};
  std::vector<Triple> gains_, chances_;  // by tie group
  std::vector<Triple> odds_;             // by observation
  std::vector<Power> mallows_;
};

}  // namespace

std::unique_ptr<BlockTilt> sequential_tilt(const PairContrasts& contrasts, const RankBlock& block,
                                           SamplePair pair, double moves) {
  return std::make_unique<SequentialTilt>(block, pair, contrasts.is_separate(), moves);
}

}  // namespace exactcomp
