// A design allocated one tie group at a time. All that the future needs of the past is a state: for
// each sample, how many it has of the current block and the sums of its scores, in whole units.
// These are packed into one integer, the sample's state, so that allocation is adding.
#ifndef EXACTCOMP_RANK_SEVERAL_ALLOCATION_H
#define EXACTCOMP_RANK_SEVERAL_ALLOCATION_H

#include <array>
#include <cstdint>
#include <vector>

#include "numeric/log_factorials.h"
#include "numeric/random_stream.h"
#include "rank/model/statistic.h"

namespace exactcomp {

using SampleState = std::uint64_t;

// Ascending scores leave the fewest distinct sums; outer scores first decide the soonest.
enum class GroupOrder { kAscending, kOuterFirst };

// One tie group is allocated. The last of a block has no choice, and goes with the one before it.
struct Round {
  int block = 0;              // in the order of allocation
  int group = 0;              // its place in the block's order
  int size = 0;               // of the group
  int left = 0;               // observations of the block, before the round
  bool closes = false;        // whether it ends the block
  SampleState increment = 0;  // what each observation of the group adds to a sample state
  SampleState filler = 0;     // what each slot that was open adds besides, in a round that closes
  SampleState total = 0;      // of all sample states afterwards, modulo 2^64
};

class Allocation {
 public:
  Allocation(const Statistic& statistic, GroupOrder order);

  // False if a sample state has no room for the sums, to within the statistic's tolerance.
  bool fits() const { return fits_; }

  // Whether the last sample state may overflow, so that the others have more room. It need never be
  // read, since it is what they leave.
  bool wraps() const { return wraps_; }

  const Statistic& statistic() const { return statistic_; }
  const std::vector<Block>& blocks() const { return blocks_; }
  const std::vector<Round>& rounds() const { return rounds_; }
  int state_bits() const { return state_bits_; }
  int held(SampleState own) const { return static_cast<int>(own >> count_shift_); }

  // What closing a block takes off a sample state, so that its count starts again.
  SampleState count_of(int size) const { return static_cast<SampleState>(size) << count_shift_; }

  // A sum of standardised scores is its units times a span, plus an origin for each observation.
  std::int64_t units(SampleState own, int score = 0) const {
    return static_cast<std::int64_t>((own >> shifts_[score]) & masks_[score]);
  }
  double above_origins(SampleState own, int score) const {
    return spans_[score] * static_cast<double>(units(own, score));
  }
  double origin(int block, int score) const { return origins_[block][score]; }

  // Whether the first score is held unrounded; and the greatest divisor of a block's units of it.
  bool is_on_lattice() const { return spans_[0] == statistic_.design().span(0); }
  std::int64_t common_units(const Block& block) const;

  // Sorts the sample states of samples that can change places.
  void sort(SampleState* state) const {
    for (int j = 1; j < statistic_.samples(); ++j) {
      const SampleState own = state[j];
      int i = j;
      for (; statistic_.repeats(i) && state[i - 1] > own; --i) state[i] = state[i - 1];
      state[i] = own;
    }
  }

 private:
  void choose_units();
  void order_blocks();
  void list_rounds();
  SampleState increment(const Group& group, int block) const;

  const Statistic& statistic_;
  std::vector<Block> blocks_;
  std::vector<std::array<double, kMostScores>> origins_;

  std::vector<Round> rounds_;
  std::array<double, kMostScores> spans_ = {};
  std::array<SampleState, kMostScores> masks_ = {};
  std::array<int, kMostScores> shifts_ = {};
  int count_shift_ = 0, state_bits_ = 0;
  bool fits_ = true, wraps_ = false;
};

// The ways to allocate one round from one state. Of those that differ only by an exchange of equal
// sample states, one stands for all.
class Moves {
 public:
  explicit Moves(const Allocation& allocation);

  // Calls visit(sample states, weight * chance) for each. The sample states that it gets are not
  // sorted.
  template <typename Visit>
  void each(const Round& round, const SampleState* state, double weight, Visit&& visit) {
    prepare(round, state);
    if (round.size > 1) {
      const double log_all = log_factorials_.choose(round.left, round.size);
      return spread(round, -log_all, [&](double log_share) {
        constexpr double kUnderflow = -700;  // a huge weight may still lift such a chance
        visit(next_.data(), log_share > kUnderflow ? weight * std::exp(log_share)
                                                   : std::exp(std::log(weight) + log_share));
      });
    }
    const double share = weight / round.left;
    for (const Slots* slots = open_.data(); slots < open_.data() + open_count_;) {
      next_[slots->sample] += round.increment;
      visit(next_.data(), share * (slots->free * (slots->equal_after + 1)));
      next_[slots->sample] -= round.increment;
      slots += slots->equal_after + 1;
    }
  }

  // Makes one of the moves at random, and returns an unbiased estimate of how many there are
  // (Knuth, 1975, Mathematics of Computation 29, 122-136).
  double any(const Round& round, SampleState* state, RandomStream& stream);

 private:
  // A sample with free slots. It takes no more than an equal sample state before it does.
  struct Slots {
    int sample = 0, free = 0;
    int equal_before = 0, equal_after = 0;  // neighbours with equal sample states
    int free_beyond = 0;                    // in the samples after those
    int taken = 0, most_taken = 0;
    int remaining = 0;      // that the samples before it left
    int same_take = 0;      // how many equal sample states in a row, up to this one, took as many
    double log_chance = 0;  // of the takes up to this one
  };

  void prepare(const Round& round, const SampleState* state);

  int fewest(const Slots& slots, int remaining) const {
    return (std::max(remaining - slots.free_beyond, 0) + slots.equal_after) /
           (slots.equal_after + 1);
  }
  int most(int i, int remaining) const {
    return std::min(remaining, open_[i].equal_before > 0 ? open_[i - 1].taken : open_[i].free);
  }

  // Runs through the takes like an odometer: thousands of samples would be too deep for a
  // thread's stack. Each sample is entered with one less than its fewest.
  template <typename Leaf>
  void spread(const Round& round, double log_share, const Leaf& leaf) {
    const auto enter = [&](int i, int remaining) {
      Slots& slots = open_[i];
      slots.remaining = remaining;
      slots.taken = fewest(slots, remaining) - 1;
      slots.most_taken = most(i, remaining);
      next_[slots.sample] += slots.taken * round.increment;
    };
    enter(0, round.size);
    for (int i = 0; i >= 0;) {
      Slots& slots = open_[i];
      if (slots.taken >= slots.most_taken) {
        next_[slots.sample] -= slots.taken * round.increment;
        --i;
        continue;
      }
      next_[slots.sample] += round.increment;
      slots.log_chance = (i > 0 ? open_[i - 1].log_chance : log_share) +
                         log_factorials_.choose(slots.free, ++slots.taken);
      slots.same_take = 1;
      if (slots.equal_before > 0) {
        if (slots.taken == open_[i - 1].taken) slots.same_take += open_[i - 1].same_take;
        slots.log_chance += std::log((slots.equal_before + 1.0) / slots.same_take);
      }
      if (i + 1 < open_count_) {
        enter(++i, slots.remaining - slots.taken);
      } else {
        leaf(slots.log_chance);
      }
    }
  }

  const Allocation& allocation_;
  LogFactorials log_factorials_;
  std::vector<SampleState> next_;
  std::vector<Slots> open_;
  int open_count_ = 0;
};

}  // namespace exactcomp

#endif
