#include "rank/linear/null.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "numeric/rmath.h"
#include "rank/linear/lower_tail.h"

namespace exactcomp {

namespace {

class LinearNull : public NullDistribution {
 public:
  LinearNull(Strata strata, const Budget& budget)
      : strata_(std::move(strata)),
        budget_(budget),
        lowest_(extreme_sum(strata_, Side::kLower)),
        highest_(extreme_sum(strata_, Side::kUpper)) {
    support_ = linear_support(strata_);
  }

  Probability tail(const Total& t, Side side, bool inclusive) override {
    const double beyond_mean = (t.value() - support_.mean) * (side == Side::kUpper ? 1 : -1);
    if (beyond_mean >= 0) return direct(t, side, inclusive);
    // A tail that holds the mean is the complement of a cheaper one, unless that loses digits.
    const Probability rest = direct(t, opposite(side), !inclusive);
    return rest.value > 0.99 ? direct(t, side, inclusive) : rest.complement(support_.splits);
  }

 private:
  Probability direct(const Total& t, Side side, bool inclusive) {
    const bool upper = side == Side::kUpper;
    const double excess = upper ? highest_.minus(t) : t.minus(lowest_);
    if (support_.sd == 0 || std::isinf(excess)) {
      const bool inside = inclusive ? excess >= -support_.tolerance : excess > support_.tolerance;
      return inside ? Probability::one() : Probability::zero();
    }
    std::unique_ptr<LowerTail>& lower_tail = sides_[upper];
    if (!lower_tail) {
      sides_[!upper].reset();  // one side's tables at a time, for the sake of memory
      Strata strata = strata_;
      Support support = support_;
      if (upper) {
        for (Stratum& stratum : strata) stratum = mirrored(std::move(stratum));
        support.lowest = -support_.highest;
        support.highest = -support_.lowest;
        support.mean = -support_.mean;
      }
      lower_tail = std::make_unique<LowerTail>(std::move(strata), support, budget_);
    }
    return lower_tail->at_most(excess, inclusive);
  }

  Strata strata_;
  Budget budget_;
  Total lowest_, highest_;
  std::array<std::unique_ptr<LowerTail>, 2> sides_;
};

// A score far from all others splits the distribution into narrow lumps. Given how often it is
// drawn, the rest is an ordinary problem on its own scale.
class OutlierMixture : public NullDistribution {
 public:
  OutlierMixture(Strata strata, std::size_t block, Side side, const Budget& budget)
      : rest_(std::move(strata)), budget_(budget) {
    support_ = linear_support(rest_);
    Stratum own{rest_[block].groups, rest_[block].drawn};
    if (--rest_[block].copies == 0) rest_.erase(rest_.begin() + static_cast<std::ptrdiff_t>(block));
    const auto outlier = side == Side::kUpper ? own.groups.end() - 1 : own.groups.begin();
    outlier_ = *outlier;
    own.groups.erase(outlier);
    given_.resize(std::min(outlier_.size, own.drawn) + 1);
    rest_.push_back(std::move(own));
  }

  Probability tail(const Total& t, Side side, bool inclusive) override {
    const int others = rest_.back().population(), drawn = rest_.back().drawn;
    ProbabilitySum sum;
    for (int k = std::max(0, drawn - others); k < static_cast<int>(given_.size()); ++k) {
      Total rest = t;
      if (std::isfinite(t.high)) rest.add_product(-k, outlier_.score);
      sum.add(tail_given(k, rest, side, inclusive), Rf_dhyper(k, outlier_.size, others, drawn, 1));
    }
    return sum.total(support_.splits);
  }

 private:
  Probability tail_given(int k, const Total& t, Side side, bool inclusive) {
    Strata strata = rest_;
    strata.back().drawn -= k;
    const double lowest = extreme_sum(strata, Side::kLower).value();
    const double highest = extreme_sum(strata, Side::kUpper).value();
    const double margin = 1e-6 * (std::abs(lowest) + std::abs(highest));
    if (t.value() < lowest - margin || t.value() > highest + margin) {
      return (t.value() < lowest) == (side == Side::kUpper) ? Probability::one()
                                                            : Probability::zero();
    }
    if (!given_[k]) given_[k] = linear_null(std::move(strata), budget_);
    return given_[k]->tail(t, side, inclusive);
  }

  Strata rest_;  // the last is the outlier's own block
  Budget budget_;
  Group outlier_;
  std::vector<std::unique_ptr<NullDistribution>> given_;
};

// The end, if any, at which a few groups lie very far from the rest, on the scale of its sum.
std::optional<Side> outlying_side(const Stratum& stratum) {
  const std::vector<Group>& groups = stratum.groups;
  const int count = static_cast<int>(groups.size());
  const int fewer = std::min(stratum.drawn, stratum.population() - stratum.drawn);
  for (int k = 1; k <= 8 && 2 * k + 2 <= count; ++k) {
    const double far = 100 * std::sqrt(fewer) * (groups[count - 1 - k].score - groups[k].score);
    if (groups[count - k].score - groups[count - k - 1].score > far) return Side::kUpper;
    if (groups[k].score - groups[k - 1].score > far) return Side::kLower;
  }
  return {};
}

}  // namespace

std::unique_ptr<NullDistribution> linear_null(Strata strata, const Budget& budget) {
  strata = sorted_strata(std::move(strata));
  for (std::size_t block = 0; block < strata.size(); ++block) {
    if (strata[block].drawn % strata[block].population() == 0) continue;
    if (const auto side = outlying_side(strata[block])) {
      return std::make_unique<OutlierMixture>(std::move(strata), block, *side, budget);
    }
  }
  return std::make_unique<LinearNull>(std::move(strata), budget);
}

}  // namespace exactcomp
