// The quickest walks: two slots of a block trade their scores if the statistic stays above a level,
// which is drawn once for a batch (Neal, 2003, Annals of Statistics 31, 705-767). It needs a sum of
// squares. Each pair of slots leaves the law as it is, so all the runs may try the same pair, in
// the lanes of one vector, and their estimates are still uncorrelated.
#include <array>
#include <utility>

#include "numeric/lanes.h"
#include "numeric/random_stream.h"
#include "rank/sample/walks.h"

namespace exactcomp {

namespace {

constexpr int kRuns = WalkLayout::kTradingRuns, kVectors = kRuns / kWidth;

// A number for each run.
struct alignas(sizeof(Lanes)) Abreast {
  Lanes vectors[kVectors];

  double operator[](int run) const { return vectors[run / kWidth][run % kWidth]; }
  void set(int run, double value) { vectors[run / kWidth][run % kWidth] = value; }
};

class Trades final : public Walks {
 public:
  Trades(const WalkLayout& layout, int walks, std::uint64_t seed)
      : layout_(layout),
        stream_(seed),
        scores_(layout.statistic.scores()),
        first_sum_(scores_ * layout.slots.size()),
        length_(first_sum_ + 1L * scores_ * layout.statistic.samples() + 1),
        held_(length_ * walks) {
    for (int j = 0; j < layout.statistic.samples(); ++j) {
      for (int s = 0; s < scores_; ++s) weights_.push_back(layout.statistic.form(s).diagonal(j));
    }
  }

  void start(int walk) override;
  void sweep(int walk, const Tempering& tilt, std::vector<double>& shares) override;
  double statistic(int walk, int run) const override {
    return held_[(walk + 1) * length_ - 1][run];
  }

  void copy(int from, int to, int run) override {
    for (std::size_t k = 0; k < length_; ++k)
      held_[to * length_ + k].set(run, held_[from * length_ + k][run]);
  }

  double acceptance() override { return std::exchange(taken_, 0) / std::exchange(tried_, 0); }

 private:
  EXACTCOMP_KERNEL void add_up(Abreast* own) const;
  EXACTCOMP_KERNEL void trade(Abreast* own, Abreast& room);
  template <int kCount>
  [[gnu::always_inline]] inline void trade_scores(Abreast* own, Abreast& room);

  const WalkLayout& layout_;
  RandomStream stream_;
  int scores_;
  std::size_t first_sum_, length_;
  std::vector<Abreast> held_;  // for each walk: its slots' scores, its samples' sums, its statistic
  std::vector<double> weights_;  // of the sums' squares
  double tried_ = 0, taken_ = 0;
};

void Trades::start(int walk) {
  Abreast* const own = &held_[walk * length_];
  for (int i = 0; i < static_cast<int>(layout_.slots.size()); ++i) {
    const int first = layout_.slots[i].first;
    for (int run = 0; run < kRuns; ++run) {
      const auto j = first + static_cast<int>(stream_.index(i - first + 1));
      for (int s = 0; s < scores_; ++s) {
        own[i * scores_ + s].set(run, own[j * scores_ + s][run]);
        own[j * scores_ + s].set(run, layout_.observations[i].scores[s]);
      }
    }
  }
  add_up(own);
}

EXACTCOMP_KERNEL void Trades::add_up(Abreast* own) const {
  Abreast* const sums = own + first_sum_;
  std::fill(sums, own + length_, Abreast{});
  for (const WalkLayout::Slot& slot : layout_.slots) {
    for (int s = 0; s < scores_; ++s, ++own) {
      for (int v = 0; v < kVectors; ++v)
        sums[slot.sample * scores_ + s].vectors[v] += own->vectors[v];
    }
  }
  for (std::size_t k = 0; k < weights_.size(); ++k) {
    for (int v = 0; v < kVectors; ++v)
      sums[weights_.size()].vectors[v] += weights_[k] * sums[k].vectors[v] * sums[k].vectors[v];
  }
}

// `room` is that of the statistic above its level.
template <int kCount>
void Trades::trade_scores(Abreast* own, Abreast& room) {
  const WalkLayout::Slot* const slots = layout_.slots.data();
  const std::size_t count = layout_.slots.size();
  const double* const weights = weights_.data();
  Abreast* const sums = own + first_sum_;
  RandomStream stream = stream_;
  Lanes taken{};
  for (int left = layout_.trades_per_batch; left > 0; --left) {
    const std::uint64_t bits = stream.bits();
    const std::size_t i = high_pick(bits, count);
    int j = slots[i].first + static_cast<int>(low_pick(bits, slots[i].others));
    j += static_cast<int>(j >= slots[i].cell_first) * slots[i].cell_size;
    const int to = slots[i].sample * kCount, from = slots[j].sample * kCount;
    Abreast *const leaving = own + i * kCount, *const coming = own + j * kCount;
#pragma GCC unroll 8
    for (int v = 0; v < kVectors; ++v) {
      Lanes after = room.vectors[v];
#pragma GCC unroll 2
      for (int s = 0; s < kCount; ++s) {
        const Lanes step = coming[s].vectors[v] - leaving[s].vectors[v];
        after += step * (weights[to + s] * (step + 2 * sums[to + s].vectors[v]) +
                         weights[from + s] * (step - 2 * sums[from + s].vectors[v]));
      }
      const auto takes = after >= 0;
#pragma GCC unroll 2
      for (int s = 0; s < kCount; ++s) {
        const Lanes out = leaving[s].vectors[v], in = coming[s].vectors[v];
        const Lanes held = takes ? in : out, step = held - out;
        leaving[s].vectors[v] = held;
        coming[s].vectors[v] = takes ? out : in;
        sums[to + s].vectors[v] += step;
        sums[from + s].vectors[v] -= step;
      }
      room.vectors[v] = takes ? after : room.vectors[v];
      if (v == 0) taken += takes ? Lanes{} + 1 : Lanes{};
    }
  }
  stream_ = stream;
  tried_ += layout_.trades_per_batch;
  taken_ += (taken[0] + taken[1]) / 2;  // two runs tell enough, and every platform has them
}

EXACTCOMP_KERNEL void Trades::trade(Abreast* own, Abreast& room) {
  scores_ == 1 ? trade_scores<1>(own, room) : trade_scores<2>(own, room);
}

void Trades::sweep(int walk, const Tempering& given, std::vector<double>& shares) {
  const Tempering tilt = given;  // a copy cannot alias the scores
  std::array<int, kRuns> inside{};
  Abreast *const own = &held_[walk * length_], &statistics = own[length_ - 1];
  const double batches =
      std::ceil(tilt.sweeps * layout_.trades_per_sweep / layout_.trades_per_batch);
  for (long batch = 0; batch < static_cast<long>(batches); ++batch) {
    Abreast levels, room;
    std::array<double, kRuns> logs;
    for (double& log : logs) log = std::log(stream_.uniform());
    for (int run = 0; run < kRuns; ++run) {
      const double energy = tilt.energy(tilt.gap(statistics[run]));
      const double root = tilt.radius - tilt.gap_with(energy - logs[run]);
      levels.set(run, root > 0 ? root * root : -1);
      room.set(run, statistics[run] - levels[run]);
    }
    trade(own, room);
    for (int run = 0; run < kRuns; ++run) {
      statistics.set(run, levels[run] + room[run]);
      inside[run] += statistics[run] >= tilt.radius * tilt.radius;
    }
  }
  for (int run = 0; run < kRuns; ++run) shares[run] += inside[run] / batches;
  add_up(own);  // afresh, lest rounding error pile up past the tolerance for equal values
}

}  // namespace

std::unique_ptr<Walks> trading_walks(const WalkLayout& layout, int walks, std::uint64_t seed) {
  return std::make_unique<Trades>(layout, walks, seed);
}

}  // namespace exactcomp
