#include "rank/bivariate/invert/clusters.h"

#include <algorithm>

#include "rank/model/merged_groups.h"

namespace exactcomp {

namespace {

class Clusterer {
 public:
  Clusterer(const Stratum& stratum, double clusters) : groups_(stratum.groups), before_{0} {
    for (const Group& group : groups_) before_.push_back(before_.back() + group.size);
    largest_ = before_.back() / clusters;
    log_population_ = std::log(before_.back());
    runs_.push_back({0, groups_.size()});
  }

  // Splits the runs that are too long for these tilts. Returns whether there were any.
  bool refine(const std::vector<const Tilt*>& tilts) {
    std::vector<Run> finer;
    for (const Run& run : runs_) split(run, tilts, finer);
    const bool changed = finer.size() > runs_.size();
    runs_ = std::move(finer);
    return changed;
  }

  std::vector<Group> groups() const {
    std::vector<Group> result;
    for (const Run& run : runs_) {
      append_merged(groups_.data() + run.first, groups_.data() + run.last, result);
    }
    return result;
  }

 private:
  struct Run {
    std::size_t first, last;
  };

  void split(const Run& run, const std::vector<const Tilt*>& tilts, std::vector<Run>& runs) const {
    if (run.last - run.first <= 2 || is_alike(run, tilts)) return runs.push_back(run);
    const std::size_t middle = (run.first + run.last) / 2;
    split({run.first, middle}, tilts, runs);
    split({middle, run.last}, tilts, runs);
  }

  bool is_alike(const Run& run, const std::vector<const Tilt*>& tilts) const {
    // Two points cannot stand for a run that bends by more than this share of its length.
    constexpr double kMostBend = 0.03;
    // Their error is about the fifth power of the run's width in log-odds. It does not matter at
    // all for a run of which exp(-14) observations are expected to change sides.
    constexpr double kWidestLogOdds = 0.3, kMomentsMissed = 5, kFrozenRarity = 14;
    if (before_[run.last] - before_[run.first] > largest_) return false;
    const Group &first = groups_[run.first], &last = groups_[run.last - 1];
    const Group& middle = groups_[(run.first + run.last) / 2];
    const Point chord = point_of(last) - point_of(first);
    if (std::abs(cross(point_of(middle) - point_of(first), chord)) >
        kMostBend * inner(chord, chord)) {
      return false;
    }
    return std::all_of(tilts.begin(), tilts.end(), [&](const Tilt* tilt) {
      const auto log_odds = [&](const Group& g) {
        return tilt->strata[0].log_odds(g, tilt->slope);
      };
      const auto [low, high] = std::minmax({log_odds(first), log_odds(middle), log_odds(last)});
      // An error in a factor counts in proportion to its variance.
      const double distance = std::max({0.0, low, -high});
      const double rarity = std::max(0.0, distance - log_population_);
      return rarity > kFrozenRarity ||
             high - low <= kWidestLogOdds * std::exp(rarity / kMomentsMissed);
    });
  }

  const std::vector<Group>& groups_;
  std::vector<int> before_;
  double largest_;
  double log_population_;
  std::vector<Run> runs_;
};

}  // namespace

Clustered cluster_and_cover(const Plane& plane, double radius, Side side) {
  // The log of the tail is off by about radius^2 / clusters^4, which these keep below 1e-6.
  constexpr double kFewestClusters = 64, kClustersPerRoot = 40;
  // Each cluster becomes two groups, and is refined; with fewer groups for each, nothing is saved.
  constexpr double kGroupsPerCluster = 5;
  // Evenly spaced clusters give the series a peak at about six times this frequency.
  constexpr double kResolvedShare = 0.6;
  constexpr int kMostRefinements = 20;
  const Stratum& stratum = plane.stratum;
  const double clusters = std::max(kFewestClusters, kClustersPerRoot * std::sqrt(radius));
  if (static_cast<double>(stratum.groups.size()) < kGroupsPerCluster * clusters) {
    return {plane.strata, cover_circle(plane, plane.strata, radius, side)};
  }
  Clusterer clusterer(stratum, clusters);
  clusterer.refine({});
  Clustered result;
  for (int round = 0; round < kMostRefinements; ++round) {
    result.strata = {{clusterer.groups(), stratum.drawn}};
    result.cover = cover_circle(plane, result.strata, radius, side);
    // A circle just outside the clusters' support may be inside the true one.
    const Cover& cover = result.cover;
    std::vector<const Tilt*> tilts;
    for (std::size_t k = 0; k < cover.tilts.size(); ++k) {
      if (cover.is_live(k)) tilts.push_back(&cover.tilts[k]);
    }
    for (const Tilt& fence : cover.fences) {
      if (cover.best == kInfinity) tilts.push_back(&fence);
    }
    if (!clusterer.refine(tilts)) break;
  }
  result.cover.is_clustered = true;
  result.resolution =
      kResolvedShare * clusters * std::sqrt(result.cover.main().strata[0].variance + 1);
  return result;
}

}  // namespace exactcomp
