#include "rank/model/quadratic.h"

#include <algorithm>
#include <cmath>

#include "numeric/binomial.h"
#include "rank/model/planner.h"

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

double varying_scores(const std::vector<Group>& groups) {
  const auto varies = [&](double Group::*score) {
    return std::any_of(groups.begin(), groups.end(), [&](const Group& g) { return g.*score != 0; });
  };
  return varies(&Group::score) + varies(&Group::second);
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

Support quadratic_support(double scores, const std::vector<int>& samples) {
  // The statistic is at most twice the number of observations, and takes a few dozen roundings.
  constexpr double kErrorPerObservation = 128 * kEpsilon;
  Support support;
  double count = 0;
  for (const int size : samples) {
    support.splits *= choose(count += size, size);
    support.log_splits += log_choose(count, size);
  }
  support.highest = scores * (count - 1);
  support.mean = {scores * static_cast<double>(samples.size() - 1)};
  support.sd = std::sqrt(2 * support.mean.value());
  if (scores > 0) support.skewness = 4 / support.sd;  // as for chi-squared
  support.tolerance = support.fine_tolerance = kErrorPerObservation * count;
  return support;
}

Query QuadraticNull::off_the_atoms(Query query) const {
  const bool observed_is_above = (query.side == Side::kUpper) == query.inclusive;
  query.t = {query.t.value() + (observed_is_above ? -support_.tolerance : support_.tolerance)};
  return query;
}

Probability QuadraticNull::tail(const Query& query, const Budget& budget, Work& work) {
  const Query moved = off_the_atoms(query);
  const double t = moved.t.value();
  if (t > 0 && t <= support_.highest) return best_tail(methods_, moved, budget, work);
  return (t <= 0) == (query.side == Side::kUpper) ? Probability::one() : Probability::zero();
}

Forecast QuadraticNull::forecast(const Query& query, const Budget& budget, double enough) {
  return best_forecast(methods_, off_the_atoms(query), budget, enough);
}

}  // namespace exactcomp
