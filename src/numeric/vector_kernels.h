// The inner loops, vectorised on every platform without compiler flags.
#ifndef EXACTCOMP_NUMERIC_VECTOR_KERNELS_H
#define EXACTCOMP_NUMERIC_VECTOR_KERNELS_H

#include <complex>
#include <cstddef>
#include <vector>

namespace exactcomp {

using Complex = std::complex<double>;

// std::complex checks every product for NaN.
inline Complex times(const Complex& a, const Complex& b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// Complex numbers, with the real and the imaginary parts in separate arrays.
struct ComplexVector {
  std::vector<double> re;
  std::vector<double> im;

  explicit ComplexVector(std::size_t size = 0) : re(size), im(size) {}
  std::size_t size() const { return re.size(); }
};

// exp(i * frequency * position) for each position.
ComplexVector phasors(const std::vector<double>& positions, double frequency);

// target += factor * source
void add_scaled(double* target, const double* source, double factor, std::size_t size);

struct Shift {
  int by;
  double factor;
};

// add_shifted() reads and writes up to so many places past the ends.
inline constexpr int kOverhang = 16;

// target[i + by] += factor * source[i] for each of the ascending `shifts`, where i < size and
// i + by < end. The source must have zeros in its overhang.
void add_shifted(double* target, int end, const double* source, int size,
                 const std::vector<Shift>& shifts);

// product = a * b, term by term. `product` may be a or b.
void multiply(const ComplexVector& a, const ComplexVector& b, ComplexVector& product);

double dot(const double* a, const double* b, std::size_t size);

// The sum of a * b.
Complex dot(const ComplexVector& a, const ComplexVector& b);

// Takes cos(j x) in `current` and cos((j - 1) x) in `previous`, writes cos((j + 1) x) over
// `previous`, and returns the sum of those.
double advance_cosines(const std::vector<double>& twice_cosine, const std::vector<double>& current,
                       std::vector<double>& previous);

inline constexpr int kLanes = 4;

// For each of kLanes turns, multiplies its product by (q[i] * turn + re[i] + i im[i])^power for all
// i < size.
void lane_products(const double* q, const double* re, const double* im, std::size_t size, int power,
                   const Complex* turns, Complex* products);

}  // namespace exactcomp

#endif
