// The tails of the end-run statistics, with or without ties. A run of at least c observations from
// an end is the event that the fewest whole tie groups which hold c all belong to one sample.
#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "numeric/binomial.h"
#include "numeric/runtime.h"
#include "rank/haga/haga.h"

namespace exactcomp {

namespace {

// log(n (n - 1) ... (n - k + 1)), tabled as far as it is asked for.
class LogFalling {
 public:
  explicit LogFalling(int n) : n_(n), table_(1) {}

  const Total& operator()(int k) {
    while (static_cast<int>(table_.size()) <= k) {
      Total next = table_.back();
      next.add(std::log(n_ + 1 - static_cast<int>(table_.size())));
      table_.push_back(next);
      poll_.advance(10);
    }
    return table_[k];
  }

 private:
  int n_;
  std::vector<Total> table_;
  InterruptPoll poll_;
};

// The boundaries of the tie groups, counted from one end.
class Boundaries {
 public:
  template <typename Iterator>
  Boundaries(Iterator first, Iterator last) {
    for (int sum = 0; first != last; ++first) counts_.push_back(sum += *first);
  }

  // The least boundary at or after `count`. Callers move by small steps, so it walks.
  int from(int count) {
    if (counts_.empty() || count > counts_.back()) return count;
    while (counts_[at_] < count) ++at_;
    while (at_ > 0 && counts_[at_ - 1] >= count) --at_;
    return counts_[at_];
  }

 private:
  std::vector<int> counts_;
  std::size_t at_ = 0;
};

// So many given observations are all x, and so many others all y.
struct Event {
  int x = 0;
  int y = 0;
};

// A sum of signed terms given by their logs.
class SignedSum {
 public:
  void add(double log_term, double sign = 1) {
    if (log_term < log_unit_ - kHagaNegligible - kMostLogTerms || log_term == -kInfinity) return;
    if (log_term > log_unit_ + kMostLogGrowth) {
      sum_ = Total{sum_.value() * std::exp(log_unit_ - log_term)};
      log_unit_ = log_term;
    }
    sum_.add(sign * std::exp(log_term - log_unit_));
  }
  bool dwarfs(double log_term) const { return log_term < log_unit_ - kHagaNegligible; }
  double log() const { return log_unit_ + std::log(std::max(sum_.value(), 0.0)); }

 private:
  static constexpr double kMostLogTerms = 15, kMostLogGrowth = 10;
  double log_unit_ = -kInfinity;
  Total sum_;
};

// Upper tails for k >= 1.
class UpperTail {
 public:
  UpperTail(const std::vector<int>& size, int m, int n)
      : m_(m),
        n_(n),
        top_(size.rbegin(), size.rend()),
        bottom_(size.begin(), size.end()),
        x_(m),
        y_(n),
        all_(m + n) {}

  double log_at_least(int k, HagaStatistic kind) {
    if (kind == HagaStatistic::kE) return log_chance({top_.from(k), bottom_.from(k)});
    SignedSum sum;
    sum.add(log_chance({top_.from(k), 0}));
    // B must make up what a shorter A lacks; k - A > n is impossible.
    for (int a = top_.from(std::max(1, k - n_)); a < k && a <= m_; a = top_.from(a + 1)) {
      add_run(sum, {a, bottom_.from(k - a)}, a, true, 1);
    }
    const Event b_alone{0, bottom_.from(k)};
    const int first = top_.from(1);
    const double log_no_a = log_not_all(b_alone, first, true);
    sum.add(log_chance(b_alone) + log_no_a);
    if (kind == HagaStatistic::kSum) return sum.log();

    // From A + B >= k, take out the splits that A' or B' pulls back below k.
    sum.add(log_chance({0, b_alone.y + first}), -1);
    for (int a = first; a + k <= n_; a = top_.from(a + 1)) {
      if (!add_run(sum, {0, a + bottom_.from(k + a)}, a, false, 1)) break;
    }
    for (int a = top_.from(k); a <= m_; a = top_.from(a + 1)) {
      if (!add_run(sum, {a + bottom_.from(a - k + 1), 0}, a, true, -1)) break;
    }
    return sum.log();
  }

 private:
  double log_chance(Event event) {
    if (event.x > m_ || event.y > n_) return -kInfinity;
    // A few very long runs are not worth a table.
    constexpr int kLongRun = 10000, kFewRuns = 1000;
    if (event.x + event.y > kLongRun && ++long_runs_ < kFewRuns) {
      return Rf_dhyper(event.x, m_, n_, event.x, 1) +
             Rf_dhyper(event.y, n_, m_ - event.x, event.y, 1);
    }
    Total sum = x_(event.x);
    const Total& y = y_(event.y);
    sum.add(y.high);
    sum.low += y.low;
    return sum.minus(all_(event.x + event.y));
  }

  // Given the event, the log of the chance that `count` other observations are not all of one
  // sample.
  double log_not_all(Event event, int count, bool of_x) {
    const int left = m_ + n_ - event.x - event.y;
    const int own = of_x ? m_ - event.x : n_ - event.y;
    if (count > own || event.x > m_ || event.y > n_) return 0;
    if (count == 1) return std::log(static_cast<double>(left - own) / left);
    return log_complement(Rf_dhyper(count, own, left - own, count, 1));
  }

  // Adds the event with a top run of exactly `run`. Returns whether longer runs still matter.
  bool add_run(SignedSum& sum, Event event, int run, bool of_x, double sign) {
    const double log_event = log_chance(event);
    if (log_event == -kInfinity || sum.dwarfs(log_event)) return false;
    sum.add(log_event + log_not_all(event, top_.from(run + 1) - run, of_x), sign);
    return true;
  }

  int m_, n_;
  double long_runs_ = 0;
  Boundaries top_, bottom_;
  LogFalling x_, y_, all_;
};

class HagaNull : public NullDistribution {
 public:
  HagaNull(std::vector<int> size, int m, int n, HagaStatistic kind)
      : size_(std::move(size)), m_(m), n_(n), kind_(kind) {
    support_.highest = kind == HagaStatistic::kE ? std::min(m, n) : m + n;
    support_.lowest = kind == HagaStatistic::kSum ? 0 : -support_.highest;
    support_.sd = (m + n) / static_cast<double>(std::min(m, n));
    support_.span = 1;
    support_.splits = choose(m + n, m);
  }

  Probability tail(const Query& query, const Budget&, Work&) override {
    const Side side = query.side;
    const double outward = side == Side::kUpper ? query.t.value() : -query.t.value();
    const double k = query.inclusive ? std::ceil(outward - kLatticeFuzz)
                                     : std::floor(outward + kLatticeFuzz) + 1;
    if (k >= 1) return outer_tail(k, side);
    return outer_tail(1 - k, opposite(side)).complement(support_.splits);
  }

 private:
  // P(T >= k) or P(T <= -k). Swapping the samples changes the sign of H and E.
  Probability outer_tail(double k, Side side) {
    const bool upper = side == Side::kUpper;
    if (k > (upper ? support_.highest : -support_.lowest)) return Probability::zero();
    std::unique_ptr<UpperTail>& own = upper ? upper_ : lower_;
    if (!own) own = std::make_unique<UpperTail>(size_, upper ? m_ : n_, upper ? n_ : m_);
    return Probability::counted(own->log_at_least(static_cast<int>(k), kind_), support_.splits);
  }

  std::vector<int> size_;
  int m_, n_;
  HagaStatistic kind_;
  std::unique_ptr<UpperTail> upper_, lower_;
};

}  // namespace

std::unique_ptr<NullDistribution> haga_null(std::vector<int> size, int m, int n,
                                            HagaStatistic kind) {
  return std::make_unique<HagaNull>(std::move(size), m, n, kind);
}

}  // namespace exactcomp
