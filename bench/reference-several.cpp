// References for study-several.R. They share no code or method with the package: they move single
// observations, merge no scores, and use R's generator. `a` has a row for each observation and a
// column for each standardised score; the statistic is the sum of S^2 / n over groups and scores.
#include <Rcpp.h>

#include <algorithm>
#include <complex>
#include <random>
#include <utility>
#include <vector>

namespace {

struct Labelling {
  std::vector<int> group;
  std::vector<double> sums;
  double statistic = 0;
};

}  // namespace

// One run of multilevel splitting: the better half of the labellings is kept and doubled, and moves
// by swaps within blocks that keep it above the level. `weight` is each group's in the statistic.
// [[Rcpp::export]]
double splitting_log_p(const Rcpp::NumericMatrix& a, const std::vector<int>& group,
                       const std::vector<double>& weight, int block_size, double q, int size) {
  std::mt19937_64 engine(static_cast<std::uint64_t>(R::unif_rand() * 0x1p53));
  const int count = a.nrow(), scores = a.ncol(), k = static_cast<int>(weight.size());
  std::vector<Labelling> all(size, {group, std::vector<double>(k * scores)});
  for (Labelling& one : all) {
    for (auto at = one.group.begin(); at != one.group.end(); at += block_size) {
      std::shuffle(at, at + block_size, engine);
    }
    for (int s = 0; s < scores; ++s) {
      for (int i = 0; i < count; ++i) one.sums[s * k + one.group[i]] += a(i, s);
      for (int j = 0; j < k; ++j) one.statistic += weight[j] * std::pow(one.sums[s * k + j], 2);
    }
  }
  for (double log_p = 0;;) {
    std::sort(all.begin(), all.end(), [](auto& x, auto& y) { return x.statistic > y.statistic; });
    const double level = std::min(all[size / 2].statistic + 1e-7, q - 1e-7);
    const int kept =
        std::count_if(all.begin(), all.end(), [&](auto& x) { return x.statistic > level; });
    log_p += std::log(static_cast<double>(kept) / size);
    if (level == q - 1e-7 || kept == 0) return log_p;
    std::shuffle(all.begin(), all.begin() + kept, engine);
    for (int i = kept; i < size; ++i) all[i] = all[i % kept];
    for (Labelling& one : all) {
      for (int move = 0; move < 2 * count; ++move) {
        const std::uint64_t bits = engine();
        const int i = ((bits >> 32) * count) >> 32;
        const int j = i / block_size * block_size + (((bits & 0xffffffff) * block_size) >> 32);
        const int to = one.group[i], from = one.group[j];
        if (to == from) continue;
        double next = one.statistic;
        for (int s = 0; s < scores; ++s) {
          const double d = a(j, s) - a(i, s);
          next += weight[to] * d * (2 * one.sums[s * k + to] + d) -
                  weight[from] * d * (2 * one.sums[s * k + from] - d);
        }
        if (next <= level) continue;
        for (int s = 0; s < scores; ++s) {
          one.sums[s * k + to] += a(j, s) - a(i, s);
          one.sums[s * k + from] -= a(j, s) - a(i, s);
        }
        std::swap(one.group[i], one.group[j]);
        one.statistic = next;
      }
    }
  }
}

// For one score in large groups: deals the observations in turn, group j's chance being its free
// seats times 1 + z[j] * (the score less the mean of those left), kept above 0 and convex. Returns
// the groups' sums and the log of the null chance of the deal over the chance that it had.
// [[Rcpp::export]]
std::vector<double> steered_deal(const std::vector<double>& a, std::vector<double> free,
                                 const std::vector<double>& z) {
  std::mt19937_64 engine(static_cast<std::uint64_t>(R::unif_rand() * 0x1p53));
  const std::size_t k = z.size();
  std::vector<double> result(k + 1), odds(k), chances(k);
  double left = static_cast<double>(a.size()), dealt = 0, ratio = 1;
  for (const double score : a) {
    const double centred = score + dealt / left;
    double total = 0;
    for (std::size_t j = 0; j < k; ++j) {
      const double t = z[j] * centred;
      odds[j] = 1 + t * (1 + t / 2);
      chances[j] = total += free[j] * odds[j];
    }
    const double point = (engine() >> 11) * 0x1p-53 * total;
    std::size_t j = 0;
    for (std::size_t i = 0; i + 1 < k; ++i) j += chances[i] <= point;
    ratio *= total / (left-- * odds[j]);
    if (ratio < 1e-100 || ratio > 1e100) result[k] += std::log(std::exchange(ratio, 1));
    --free[j];
    result[j] += score;
    dealt += score;
  }
  result[k] += std::log(ratio);
  return result;
}

// The real part of the characteristic function of three groups' sums of one score, at (t1, t2, 0).
// [[Rcpp::export]]
double three_group_cf(const std::vector<double>& a, int n1, int n2, double t1, double t2) {
  const int count = static_cast<int>(a.size()), width = n2 + 2;
  std::vector<double> re((n1 + 2) * width), im(re.size());
  re[width + 1] = 1;
  for (int i = 0; i < count; ++i) {
    const std::complex<double> u = std::polar(1.0, t1 * a[i]), v = std::polar(1.0, t2 * a[i]);
    for (int x = std::min(n1, i + 1); x >= 0; --x) {
      const int lowest = std::max(0, i + 1 - x - (count - n1 - n2));
      for (int y = std::min(n2, i + 1 - x); y >= lowest; --y) {
        const int at = (x + 1) * width + y + 1, up = at - width, back = at - 1;
        re[at] += u.real() * re[up] - u.imag() * im[up] + v.real() * re[back] - v.imag() * im[back];
        im[at] += u.real() * im[up] + u.imag() * re[up] + v.real() * im[back] + v.imag() * re[back];
      }
    }
  }
  return re.back() / std::exp(R::lchoose(count, n1) + R::lchoose(count - n1, n2));
}
