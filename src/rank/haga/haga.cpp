#include "rank/haga/haga.h"

#include <algorithm>
#include <cmath>

#include "numeric/runtime.h"

namespace exactcomp {

int Exceedances::statistic(HagaStatistic kind) const {
  const int a = std::max(top, 0), b = std::max(bottom, 0);
  if (kind == HagaStatistic::kH) return top + bottom;
  if (kind == HagaStatistic::kSum) return a + b;
  return std::min(a, b) - std::min(a - top, b - bottom);
}

namespace {

// The signed length of the run from one end: positive for x. label(g) is asked once for each group,
// from the end inwards, and says 1 for all x, -1 for all y, and 0 for a mixed group.
template <typename Label>
int run_length(const int* size, std::ptrdiff_t first, std::ptrdiff_t last, Label&& label) {
  const std::ptrdiff_t step = first <= last ? 1 : -1;
  const int sign = label(first);
  int length = size[first];
  for (std::ptrdiff_t g = first; sign != 0 && g != last && label(g + step) == sign; g += step) {
    length += size[g + step];
  }
  return sign * length;
}

int label_of(int size, int in_x) { return (in_x == size) - (in_x == 0); }

}  // namespace

Exceedances exceedances(const int* size, const int* in_x, std::size_t groups) {
  const auto label = [&](std::ptrdiff_t g) { return label_of(size[g], in_x[g]); };
  const std::ptrdiff_t last = static_cast<std::ptrdiff_t>(groups) - 1;
  return {run_length(size, last, 0, label), -run_length(size, 0, last, label)};
}

// Only the groups that the runs reach are drawn, from an urn with what is left.
Exceedances random_exceedances(const std::vector<int>& size, int m, int n,
                               const Generator& generator) {
  const std::ptrdiff_t last = static_cast<std::ptrdiff_t>(size.size()) - 1;
  std::vector<int> from_top;
  const auto draw = [&](std::ptrdiff_t g) {
    const int in_x = generator.hypergeometric(m, n, size[g]);
    m -= in_x;
    n -= size[g] - in_x;
    return label_of(size[g], in_x);
  };
  const int top = run_length(size.data(), last, 0,
                             [&](std::ptrdiff_t g) { return from_top.emplace_back(draw(g)); });
  const int bottom = run_length(size.data(), 0, last, [&](std::ptrdiff_t g) {
    return last - g < static_cast<std::ptrdiff_t>(from_top.size()) ? from_top[last - g] : draw(g);
  });
  return {top, -bottom};
}

// Each further observation makes a run less likely by at least the larger sample's share.
double haga_depth(double statistic, double m, double n) {
  return std::abs(statistic) + 2 + kHagaNegligible / -std::log1p(-std::min(m, n) / (m + n));
}

}  // namespace exactcomp
