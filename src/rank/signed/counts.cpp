// The counts that are peculiar to a sum over random signs.
#include <algorithm>
#include <cmath>

#include "numeric/rmath.h"
#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"
#include "rank/count/factors.h"
#include "rank/count/lattice.h"
#include "rank/signed/signs.h"

namespace exactcomp {

namespace {

// The shift recursion of Streitberg and Roehmel (1986), Statistical Software Newsletter 12, 10-17:
// each score multiplies the generating function by 1 + z^score.
class Shifts : public Method {
 public:
  explicit Shifts(const SignSum& sum) : Method("shifts"), sum_(sum) {}

  Forecast forecast(const Query& query, const Budget&, double enough) override {
    constexpr double kStepsPerSum = 0.6;
    const double bound = sum_.bound(query);
    if (bound < static_cast<double>(counts_.size())) return {0};
    double reach = 0, sums = bound;
    for (const Group& group : sum_.groups()) {
      if (group.score > bound) break;
      const double growing = std::min<double>(group.size, (bound - reach) / group.score);
      sums += growing * (reach + growing * group.score / 2) +
              (group.size - growing) * (bound + 1 - group.score);
      reach += growing * group.score;
    }
    if (kStepsPerSum * sums > enough || !is_in_range(bound)) return {};
    return {kStepsPerSum * sums, 0, sizeof(double) * bound};
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work&) override {
    const auto bound = static_cast<std::size_t>(sum_.bound(query));
    if (bound >= counts_.size()) count_up_to(bound);
    int exponent = 0;
    const double fraction = std::frexp(counts_[bound], &exponent);
    const double halvings = std::rint(sum_.support().log_splits / kLog2);
    return Probability::counted(
        std::log(fraction) + (exponent - std::ilogb(kLatticeUnit) - halvings) * kLog2,
        sum_.support().splits);
  }

 private:
  // Whether the count is sure not to overflow, by Chernoff's bound where need be.
  bool is_in_range(double bound) const {
    const double log_splits = sum_.support().log_splits;
    return log_splits < kMostLatticeLogCount ||
           log_splits + sum_.log_untilt(sum_.tilt_to(bound + 0.5).rate, bound) <
               kMostLatticeLogCount;
  }

  void count_up_to(std::size_t bound) {
    counts_.assign(bound + 1, 0);
    counts_[0] = kLatticeUnit;
    std::size_t reach = 0;
    InterruptPoll poll;
    for (const Group& group : sum_.groups()) {
      if (group.score > static_cast<double>(bound)) break;
      const auto shift = static_cast<std::size_t>(group.score);
      for (int copy = 0; copy < group.size; ++copy) {
        reach = std::min(bound, reach + shift);
        add_shifted(shift, reach + 1);
        poll.advance(static_cast<double>(reach));
      }
    }
    Total below;
    for (double& count : counts_) {
      below.add(count);
      count = below.value();
    }
  }

  // From the top down, in stretches that do not overlap their sources.
  void add_shifted(std::size_t shift, std::size_t end) {
    constexpr std::size_t kShortestStretch = 16;
    double* const counts = counts_.data();
    if (shift < kShortestStretch) {
      while (end-- > shift) counts[end] += counts[end - shift];
      return;
    }
    while (end > shift) {
      const std::size_t length = std::min(shift, end - shift);
      end -= length;
      add_scaled(counts + end, counts + end - shift, 1, length);
    }
  }

  const SignSum& sum_;
  std::vector<double> counts_;  // cumulative, in kLatticeUnit
};

// Few distinct scores, as of ratings or the sign test: each is one part, with binomial weights for
// how many of its signs are positive. As strata, every single sign would be a part.
class Binomials : public Method {
 public:
  static bool suits(const SignSum& sum) {
    constexpr std::size_t kTooManyGroups = 40;  // for two halves to list
    const auto is_tie = [](const Group& group) { return group.size > 1; };
    return sum.groups().size() < kTooManyGroups && !sum.support().is_blurred() &&
           std::any_of(sum.groups().begin(), sum.groups().end(), is_tie);
  }

  explicit Binomials(const SignSum& sum) : Method("binomials"), sum_(sum) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    constexpr double kServedSds = 0.5;
    const double aim = std::max(sum_.bound(query), sum_.groups().front().score / 2);
    if (count_ && (lists_all() || std::abs(aim - aim_) <= kServedSds * std::sqrt(tilt_.variance)))
      return count_->forecast();
    count_.reset();
    if (!lists_all()) tilt_ = sum_.tilt_to(aim_ = aim);
    const auto factors = lists_all() ? all_counts() : counts_near_tilt(enough);
    if (!factors) return {};
    count_.emplace(factors, budget, kInfinity);
    return count_->forecast();
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work&) override {
    return Probability::counted(count_->log_at_most(sum_.bound(query)), sum_.support().splits);
  }

 private:
  bool lists_all() const { return sum_.support().log_splits <= kLogOverflow; }

  std::shared_ptr<const Factors> all_counts() const {
    Factors factors{{}, 0, -sum_.support().log_splits};
    for (const Group& group : sum_.groups())
      factors.parts.push_back({whole_group(group, group.size, 1).options, 0, false});
    return std::make_shared<const Factors>(std::move(factors));
  }

  // The counts that are left out add less than rounding error. Null if listing the others would
  // take more than `enough` steps, or their weights overflow.
  std::shared_ptr<const Factors> counts_near_tilt(double enough) const {
    constexpr double kDepth = 48, kStepsPerWeight = 200;
    std::vector<SizeRange> ranges;
    double log_combinations = 0, weights = 0;
    for (const Group& group : sum_.groups()) {
      ranges.push_back(likely_counts(group.size, -tilt_.rate * group.score, kDepth));
      const double options = ranges.back().most - ranges.back().fewest + 1;
      log_combinations += std::log(options);
      weights += options;
    }
    if (std::max(std::exp(log_combinations / 2), kStepsPerWeight * weights) > enough) return {};
    Factors factors;
    double log_growth = log_combinations;
    for (std::size_t g = 0; g < ranges.size(); ++g) {
      const Group& group = sum_.groups()[g];
      const auto log_weight = [&](double k) { return Rf_dbinom(k, group.size, 0.5, 1); };
      const double typical =
          log_weight(std::rint(group.size * chance_in_sum(group.score, tilt_.rate)));
      log_growth += log_weight(std::min(ranges[g].most, group.size / 2)) - typical;
      if (log_growth > kLogOverflow) return {};
      factors.log_scale += typical;
      Part& part = factors.parts.emplace_back(Part{{}, 0, false});
      for (int k = ranges[g].fewest; k <= ranges[g].most; ++k)
        part.options.push_back({k * group.score, std::exp(log_weight(k) - typical)});
    }
    return std::make_shared<const Factors>(std::move(factors));
  }

  const SignSum& sum_;
  SignSum::Tilted tilt_;
  double aim_ = 0;
  std::optional<HalvesCount> count_;
};

}  // namespace

void add_signed_counts(const SignSum& sum, Methods& methods) {
  if (Binomials::suits(sum)) methods.push_back(std::make_unique<Binomials>(sum));
  if (sum.is_whole()) methods.push_back(std::make_unique<Shifts>(sum));
}

}  // namespace exactcomp
