#include "rank/data/moving_sample.h"

namespace exactcomp {

namespace {

class Mover {
 public:
  Mover(double at, bool ratio, double offset) : at_(at), ratio_(ratio), offset_(offset) {}

  // The sign of (moved x) - y. Narrows `ordering` to where that sign holds.
  int compare(double x, double y, Ordering& ordering) const {
    const bool fixed =
        std::isinf(x) || std::isinf(y) ||
        (ratio_ && (is_tied(x, 0, offset_) || is_tied(y, 0, offset_) || (x < 0) != (y < 0)));
    if (fixed) return is_tied(x, y, offset_) ? 0 : (x < y ? -1 : 1);
    const double jump = ratio_ ? std::log(x / y) : x - y;
    // Jumps that differ by rounding error alone are passed together.
    const double error = ratio_ ? 2 + std::abs(jump) + offset_ / std::abs(x) + offset_ / std::abs(y)
                                : std::max(std::abs(x), std::abs(y)) + offset_;
    const bool passed = jump <= at_ + std::min(4 * kEpsilon * error, 0.25);
    if (passed) ordering.from = std::max(ordering.from, jump);
    if (!passed) ordering.to = std::min(ordering.to, jump);
    return passed == (ratio_ && x < 0) ? 1 : -1;
  }

  // Moves `at` past the values that are tied with the one there, and returns how many they are.
  int run(Values sample, std::size_t& at) const {
    int count = sample.weights[at];
    while (++at < sample.size && is_tied(sample.first[at - 1], sample.first[at], offset_))
      count += sample.weights[at];
    return count;
  }

 private:
  double at_;
  bool ratio_;
  double offset_;
};

}  // namespace

Ordering ordering_after(Values x, Values y, double at, bool ratio, double offset) {
  const Mover mover(at, ratio, offset);
  Ordering ordering;
  for (std::size_t i = 0, j = 0; i < x.size || j < y.size;) {
    const int sign = i == x.size   ? 1
                     : j == y.size ? -1
                                   : mover.compare(x.first[i], y.first[j], ordering);
    const int from_x = sign <= 0 ? mover.run(x, i) : 0, from_y = sign >= 0 ? mover.run(y, j) : 0;
    ordering.groups.size.push_back(from_x + from_y);
    ordering.groups.counts.push_back(from_x);
  }
  return ordering;
}

}  // namespace exactcomp
