#include "rank/planar/invert/clusters.h"

#include <algorithm>

namespace exactcomp {

namespace {

class Clusterer {
 public:
  Clusterer(const Stratum& stratum, double clusters) : groups_(stratum.groups), before_{0} {
    for (const Group& group : groups_) before_.push_back(before_.back() + group.size);
    largest_ = before_.back() / clusters;
    frozen_ = 14 + std::log(before_.back());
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
      if (run.last - run.first > 2) {
        append_pair(run, result);
      } else {
        result.insert(result.end(), &groups_[run.first],
                      &groups_[run.first] + (run.last - run.first));
      }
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
    if (before_[run.last] - before_[run.first] > largest_) return false;
    const Group &first = groups_[run.first], &last = groups_[run.last - 1];
    const Group& middle = groups_[(run.first + run.last) / 2];
    const Point chord = point_of(last) - point_of(first);
    if (std::abs(cross(point_of(middle) - point_of(first), chord)) > 0.03 * inner(chord, chord)) {
      return false;
    }
    return std::all_of(tilts.begin(), tilts.end(), [&](const Tilt* tilt) {
      const auto log_odds = [&](const Group& g) {
        return tilt->strata[0].log_odds(g, tilt->slope);
      };
      const auto [low, high] = std::minmax({log_odds(first), log_odds(middle), log_odds(last)});
      // An error in a factor counts in proportion to its variance.
      const double distance = std::max({0.0, low, -high});
      return distance > frozen_ ||
             high - low <= 0.15 * std::exp(std::max(0.0, distance - frozen_ + 14) / 5);
    });
  }

  void append_pair(const Run& run, std::vector<Group>& result) const {
    const int size = before_[run.last] - before_[run.first];
    const Point origin = point_of(groups_[run.first]);
    Point sum;
    double xx = 0, xy = 0, yy = 0;
    for (std::size_t g = run.first; g < run.last; ++g) {
      const Point offset = point_of(groups_[g]) - origin;
      sum = sum + groups_[g].size * offset;
      xx += groups_[g].size * offset.x * offset.x;
      xy += groups_[g].size * offset.x * offset.y;
      yy += groups_[g].size * offset.y * offset.y;
    }
    const Point mean = (1.0 / size) * sum;
    xx = xx / size - mean.x * mean.x;
    xy = xy / size - mean.x * mean.y;
    yy = yy / size - mean.y * mean.y;
    const Point spread = std::sqrt((xx + yy) / 2 + std::hypot((xx - yy) / 2, xy)) *
                         direction(std::atan2(2 * xy, xx - yy) / 2);
    const int low = size / 2, high = size - low;
    const double ratio = std::sqrt(static_cast<double>(high) / low);
    const Point below = origin + mean - ratio * spread,
                above = origin + mean + (1 / ratio) * spread;
    result.push_back({below.x, low, below.y});
    result.push_back({above.x, high, above.y});
  }

  const std::vector<Group>& groups_;
  std::vector<int> before_;
  double largest_;
  double frozen_;
  std::vector<Run> runs_;
};

}  // namespace

Clustered cluster_and_cover(const Stratum& stratum, double radius) {
  // The log of the tail is off by about radius^2 / clusters^4.
  const double clusters = std::max(64.0, 40 * std::sqrt(radius));
  if (static_cast<double>(stratum.groups.size()) < 5 * clusters) {
    const Strata strata{stratum};
    return {strata, cover_circle(strata, radius)};
  }
  Clusterer clusterer(stratum, clusters);
  clusterer.refine({});
  Clustered result;
  for (int round = 0; round < 20; ++round) {
    result.strata = {{clusterer.groups(), stratum.drawn}};
    result.cover = cover_circle(result.strata, radius);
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
  const Cover& cover = result.cover;
  result.resolution =
      0.6 * clusters * std::sqrt(cover.tilts[cover.best_tilt].strata[0].variance + 1);
  return result;
}

}  // namespace exactcomp
