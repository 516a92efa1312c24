// Independent tasks on several threads, while the caller's own thread attends to the host.
#ifndef EXACTCOMP_NUMERIC_PARALLEL_H
#define EXACTCOMP_NUMERIC_PARALLEL_H

#include <cstddef>
#include <functional>

namespace exactcomp {

struct Threads {
  int count = 1;
  std::function<void(double)> report;  // is told the share done, now and then, on the caller's
};

// Calls work(0), ..., work(tasks - 1), each once, taken in that order. `work` must not call the
// host, unless there is one thread, which is then the caller's. An interrupt, or the first
// exception from a task, stops the others and is thrown here.
void run_tasks(std::size_t tasks, const Threads& threads,
               const std::function<void(std::size_t)>& work);

}  // namespace exactcomp

#endif
