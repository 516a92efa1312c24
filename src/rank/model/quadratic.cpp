#include "rank/model/quadratic.h"

#include <algorithm>
#include <cmath>

#include "numeric/rmath.h"

namespace exactcomp {

std::vector<Group> standardised(std::vector<Group> groups) {
  for (double Group::*const score : {&Group::score, &Group::second}) {
    const double origin = groups.front().*score;
    double count = 0, largest = 0, widest = 0;
    Total sum;
    for (Group& group : groups) {
      largest = std::max(largest, std::abs(group.*score));
      group.*score -= origin;
      widest = std::max(widest, std::abs(group.*score));
      sum.add_product(group.size, group.*score);
      count += group.size;
    }
    const bool constant = widest <= 8 * kEpsilon * largest;
    Total squares;
    for (Group& group : groups) {
      group.*score = constant ? 0 : (group.*score - sum.value() / count) / widest;
      squares.add(group.size * group.*score * group.*score);
    }
    if (constant) continue;
    for (Group& group : groups) group.*score /= std::sqrt(squares.value() / (count - 1));
  }
  return groups;
}

double quadratic_statistic(const std::vector<Group>& groups, const std::vector<int>& samples,
                           const int* counts) {
  double statistic = 0, last = 0, last_second = 0;
  for (std::size_t j = 0; j + 1 < samples.size(); ++j) {
    Total sum, second;
    for (const Group& group : groups) {
      sum.add(*counts * group.score);
      second.add(*counts++ * group.second);
    }
    statistic += (sum.value() * sum.value() + second.value() * second.value()) / samples[j];
    last -= sum.value();
    last_second -= second.value();
  }
  return statistic + (last * last + last_second * last_second) / samples.back();
}

Support quadratic_support(const std::vector<Group>& groups, const std::vector<int>& samples) {
  const auto varies = [&](double Group::*score) {
    return std::any_of(groups.begin(), groups.end(), [&](const Group& g) { return g.*score != 0; });
  };
  const double scores = varies(&Group::score) + varies(&Group::second);
  Support support;
  double count = 0;
  for (const int size : samples) support.splits *= Rf_choose(count += size, size);
  support.highest = scores * (count - 1);
  support.mean = scores * static_cast<double>(samples.size() - 1);
  support.sd = std::sqrt(2 * support.mean);
  support.tolerance = 128 * kEpsilon * count;
  return support;
}

Probability QuadraticNull::tail(const Total& t, Side side, bool inclusive) {
  return tails({t}, side, inclusive).front();
}

std::vector<Probability> QuadraticNull::tails(const std::vector<Total>& t, Side side,
                                              bool inclusive) {
  const bool upper = side == Side::kUpper;
  const double margin = upper == inclusive ? -support_.tolerance : support_.tolerance;
  std::vector<double> inside;
  for (const Total& value : t) {
    const double limit = value.value() + margin;
    if (limit > 0 && limit <= support_.highest) inside.push_back(limit);
  }
  std::sort(inside.begin(), inside.end());
  inside.erase(std::unique(inside.begin(), inside.end()), inside.end());
  const std::vector<Probability> found =
      inside.empty() ? std::vector<Probability>() : upper_tails(inside);

  std::vector<Probability> result;
  for (const Total& value : t) {
    const double limit = value.value() + margin;
    Probability p = limit <= 0 ? Probability::one() : Probability::zero();
    if (limit > 0 && limit <= support_.highest) {
      p = found[std::lower_bound(inside.begin(), inside.end(), limit) - inside.begin()];
    }
    // A complement within rounding error of 0 is 0.
    if (!upper)
      p = p.log > -1e-13 ? Probability{0, -kInfinity, 0, p.route} : p.complement(support_.splits);
    result.push_back(p);
  }
  return result;
}

}  // namespace exactcomp
