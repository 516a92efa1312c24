// References for study-several.R. They share no code with the package, merge no scores, and are
// seeded from R's generator. Scores are standardised, and the statistic is S' W S added over them.
// [[Rcpp::plugins(cpp17)]]
#include <Rcpp.h>

#include <algorithm>
#include <complex>
#include <numeric>
#include <utility>
#include <vector>

namespace {

// Marsaglia's xorshift generator, with a multiplication to mix its output.
class Engine {
 public:
  Engine() : state_(1 + static_cast<std::uint64_t>(R::unif_rand() * 0x1p53)) {}

  std::uint64_t bits() {
    state_ ^= state_ >> 12;
    state_ ^= state_ << 25;
    state_ ^= state_ >> 27;
    return state_ * 0x2545f4914f6cdd1d;
  }
  int below(int count) { return static_cast<int>(((bits() >> 32) * count) >> 32); }
  double uniform() { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; }

 private:
  std::uint64_t state_;
};

// A Metropolis chain on the splits. A spring pulls the root of the statistic towards `anchor`, and
// is slack beyond the root of `q`.
class Chain {
 public:
  Chain(const Rcpp::NumericMatrix& a, const Rcpp::NumericMatrix& w, double q)
      : a_(a.begin(), a.end()),
        w_(w.begin(), w.end()),
        rows_(a.nrow()),
        scores_(a.ncol()),
        k_(w.nrow()),
        q_(q) {
    for (int j = 0; j < k_ * k_; ++j) dense_ = dense_ || (j % (k_ + 1) != 0 && w_[j] != 0);
  }
  virtual ~Chain() = default;

  void restart() {
    pulls_.assign(k_ * scores_, 0);
    statistic_ = 0;
    shuffle();
  }

  // Returns the share of the moves that ended in the tail.
  double walk(double anchor, int moves) {
    anchor_ = anchor;
    energy_ = energy(anchor);
    int inside = 0;
    for (int i = 0; i < moves; ++i, inside += statistic_ >= q_) move();
    return static_cast<double>(inside) / moves;
  }

  double energy(double anchor) const { return energy(anchor, statistic_); }
  double tail_energy(double anchor) const { return energy(anchor, q_); }

 protected:
  virtual void shuffle() = 0;
  virtual void move() = 0;

  void add(int row, int group, double times) {
    for (int s = 0; s < scores_; ++s) {
      const double amount = times * a_[s * rows_ + row];
      double* const pulls = &pulls_[s * k_];
      statistic_ += amount * (2 * pulls[group] + amount * w_[group * (k_ + 1)]);
      for (int j = dense_ ? 0 : group; j < (dense_ ? k_ : group + 1); ++j)
        pulls[j] += amount * w_[group * k_ + j];
    }
  }

  // Group `to` takes row `in` for row `out` from group `from`, so many times, if the chain agrees.
  bool trades(int in, int out, int to, int from, int times, double log_odds) {
    const double curvature = w_[to * (k_ + 1)] + w_[from * (k_ + 1)] - 2 * w_[to * k_ + from];
    double next = statistic_;
    for (int s = 0; s < scores_; ++s) {
      const double d = times * (a_[s * rows_ + in] - a_[s * rows_ + out]);
      next += d * (2 * (pulls_[s * k_ + to] - pulls_[s * k_ + from]) + d * curvature);
    }
    const double next_energy = energy(anchor_, next), gain = log_odds + energy_ - next_energy;
    if (gain < 0) {
      const double u = engine_.uniform();
      if (u * (1 - gain) > 1 || (u > 1 + gain && u > std::exp(gain))) return false;
    }
    for (int s = 0; s < scores_; ++s) {
      const double d = times * (a_[s * rows_ + in] - a_[s * rows_ + out]);
      double* const pulls = &pulls_[s * k_];
      if (dense_) {
        for (int j = 0; j < k_; ++j) pulls[j] += d * (w_[to * k_ + j] - w_[from * k_ + j]);
      } else {
        pulls[to] += d * w_[to * (k_ + 1)];
        pulls[from] -= d * w_[from * (k_ + 1)];
      }
    }
    statistic_ = next;
    energy_ = next_energy;
    return true;
  }

  std::vector<double> a_, w_, pulls_;
  int rows_, scores_, k_;
  Engine engine_;

 private:
  double energy(double anchor, double statistic) const {
    const double stretch = std::max(anchor - std::sqrt(std::clamp(statistic, 0.0, q_)), 0.0);
    return stretch * stretch / 2;
  }

  double q_, statistic_ = 0, anchor_ = 0, energy_ = 0;
  bool dense_ = false;
};

// A row of `a` is an observation. Those of a block stand together, and swap their groups.
class Swaps : public Chain {
 public:
  Swaps(const Rcpp::NumericMatrix& a, const Rcpp::NumericMatrix& w, double q,
        std::vector<int> group, const std::vector<int>& block)
      : Chain(a, w, q), group_(std::move(group)) {
    for (const int own : block) {
      const auto [first, last] = std::equal_range(block.begin(), block.end(), own);
      block_.emplace_back(first - block.begin(), last - first);
    }
  }

 private:
  void shuffle() override {
    for (int i = 0; i < rows_; ++i) {
      std::swap(group_[i], group_[i + engine_.below(block_[i].first + block_[i].second - i)]);
      add(i, group_[i], 1);
    }
  }

  void move() override {
    const int i = engine_.below(rows_), j = block_[i].first + engine_.below(block_[i].second);
    if (group_[i] != group_[j] && trades(j, i, group_[i], group_[j], 1, 0))
      std::swap(group_[i], group_[j]);
  }

  std::vector<int> group_;
  std::vector<std::pair<int, int>> block_;  // of each observation: its start and its length
};

// A row of `a` is a tied value. Four cells of the table trade about a standard deviation's counts.
class Tables : public Chain {
 public:
  Tables(const Rcpp::NumericMatrix& a, const Rcpp::NumericMatrix& w, double q,
         std::vector<int> ties, std::vector<int> sizes)
      : Chain(a, w, q), ties_(std::move(ties)), sizes_(std::move(sizes)), counts_(rows_ * k_) {
    const int population = std::accumulate(sizes_.begin(), sizes_.end(), 0);
    for (int n = 0; n <= population; ++n) log_factorials_.push_back(std::lgamma(n + 1.0));
  }

 private:
  void shuffle() override {
    std::vector<int> left = ties_;
    for (int j = 0; j < k_; ++j) {
      int later = std::accumulate(left.begin(), left.end(), 0), wanted = sizes_[j];
      for (int r = 0; r < rows_; ++r) {
        const int drawn = static_cast<int>(R::rhyper(left[r], later - left[r], wanted));
        later -= left[r];
        left[r] -= drawn;
        wanted -= drawn;
        add(r, j, counts_[r * k_ + j] = drawn);
      }
    }
  }

  // The longest step depends only on the margins of the four cells, which a move keeps.
  void move() override {
    const int in = engine_.below(rows_), out = (in + 1 + engine_.below(rows_ - 1)) % rows_;
    const int to = engine_.below(k_), from = (to + 1 + engine_.below(k_ - 1)) % k_;
    int &a = counts_[in * k_ + to], &b = counts_[in * k_ + from];
    int &c = counts_[out * k_ + to], &d = counts_[out * k_ + from];
    const double all = a + b + c + d + 1.0;
    const double sd = std::sqrt(1.0 * (a + b) * (c + d) * (a + c) * (b + d) / all) / all;
    const int by = 1 + engine_.below(1 + static_cast<int>(3 * sd));
    if (by > std::min(b, c)) return;
    const std::vector<double>& f = log_factorials_;
    const double odds = f[a] - f[a + by] + f[b] - f[b - by] + f[c] - f[c - by] + f[d] - f[d + by];
    if (!trades(in, out, to, from, by, odds)) return;
    a += by;
    d += by;
    b -= by;
    c -= by;
  }

  std::vector<int> ties_, sizes_, counts_;
  std::vector<double> log_factorials_;
};

// The anchor is dragged out from `start`, and the work done on the spring weights the run
// (annealed importance sampling, without resampling). Each run's log is that of an unbiased
// estimate of the tail. In a `sweep` of moves the chain about forgets where it was. Without a
// `start` there is no pull, and a run is a fresh draw and one sweep.
std::vector<double> pulled(Chain& chain, double start, int sweep, double moves) {
  constexpr double kPilotStride = 0.2, kArrived = 0.3, kFarthest = 1e3, kFewestRuns = 24;
  constexpr int kPilotSweeps = 10;
  const bool pulls = !std::isnan(start);
  double end = pulls ? start : 0;
  chain.restart();
  for (int arrivals = 0; pulls && arrivals < 3 && end < kFarthest; end += kPilotStride)
    arrivals += chain.walk(end, kPilotSweeps * sweep) > kArrived;
  const double wanted = pulls ? 20 + 12 * (end - start) * (end - start) : 0;
  const int stages = static_cast<int>(std::min(wanted, moves / sweep / kFewestRuns));
  const int last = 1 + stages / 8;
  constexpr int kSweepsPerStart = 2;
  const double runs = moves / sweep / (kSweepsPerStart + stages + last);
  std::vector<double> logs(static_cast<std::size_t>(runs));
  for (double& log : logs) {
    chain.restart();
    double before = 0;
    for (int i = 1; i <= stages; ++i) {
      const double anchor = start + (end - start) * i / stages;
      log -= chain.energy(anchor) - chain.energy(before);
      chain.walk(before = anchor, sweep);
    }
    log += std::log(chain.walk(end, last * sweep)) + chain.tail_energy(end);
  }
  return logs;
}

}  // namespace

// [[Rcpp::export]]
std::vector<double> pulled_swaps(const Rcpp::NumericMatrix& a, const Rcpp::NumericMatrix& w,
                                 double q, const std::vector<int>& group,
                                 const std::vector<int>& block, double start, double moves) {
  Swaps chain(a, w, q, group, block);
  return pulled(chain, start, a.nrow() / 2, moves);
}

// [[Rcpp::export]]
std::vector<double> pulled_tables(const Rcpp::NumericMatrix& a, const Rcpp::NumericMatrix& w,
                                  double q, const std::vector<int>& ties,
                                  const std::vector<int>& sizes, double start, double moves) {
  Tables chain(a, w, q, ties, sizes);
  return pulled(chain, start, 2 * (a.nrow() - 1) * (w.nrow() - 1), moves);
}

// For one score: how many of so many plain shuffles reach each of `q`.
// [[Rcpp::export]]
std::vector<double> shuffled_hits(std::vector<double> a, const std::vector<int>& sizes,
                                  const std::vector<double>& q, double shuffles) {
  Engine engine;
  std::vector<double> hits(q.size());
  const int count = static_cast<int>(a.size());
  for (double done = 0; done < shuffles; ++done) {
    double statistic = 0, rest = 0;
    for (int j = 0, i = 0; j + 1 < static_cast<int>(sizes.size()); ++j) {
      double sum = 0;
      for (const int end = i + sizes[j]; i < end; sum += a[i++])
        std::swap(a[i], a[i + engine.below(count - i)]);
      statistic += sum * sum / sizes[j];
      rest += sum;
    }
    statistic += rest * rest / sizes.back();
    for (std::size_t i = 0; i < q.size(); ++i) hits[i] += statistic >= q[i];
  }
  return hits;
}

// For one score in large groups: allocates the observations in turn, group j's chance being its
// free slots times about scale[j] * exp(z[j] * (the score less the mean of those left)). Returns
// the groups' sums and the log of the null chance of the draw over the chance that it had.
// [[Rcpp::export]]
std::vector<double> tilted_split(const std::vector<double>& a, std::vector<double> free,
                                 const std::vector<double>& z, const std::vector<double>& scale) {
  Engine engine;
  const std::size_t k = z.size();
  std::vector<double> result(k + 1), odds(k), chances(k);
  double left = static_cast<double>(a.size()), taken = 0, ratio = 1;
  for (const double score : a) {
    const double centred = score + taken / left;
    double total = 0;
    for (std::size_t j = 0; j < k; ++j) {
      const double t = z[j] * centred / 4, root = 1 + t * (1 + t / 2);
      odds[j] = scale[j] * (root * root) * (root * root);
      chances[j] = total += free[j] * odds[j];
    }
    const double point = engine.uniform() * total;
    std::size_t j = 0;
    for (std::size_t i = 0; i + 1 < k; ++i) j += chances[i] <= point;
    ratio *= total / (left-- * odds[j]);
    if (ratio < 1e-100 || ratio > 1e100) result[k] += std::log(std::exchange(ratio, 1));
    --free[j];
    result[j] += score;
    taken += score;
  }
  result[k] += std::log(ratio);
  return result;
}

// The chance that `ones` put into groups of these sizes make the sum of weight * count^2 at least
// `limit`. The groups are filled in turn; a state is the ones used and the sum so far.
// [[Rcpp::export]]
double binary_tail(const std::vector<int>& sizes, const std::vector<int>& weights, int ones,
                   int limit) {
  std::vector<std::vector<double>> now(ones + 1), next;
  now[0].assign(limit + 1, 0);
  now[0][0] = 1;
  int later = std::accumulate(sizes.begin(), sizes.end(), 0);
  for (std::size_t j = 0; j < sizes.size(); ++j, now.swap(next)) {
    later -= sizes[j];
    next.assign(ones + 1, std::vector<double>(limit + 1));
    for (int used = 0; used <= ones && !now[used].empty(); ++used) {
      std::vector<long double> from(limit + 2);
      for (int t = limit; t >= 0; --t) from[t] = from[t + 1] + now[used][t];
      for (int x = 0; used + x <= ones && from[0] > 0; ++x) {
        const double chance = R::dhyper(x, sizes[j], later, ones - used, 0);
        const int gain = std::min(weights[j] * x * x, limit);
        double* const target = next[used + x].data();
        for (int t = 0; t + gain < limit; ++t) target[t + gain] += chance * now[used][t];
        target[limit] += chance * static_cast<double>(from[limit - gain]);
      }
    }
  }
  return now[ones][limit];
}

// Cauchy's integral for the real part of the characteristic function of the groups' sums of one
// score, at `t`, up to a factor. Observations fall into the groups independently with these
// `shares`; each row of `angles`, with its weight, is a node of the rule that fixes the sizes.
// [[Rcpp::export]]
double group_cf(const std::vector<double>& a, const std::vector<double>& shares,
                const std::vector<double>& t, const Rcpp::NumericMatrix& angles,
                const std::vector<double>& weights) {
  using Complex = std::complex<double>;
  const std::size_t k = t.size();
  std::vector<Complex> phases, turns(k);
  for (const double score : a) {
    for (std::size_t j = 0; j < k; ++j) phases.push_back(std::polar(shares[j], t[j] * score));
  }
  double sum = 0;
  for (std::size_t node = 0; node < weights.size(); ++node) {
    for (std::size_t j = 0; j < k; ++j) turns[j] = std::polar(1.0, angles(node, j));
    double re = 1, im = 0;
    for (const Complex* u = phases.data(); u < phases.data() + phases.size(); u += k) {
      double x = 0, y = 0;
      for (std::size_t j = 0; j < k; ++j) {
        x += u[j].real() * turns[j].real() - u[j].imag() * turns[j].imag();
        y += u[j].real() * turns[j].imag() + u[j].imag() * turns[j].real();
      }
      im = std::exchange(re, re * x - im * y) * y + im * x;
    }
    sum += weights[node] * re;
  }
  return sum;
}

// For scores that are all equal but for a few, which exceed the rest by `excess`. The groups'
// counts of those come from Polya's urn, which spreads them out, and half of the time one group's
// count is uniform instead. Given the counts, the scores fall at random. Returns the logs of the
// batches' unbiased estimates.
// [[Rcpp::export]]
std::vector<double> spread_counts(std::vector<double> excess, const std::vector<int>& n, double q,
                                  int draws, int batches = 20) {
  Engine engine;
  const int k = static_cast<int>(n.size()), m = static_cast<int>(excess.size());
  const double size = std::accumulate(n.begin(), n.end(), 0.0);
  const double mean = std::accumulate(excess.begin(), excess.end(), 0.0) / size;
  const auto [lowest, highest] = std::minmax_element(excess.begin(), excess.end());
  const double low = *lowest, high = *highest;
  // With this many balls, the urn multiplies the counts' variances by `inflation`.
  const auto balls = [&](double inflation) {
    inflation = std::max(std::min(inflation, 0.5 * m), 1.01);
    return std::max((m - inflation) / (inflation - 1), 1.0);
  };
  const double urns[2] = {balls(q / (k - 1)), balls(std::min(q / (k - 1), 1.5))};
  std::vector<double> ways(k * (m + 1)), terms[2] = {ways, ways}, totals(k * (m + 1));
  for (int j = 0; j < k; ++j) {
    for (int c = 0; c <= m; ++c) {
      const auto log_rising = [&](double a) {
        return std::lgamma(a + c) - std::lgamma(a) - std::lgamma(c + 1);
      };
      ways[j * (m + 1) + c] = R::lchoose(n[j], c);
      for (const int u : {0, 1}) terms[u][j * (m + 1) + c] = log_rising(urns[u] * n[j] / size);
      totals[j * (m + 1) + c] = log_rising(urns[1] * (1 - n[j] / size));
    }
  }
  const double all_ways = R::lchoose(size, m);
  const double total = std::lgamma(urns[0] + m) - std::lgamma(urns[0]) - std::lgamma(m + 1);
  std::vector<double> logs, shares(k);
  std::vector<int> counts(k);
  for (int batch = 0; batch < batches; ++batch) {
    long double sum = 0;
    for (int draw = 0; draw < draws / batches; ++draw) {
      const int alone = draw % 2 == 0 ? -1 : engine.below(k);
      for (int j = 0; j < k; ++j) {
        shares[j] = j == alone ? 0 : R::rgamma(urns[alone >= 0] * n[j] / size, 1) + 1e-300;
      }
      const double all = std::accumulate(shares.begin(), shares.end(), 0.0);
      for (double& share : shares) share /= all;
      const int own = alone < 0 ? 0 : engine.below(m + 1);
      ::Rf_rmultinom(m - own, shares.data(), k, counts.data());
      if (alone >= 0) counts[alone] = own;
      double log_chance = -all_ways, spread = -total, others = 0, most = 0, least = 0;
      for (int j = 0; j < k; ++j) {
        const int at = j * (m + 1) + counts[j];
        log_chance += ways[at];
        spread += terms[0][at];
        others += terms[1][at];
        const double from = counts[j] * low - n[j] * mean, to = counts[j] * high - n[j] * mean;
        most += std::max(from * from, to * to) / n[j];
        least += from * to > 0 ? std::min(from * from, to * to) / n[j] : 0;
      }
      if (most < q || !std::isfinite(log_chance)) continue;
      double density = std::exp(spread) / 2;
      for (int j = 0; j < k; ++j) {
        const int at = j * (m + 1);
        density += std::exp(others - terms[1][at + counts[j]] - totals[at + m - counts[j]]) /
                   (2.0 * k * (m + 1));
      }
      double statistic = least;
      // A weight this small beside the sum so far is kept one time in ten.
      const long double weight = std::exp(static_cast<long double>(log_chance)) / density;
      const double thinning = weight * draw < 0.1 * sum ? 10 : 1;
      if (engine.uniform() * thinning > 1) continue;
      if (least < q) {
        statistic = 0;
        for (int j = 0, i = 0; j < k; ++j) {
          double group = -n[j] * mean;
          for (int c = 0; c < counts[j]; ++c, ++i) {
            std::swap(excess[i], excess[i + engine.below(m - i)]);
            group += excess[i];
          }
          statistic += group * group / n[j];
        }
      }
      if (statistic >= q) sum += thinning * weight;
    }
    logs.push_back(static_cast<double>(std::log(sum / (draws / batches))));
  }
  return logs;
}
