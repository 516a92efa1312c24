#include "rank/joint/draws.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "numeric/runtime.h"

namespace exactcomp {

PairTilt::PairTilt(const PairContrasts& contrasts, SamplePair pair, double scale, double moves)
    : scale_(scale), highest_(scale * contrasts.highest(pair)) {
  constexpr double kMovesPerObservation = 10;  // with so few, the exact tilt is as cheap as any
  const double share = moves / static_cast<double>(contrasts.blocks().size());
  for (const RankBlock& block : contrasts.blocks()) {
    std::unique_ptr<BlockTilt>& own = blocks_.emplace_back();
    if (block.cells[pair.high] == 0 || block.cells[pair.low] == 0) continue;
    const double size = static_cast<double>(block.ties.size());
    own = exact_tilt(contrasts, block, pair, std::max(share, kMovesPerObservation * size));
    if (!own) own = sequential_tilt(contrasts, block, pair, share);
  }
}

// By secants, from the last tilt, until little more can be gained in the bound's exponent.
double PairTilt::aim(double limit, Work& work) {
  constexpr int kMostSteps = 12;
  constexpr double kLeastGain = 0.1, kLargestFactor = 1.5;
  double last_tilt = 0, last_mean = 0;
  double next = mean_ > 0 ? tilt_ * limit / mean_ : limit;
  for (int step = 0;; ++step) {
    tilt_ = next;
    mean_ = 0;
    double divergence = 0;
    for (const auto& block : blocks_) {
      if (!block) continue;
      const BlockTilt::Summary summary = block->set(tilt_ * scale_);
      mean_ += summary.mean * scale_;
      divergence += summary.divergence;
      work.spend(summary.steps);
    }
    check_interrupt();
    const double slope = std::max((mean_ - last_mean) / (tilt_ - last_tilt), kTiny);
    next =
        std::clamp(tilt_ + (limit - mean_) / slope, tilt_ / kLargestFactor, tilt_ * kLargestFactor);
    if ((limit - mean_) * (next - tilt_) < kLeastGain || step == kMostSteps || work.is_spent())
      return -divergence - tilt_ * (limit - mean_);
    last_tilt = tilt_;
    last_mean = mean_;
  }
}

PairDraws::PairDraws(const PairContrasts& contrasts) : contrasts_(contrasts) {
  for (const RankBlock& block : contrasts.blocks()) observations_ += block.population;
}

double PairDraws::steps(bool tilted) const {
  constexpr double kStepsToAllocate = 4, kStepsToTilt = 10, kStepsPerPair = 1, kStepsPerBlock = 20;
  const double pairs = static_cast<double>(contrasts_.pairs().size());
  const double wins = contrasts_.is_separate() ? contrasts_.samples() / 2.0 : 0;
  return observations_ * (kStepsToAllocate + (tilted ? kStepsToTilt : 0) + wins) +
         static_cast<double>(contrasts_.blocks().size()) * (kStepsPerBlock + kStepsPerPair * pairs);
}

double PairDraws::draw(const PairTilt* tilt, SamplePair pair) {
  double log_weight = 0;
  sums_.assign(contrasts_.pairs().size(), 0);
  for (std::size_t b = 0; b < contrasts_.blocks().size(); ++b) {
    const RankBlock& block = contrasts_.blocks()[b];
    const BlockTilt* const own = tilt != nullptr ? tilt->of(b) : nullptr;
    members_.assign(block.population, kOther);
    if (own != nullptr) log_weight += own->draw(stream_, members_.data());
    allocate(block, own != nullptr ? pair : SamplePair{-1, -1});
    if (contrasts_.is_separate()) {
      add_wins(block);
    } else {
      add_mean_scores(block);
    }
  }
  return log_weight;
}

// The observations that are not the pair's go to the other samples at random.
void PairDraws::allocate(const RankBlock& block, SamplePair pair) {
  urn_.resize(block.population + 1);
  labels_.resize(block.population);
  std::size_t filled = 0;
  for (int j = 0; j < contrasts_.samples(); ++j) {
    for (int i = 0; j != pair.high && j != pair.low && i < block.cells[j]; ++i, ++filled) {
      int& place = urn_[stream_.index(filled + 1)];
      urn_[filled] = place;
      place = j;
    }
  }
  const int* drawn = urn_.data();
  for (int i = 0; i < block.population; ++i) {
    labels_[i] = std::array{pair.high, pair.low, *drawn}[members_[i]];
    drawn += members_[i] == kOther ? 1 : 0;
  }
}

void PairDraws::add_wins(const RankBlock& block) {
  const std::size_t k = block.cells.size();
  below_.assign(k, 0);
  totals_.assign(k * k, 0);
  const int* label = labels_.data();
  for (const int size : block.ties) {
    for (int i = 0; i < size; ++i) {
      double* const wins = &totals_[k * label[i]];
      for (std::size_t j = 0; j < k; ++j) wins[j] += below_[j];
    }
    for (int i = 0; i < size; ++i) ++below_[*label++];
  }
  double* sum = sums_.data();
  for (const auto [high, low] : contrasts_.pairs())
    *sum++ += totals_[k * high + low] - totals_[k * low + high];
}

void PairDraws::add_mean_scores(const RankBlock& block) {
  totals_.assign(block.cells.size(), 0);
  const int* label = labels_.data();
  for (std::size_t g = 0; g < block.ties.size(); ++g) {
    for (int i = 0; i < block.ties[g]; ++i) totals_[*label++] += block.scores[g];
  }
  double* sum = sums_.data();
  for (const auto [high, low] : contrasts_.pairs()) {
    const double m = block.cells[high], n = block.cells[low];
    *sum++ += (totals_[high] * n - totals_[low] * m) / std::max(m + n, 1.0);
  }
}

}  // namespace exactcomp
