#include "rank/several/null.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "numeric/binomial.h"
#include "numeric/runtime.h"
#include "rank/model/quadratic.h"

namespace exactcomp {

namespace {

// Visits every table of counts, groups by samples, with its number of splits.
class EveryTable : public Method {
 public:
  EveryTable(const std::vector<Group>& groups, std::vector<int> samples, const Support& support)
      : Method("every table"), samples_(std::move(samples)), support_(support) {
    std::sort(samples_.begin(), samples_.end());  // the largest is never drawn: it is what is left
    std::vector<Group> sorted = groups;
    std::stable_sort(sorted.begin(), sorted.end(), [](const Group& a, const Group& b) {
      return std::tie(a.score, a.second) < std::tie(b.score, b.second);
    });
    for (const Group& group : sorted) {
      if (!groups_.empty() && groups_.back().score == group.score &&
          groups_.back().second == group.second) {
        groups_.back().size += group.size;
      } else {
        groups_.push_back(group);
      }
    }
  }

  // One visit serves all these limits.
  void expect(std::vector<double> limits) {
    std::sort(limits.begin(), limits.end());
    limits_ = std::move(limits);
    ways_.clear();
  }

  Forecast forecast(const Query&, const Budget&, double) override {
    if (!ways_.empty()) return {0};
    if (!std::isfinite(support_.splits)) return {};
    return {14 * predicted_tables() * (1 + std::log2(static_cast<double>(limits_.size())) / 2)};
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work&) override {
    if (ways_.empty()) {
      ways_.assign(limits_.size() + 1, {});
      start_sample(0, groups_, {});
      for (std::size_t i = limits_.size(); i > 0; --i) ways_[i - 1].add(ways_[i].value());
    }
    const auto at = std::upper_bound(limits_.begin(), limits_.end(), query.t.value());
    const double ways = ways_[at - limits_.begin()].value();
    return Probability::counted(std::log(ways / support_.splits), support_.splits);
  }

 private:
  struct Sums {
    double first = 0, second = 0;
    double squares() const { return first * first + second * second; }
  };

  // The state while one sample is drawn: what earlier samples gave, and its own sums so far.
  struct Partial {
    Sums earlier, own;
    double statistic = 0;
    double ways = 1;
  };

  // The least of three bounds: the splits; the ways to deal out each group but the largest; and the
  // ways to fill each sample but the largest.
  double predicted_tables() const {
    const double samples = static_cast<double>(samples_.size());
    const double groups = static_cast<double>(groups_.size());
    double by_group = 1, largest = 1, by_sample = 1;
    for (const Group& group : groups_) {
      const double deals = choose(group.size + samples - 1, samples - 1);
      by_group *= std::min(deals, largest);
      largest = std::max(deals, largest);
    }
    for (std::size_t j = 0; j + 1 < samples_.size(); ++j) {
      by_sample *= choose(samples_[j] + groups - 1, samples_[j]);
    }
    return std::min({support_.splits, by_group, by_sample});
  }

  void start_sample(std::size_t sample, const std::vector<Group>& available, const Partial& done) {
    std::vector<Group> groups;
    for (const Group& group : available) {
      if (group.size > 0) groups.push_back(group);
    }
    int remaining = 0;
    for (std::size_t j = sample; j < samples_.size(); ++j) remaining += samples_[j];
    draw(sample, groups, 0, samples_[sample], remaining, done);
  }

  // Draws `left` more for the sample from the groups from `first` on, which hold `remaining`.
  void draw(std::size_t sample, std::vector<Group>& groups, std::size_t first, int left,
            int remaining, const Partial& so_far) {
    for (std::size_t g = first; remaining >= left; ++g) {
      Group& group = groups[g];
      const int size = group.size;
      remaining -= size;
      Partial next = so_far;
      for (int k = 1; k <= std::min(left, size); ++k) {
        next.own = {next.own.first + group.score, next.own.second + group.second};
        next.ways = size == 1 ? next.ways : next.ways / k * (size - k + 1);
        group.size = size - k;
        if (k == left) {
          finish_sample(sample, groups, next);
        } else if (left - k <= remaining) {
          draw(sample, groups, g + 1, left - k, remaining, next);
        }
      }
      group.size = size;
    }
  }

  void finish_sample(std::size_t sample, const std::vector<Group>& groups, const Partial& drawn) {
    const Sums all{drawn.earlier.first + drawn.own.first, drawn.earlier.second + drawn.own.second};
    const double statistic = drawn.statistic + drawn.own.squares() / samples_[sample];
    if (sample + 2 < samples_.size()) {
      return start_sample(sample + 1, groups, {all, {}, statistic, drawn.ways});
    }
    const double total = statistic + all.squares() / samples_.back();
    ways_[std::upper_bound(limits_.begin(), limits_.end(), total) - limits_.begin()].add(
        drawn.ways);
    poll_.advance(14);
  }

  std::vector<Group> groups_;
  std::vector<int> samples_;
  const Support& support_;
  std::vector<double> limits_;
  std::vector<Total> ways_;  // between neighbouring limits
  InterruptPoll poll_;
};

class ChiSquared : public Method {
 public:
  explicit ChiSquared(double df) : Method("chi-squared"), df_(df) {}

  Forecast forecast(const Query&, const Budget&, double) override { return {0, 0, 0, 1}; }

  std::optional<Probability> tail(const Query& query, const Budget&, Work&) override {
    return Probability::estimated(Rf_pchisq(query.t.value(), df_, 0, 1), kNaN, Route::kAsymptotic);
  }

 private:
  double df_;
};

class SeveralSamplesNull : public QuadraticNull {
 public:
  SeveralSamplesNull(const std::vector<Group>& groups, std::vector<int> samples) {
    support_ = quadratic_support(varying_scores(groups), samples);
    auto count = std::make_unique<EveryTable>(groups, std::move(samples), support_);
    count_ = count.get();
    methods_.push_back(std::move(count));
    methods_.push_back(std::make_unique<ChiSquared>(support_.mean.value()));
  }

  std::vector<Probability> tails(const std::vector<Query>& queries, const Budget& budget) override {
    std::vector<double> limits;
    limits.reserve(queries.size());
    for (const Query& query : queries) limits.push_back(off_the_atoms(query).t.value());
    count_->expect(std::move(limits));
    return QuadraticNull::tails(queries, budget);
  }

 private:
  EveryTable* count_;
};

}  // namespace

std::unique_ptr<NullDistribution> several_samples_null(const std::vector<Group>& groups,
                                                       std::vector<int> samples) {
  return std::make_unique<SeveralSamplesNull>(standardised(groups), std::move(samples));
}

}  // namespace exactcomp
