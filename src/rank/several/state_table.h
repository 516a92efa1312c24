// The states of an allocation with their weights, merged as they arrive.
#ifndef EXACTCOMP_RANK_SEVERAL_STATE_TABLE_H
#define EXACTCOMP_RANK_SEVERAL_STATE_TABLE_H

#include <array>
#include <cstring>
#include <vector>

#include "rank/several/allocation.h"

namespace exactcomp {

// A record is a weight, then all sample states but the last, as many to a word as fit. The last
// sample state is what the others leave of their total.
class Records {
 public:
  explicit Records(const Allocation& allocation);

  int words() const { return words_; }
  double bytes() const { return 8.0 * words_; }

  static double weight(const SampleState* record) {
    double value = 0;
    std::memcpy(&value, record, sizeof value);
    return value;
  }
  static void set_weight(SampleState* record, double value) {
    std::memcpy(record, &value, sizeof value);
  }

  void pack(const SampleState* state, SampleState* record) const {
    for (int word = 1, j = 0; word < words_; ++word) {
      SampleState packed = 0;
      for (int i = 0; i < per_word_ && j < stored_; ++i) packed |= state[j++] << (i * bits_);
      record[word] = packed;
    }
  }

  void unpack(const SampleState* record, SampleState total, SampleState* state) const {
    for (int word = 1, j = 0; word < words_; ++word) {
      for (int i = 0; i < per_word_ && j < stored_; ++i) {
        total -= state[j++] = (record[word] >> (i * bits_)) & ((SampleState{1} << bits_) - 1);
      }
    }
    state[stored_] = total;
  }

 private:
  int bits_, stored_, per_word_, words_;
};

// Open addressing. A weight of 0 marks a free slot.
class StateTable {
 public:
  // Slots for each state: when a table is made, and the least before it grows.
  static constexpr double kRoomy = 1.8, kCrowded = 1.25;

  // Tables that are filled from one another must differ in `salt`, or states arrive in clusters.
  StateTable(const Records& records, double states, double most_bytes, SampleState salt);

  // Whether states were lost for want of memory.
  bool overflowed() const { return overflowed_; }
  double states() const { return static_cast<double>(states_); }

  // A state waits in a queue while its slot is fetched from memory.
  void add(const SampleState* state, double weight) {
    const std::size_t place = queued_++ % kQueue;
    SampleState* const record = &queue_[place * words_];
    if (queued_ > kQueue) insert(record, hashes_[place]);
    records_.pack(state, record);
    Records::set_weight(record, weight);
    hashes_[place] = hash(record);
#ifdef __GNUC__
    __builtin_prefetch(&slots_[home(hashes_[place]) * words_]);
#endif
  }

  // Ends the table, and gives the records for which keep(record) is true, side by side.
  template <typename Keep>
  std::vector<SampleState> take(Keep&& keep) {
    for (std::size_t i = 0; i < std::min(queued_, kQueue); ++i)
      insert(&queue_[i * words_], hashes_[i]);
    SampleState* kept = slots_.data();
    for (const SampleState* slot = kept; slot < slots_.data() + slots_.size(); slot += words_) {
      if (*slot == 0 || !keep(slot)) continue;
      for (std::size_t word = 0; word < words_; ++word) *kept++ = slot[word];
    }
    return {slots_.data(), kept};
  }

 private:
  static constexpr std::size_t kQueue = 16;

  std::uint32_t hash(const SampleState* record) const {
    SampleState mixed = salt_;
    for (std::size_t word = 1; word < words_; ++word) {
      mixed = (mixed ^ record[word]) * 0xbf58476d1ce4e5b9;
      mixed = (mixed ^ (mixed >> 32)) * 0x94d049bb133111eb;
    }
    return static_cast<std::uint32_t>(mixed >> 32);
  }

  std::size_t home(std::uint32_t hash) const { return (SampleState{hash} * capacity_) >> 32; }

  void insert(const SampleState* record, std::uint32_t hash) {
    if (states_ >= most_states_ && !grow()) return;
    for (std::size_t at = home(hash);; at = at + 1 == capacity_ ? 0 : at + 1) {
      SampleState* const slot = &slots_[at * words_];
      if (*slot == 0) {
        for (std::size_t word = 0; word < words_; ++word) slot[word] = record[word];
        ++states_;
        return;
      }
      std::size_t word = 1;
      while (word < words_ && slot[word] == record[word]) ++word;
      if (word < words_) continue;
      return Records::set_weight(slot, Records::weight(slot) + Records::weight(record));
    }
  }

  void allocate(double slots);
  bool grow();

  const Records& records_;
  std::size_t words_, capacity_ = 0, states_ = 0, most_states_ = 0, queued_ = 0;
  double most_slots_;
  SampleState salt_;
  bool overflowed_ = false;
  std::vector<SampleState> slots_, queue_;
  std::array<std::uint32_t, kQueue> hashes_ = {};
};

}  // namespace exactcomp

#endif
