#include "rank/bivariate/shared/spectra.h"

#include <algorithm>

#include "numeric/binomial.h"
#include "numeric/phasor_cache.h"
#include "numeric/runtime.h"
#include "rank/tilt/tilt.h"

namespace exactcomp {

namespace {

// Among the first observations, counts farther than so many deviations, and so many more, from
// their share have a chance below 1e-15.
constexpr double kDeviations = 7.7, kSpareCounts = 3;

constexpr double kStepsPerCount = 0.8, kStepsPerObservation = 8;

double steps_per_node(double observations, double fewest, double most) {
  const double width = std::min(most, (most - fewest) / 2 + kDeviations * std::sqrt(most));
  return observations * (kStepsPerObservation + kStepsPerCount * width);
}

}  // namespace

Spectra::Spectra(std::vector<Group> groups, SizeRange counts, double depth)
    : counts_(counts), population_(Stratum{groups}.population()), depth_(depth) {
  for (const Group& group : groups) {
    xs_.insert(xs_.end(), group.size, group.score);
    ys_.insert(ys_.end(), group.size, group.second);
  }
  // Chernoff's bound is over ten times the chance itself, so far out.
  depth -= std::log(10);
  const Strata widest{{std::move(groups), counts.most}};
  const Tilt none = find_tilt(widest, {}, true);
  sd_ = {std::sqrt(none.xx), std::sqrt(none.yy)};
  const auto width = [&](const Point& axis, double sd) {
    const double steepest = std::sqrt(2 * depth) / sd;
    return 2 * std::max(tilted_reach(widest, none, axis, steepest, depth),
                        tilted_reach(widest, none, -1 * axis, steepest, depth));
  };
  period_ = {width({1, 0}, sd_.x), width({0, 1}, sd_.y)};
}

// In standardised frequency. A normal law is 1e-7 at the first, and each ring doubles the nodes.
double Spectra::radius(std::size_t index) {
  constexpr double kFirstRadius = 5.7;
  return kFirstRadius * std::exp2(static_cast<double>(index) / 2);
}

// The fewer are drawn, the more slowly a series falls, so the outer rings serve only those.
int Spectra::most_for(std::size_t index, int drawn) const {
  constexpr std::size_t kRingsForAll = 3;
  return index < kRingsForAll ? counts_.most : std::min(counts_.most, drawn + drawn / 4);
}

double Spectra::steps_for(std::size_t index, int drawn) const {
  if (index < rings_.size() && drawn < static_cast<int>(rings_[index].values.size())) return 0;
  const double per_area = period_.x * period_.y / (sd_.x * sd_.y * 4 * kPi * kPi);
  const double nodes = per_area * kPi * std::pow(radius(index), 2) / (index == 0 ? 2 : 4);
  return nodes * steps_per_node(population_, counts_.fewest, most_for(index, drawn));
}

double Spectra::usual_steps(double observations, double drawn) {
  constexpr double kNodes = 700;
  return kNodes * steps_per_node(observations, drawn, drawn);
}

const Spectra::Ring& Spectra::ring(std::size_t index, int drawn) {
  while (rings_.size() <= index) {
    const double outer = radius(rings_.size()),
                 inner = rings_.empty() ? 0 : radius(rings_.size() - 1);
    const Point step{2 * kPi * sd_.x / period_.x, 2 * kPi * sd_.y / period_.y};
    Ring& ring = rings_.emplace_back(Ring{{outer / sd_.x, outer / sd_.y}, {}, {}});
    for (int l = 0; l * step.y < outer; ++l) {
      for (int k = 0; k * step.x < outer; ++k) {
        const double own = length({k * step.x, l * step.y});
        if (own >= inner && own < outer) ring.nodes.push_back({k, l});
      }
    }
  }
  if (steps_for(index, drawn) > 0) fill(rings_[index], most_for(index, drawn));
  return rings_[index];
}

double Spectra::share_inside(int drawn, const Point& centre, double radius) const {
  InterruptPoll poll;
  const auto count = [&](const auto& self, int left, std::size_t end, const Point& sum) -> double {
    double inside = 0;
    for (std::size_t i = 0; i < end; ++i) {
      const Point next = sum + Point{xs_[i], ys_[i]};
      inside += left > 1 ? self(self, left - 1, i, next) : inner(next, next) < radius * radius;
    }
    poll.advance(static_cast<double>(end));
    return inside;
  };
  return count(count, drawn, xs_.size(), -1 * centre) / choose(population_, drawn);
}

void Spectra::fill(Ring& ring, int most) const {
  const double n = population_, most_share = most / n, least_share = counts_.fewest / n;
  std::vector<SizeRange> bands;
  for (int seen = 1; seen <= population_; ++seen) {
    const double reach =
        kDeviations * std::sqrt(most_share * (1 - most_share) * seen * (1 - seen / n)) +
        kSpareCounts;
    bands.push_back({std::max(1, static_cast<int>(seen * least_share - reach)),
                     std::min({seen, most, static_cast<int>(seen * most_share + reach)})});
  }
  std::vector<double> units;
  for (int j = 0; j <= most; ++j) units.push_back(1 / choose(n, j));
  ring.values.assign(most + 1, {});
  PhasorCache along_x(xs_, 2 * kPi / period_.x), along_y(ys_, 2 * kPi / period_.y);
  ComplexVector z(xs_.size());
  InterruptPoll poll;
  const auto polynomials = [&](int k, int l, double weight) {
    ComplexVector sums(most + 1);
    multiply(along_x(k), along_y(l), z);
    sums.re[0] = weight;
    for (std::size_t i = 0; i < bands.size() && weight > 0; ++i)
      add_shifted({z.re[i], z.im[i]}, bands[i].fewest, bands[i].most, sums);
    poll.advance(steps_per_node(n, counts_.fewest, most));
    return sums;
  };
  for (const auto& [k, l] : ring.nodes) {
    const ComplexVector plain = polynomials(k, l, k == 0 && l == 0 ? 1 : 2);
    const ComplexVector mirrored = polynomials(-k, l, k == 0 || l == 0 ? 0 : 2);
    for (int j = counts_.fewest; j <= most; ++j) {
      ring.values[j].push_back({units[j] * Complex{plain.re[j], plain.im[j]},
                                units[j] * Complex{mirrored.re[j], mirrored.im[j]}});
    }
  }
}

}  // namespace exactcomp
