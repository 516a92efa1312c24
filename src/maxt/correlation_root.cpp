#include "maxt/correlation_root.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"

namespace exactcomp::maxt {
namespace {

// A variable with less variance than this left is a combination of the earlier ones.
constexpr double kNoVariance = 1e-11;

// The most by which rounding may keep a matrix from being semidefinite.
constexpr double kLargestMisfit = 1e-7;

// The pivot is the first variable with this share of the largest variance left. Taking the largest
// would let rounding decide between ties, and so change the draws; no design gives this ratio.
constexpr double kPivotShare = 0.0937;

}  // namespace

CorrelationRoot correlation_root(const Dense& correlation) {
  const int size = correlation.rows();
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  Dense factor(size, size);  // its columns keep the variables' own order
  std::vector<double> left(size, 1);
  InterruptPoll poll;
  int rank = 0;
  const auto remainder = [&](int i, int j) {
    poll.advance(rank);
    return correlation(i, j) - dot(factor.column(i), factor.column(j), rank);
  };
  for (; rank < size; ++rank) {
    const auto next = order.begin() + rank;
    const double largest =
        left[*std::max_element(next, order.end(), [&](int i, int j) { return left[i] < left[j]; })];
    if (largest < kNoVariance) break;
    std::iter_swap(next, std::find_if(next, order.end(),
                                      [&](int i) { return left[i] >= kPivotShare * largest; }));
    const double root = std::sqrt(left[*next]);
    for (auto i = next + 1; i != order.end(); ++i) {
      factor(rank, *i) = remainder(*i, *next) / root;
      left[*i] -= factor(rank, *i) * factor(rank, *i);
    }
    factor(rank, *next) = root;
  }
  CorrelationRoot result{order, Dense(rank, size), true};
  for (int j = 0; j < size; ++j) {
    std::copy_n(factor.column(order[j]), rank, result.factor.column(j));
    for (int i = rank; i <= j && result.semidefinite; ++i) {
      result.semidefinite = std::abs(remainder(order[i], order[j])) < kLargestMisfit;
    }
  }
  return result;
}

}  // namespace exactcomp::maxt
