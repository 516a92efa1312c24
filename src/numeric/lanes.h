// The vector type of GCC and Clang, for inner loops.
#ifndef EXACTCOMP_NUMERIC_LANES_H
#define EXACTCOMP_NUMERIC_LANES_H

// Where the loader can choose, each loop has a second copy for wider registers. That fuses no
// operations, so both give the same digits. ThreadSanitizer is not yet running when it chooses.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define EXACTCOMP_KERNEL __attribute__((target_clones("avx2", "default")))
#define EXACTCOMP_WIDTH 4
#else
#define EXACTCOMP_KERNEL
#define EXACTCOMP_WIDTH 2
#endif

namespace exactcomp {

inline constexpr int kWidth = EXACTCOMP_WIDTH;

using Lanes [[gnu::vector_size(kWidth * sizeof(double))]] = double;

inline double sum_of(const Lanes& lanes) {
  double sum = lanes[0];
  for (int lane = 1; lane < kWidth; ++lane) sum += lanes[lane];
  return sum;
}

}  // namespace exactcomp

#endif
