#include "rank/bivariate/few_levels.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "numeric/binomial.h"
#include "rank/sample/binomial_count.h"

namespace exactcomp {

namespace {

constexpr double kStepsPerPoint = 50, kStepsPerGroup = 9, kStepsPerTilt = 8, kStepsPerCount = 8,
                 kStepsPerChance = 100;

// The draws from two groups, by how many come from the first.
class PairDraws {
 public:
  PairDraws(int first, int second, int most)
      : first_(log_choices(first, most)), second_(log_choices(second, most)), rows_(most + 1) {
    sizes_ = {static_cast<double>(first), static_cast<double>(second)};
  }

  bool can_draw(int drawn) const {
    return drawn >= 0 && drawn < static_cast<int>(rows_.size()) && drawn <= sizes_.x + sizes_.y;
  }

  // The ways with at most `low` or at least `high` from the first, over exp(log_unit).
  double ways_outside(int drawn, double low, double high, double log_unit, double& steps) {
    Row& row = rows_[drawn];
    if (row.ratios.empty()) steps += kStepsPerCount * fill(row, drawn);
    const auto far_side = [&](double count) {
      if (count < row.fewest || count > row.most) return 0.0;
      const auto k = static_cast<int>(count);
      return row.ratios[k - row.fewest] * std::exp(first_[k] + second_[drawn - k] - log_unit);
    };
    const bool low_is_far = low <= row.mode, high_is_far = high > row.mode;
    if (low_is_far && high_is_far) return far_side(low) + far_side(high);
    const double all = std::exp(row.log_ways - log_unit);
    return all +
           (low_is_far ? far_side(low) - far_side(high - 1) : far_side(high) - far_side(low + 1));
  }

 private:
  // For each count, the ways of it and of all that lie farther from the mode, over its own.
  struct Row {
    int fewest = 0, mode = 0, most = 0;
    double log_ways = 0;
    std::vector<double> ratios;
  };

  static std::vector<double> log_choices(int size, int most) {
    std::vector<double> logs;
    for (int k = 0; k <= std::min(size, most); ++k) logs.push_back(log_choose(size, k));
    return logs;
  }

  double fill(Row& row, int drawn) const {
    const auto [a, b] = sizes_;
    row.fewest = static_cast<int>(std::max(0.0, drawn - b));
    row.most = static_cast<int>(std::min<double>(drawn, a));
    row.mode = static_cast<int>((drawn + 1) * (a + 1) / (a + b + 2));
    row.log_ways = log_choose(a + b, drawn);
    row.ratios.resize(row.most - row.fewest + 1);
    const auto rise = [&](double k) {  // from k - 1 to k
      return (sizes_.x - k + 1) * (drawn - k + 1) / (k * (sizes_.y - drawn + k));
    };
    double ratio = 0;
    for (int k = row.fewest; k <= row.mode; ++k)
      row.ratios[k - row.fewest] = ratio = 1 + (k > row.fewest ? ratio / rise(k) : 0);
    for (int k = row.most; k > row.mode; --k)
      row.ratios[k - row.fewest] = ratio = 1 + (k < row.most ? ratio * rise(k + 1) : 0);
    return static_cast<double>(row.ratios.size());
  }

  std::vector<double> first_, second_;
  Point sizes_;
  std::vector<Row> rows_;
};

// The two groups whose exchange accounts for most of the variance across the circle, and then the
// others by their variance, since the first dimensions of the points are the most even.
std::vector<Group> in_order_of_use(std::vector<Group> groups,
                                   const std::vector<Proposal>& proposals) {
  const auto over_tilts = [&](const auto& measure) {
    double sum = 0;
    for (const auto& [tilt, share] : proposals) sum += share * measure(tilt, tilt.strata.front());
    return sum;
  };
  const auto spread = [&](const Group& group) {
    return over_tilts([&](const Tilt& tilt, const StratumTilt& own) {
      const Point offset = own.offset(group);
      return own.weight(group, tilt.slope) * (inner(offset, offset) + 1 / (own.variance + 1));
    });
  };
  std::stable_sort(groups.begin(), groups.end(),
                   [&](const Group& a, const Group& b) { return spread(a) > spread(b); });
  auto best = std::pair(groups.begin(), groups.begin() + 1);
  double most = 0;
  for (auto a = groups.begin(); a != groups.end(); ++a) {
    for (auto b = a + 1; b != groups.end(); ++b) {
      const double moved = over_tilts([&](const Tilt& tilt, const StratumTilt& own) {
        const Point step = point_of(*a) - point_of(*b), &slope = tilt.slope;
        const double one = own.weight(*a, slope), other = own.weight(*b, slope);
        const double across = length(slope) > 0 ? inner(step, slope) / length(slope) : length(step);
        // The pair must also take up what the others leave of the sample's size.
        return across * across * one * other / (own.variance + kTiny);
      });
      if (moved > most) std::tie(most, best) = std::pair(moved, std::pair(a, b));
    }
  }
  std::rotate(groups.begin(), best.first, best.first + 1);
  std::rotate(groups.begin() + 1, best.second, best.second + 1);
  return groups;
}

class FewLevels final : public EvenIntegrand {
 public:
  FewLevels(const Stratum& stratum, const std::vector<Proposal>& proposals, double t)
      : EvenIntegrand(proposals),
        groups_(in_order_of_use(stratum.groups, proposals)),
        pair_(groups_[0].size, groups_[1].size, stratum.drawn),
        drawn_(stratum.drawn),
        t_(t) {
    log_unit = -kInfinity;
    for (const Proposal& proposal : proposals)
      log_unit = std::max(log_unit, -proposal.tilt.exponent);
    const double log_splits = log_choose(stratum.population(), drawn_);
    for (const Proposal& proposal : proposals) {
      const Tilt& tilt = proposal.tilt;
      const StratumTilt& own = tilt.strata.front();
      TiltedCounts counts{tilt.slope,
                          own.log_odds({}, tilt.slope),
                          std::log(shares[tilts_.size()]) + log_splits + log_unit,
                          {}};
      for (auto group = groups_.begin() + 2; group != groups_.end(); ++group) {
        const double log_odds = own.log_odds(*group, tilt.slope);
        counts.level -= group->size * log_one_plus_exp(log_odds);
        steps_owed += kStepsPerChance * counts.laws.emplace_back(*group, log_odds).counts();
      }
      tilts_.push_back(std::move(counts));
    }
    steps_owed += kStepsPerChance * 2 * drawn_;
    steps_per_point = kStepsPerPoint + kStepsPerGroup * static_cast<double>(groups_.size()) +
                      kStepsPerTilt * static_cast<double>(tilts_.size());
  }

 private:
  // The chance of the other groups' counts, over their ways, is exp(level + per_draw * their total
  // + slope . their sums). The level also holds the factors that all weights share.
  struct TiltedCounts {
    Point slope;
    double per_draw, level;
    std::vector<BinomialCount> laws;
  };

  double weight(std::size_t tilt, int, const SobolPoints::Place& place) override {
    Point sum;
    int drawn = 0;
    const std::vector<BinomialCount>& laws = tilts_[tilt].laws;
    for (std::size_t g = 0; g < laws.size(); ++g) {
      const int count = laws[g].at(g < place.size() ? place[g] * 0x1p-32 : stream.uniform());
      drawn += count;
      sum = sum + count * point_of(groups_[g + 2]);
    }
    const int left = drawn_ - drawn;
    if (!pair_.can_draw(left)) return 0;
    const auto exponent = [&](const TiltedCounts& own) {
      return own.level + own.per_draw * drawn + inner(own.slope, sum);
    };
    const double own = exponent(tilts_[tilt]);
    double density = 0;
    for (const TiltedCounts& other : tilts_) density += std::exp(exponent(other) - own);

    // The line passes the centre at this count from the first group, and is inside for so long.
    const Point start = sum + left * point_of(groups_[1]);
    const Point step = point_of(groups_[0]) - point_of(groups_[1]);
    const double squared = inner(step, step), nearest = -inner(start, step) / squared;
    const double inside =
        std::sqrt(std::max(0.0, t_ * squared - std::pow(cross(start, step), 2))) / squared;
    const double low = std::floor(nearest - inside);
    const double high = std::max(low + 1, std::ceil(nearest + inside));
    const double ways = pair_.ways_outside(left, low, high, own, steps_owed);
    return density < kInfinity ? ways / density : 0;
  }

  std::vector<Group> groups_;
  PairDraws pair_;
  int drawn_;
  double t_;
  std::vector<TiltedCounts> tilts_;
};

}  // namespace

bool has_few_levels(const Stratum& stratum) {
  constexpr std::size_t kFewestGroups = 4, kMostGroups = 30;
  constexpr int kMostDrawn = 20000;
  return stratum.groups.size() >= kFewestGroups && stratum.groups.size() <= kMostGroups &&
         stratum.drawn <= kMostDrawn;
}

std::shared_ptr<EvenIntegrand> few_levels(const Stratum& stratum,
                                          const std::vector<Proposal>& proposals, double t) {
  return std::make_shared<FewLevels>(stratum, proposals, t);
}

}  // namespace exactcomp
