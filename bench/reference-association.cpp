// References for study-association.R that share no code with the package: unbiased importance
// samplers for upper tails. Each returns the log weights of its draws, -Inf for those that miss.
#include <Rcpp.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

// The sum of a[i] b[pi(i)]. Observation i picks a bin of the b's with odds guide(i, bin) times the
// number left in it, and then any of those. `guide` has a column for each observation.
// [[Rcpp::export]]
std::vector<double> bilinear_draws(const std::vector<double>& a, const std::vector<double>& b,
                                   const std::vector<int>& bin, const Rcpp::NumericMatrix& guide,
                                   double least, int draws) {
  const int n = static_cast<int>(a.size()), bins = guide.nrow();
  std::vector<std::vector<double>> members(bins);
  for (int i = 0; i < n; ++i) members[bin[i]].push_back(b[i]);
  std::vector<double> logs(draws), left(bins), running(bins);
  for (double& log_weight : logs) {
    for (int k = 0; k < bins; ++k) left[k] = static_cast<double>(members[k].size());
    double sum = 0, weight = 1;
    for (int i = 0; i < n; ++i) {
      const double* odds = &guide(0, i);
      double total = 0;
      for (int k = 0; k < bins; ++k) running[k] = total += odds[k] * left[k];
      const auto k = std::lower_bound(running.begin(), running.end(), unif_rand() * total) -
                     running.begin();
      std::vector<double>& own = members[k];
      const auto place = static_cast<int>(unif_rand() * left[k]), last = static_cast<int>(--left[k]);
      std::swap(own[place], own[last]);
      sum += a[i] * own[last];
      weight *= total / odds[k] / (n - i);
      if (weight < 1e-100 || weight > 1e100) log_weight += std::log(std::exchange(weight, 1));
    }
    log_weight += sum >= least ? std::log(weight) : R_NegInf;
  }
  return logs;
}

// Concordance, for the sorted levels x and y from 0. A permutation's inversions are tilted by q.
// The ties are taken as broken at random, which is weighted back cell by cell. With `values`, it
// returns the statistics.
// [[Rcpp::export]]
std::vector<double> concordance_draws(const std::vector<int>& x, const std::vector<int>& y,
                                      double log_q, double least, int draws, bool values) {
  const int n = static_cast<int>(x.size()), columns = y.back() + 1;
  std::vector<double> reach(n + 1), log_mean(n + 1);  // the mean of q^inversions among so many
  for (int m = 1; m <= n; ++m) {
    reach[m] = std::expm1(m * log_q);
    log_mean[m] = log_mean[m - 1] + std::log(reach[m] / reach[1] / m);
  }
  double log_margins = log_mean[n];
  for (const std::vector<int>* levels : {&x, &y}) {
    std::vector<int> sizes(levels->back() + 1);
    for (const int level : *levels) ++sizes[level];
    for (const int size : sizes) log_margins -= log_mean[size];
  }
  std::vector<double> results(draws);
  std::vector<int> cell(columns), row;
  for (double& result : results) {
    std::vector<int> left(y.rbegin(), y.rend());
    double rising = 0, falling = 0, log_weight = log_margins;
    for (int i = 0; i < n; ++i) {
      const auto skip = static_cast<int>(std::log1p(unif_rand() * reach[n - i]) / log_q);
      row.push_back(left[n - i - 1 - skip]);
      left.erase(left.end() - 1 - skip);
      ++cell[row.back()];
      if (i + 1 < n && x[i + 1] == x[i]) continue;
      for (const int level : row) {
        if (cell[level] == 0) continue;
        const auto same = std::equal_range(left.begin(), left.end(), level, std::greater<>());
        rising += cell[level] * static_cast<double>(same.first - left.begin());
        falling += cell[level] * static_cast<double>(left.end() - same.second);
        log_weight += log_mean[std::exchange(cell[level], 0)];
      }
      row.clear();
    }
    const double statistic = rising - falling;
    result = values ? statistic : statistic >= least ? log_weight - log_q * falling : R_NegInf;
  }
  return results;
}
