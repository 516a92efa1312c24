#include "rank/several/partitions.h"

#include <algorithm>
#include <utility>

#include "numeric/binomial.h"
#include "numeric/random_stream.h"

namespace exactcomp {

// Within a degree, shorter partitions come first, since the longer are found from them.
Partitions::Partitions(int scores, int degree) : terms_(1), keys_(1) {
  RandomStream stream(1);
  std::vector<std::uint64_t> part_keys;
  for (int total = 1; total <= degree; ++total) {
    for (int second = 0; second <= (scores > 1 ? total : 0); ++second) {
      parts_.push_back({total - second, second});
      part_keys.push_back(stream.bits());
    }
  }
  std::vector<int> starts = {0, 1};
  for (int total = 1; total <= degree; ++total) {
    for (int p = 0; p < static_cast<int>(parts_.size()); ++p) {
      const Powers& part = parts_[p];
      const int earlier = total - part[0] - part[1];
      if (earlier < 0) break;
      for (int r = starts[earlier]; r < starts[earlier + 1]; ++r) {
        const Term rest = terms_[r];
        if (r > 0 && rest.part < p) continue;
        Term term{p, r, rest.length + 1, rest.part == p ? rest.repeats + 1 : 1};
        term.weight = {rest.weight[0] + part[0], rest.weight[1] + part[1]};
        term.ways = rest.ways * choose(term.weight[0], part[0]) * choose(term.weight[1], part[1]) /
                    term.repeats;
        terms_.push_back(term);
      }
    }
    std::stable_sort(terms_.begin() + starts.back(), terms_.end(),
                     [](const Term& a, const Term& b) { return a.length < b.length; });
    starts.push_back(static_cast<int>(terms_.size()));
  }
  index_.reserve(terms_.size());
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    if (i > 0) keys_.push_back(keys_[terms_[i].rest] + part_keys[terms_[i].part]);
    index_.emplace(keys_[i], static_cast<int>(i));
  }
  find_clashes(part_keys);
}

void Partitions::find_clashes(const std::vector<std::uint64_t>& part_keys) {
  const std::size_t count = parts_.size();
  std::vector<std::size_t> sum_of(count * count);
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = 0; b < count; ++b) {
      const Powers sum = {parts_[a][0] + parts_[b][0], parts_[a][1] + parts_[b][1]};
      sum_of[a * count + b] = std::find(parts_.begin(), parts_.end(), sum) - parts_.begin();
    }
  }
  for (const Term& term : terms_) {
    for (int r = term.rest; r > 0;) {
      const int other = terms_[r].part, times = terms_[r].repeats;
      const std::uint64_t key =
          keys_[term.rest] - part_keys[other] + part_keys[sum_of[term.part * count + other]];
      clashes_.push_back({index_.at(key), times});
      for (int i = 0; i < times; ++i) r = terms_[r].rest;
    }
    clash_ends_.push_back(clashes_.size());
  }
}

// The new part falls on any observation, less those that the rest has taken.
std::vector<double> Partitions::distinct_means(const std::vector<double>& power_sums,
                                               double population) const {
  std::vector<double> means(terms_.size());
  means[0] = 1;
  for (std::size_t i = 1; i < terms_.size(); ++i) {
    const Term& term = terms_[i];
    if (term.length > population) continue;
    double sum = power_sums[term.part] * means[term.rest];
    for (std::size_t c = clash_ends_[i - 1]; c < clash_ends_[i]; ++c) {
      sum -= clashes_[c].times * means[clashes_[c].term];
    }
    means[i] = sum / (population - term.length + 1);
  }
  return means;
}

std::vector<std::vector<Partitions::Monomial>> Partitions::distinct_sums() const {
  std::vector<std::vector<Monomial>> sums = {{{0, 1}}};
  std::vector<double> coefficients(terms_.size());
  for (std::size_t i = 1; i < terms_.size(); ++i) {
    const Term& term = terms_[i];
    const std::uint64_t part_key = keys_[i] - keys_[term.rest];
    if (term.degree() > terms_[term.rest].degree() + 1) {
      for (const Monomial& own : sums[term.rest])
        coefficients[index_.at(keys_[own.term] + part_key)] += own.coefficient;
    }
    for (std::size_t c = clash_ends_[i - 1]; c < clash_ends_[i]; ++c) {
      for (const Monomial& own : sums[clashes_[c].term])
        coefficients[own.term] -= clashes_[c].times * own.coefficient;
    }
    std::vector<Monomial>& sum = sums.emplace_back();
    for (int j = 0; j <= static_cast<int>(i); ++j) {
      if (coefficients[j] != 0) sum.push_back({j, std::exchange(coefficients[j], 0)});
    }
  }
  return sums;
}

}  // namespace exactcomp
