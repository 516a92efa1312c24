#include "rank/several/state_table.h"

#include <algorithm>

namespace exactcomp {

Records::Records(const Allocation& allocation)
    : bits_(allocation.state_bits()),
      stored_(allocation.statistic().samples() - 1),
      per_word_(64 / bits_),
      words_(1 + (stored_ + per_word_ - 1) / per_word_) {}

StateTable::StateTable(const Records& records, double states, double most_bytes, SampleState salt)
    : records_(records),
      words_(records.words()),
      most_slots_(std::min(most_bytes / records.bytes(), 0x1p32 - 1)),
      salt_(RandomStream(salt).bits()),
      queue_(kQueue * words_) {
  allocate(std::min(kRoomy * states, most_slots_));
}

void StateTable::allocate(double slots) {
  capacity_ = static_cast<std::size_t>(std::max<double>(slots, kQueue));
  most_states_ = static_cast<std::size_t>(static_cast<double>(capacity_) / kCrowded);
  states_ = 0;
  slots_.assign(capacity_ * words_, 0);
}

// The old slots and the new must fit side by side.
bool StateTable::grow() {
  const double now = static_cast<double>(capacity_), slots = std::min(2 * now, most_slots_ - now);
  overflowed_ = slots < kCrowded * now;
  if (overflowed_) return false;
  std::vector<SampleState> old;
  old.swap(slots_);
  allocate(slots);
  for (const SampleState* slot = old.data(); slot < old.data() + old.size(); slot += words_) {
    if (*slot != 0) insert(slot, hash(slot));
  }
  return true;
}

}  // namespace exactcomp
