// The vector type of GCC and Clang, for inner loops.
#ifndef EXACTCOMP_NUMERIC_LANES_H
#define EXACTCOMP_NUMERIC_LANES_H

#include <complex>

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

struct alignas(sizeof(Lanes)) ComplexLanes {
  Lanes re, im;

  std::complex<double> operator[](int lane) const { return {re[lane], im[lane]}; }
  void set(int lane, const std::complex<double>& value) {
    re[lane] = value.real();
    im[lane] = value.imag();
  }
};

// Inlined, so that it takes the registers of the loop that calls it.
[[gnu::always_inline]] inline ComplexLanes operator*(const ComplexLanes& a, const ComplexLanes& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

}  // namespace exactcomp

#endif
