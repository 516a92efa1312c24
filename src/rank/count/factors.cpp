#include "rank/count/factors.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "numeric/binomial.h"

namespace exactcomp {

namespace {

// With more groups than this, only one or two drawn could be listed, and pruning does that better.
constexpr std::size_t kMostGroups = 400;

SizeRange possible_counts(const Group& group, int population, int drawn) {
  return {std::max(0, drawn - (population - group.size)), std::min(group.size, drawn)};
}

// A group that is nearly all of its block, as zeros are, has few possible counts. Their ways are
// alike however many they are, so they are taken as multiples of the first.
Factors group_factors(const Stratum& stratum, double grid) {
  const int population = stratum.population();
  Factors factors{{}, stratum.drawn, -log_choose(population, stratum.drawn)};
  for (Group group : stratum.groups) {
    if (grid > 0) group.score = std::rint(group.score / grid) * grid;
    const SizeRange counts = possible_counts(group, population, stratum.drawn);
    factors.parts.push_back(whole_group(group, counts.most, 1, counts.fewest));
    factors.log_scale += log_choose(group.size, counts.fewest);
  }
  return factors;
}

// Bounds the log of the ratio of any two weights that those factors make.
double log_weight_range(const Strata& strata) {
  double range = log_splits(strata);
  for (const Stratum& stratum : strata) {
    const int population = stratum.population();
    for (const Group& group : stratum.groups) {
      const auto [fewest, most] = possible_counts(group, population, stratum.drawn);
      if (fewest == 0) continue;
      range -=
          stratum.copies * std::min(log_choose(group.size, fewest), log_choose(group.size, most));
    }
  }
  return range;
}

// Each half lists about the root of all the combinations of the groups' counts, unless few are
// drawn.
bool halves_exceed(const Stratum& stratum, double log_combinations, double steps) {
  const auto groups = static_cast<double>(stratum.groups.size());
  const double log_draws = log_choose(groups + stratum.drawn - 1, stratum.drawn);
  return std::min(log_combinations, log_draws) / 2 > std::log(steps);
}

// Of a group whose count varies over this `range`, at the least.
double log_options(int range, int drawn) { return std::log1p(std::min(range, drawn) / 2.0); }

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

std::shared_ptr<const Factors> block_factors(const Strata& strata, bool whole, double grid,
                                             const Cost& limit) {
  // The blocks are listed before the rest is planned, so this must stay a short wait.
  constexpr double kLongestListing = 1e8;
  constexpr double kWorkingCopies = 4;  // of a list, while it is merged
  std::vector<Factors> blocks;
  const auto parts_of = [](const Factors& block) {
    Parts parts;
    for (const Part& part : block.parts) parts.push_back(&part);
    return parts;
  };
  Cost cost{0, 0};
  for (const Stratum& stratum : strata) {
    blocks.push_back(group_factors(stratum, grid));
    const ListForecast forecast =
        forecast_lists(parts_of(blocks.back()), {stratum.drawn, stratum.drawn},
                       most_distinct_sums({{stratum.groups, stratum.drawn}}, whole));
    cost.steps += forecast.steps;
    cost.bytes += sizeof(Atom) * forecast.atoms() * (stratum.copies + kWorkingCopies);
  }
  if (cost.steps > std::min(limit.steps, kLongestListing) || cost.bytes > limit.bytes) return {};

  Factors factors{{}, 0, 0, most_distinct_sums(strata, whole)};
  for (std::size_t b = 0; b < strata.size(); ++b) {
    factors.log_scale += strata[b].copies * blocks[b].log_scale;
    SumLists sums = build_lists(parts_of(blocks[b]), {strata[b].drawn, strata[b].drawn});
    factors.parts.insert(factors.parts.end(), strata[b].copies,
                         Part{std::move(sums.lists.front()), 0, false});
  }
  return std::make_shared<const Factors>(std::move(factors));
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

Part whole_group(const Group& group, int most, double odds, int fewest) {
  Part part{{}, fewest};
  double weight = 1;
  for (int k = fewest; k <= std::min(group.size, most); ++k) {
    part.options.push_back({k * group.score, weight});
    weight = weight * odds * (group.size - k) / (k + 1);
  }
  return part;
}

std::shared_ptr<const Factors> all_draws(const Strata& strata, bool whole, double grid,
                                         const Cost& limit) {
  for (const Stratum& stratum : strata) {
    if (stratum.groups.size() > kMostGroups) return {};
  }
  // In a single block, conditioning serves such a group better.
  if ((has_blocks(strata) ? log_weight_range(strata) : log_splits(strata)) > kLogOverflow)
    return {};
  if (has_blocks(strata)) return block_factors(strata, whole, grid, limit);
  const Stratum& stratum = strata.front();
  double log_combinations = 0;
  for (const Group& group : stratum.groups)
    log_combinations += log_options(group.size, stratum.drawn);
  if (halves_exceed(stratum, log_combinations, limit.steps)) return {};
  return std::make_shared<const Factors>(group_factors(stratum, 0));
}

}  // namespace exactcomp
