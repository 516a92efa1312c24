// The weights of a count, and a distribution listed by them.
#ifndef EXACTCOMP_RANK_SEVERAL_ATOMS_H
#define EXACTCOMP_RANK_SEVERAL_ATOMS_H

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "rank/model/method.h"

namespace exactcomp {

// Weights are chances times 2^kLift, which doubles the range of their exponents.
inline constexpr int kLift = 1000;

inline double log_chance(double weight, int lift = kLift) {
  int exponent = 0;
  const double fraction = std::frexp(weight, &exponent);
  return std::log(fraction) + (exponent - lift) * kLog2;
}

// The values of the statistic with their weights. They are sorted only if many tails are asked for.
class Atoms {
 public:
  static constexpr double kStepsPerSearch = 100;

  void add(double value, double weight) { atoms_.emplace_back(value, weight); }

  double weight(const Query& query, double queries) {
    constexpr double kScansPerSort = 32;
    const bool upper = query.side == Side::kUpper;
    const double limit = query.t.value();
    if (queries > kScansPerSort && before_.empty()) accumulate();
    if (!before_.empty()) {
      const auto at = std::lower_bound(atoms_.begin(), atoms_.end(), std::make_pair(limit, 0.0));
      return (upper ? from_ : before_)[at - atoms_.begin()];
    }
    Total sum;
    for (const auto& [value, weight] : atoms_) {
      if ((value >= limit) == upper) sum.add(weight);
    }
    return sum.value();
  }

 private:
  void accumulate() {
    std::sort(atoms_.begin(), atoms_.end());
    const std::size_t count = atoms_.size();
    before_.resize(count + 1);
    from_.resize(count + 1);
    Total below, above;
    for (std::size_t i = 0; i < count; ++i) {
      below.add(atoms_[i].second);
      above.add(atoms_[count - 1 - i].second);
      before_[i + 1] = below.value();
      from_[count - 1 - i] = above.value();
    }
  }

  std::vector<std::pair<double, double>> atoms_;
  std::vector<double> before_, from_;  // the weights before each value, and from it on
};

}  // namespace exactcomp

#endif
