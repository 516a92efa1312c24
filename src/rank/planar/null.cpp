// The planner for two scores.
#include "rank/planar/null.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "rank/linear/null.h"
#include "rank/model/quadratic.h"
#include "rank/planar/count/pairs.h"
#include "rank/planar/count/sectors.h"
#include "rank/planar/count/table_count.h"
#include "rank/planar/invert/inversion.h"

namespace exactcomp {

namespace {

Plane standard_form(const Stratum& raw) {
  const double population = raw.population();
  const double drawn = std::min<double>(raw.drawn, population - raw.drawn);
  Plane plane{{standardised(raw.groups), static_cast<int>(drawn)}, {}, {}};
  std::vector<Group>& groups = plane.stratum.groups;
  const double scale = std::sqrt(population / (drawn * (population - drawn)));
  for (Group& group : groups) group = {scale * group.score, group.size, scale * group.second};
  const auto unit = [&](double Group::*score) {
    const auto [low, high] =
        std::minmax_element(groups.begin(), groups.end(),
                            [&](const Group& a, const Group& b) { return a.*score < b.*score; });
    return ((*high).*score - (*low).*score) /
           (raw.groups[high - groups.begin()].*score - raw.groups[low - groups.begin()].*score);
  };
  plane.unit = {unit(&Group::score), unit(&Group::second)};
  plane.span = {plane.unit.x * lattice_span({raw}),
                plane.unit.y * lattice_span({raw}, &Group::second)};
  return plane;
}

class PlanarNull : public QuadraticNull {
 public:
  PlanarNull(const Stratum& stratum, const Budget& budget)
      : plane_(standard_form(stratum)), budget_(budget), log_splits_(log_splits({stratum})) {
    support_ = quadratic_support(plane_.stratum.groups,
                                 {stratum.drawn, stratum.population() - stratum.drawn});
  }

 private:
  std::vector<Probability> upper_tails(const std::vector<double>& t) override {
    if (!count_ || !count_->serves(t.back())) {
      count_.reset();
      count_.emplace(plane_, t.back(), budget_);
    }
    std::vector<Probability> tails(t.size(), Probability::refused());
    tails.front() = upper_tail(t.front());
    if (t.size() == 1 || tails.front().route == Route::kRefused) return tails;
    tails.back() = upper_tail(t.back());
    fill_between(t, 0, t.size() - 1, tails);
    return tails;
  }

  // Inversion is too dear to repeat for thousands of statistics. Where the log of the tail proves
  // to be straight between two inverted values, those in between are interpolated.
  void fill_between(const std::vector<double>& t, std::size_t first, std::size_t last,
                    std::vector<Probability>& tails) {
    if (last - first < 2) return;
    const std::size_t middle =
        std::lower_bound(&t[first + 1], &t[last - 1], (t[first] + t[last]) / 2) - t.data();
    tails[middle] = upper_tail(t[middle]);
    const auto share = [&](std::size_t i, std::size_t from, std::size_t to) {
      return (t[i] - t[from]) / (t[to] - t[from]);
    };
    const auto line = [&](std::size_t i, std::size_t from, std::size_t to) {
      return tails[from].log + share(i, from, to) * (tails[to].log - tails[from].log);
    };
    double error = 0;
    for (const std::size_t i : {first, middle, last}) {
      error =
          std::max(error, tails[i].route == Route::kInverted ? tails[i].relative_error : kInfinity);
    }
    error += 2 * std::abs(line(middle, first, last) - tails[middle].log);
    const bool central = std::abs(share(middle, first, last) - 0.5) < 0.2;
    if (!(central && t[last] - t[first] < 2 && error < 7e-4)) {
      fill_between(t, first, middle, tails);
      return fill_between(t, middle, last, tails);
    }
    for (std::size_t i = first + 1; i < last; ++i) {
      tails[i] =
          Probability::inverted(i < middle ? line(i, first, middle) : line(i, middle, last), error);
    }
  }

  Probability upper_tail(double t) {
    const std::optional<double> log_p = count_->log_at_least(t);
    return log_p ? counted(*log_p) : beyond_counting(t);
  }

  Probability counted(double log_p) const { return Probability::counted(log_p, support_.splits); }

  Probability count_sectors(double t, double steps) const {
    const auto log_count = sector_log_count(plane_.stratum, t, steps);
    return log_count ? counted(*log_count - log_splits_) : Probability::refused();
  }

  Probability beyond_counting(double t) const {
    constexpr double kTrialSteps = 4e7;
    if (plane_.stratum.drawn == 2)
      return counted(std::log(count_pairs(plane_.stratum.groups, t)) - log_splits_);
    if (budget_.count_only) {
      const bool quick = plane_.stratum.groups.size() <= 5000;
      return quick ? count_sectors(t, kTrialSteps) : Probability::refused();
    }
    const Clustered clustered = cluster_and_cover(plane_.stratum, std::sqrt(t));
    const Cover& cover = clustered.cover;
    const double log_draws = -log_collision(clustered.strata, cover.tilts[cover.best_tilt]);
    if (cover.best == kInfinity || log_draws < 11 || log_splits_ - cover.best < 14) {
      const Probability p = count_sectors(t, kTrialSteps);
      if (p.route != Route::kRefused) return p;
    }
    const double promised = budget_.slack * (cover.best < 27 ? 1e-3 : 1e-2);
    const Probability inverted = invert_plane(plane_, clustered, t, promised);
    if (inverted.relative_error <= promised) return inverted;

    // Too lumpy for inversion, which means few enough draws for a longer count.
    Budget longer = budget_;
    longer.steps *= 6 / std::exchange(longer.queries, 1);
    if (const auto log_p = PlanarCount(plane_, t, longer).log_at_least(t)) return counted(*log_p);
    const Probability p =
        log_draws < 18 ? count_sectors(t, longer.steps / 8) : Probability::refused();
    return p.route == Route::kRefused ? inverted : p;
  }

  Plane plane_;
  Budget budget_;
  double log_splits_;
  std::optional<PlanarCount> count_;
};

// With one or two distinct values, both sums follow from how many of the first are drawn.
class TwoValuedNull : public QuadraticNull {
 public:
  TwoValuedNull(const Stratum& stratum, const Budget& budget) {
    const int population = stratum.population(), first = stratum.groups.front().size;
    support_ = quadratic_support(standardised(stratum.groups),
                                 {stratum.drawn, population - stratum.drawn});
    if (first < population)
      count_ = linear_null({{{{1, first}, {0, population - first}}, stratum.drawn}}, budget);
  }

 private:
  std::vector<Probability> upper_tails(const std::vector<double>& t) override {
    std::vector<Probability> tails;
    const Support& count = count_->support();
    for (const double limit : t) {
      const double distance = count.sd * std::sqrt(limit / support_.mean);
      ProbabilitySum sum;
      sum.add(count_->tail({std::floor(count.mean - distance)}, Side::kLower, true));
      sum.add(count_->tail({std::ceil(count.mean + distance)}, Side::kUpper, true));
      tails.push_back(sum.total(support_.splits));
    }
    return tails;
  }

  std::unique_ptr<NullDistribution> count_;
};

}  // namespace

std::unique_ptr<NullDistribution> planar_null(const Stratum& stratum, const Budget& budget) {
  if (stratum.groups.size() <= 2) return std::make_unique<TwoValuedNull>(stratum, budget);
  return std::make_unique<PlanarNull>(stratum, budget);
}

}  // namespace exactcomp
