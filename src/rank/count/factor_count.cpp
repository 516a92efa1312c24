#include "rank/count/factor_count.h"

#include <algorithm>
#include <cmath>

namespace exactcomp {

FactorCount::FactorCount(std::shared_ptr<const Factors> factors) : factors_(std::move(factors)) {
  for (const Part& part : factors_->parts) by_options_.push_back(&part);
  all_sizes_ = size_range(by_options_);
  std::stable_sort(by_options_.begin(), by_options_.end(), [](const Part* a, const Part* b) {
    return a->options.size() > b->options.size();
  });
}

std::pair<Parts, Parts> FactorCount::deal(const Parts& parts) {
  std::pair<Parts, Parts> halves;
  double balance = 0;
  for (const Part* part : parts) {
    const double bits = std::log2(static_cast<double>(part->options.size()));
    (balance <= 0 ? halves.first : halves.second).push_back(part);
    balance += balance <= 0 ? bits : -bits;
  }
  return halves;
}

ListForecast FactorCount::sizes_of(const Parts& own) const {
  return forecast_lists(own, complementary_sizes(own, all_sizes_, factors_->drawn),
                        factors_->most_sums);
}

SumLists FactorCount::lists(const Parts& own) const {
  return build_lists(own, complementary_sizes(own, all_sizes_, factors_->drawn));
}

}  // namespace exactcomp
