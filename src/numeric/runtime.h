// What the core needs from its host, which bindings_runtime.cpp supplies from R.
#ifndef EXACTCOMP_NUMERIC_RUNTIME_H
#define EXACTCOMP_NUMERIC_RUNTIME_H

#include <atomic>
#include <cstddef>

namespace exactcomp {

// Throws if the user has interrupted.
void check_host_interrupt();

struct Cancelled {};

// A worker thread points this at a flag before it runs the core, which then never calls the host.
inline thread_local const std::atomic<bool>* cancel_flag = nullptr;

// Throws, so that destructors free all memory.
inline void check_interrupt() {
  if (cancel_flag == nullptr) return check_host_interrupt();
  if (cancel_flag->load(std::memory_order_relaxed)) throw Cancelled{};
}

// Checks for an interrupt after every few milliseconds' worth of elementary steps.
class InterruptPoll {
 public:
  void advance(double steps = 1) {
    steps_ += steps;
    if (steps_ < kStepsBetweenChecks) return;
    steps_ = 0;
    check_interrupt();
  }

 private:
  static constexpr double kStepsBetweenChecks = 2e6;
  double steps_ = 0;
};

// Draws from the host's generator: uniform on 0, ..., count - 1.
std::size_t random_index(std::size_t count);

// The number of white balls among `drawn` from an urn.
int random_hypergeometric(int white, int black, int drawn);

// The number of heads in so many tosses of a fair coin.
int random_heads(int tosses);

// The rank core is handed its draws, so that a thread can give it others than the host's.
struct Generator {
  std::size_t (*index)(std::size_t count);
  int (*hypergeometric)(int white, int black, int drawn);
};

}  // namespace exactcomp

#endif
