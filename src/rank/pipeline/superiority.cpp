// Each pair of an x and a y from one block scores 1, 1/2 or 0. Two pairs are correlated only if
// they share a value, so the variance of the total is the mean sum of the products of such pairs'
// residuals. In one block this is the variance of Brunner and Munzel (2000, Biometrical Journal 42,
// 17-25) without its bias, and for differences it is the plain variance of the scores.
#include "rank/pipeline/superiority.h"

#include <algorithm>
#include <array>
#include <vector>

namespace exactcomp {

namespace {

// So many trials with the largest possible variance are added to the data. Samples that lie apart,
// or are all tied, show none. A half keeps 95% coverage there (bench/study-superiority.R).
constexpr double kCautiousTrials = 0.5;

// Sums over the ordered couples of pairs that share a value, each pair with itself included.
struct Overlap {
  double products = 0;  // of their residuals
  double count = 0;
  double most = 0;  // the largest variance of the total, over that of one trial

  // `counts` has those of x and y in each tie group of a block, from the lowest.
  void add_block(const std::vector<std::array<double, 2>>& counts, double share) {
    double m = 0, n = 0, x_below = 0, y_below = 0;
    for (const auto& [x, y] : counts) {
      m += x;
      n += y;
    }
    for (const auto& [x, y] : counts) {
      const double of_x = y_below + y / 2 - n * share, of_y = m - x_below - x / 2 - m * share;
      products += x * of_x * of_x + y * of_y * of_y + x * y / 4;
      x_below += x;
      y_below += y;
    }
    count += m * n * (m + n - 1);
    most += m * n * std::max(m, n);
  }
};

Overlap overlap_of_samples(const Ranking& ranking, const Pool& pool, double share, double pairs) {
  // The squares above hold each pair's own square twice. Without ties those add up to this.
  Overlap overlap{-pairs * share * (1 - share)};
  std::vector<std::array<double, 2>> counts;
  auto entry = ranking.entries.begin();
  int first = 0;
  for (const int length : pool.lengths) {
    counts.assign(length, {});
    for (; entry != ranking.entries.end() && entry->group < first + length; ++entry)
      counts[entry->group - first][entry->sample] += entry->count;
    overlap.add_block(counts, share);
    first += length;
  }
  return overlap;
}

}  // namespace

double effective_trials(const Ranking& ranking, const Pool& pool, const RowTest& test,
                        Family family) {
  const double pairs = test.pairs, share = test.wins / pairs, of_trial = share * (1 - share);
  const Overlap overlap =
      family == Family::kSigned
          ? Overlap{pairs * of_trial - pool.groups.front().size / 4.0, pairs, pairs}
          : overlap_of_samples(ranking, pool, share, pairs);
  const double fewest = pairs * pairs / overlap.most;
  // Residuals from the estimated share lose its variance once in each product.
  const double apart = pairs * pairs - overlap.count;
  if (apart <= 0) return fewest;
  const double variance = std::max(overlap.products, 0.0) / apart, added = kCautiousTrials / fewest;
  return (of_trial + added) / (variance + added / fewest);
}

}  // namespace exactcomp
