#include "numeric/vector_kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "numeric/lanes.h"

namespace exactcomp {

namespace {

struct [[gnu::packed, gnu::may_alias]] Unaligned {
  Lanes all;
};

Unaligned& at(double* first) { return *reinterpret_cast<Unaligned*>(first); }
const Unaligned& at(const double* first) { return *reinterpret_cast<const Unaligned*>(first); }

}  // namespace

ComplexVector phasors(const std::vector<double>& positions, double frequency) {
  ComplexVector result(positions.size());
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const double angle = frequency * positions[i];
    result.re[i] = std::cos(angle);
    result.im[i] = std::sin(angle);
  }
  return result;
}

EXACTCOMP_KERNEL void add_scaled(double* target, const double* source, double factor,
                                 std::size_t size) {
  std::size_t i = 0;
  for (; i + kWidth <= size; i += kWidth) at(target + i).all += factor * at(source + i).all;
  for (; i < size; ++i) target[i] += factor * source[i];
}

// A stretch of the target stays in registers while all the shifts that reach it are added.
EXACTCOMP_KERNEL void add_shifted(double* target, int end, const double* source, int size,
                                  const std::vector<Shift>& shifts) {
  constexpr int kStretch = 4 * kWidth;
  static_assert(kStretch <= kOverhang);
  auto first = shifts.begin();
  for (int start = 0;; start += kStretch) {
    while (first != shifts.end() && first->by + size <= start) ++first;
    if (first == shifts.end() || (start = std::max(start, first->by)) >= end) return;
    std::array<Lanes, 4> sums{};
    for (auto own = first; own != shifts.end() && own->by < start + kStretch; ++own) {
      const double* const from = source + (start - own->by);
#pragma GCC unroll 4
      for (std::size_t k = 0; k < sums.size(); ++k)
        sums[k] += own->factor * at(from + k * kWidth).all;
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < sums.size(); ++k) at(target + start + k * kWidth).all += sums[k];
  }
}

EXACTCOMP_KERNEL void multiply(const ComplexVector& a, const ComplexVector& b,
                               ComplexVector& product) {
  const double *const a_re = a.re.data(), *const a_im = a.im.data();
  const double *const b_re = b.re.data(), *const b_im = b.im.data();
  double *const out_re = product.re.data(), *const out_im = product.im.data();
  const std::size_t size = a.size();
  std::size_t i = 0;
  for (; i + kWidth <= size; i += kWidth) {
    const Lanes re = at(a_re + i).all * at(b_re + i).all - at(a_im + i).all * at(b_im + i).all;
    at(out_im + i).all = at(a_re + i).all * at(b_im + i).all + at(a_im + i).all * at(b_re + i).all;
    at(out_re + i).all = re;
  }
  for (; i < size; ++i) {
    const double re = a_re[i] * b_re[i] - a_im[i] * b_im[i];
    out_im[i] = a_re[i] * b_im[i] + a_im[i] * b_re[i];
    out_re[i] = re;
  }
}

EXACTCOMP_KERNEL double dot(const double* a, const double* b, std::size_t size) {
  Lanes sums{};
  std::size_t i = 0;
  for (; i + kWidth <= size; i += kWidth) sums += at(a + i).all * at(b + i).all;
  double sum = sum_of(sums);
  for (; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

EXACTCOMP_KERNEL Complex dot(const ComplexVector& a, const ComplexVector& b) {
  const double *const a_re = a.re.data(), *const a_im = a.im.data();
  const double *const b_re = b.re.data(), *const b_im = b.im.data();
  const std::size_t size = a.size();
  Lanes rr{}, ii{}, ri{}, ir{};
  std::size_t i = 0;
  for (; i + kWidth <= size; i += kWidth) {
    rr += at(a_re + i).all * at(b_re + i).all;
    ii += at(a_im + i).all * at(b_im + i).all;
    ri += at(a_re + i).all * at(b_im + i).all;
    ir += at(a_im + i).all * at(b_re + i).all;
  }
  Complex sum{sum_of(rr - ii), sum_of(ri + ir)};
  for (; i < a.size(); ++i) sum += times({a.re[i], a.im[i]}, {b.re[i], b.im[i]});
  return sum;
}

EXACTCOMP_KERNEL double advance_cosines(const std::vector<double>& twice_cosine,
                                        const std::vector<double>& current,
                                        std::vector<double>& previous) {
  const double *const factor = twice_cosine.data(), *const now = current.data();
  double* const next = previous.data();
  const std::size_t size = current.size();
  Lanes sums{};
  std::size_t i = 0;
  for (; i + kWidth <= size; i += kWidth)
    sums += at(next + i).all = at(factor + i).all * at(now + i).all - at(next + i).all;
  double sum = sum_of(sums);
  for (; i < size; ++i) sum += next[i] = factor[i] * now[i] - next[i];
  return sum;
}

// Each product waits for the one before, so the odd and the even factors are taken side by side.
EXACTCOMP_KERNEL void lane_products(const double* q, const double* re, const double* im,
                                    std::size_t size, int power, const Complex* turns,
                                    Complex* products) {
  for (int done = 0; done < kLanes; done += kWidth, turns += kWidth, products += kWidth) {
    ComplexLanes turn{}, product{};
    for (int lane = 0; lane < kWidth; ++lane) {
      turn.set(lane, turns[lane]);
      product.set(lane, products[lane]);
    }
    ComplexLanes even{Lanes{} + 1, {}}, odd = even;
    for (std::size_t i = 0; i < size; ++i) {
      const ComplexLanes factor{q[i] * turn.re + re[i], q[i] * turn.im + im[i]};
      even = std::exchange(odd, even * factor);
    }
    ComplexLanes base = even * odd;
    for (int left = power; left > 0; left /= 2, base = base * base) {
      if (left % 2 == 1) product = product * base;
    }
    for (int lane = 0; lane < kWidth; ++lane) products[lane] = product[lane];
  }
}

}  // namespace exactcomp
