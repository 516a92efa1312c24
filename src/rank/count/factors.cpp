#include "rank/count/factors.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "numeric/rmath.h"

namespace exactcomp {

namespace {

constexpr std::size_t kMostGroups = 400;

Factors group_factors(const Stratum& stratum) {
  Factors factors{{}, stratum.drawn, -Rf_lchoose(stratum.population(), stratum.drawn)};
  for (const Group& group : stratum.groups) {
    Part part;
    double ways = 1;
    for (int k = 0; k <= std::min(group.size, stratum.drawn); ++k) {
      part.options.push_back({k * group.score, ways});
      ways = ways * (group.size - k) / (k + 1);
    }
    factors.parts.push_back(std::move(part));
  }
  return factors;
}

// A bound on the number of distinct sums: each is fixed by how often every score is drawn.
double most_distinct_sums(const Strata& strata, bool whole) {
  std::map<double, double> counts;
  for (const Stratum& stratum : strata) {
    for (const Group& group : stratum.groups) {
      counts[group.score] += stratum.copies * std::min(group.size, stratum.drawn);
    }
  }
  double product = 1;
  for (const auto& [score, count] : counts) product *= score == 0 ? 1 : count + 1;
  const double range = extreme_sum(strata, Side::kUpper).minus(extreme_sum(strata, Side::kLower));
  return whole ? std::min(product, range + 1) : product;
}

std::optional<Factors> block_factors(const Strata& strata, bool whole, const Budget& budget) {
  std::vector<Factors> blocks;
  const auto parts_of = [](const Factors& block) {
    Parts parts;
    for (const Part& part : block.parts) parts.push_back(&part);
    return parts;
  };
  Cost cost{0, 0};
  for (const Stratum& stratum : strata) {
    blocks.push_back(group_factors(stratum));
    const ListForecast forecast =
        forecast_lists(parts_of(blocks.back()), {stratum.drawn, stratum.drawn},
                       most_distinct_sums({{stratum.groups, stratum.drawn}}, whole));
    cost.steps += forecast.steps;
    cost.bytes += sizeof(Atom) * forecast.atoms() * (stratum.copies + 4);
  }
  // The blocks are listed before the rest is planned, so this must stay a short wait.
  if (!cost.within(budget) || cost.steps > std::max(1e8, budget.steps / 600)) return {};

  Factors factors{{}, 0, -log_splits(strata), most_distinct_sums(strata, whole)};
  for (std::size_t b = 0; b < strata.size(); ++b) {
    SumLists sums = build_lists(parts_of(blocks[b]), {strata[b].drawn, strata[b].drawn});
    factors.parts.insert(factors.parts.end(), strata[b].copies,
                         Part{std::move(sums.lists.front()), 0, false});
  }
  return factors;
}

}  // namespace

SizeRange likely_counts(int size, double log_odds, double depth) {
  const int mode = std::min(size, static_cast<int>((size + 1.0) / (1 + std::exp(-log_odds))));
  SizeRange range{mode, mode};
  for (double fall = 0; range.most < size; ++range.most) {
    fall -= log_odds + std::log((size - range.most) / (range.most + 1.0));
    if (fall > depth) break;
  }
  for (double fall = 0; range.fewest > 0; --range.fewest) {
    fall += log_odds + std::log((size - range.fewest + 1.0) / range.fewest);
    if (fall > depth) break;
  }
  return range;
}

std::optional<Factors> all_draws(const Strata& strata, bool whole, const Budget& budget) {
  if (log_splits(strata) > kLogOverflow) return {};
  for (const Stratum& stratum : strata) {
    if (stratum.groups.size() > kMostGroups) return {};
  }
  if (strata.size() == 1 && strata.front().copies == 1) return group_factors(strata.front());
  return block_factors(strata, whole, budget);
}

std::optional<Factors> draws_near(const Stratum& stratum, const Tilt& tilt) {
  constexpr double kDepth = 48;
  const StratumTilt& own = tilt.strata.front();
  const auto is_open = [&](const Group& group) { return !own.is_frozen(group, tilt.slope); };
  const auto open = std::count_if(stratum.groups.begin(), stratum.groups.end(), is_open);
  if (static_cast<std::size_t>(open) > kMostGroups || stratum.groups.size() > 1e5) return {};

  // Binomial weights with any common chance are proportional to the counts; this one is in range.
  const double chance = 1 / (1 + std::exp(-std::clamp(own.level, -15.0, 15.0)));
  Factors factors{{}, stratum.drawn, -Rf_dbinom(stratum.drawn, stratum.population(), chance, 1)};
  double log_growth = 0;
  for (const Group& group : stratum.groups) {
    const SizeRange counts = likely_counts(group.size, own.log_odds(group, tilt.slope), kDepth);
    const auto log_weight = [&](int k) { return Rf_dbinom(k, group.size, chance, 1); };
    const double middle = log_weight((counts.fewest + counts.most) / 2);
    Part part{{}, counts.fewest};
    double highest = 0;
    for (int k = counts.fewest; k <= counts.most; ++k) {
      const double relative = log_weight(k) - middle;
      highest = std::max(highest, relative);
      part.options.push_back({k * group.score, std::exp(relative)});
    }
    log_growth += highest + std::log(static_cast<double>(part.options.size()));
    factors.log_scale += middle;
    factors.parts.push_back(std::move(part));
  }
  if (log_growth > kLogOverflow) return {};
  return factors;
}

}  // namespace exactcomp
