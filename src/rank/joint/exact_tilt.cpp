// A state is how many of the pair's two samples lie above a tie group, and a move is how many of
// each are in the next. The states are numbered so that every move leads to a later one.
#include <algorithm>
#include <cmath>

#include "numeric/binomial.h"
#include "rank/joint/tilt.h"

namespace exactcomp {

namespace {

class ExactTilt : public BlockTilt {
 public:
  explicit ExactTilt(const RankBlock& block) : block_(block) {}

  bool list_moves(const PairContrasts& contrasts, SamplePair pair, double most) {
    const int m = block_.cells[pair.high], n = block_.cells[pair.low];
    if ((m + 1.0) * (n + 1.0) > most) return false;
    std::vector<PairCount> states{{m, n}};
    std::vector<int> numbers(static_cast<std::size_t>(m + 1) * (n + 1));
    int left = block_.population;
    for (std::size_t g = 0; g < block_.ties.size(); ++g) {
      const int size = block_.ties[g], first_new = static_cast<int>(states.size());
      left -= size;
      for (auto from = static_cast<int>(starts_.size()); from < first_new; ++from) {
        starts_.push_back(static_cast<int>(moves_.size()));
        const auto [high, low] = states[from];
        for (int x = std::max(high - left, 0); x <= std::min(high, size); ++x) {
          for (int y = std::max(high - x + low - left, 0); y <= std::min(low, size - x); ++y) {
            const PairCount above{high - x, low - y};
            int& to = numbers[static_cast<std::size_t>(above.high) * (n + 1) + above.low];
            if (to < first_new) {
              to = static_cast<int>(states.size());
              states.push_back(above);
            }
            moves_.push_back({{x, y},
                              to,
                              contrasts.gain(block_, pair, g, {x, y}, above),
                              log_choose(size, x) + log_choose(size - x, y)});
          }
        }
        if (static_cast<double>(moves_.size()) > most) return false;
      }
    }
    starts_.push_back(static_cast<int>(moves_.size()));
    for (Move& move : moves_) {
      if (move.to + 1 == static_cast<int>(starts_.size())) continue;
      move.first_next = starts_[move.to];
      move.count_next = starts_[move.to + 1] - move.first_next;
    }
    log_splits_ = log_choose(block_.population, m) + log_choose(block_.population - m, n);
    return true;
  }

  Summary set(double tilt) override {
    constexpr double kStepsPerMove = 25;
    std::vector<double> logs(starts_.size()), means(starts_.size());  // of what is still to come
    for (std::size_t state = starts_.size() - 1; state-- > 0;) {
      const auto first = moves_.begin() + starts_[state],
                 last = moves_.begin() + starts_[state + 1];
      double peak = -kInfinity, total = 0;
      for (auto move = first; move != last; ++move) {
        move->share = move->log_ways + tilt * move->gain + logs[move->to];
        peak = std::max(peak, move->share);
      }
      for (auto move = first; move != last; ++move) {
        const double weight = std::exp(move->share - peak);
        means[state] += weight * (move->gain + means[move->to]);
        move->share = total += weight;
      }
      for (auto move = first; move != last; ++move) move->share /= total;
      means[state] /= total;
      logs[state] = peak + std::log(total);
    }
    tilt_ = tilt;
    cumulant_ = logs[0] - log_splits_;
    return {means[0], tilt * means[0] - cumulant_,
            kStepsPerMove * static_cast<double>(moves_.size())};
  }

  double draw(RandomStream& stream, Member* members) const override {
    double sum = 0;
    int first = 0, count = starts_[1];
    for (const int size : block_.ties) {
      const double share = stream.uniform();
      // The search has no branch on the share, which could not be foreseen.
      const Move* move = &moves_[first];
      for (; count > kFewMoves; count -= count / 2)
        move += count / 2 * static_cast<std::ptrdiff_t>(move[count / 2 - 1].share < share);
      int passed = 0;
      for (int i = 0; i < count - 1; ++i) passed += move[i].share < share ? 1 : 0;
      move += passed;
      const auto [high, low] = move->in;
      for (int i = 0; i < size; ++i)
        *members++ = static_cast<Member>((i >= high ? 1 : 0) + (i >= high + low ? 1 : 0));
      sum += move->gain;
      first = move->first_next;
      count = move->count_next;
    }
    return cumulant_ - tilt_ * sum;
  }

 private:
  static constexpr int kFewMoves = 3;  // an untied observation has no more

  struct Move {
    PairCount in;
    int to;
    double gain, log_ways;
    double share = 0;                    // the chance of this move or an earlier one from its state
    int first_next = 0, count_next = 0;  // of the moves that can follow
  };

  const RankBlock& block_;
  std::vector<Move> moves_;
  std::vector<int> starts_;  // of each state's moves; the last state has none
  double log_splits_ = 0, tilt_ = 0, cumulant_ = 0;
};

}  // namespace

std::unique_ptr<BlockTilt> exact_tilt(const PairContrasts& contrasts, const RankBlock& block,
                                      SamplePair pair, double moves) {
  auto tilt = std::make_unique<ExactTilt>(block);
  return tilt->list_moves(contrasts, pair, moves) ? std::move(tilt) : nullptr;
}

}  // namespace exactcomp
