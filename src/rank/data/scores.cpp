#include "rank/data/scores.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "numeric/gauss_legendre.h"
#include "numeric/rmath.h"
#include "numeric/runtime.h"
#include "rank/data/order_moments.h"

namespace exactcomp {

using Formula = std::function<double(double rank)>;

// A score has the closed form of its `mean` over a run of ranks, or else is smooth between the two
// ends. Mirrored ranks get the very same score times `parity`, unless that is 0.
struct ScoreType {
  std::string_view name;
  Formula (*formula)(double size);
  double (*mean)(double first, double last, double size);
  int parity;
};

namespace {

template <double (*kScore)(double rank, double size)>
Formula formula_of(double size) {
  return [size](double rank) { return kScore(rank, size); };
}

template <int kPower>
Formula order_moments(double size) {
  return OrderMoments(size, kPower);
}

double normal(double rank, double size) { return Rf_qnorm5(rank / (size + 1), 0, 1, 1, 0); }
double klotz(double rank, double size) { return std::pow(normal(rank, size), 2); }
double half_normal(double rank, double size) { return -normal((size + 1 - rank) / 2, size); }
double savage(double rank, double size) {
  return Rf_digamma(size + 1) - Rf_digamma(size + 1 - rank) - 1;
}
double median(double rank, double size) { return rank > (size + 1) / 2 ? 1 : 0; }
double depth(double rank, double size) { return std::min(rank, size + 1 - rank); }

double one(double, double, double) { return 1; }
double mean_rank(double first, double last, double) { return (first + last) / 2; }
double van_elteren(double first, double last, double size) {
  return (first + last) / 2 / (size + 1);
}
double mean_square(double first, double last, double) {
  return (3 * std::pow(first + last, 2) + std::pow(last - first + 1, 2) - 1) / 12;
}
double mood(double first, double last, double size) {
  return mean_square(first - (size + 1) / 2, last - (size + 1) / 2, size);
}

// For scores with one formula up to the rank `border`, and another beyond it. `sum` adds up those
// of the depths from `first` to `last` at the lower or the upper end.
template <typename Sum>
double mean_by_halves(double first, double last, double size, double border, Sum&& sum) {
  const double low = first <= border ? sum(first, std::min(last, border), false) : 0;
  const double high =
      last > border ? sum(size + 1 - last, size + 1 - std::max(first, border + 1), true) : 0;
  return (low + high) / (last - first + 1);
}

double median_mean(double first, double last, double size) {
  return mean_by_halves(first, last, size, std::floor((size + 1) / 2),
                        [](double a, double b, bool upper) { return upper ? b - a + 1 : 0; });
}

double ansari_mean(double first, double last, double size) {
  return mean_by_halves(first, last, size, std::floor(size / 2),
                        [](double a, double b, bool) { return (a + b) * (b - a + 1) / 2; });
}

// The lowest value gets 1; then two at a time go to the top and the bottom in turn. So at depth d
// the score is 2 d, less 1 for an odd d at the bottom and an even d at the top.
double siegel_tukey(double first, double last, double size) {
  const double border = std::floor(size / 4) + std::floor((size + 3) / 4);
  return mean_by_halves(first, last, size, border, [](double a, double b, bool upper) {
    const double count = b - a + 1, odd = std::floor((b + 1) / 2) - std::floor(a / 2);
    return (a + b) * count - (upper ? count - odd : odd);
  });
}

// Without a formula, a rank's score is the mean of a run of one.
const std::array<ScoreType, 15> kTypes{{
    {"wilcoxon", nullptr, mean_rank, 0},
    {"van-elteren", nullptr, van_elteren, 0},
    {"sign", nullptr, one, 0},
    {"conover", nullptr, mean_square, 0},
    {"mood", nullptr, mood, 0},
    {"siegel-tukey", nullptr, siegel_tukey, 0},
    {"median", formula_of<median>, median_mean, 0},
    {"ansari", formula_of<depth>, ansari_mean, 0},
    {"normal", formula_of<normal>, nullptr, -1},
    {"klotz", formula_of<klotz>, nullptr, 1},
    {"half-normal", formula_of<half_normal>, nullptr, 0},
    {"savage", formula_of<savage>, nullptr, 0},
    {"fisher-yates", order_moments<1>, nullptr, -1},
    {"capon", order_moments<2>, nullptr, 1},
    {"half-fisher-yates", order_moments<0>, nullptr, 0},
}};

}  // namespace

double ScoreRule::finished(double score) const {
  return sign * (digits < kInfinity ? Rf_fround(score, digits) : score);
}

ScoreTable::ScoreTable(const ScoreRule& rule, int size, bool may_integrate)
    : rule_(rule), size_(size), stretch_(1 + static_cast<int>(std::sqrt(size))) {
  constexpr int kQuicklyListed = 10000;
  constexpr double kStepsPerRank = 100;
  if (rule.own) {
    listed_ = rule.own(size);
  } else {
    type_ =
        std::find_if(kTypes.begin(), kTypes.end(), [&](auto& t) { return t.name == rule.name; });
    if (type_->formula != nullptr) formula_ = type_->formula(size);
    const bool has_means = type_->mean != nullptr || (may_integrate && size > kQuicklyListed);
    if (rule.mid_ranks || (has_means && rule.digits == kInfinity)) return;
    listed_.resize(size);
    InterruptPoll poll;
    for (int i = 0; i < size; ++i, poll.advance(kStepsPerRank)) {
      const bool is_mirrored = type_->parity != 0 && 2 * i >= size;
      listed_[i] = is_mirrored ? type_->parity * listed_[size - 1 - i] : at(i + 1);
    }
  }
  sums_.resize(stretch_);
  for (std::size_t i = 0; i < listed_.size(); ++i)
    sums_[i / stretch_].add(listed_[i] = rule.finished(listed_[i]));
}

double ScoreTable::at(double rank) const {
  if (!formula_ && type_->mean != nullptr) return type_->mean(rank, rank, size_);
  const double mirrored = size_ + 1.0 - rank;
  if (type_->parity == 0 || rank < mirrored) return formula_(rank);
  return type_->parity < 0 && rank == mirrored ? 0 : type_->parity * formula_(mirrored);
}

double ScoreTable::mean(int below, int count) const {
  if (listed_.empty()) {
    const double first = below + 1.0, last = below + count;
    if (rule_.mid_ranks) return rule_.finished(at((first + last) / 2));
    if (type_->mean != nullptr) return rule_.sign * type_->mean(first, last, size_);
    const double end = size_ + 1.0;
    if (type_->parity == 0 || first + last < end) return rule_.sign * integrated_mean(first, last);
    if (type_->parity < 0 && first + last == end) return 0;
    return rule_.sign * type_->parity * integrated_mean(end - last, end - first);
  }
  if (count == 1) return listed_[below];
  Total sum;
  for (int rank = below, end = below + count; rank < end;) {
    if (rank % stretch_ == 0 && rank + stretch_ <= end) {
      sum = sum.plus(sums_[rank / stretch_]);
      rank += stretch_;
    } else {
      sum.add(listed_[rank++]);
    }
  }
  return sum.over(count).value();
}

// The outer ranks are added up, and the others by the Euler-Maclaurin formula for the midpoint
// rule. No piece of its integral is longer than its distance from an end.
double ScoreTable::integrated_mean(double first, double last) const {
  constexpr double kOuterRanks = 1000;  // beyond them, the formula's next term is rounding error
  static const QuadratureRule rule = gauss_legendre(16);
  const double count = last - first + 1, end = size_ + 1.0;
  const auto is_short = [&] { return last - first < static_cast<double>(rule.nodes.size()); };
  Total sum;
  while (first <= last && (first < kOuterRanks || is_short())) sum.add(at(first++));
  while (first <= last && (end - last < kOuterRanks || is_short())) sum.add(at(last--));
  if (first > last) return sum.over(count).value();
  sum.add((at(first) - at(first - 1) - at(last + 1) + at(last)) / 24);
  for (double from = first - 0.5; from < last + 0.5;) {
    const double width = std::min({last + 0.5 - from, from, std::floor((end - from) / 2)});
    for (std::size_t i = 0; i < rule.nodes.size(); ++i)
      sum.add_product(width * rule.weights[i], at(from + width * rule.nodes[i]));
    from += width;
  }
  return sum.over(count).value();
}

}  // namespace exactcomp
