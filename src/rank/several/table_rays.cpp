// Along each ray, the saddlepoint density of the sums given the counts (Skovgaard, 1987, Journal of
// Applied Probability 24, 875-887) is integrated from where their statistic passes the limit.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numeric/chi_squared_tail.h"
#include "numeric/runtime.h"
#include "rank/several/rays.h"

namespace exactcomp {

namespace {

constexpr int kUsualTilts = 4, kMostMoves = 60, kMostFits = 60;

// With less freedom than this the sums are all but fixed, and a ray goes no farther. It turns back
// if it has overshot to the second.
constexpr double kFrozen = 1, kOvershot = 0.3;

// Beyond that, the rate is taken to curve more steeply than a true one does, so that the ray counts
// only if it has all but reached the limit. The normal law's has 1 / 2 here.
constexpr double kStiffness = 10;

// Past this, the covariance is rounding error, and the freedom that it shows is not real.
constexpr double kLargestParameter = 1e6;

// The offsets fit well enough for the length to move when their misfit is this share of the
// freedom.
constexpr double kMisfitShare = 0.05;

// A Newton step changes no offset by more than this, plus this share of the largest parameter.
constexpr double kLongestStep = 2, kLongestShare = 0.25;

// The covariance is read off where the last Newton step began, which may be this many times the
// tolerance away, in standard deviations.
constexpr double kDistancePerTolerance = 10, kFarthest = 0.3;

double largest(const std::vector<double>& values) {
  double size = 0;
  for (const double value : values) size = std::max(size, std::abs(value));
  return size;
}

double longest_step(const Ray& ray) {
  return kLongestStep + kLongestShare * largest(ray.parameters);
}

class TableRays final : public Rays {
 public:
  TableRays(const Statistic& statistic, std::vector<Group> rows, double limit, double tolerance)
      : Rays(statistic),
        statistic_(statistic),
        law_(statistic, std::move(rows)),
        counts_(law_.counts()),
        sums_(directions_.dimensions()),
        limit_(limit),
        near_enough_(std::pow(std::min(kDistancePerTolerance * tolerance, kFarthest), 2)),
        tilts_(sums_),
        step_(counts_),
        drift_(counts_),
        along_(counts_ + sums_) {}

  double steps_per_ray() const override { return kUsualTilts * law_.steps_per_tilt(); }
  double steps_per_correction() const override {
    return steps_per_ray() + law_.steps_per_second_term();
  }
  void follow(Ray& ray, Work& work) override;
  double lost_share() const override { return lost_ / followed_; }
  TiltedTable::Term correction(const Ray& ended, Work& work) override;
  std::vector<Summands> summands(const Ray& ray) override { return law_.summands(ray.parameters); }

 private:
  // The law at a length, with the offsets' next Newton step taken to first order.
  struct Place {
    double misfit;           // twice what that step gains
    double rate;             // the density is exp(-rate) times a factor that varies slowly
    double freedom;          // the variance of tilts * sums: about the log of the splits nearby
    double statistic, rise;  // and its slope in the length
  };

  void start(Ray& ray);
  Place fit(Ray& ray, Work& work);
  Place read(const Ray& ray, double value);
  void move(Ray& ray, double length) const;
  double log_factor(const Ray& ray, const Place& place) const;
  double log_spread() const;
  double curvature(const Ray& ray) const;
  void find_slopes(Ray& ray);

  const Statistic& statistic_;
  TiltedTable law_;
  int counts_, sums_;
  double limit_, near_enough_;
  double followed_ = 0, lost_ = 0;
  std::vector<double> tilts_;         // of the present ray, at length 1
  std::vector<double> step_, drift_;  // of the offsets: Newton's, and for a unit of length
  std::vector<double> along_;         // the tilts times the root
  InterruptPoll poll_;
};

void TableRays::start(Ray& ray) {
  directions_.find_tilts(ray.direction, tilts_);
  std::vector<double>& parameters = ray.parameters;
  const bool fresh = ray.length == 0;
  if (fresh) ray.length = std::sqrt(limit_);
  parameters.resize(counts_ + sums_);
  for (int i = 0; i < sums_; ++i) {
    const double change = ray.length * tilts_[i] - parameters[counts_ + i];
    parameters[counts_ + i] += change;
    for (int j = 0; !fresh && j < counts_; ++j)
      parameters[j] += change * ray.slopes[i * counts_ + j];
  }
  if (fresh) law_.guess_offsets(parameters);
}

// `value` is the cumulant generating function.
TableRays::Place TableRays::read(const Ray& ray, double value) {
  const TiltedTable& law = law_;
  Place place{};
  for (int j = 0; j < counts_; ++j) step_[j] = -law.means()[j];
  law.divide(step_);
  place.misfit = std::inner_product(step_.begin(), step_.end(), step_.begin(), 0.0);
  place.rate = place.misfit / 2 - value;
  std::fill(along_.begin(), along_.end(), 0);
  for (int i = counts_; i < counts_ + sums_; ++i) {
    for (int j = 0; j <= i; ++j) along_[j] += law.root(i, j) * tilts_[i - counts_];
  }
  const std::vector<Cell>& cells = statistic_.design().blocks().front().cells;
  for (int s = 0, i = counts_; s < statistic_.scores(); ++s) {
    const auto add = [&](const Cell& cell, double sum, double slope) {
      place.statistic += statistic_.form(s).diagonal(cell.sample) * sum * sum;
      place.rise += 2 * statistic_.form(s).diagonal(cell.sample) * sum * slope;
    };
    double last = 0, last_slope = 0;
    for (std::size_t c = 0; c + 1 < cells.size(); ++c, ++i) {
      double sum = law.means()[i], slope = 0;
      for (int j = 0; j < counts_; ++j) sum += law.root(i, j) * step_[j];
      for (int j = counts_; j <= i; ++j) slope += law.root(i, j) * along_[j];
      add(cells[c], sum, slope);
      last -= sum;
      last_slope -= slope;
      place.rate += ray.parameters[i] * sum;
      place.freedom += std::pow(ray.length * along_[i], 2);
    }
    add(cells.back(), last, last_slope);
  }
  law.divide_transposed(step_);
  for (int j = 0; j < counts_; ++j) drift_[j] = -along_[j];
  law.divide_transposed(drift_);
  return place;
}

// Newton's method on the offsets, which minimise a convex function. A step that fails is halved.
TableRays::Place TableRays::fit(Ray& ray, Work& work) {
  std::vector<double>& parameters = ray.parameters;
  const double steps = law_.steps_per_tilt();
  double least = kInfinity;
  for (int fits = 1;; ++fits) {
    const double value = law_.tilt(parameters);
    work.spend(steps);
    poll_.advance(steps);
    if (value > least && fits < kMostFits) {
      for (int j = 0; j < counts_; ++j) parameters[j] -= step_[j] /= 2;
      continue;
    }
    const Place place = read(ray, least = value);
    if (fits >= kMostFits ||
        place.misfit <= kMisfitShare * std::min(place.freedom, limit_) + near_enough_)
      return place;
    const double share = std::min(1.0, longest_step(ray) / largest(step_));
    for (int j = 0; j < counts_; ++j) parameters[j] += step_[j] *= share;
  }
}

void TableRays::move(Ray& ray, double length) const {
  const double longest = longest_step(ray);
  for (int j = 0; j < counts_; ++j)
    ray.parameters[j] +=
        std::clamp(step_[j], -longest, longest) + (length - ray.length) * drift_[j];
  for (int i = 0; i < sums_; ++i) ray.parameters[counts_ + i] = length * tilts_[i];
  ray.length = length;
}

// The log of the sums' generalised standard deviation, over that without a tilt.
double TableRays::log_spread() const {
  double sum = -directions_.log_shrinkage();
  for (int i = counts_; i < counts_ + sums_; ++i) sum += std::log(law_.root(i, i));
  return sum;
}

// A step z across the ray, in its standard deviations, lets the log of the density at the border
// rise by bend z^2 / 2. That widens the patch in turn.
double TableRays::curvature(const Ray& ray) const {
  const double log_along = std::log(ray.freedom / (ray.length * ray.length));
  const double across = std::exp((2 * log_spread() - log_along) / std::max(sums_ - 1, 1));
  const double bend = across * ray.length / std::sqrt(limit_);
  return bend / std::max(1 - bend, bend);
}

// The density over the chi-squared one at twice the rate, with the change of variable to that.
double TableRays::log_factor(const Ray& ray, const Place& place) const {
  double log_roots = law_.log_null_root() + log_spread();
  // The normal density of a count stands for its chance, which cannot pass 1.
  for (int i = 0; i < counts_; ++i)
    log_roots -= std::log(std::max(law_.root(i, i), 1 / std::sqrt(2 * kPi)));
  const double stretch = ray.length * ray.length / (2 * place.rate);
  return log_roots + sums_ / 2.0 * std::log(stretch) + std::log(2 * place.rate / place.freedom);
}

void TableRays::find_slopes(Ray& ray) {
  ray.slopes.resize(static_cast<std::size_t>(counts_) * sums_);
  std::vector<double> slopes(counts_);
  for (int i = 0; i < sums_; ++i) {
    for (int j = 0; j < counts_; ++j) slopes[j] = -law_.root(counts_ + i, j);
    law_.divide_transposed(slopes);
    std::copy(slopes.begin(), slopes.end(), ray.slopes.data() + i * counts_);
  }
}

// Newton's method on the length, within a factor that shrinks whenever it turns.
void TableRays::follow(Ray& ray, Work& work) {
  start(ray);
  ++followed_;
  double factor = 2, last_change = 0;
  for (int moves = 0; moves < kMostMoves; ++moves) {
    const Place place = fit(ray, work);
    const double root = std::sqrt(place.statistic), short_by = std::sqrt(limit_) - root;
    double change = short_by * 2 * root / std::max(place.rise, kTiny);
    const double distance = place.misfit + place.freedom * std::pow(change / ray.length, 2);
    const bool frozen =
        (place.freedom < kFrozen || largest(ray.parameters) > kLargestParameter) && short_by > 0;
    if (place.freedom < kOvershot) {
      change = -kInfinity;
    } else if (frozen || distance <= near_enough_) {
      // Where the tilt points along the sums, the rate's slope in their length is its own length.
      const double rest = frozen ? short_by * (ray.length + kStiffness * short_by)
                                 : change * place.freedom / ray.length;
      ray.doubt = frozen ? rest : 0;
      ray.log_tail = log_chi_squared_upper(2 * (place.rate + rest), sums_) + log_factor(ray, place);
      if (!std::isfinite(ray.log_tail)) break;
      ray.freedom = place.freedom;
      ray.curvature = curvature(ray);
      ray.log_density = directions_.log_density(ray.direction);
      return find_slopes(ray);
    }
    if (change * last_change < 0 && std::abs(change) > std::abs(last_change) / 2)
      factor = std::sqrt(factor);
    const double length = std::clamp(ray.length + change, ray.length / factor, ray.length * factor);
    last_change = length - ray.length;
    if (!std::isfinite(length)) break;
    move(ray, length);
  }
  ++lost_;
  ray = {std::move(ray.direction)};
}

// The tail was found as if the factor kept its value at the limit. It is better read at the mean of
// the rate beyond it.
TiltedTable::Term TableRays::correction(const Ray& ended, Work& work) {
  Ray ray = ended;
  directions_.find_tilts(ray.direction, tilts_);
  Place place = fit(ray, work);
  TiltedTable::Term found = law_.second_term();
  work.spend(law_.steps_per_second_term());

  const double twice = 2 * place.rate, at_limit = log_factor(ray, place);
  const double excess =
      sums_ / 2.0 *
          std::exp(log_chi_squared_upper(twice, sums_ + 2) - log_chi_squared_upper(twice, sums_)) -
      place.rate;
  constexpr double kLongestProbe = 0.25;  // of the length
  const double wanted = excess / place.freedom, probe = std::min(wanted, kLongestProbe);
  move(ray, ray.length * (1 + probe));
  place = fit(ray, work);
  const double radial = (log_factor(ray, place) - at_limit) * wanted / probe;
  return {found.value + radial, found.size + std::abs(radial)};
}

}  // namespace

std::unique_ptr<Rays> table_rays(const Statistic& statistic, std::vector<Group> rows, double limit,
                                 double tolerance) {
  return std::make_unique<TableRays>(statistic, std::move(rows), limit, tolerance);
}

}  // namespace exactcomp
