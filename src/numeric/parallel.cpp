#include "numeric/parallel.h"

#include <algorithm>
#include <chrono>
#include <future>
#include <vector>

#include "numeric/runtime.h"

namespace exactcomp {

void run_tasks(std::size_t tasks, const Threads& threads,
               const std::function<void(std::size_t)>& work) {
  constexpr std::chrono::milliseconds kBetweenChecks{50};
  if (threads.count == 1 || tasks == 1) {
    auto checked = std::chrono::steady_clock::now();
    for (std::size_t task = 0; task < tasks; ++task) {
      work(task);
      if (std::chrono::steady_clock::now() < checked + kBetweenChecks) continue;
      checked = std::chrono::steady_clock::now();
      check_interrupt();
      if (threads.report) threads.report(static_cast<double>(task) / static_cast<double>(tasks));
    }
    return;
  }
  std::atomic<bool> cancelled{false};
  std::atomic<std::size_t> next{0}, done{0};
  const auto take_tasks = [&] {
    cancel_flag = &cancelled;
    try {
      for (std::size_t task = next++; task < tasks && !cancelled; task = next++, ++done) work(task);
    } catch (const Cancelled&) {
      return;  // whoever set the flag has the cause
    } catch (...) {
      cancelled = true;
      throw;
    }
  };
  // A future waits for its thread as it is destroyed, so none outlives this call.
  std::vector<std::future<void>> workers;
  try {
    for (std::size_t i = 0; i < std::min<std::size_t>(threads.count, tasks); ++i)
      workers.push_back(std::async(std::launch::async, take_tasks));
    for (std::future<void>& worker : workers) {
      while (worker.wait_for(kBetweenChecks) == std::future_status::timeout) {
        check_interrupt();
        if (threads.report) threads.report(static_cast<double>(done) / static_cast<double>(tasks));
      }
      worker.get();
    }
  } catch (...) {
    cancelled = true;
    throw;
  }
}

}  // namespace exactcomp
