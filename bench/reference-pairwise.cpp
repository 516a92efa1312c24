// The largest standardised comparison of pairs in plain shuffles, sharing no code with the package.
#include <Rcpp.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

// The rows are sorted by their mid-`rank`, and groups are numbered from 0. With `separate` ranks, a
// pair's sum is its wins less its losses; otherwise it is the difference of its mean ranks. Returns
// how often the largest size of a sum over its `sd` reaches each of the `limits`.
// [[Rcpp::export]]
std::vector<double> shuffled_maxima(const std::vector<double>& rank, std::vector<int> group,
                                    bool separate, const Rcpp::NumericMatrix& sd,
                                    const std::vector<double>& limits, int draws, int seed) {
  const std::size_t k = sd.nrow();
  std::mt19937_64 generator(seed);
  std::vector<double> hits(limits.size()), sizes(k), totals, below, wins;
  for (const int j : group) ++sizes[j];
  for (int draw = 0; draw < draws; ++draw) {
    std::shuffle(group.begin(), group.end(), generator);
    totals.assign(k, 0);
    below.assign(k, 0);
    wins.assign(k * k, 0);
    for (std::size_t i = 0, passed = 0; i < group.size(); ++i) {
      totals[group[i]] += rank[i];
      while (separate && rank[passed] < rank[i]) ++below[group[passed++]];
      for (std::size_t j = 0; separate && j < k; ++j) wins[group[i] * k + j] += below[j];
    }
    double most = 0;
    for (std::size_t a = 0; a < k; ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        const double sum = separate ? wins[a * k + b] - wins[b * k + a]
                                    : totals[a] / sizes[a] - totals[b] / sizes[b];
        most = std::max(most, std::abs(sum) / sd(a, b));
      }
    }
    for (std::size_t i = 0; i < limits.size(); ++i) hits[i] += most >= limits[i] - 1e-9 ? 1 : 0;
  }
  return hits;
}
