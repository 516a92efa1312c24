// The list of methods for a sum over random signs.
#include "rank/signed/null.h"

#include <algorithm>
#include <utility>

#include "rank/linear/null.h"
#include "rank/model/planner.h"
#include "rank/signed/signs.h"

namespace exactcomp {

namespace {

constexpr double kPromisedError = 1e-4;

// With fewer distinct scores, the strata's own inversion is as quick, and reaches farther; unless
// they stand for very many signs, because some of its costs and errors grow with those.
constexpr std::size_t kFewestForCumulants = 100;
constexpr double kFewestSignsForCumulants = 1e5;

// A difference is a stratum of two scores, 0 and its own, with one drawn. That brings in every
// method for one score, at a cost for each stratum. Queries must be lower tails.
class AsStrata : public Method {
 public:
  explicit AsStrata(const std::vector<Group>& groups) : Method("strata"), groups_(groups) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    constexpr double kStepsPerStratum = 3e4, kBytesPerStratum = 2e3;
    // Of so few, a count may be quicker still than its forecast suggests.
    constexpr double kFewStrata = 60;
    const auto strata = static_cast<double>(kept(query) - groups_.begin());
    constexpr double kStepsPerSign = 10;
    const double signs = Stratum{{groups_.begin(), kept(query)}}.population();
    const double least =
        (strata > kFewStrata ? kStepsPerStratum * strata : 0) + kStepsPerSign * signs;
    if (least > enough || kBytesPerStratum * strata > budget.bytes) return {};
    // An estimate's forecast is cut to what is enough, so it must leave room for the rest.
    Forecast inner = null_for(query).forecast(query, budget.with_free_choice(), enough - least);
    inner.setup = std::max(inner.setup, least);
    // Its own planner tries the counts. Left to try its estimates too, it could take all the work.
    inner.trial = inner.error > 0;
    return inner;
  }

  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    ProbabilitySum sum;
    NullDistribution& null = null_for(query);
    const double left_out = Stratum{{kept(query), groups_.end()}}.population();
    sum.add(null.tail(query, budget.with_free_choice(), work), -left_out * kLog2);
    return sum.total(null.support().splits * std::exp2(left_out));
  }

 private:
  using Iterator = std::vector<Group>::const_iterator;

  // Of very many scores, those that are too large to be in a low sum get no stratum.
  Iterator kept(const Query& query) const {
    if (groups_.size() < kFewestForCumulants) return groups_.end();
    return std::partition_point(groups_.begin() + 1, groups_.end(), [&](const Group& group) {
      return group.score <= 2 * query.t.value();
    });
  }

  NullDistribution& null_for(const Query& query) {
    const auto last = kept(query);
    if (!null_ || last != last_) {
      Strata strata;
      for (auto group = groups_.begin(); group != last; ++group)
        strata.push_back({{{0, 1}, {group->score, 1}}, 1, group->size});
      null_ = linear_null(std::move(strata));
      last_ = last;
    }
    return *null_;
  }

  const std::vector<Group>& groups_;
  Iterator last_;
  std::unique_ptr<NullDistribution> null_;
};

class SignedNull final : public NullDistribution {
 public:
  explicit SignedNull(std::vector<Group> groups) : groups_(std::move(groups)) {
    support_ = signed_support(groups_);
    promise_ = [](double) { return kPromisedError; };
  }

  Probability tail(const Query& query, const Budget& budget, Work& work) override {
    const Query low = as_lower_tail(query);
    const double margin = std::max(support_.fine_tolerance, kLatticeFuzz * support_.span);
    const auto is_empty = [&](const Query& own) {
      return own.inclusive ? own.t.value() < -margin : own.t.value() <= margin;
    };
    if (is_empty(low)) return Probability::zero();
    const Query rest = as_lower_tail(low.complement());
    if (is_empty(rest)) return Probability::one();
    if (methods_.empty()) list_methods();
    if (low.t.minus(support_.mean) <= 0) return best_tail(methods_, low, budget, work);
    return best_tail(methods_, rest, budget, work).complement(support_.splits);
  }

 private:
  // Changing every sign mirrors the sum about its mean.
  Query as_lower_tail(Query query) const {
    if (std::exchange(query.side, Side::kLower) == Side::kUpper)
      query.t = Total{}.plus(support_.mean, 2).plus(query.t, -1);
    return query;
  }

  void list_methods() {
    sum_.emplace(groups_, support_);
    add_signed_counts(*sum_, methods_);
    if (groups_.size() >= kFewestForCumulants ||
        support_.log_splits >= kFewestSignsForCumulants * kLog2) {
      methods_.push_back(signed_inversion(*sum_));
    }
    methods_.push_back(std::make_unique<AsStrata>(groups_));
  }

  std::vector<Group> groups_;
  std::optional<SignSum> sum_;
  Methods methods_;
};

}  // namespace

std::unique_ptr<NullDistribution> signed_null(std::vector<Group> groups) {
  const auto is_idle = [](const Group& group) { return group.score == 0 || group.size == 0; };
  groups.erase(std::remove_if(groups.begin(), groups.end(), is_idle), groups.end());
  Strata sorted = sorted_strata({{std::move(groups)}});
  return std::make_unique<SignedNull>(std::move(sorted.front().groups));
}

}  // namespace exactcomp
