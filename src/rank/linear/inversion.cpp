#include "rank/linear/inversion.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/taper.h"

namespace exactcomp {

namespace {

constexpr double kAliasDepth = 25;
constexpr double kErrorFloor = 1e-7;
constexpr double kMostSteps = 4e8;

// The relative error worth more work: far below the promise while it is cheap, then just below.
double error_goal(double steps) {
  if (steps < 1e6) return 1e-7;
  if (steps < 2e7) return 5e-7;
  return steps < 6e7 ? 1e-5 : 6e-5;
}

}  // namespace

LinearInversion::LinearInversion(const Strata& strata, const Support& support, bool whole,
                                 double bound, const Budget& budget)
    : strata_(strata),
      budget_(budget),
      support_(support),
      whole_(whole),
      target_(aim(bound)),
      spectrum_(strata, target_),
      rate_(-tilt().slope.x),
      depth_(std::max(1.0, rate_ * spectrum_.sd())),
      log_collision_(exactcomp::log_collision(strata, tilt())) {
  choose_step();
}

// The tilt must stay clear of 0, where the integrand has a pole, and of the end of the support.
double LinearInversion::aim(double bound) const {
  const double room = support_.mean - support_.lowest;
  const double least = whole_ ? 0.25 : 1e3 * support_.tolerance;
  return std::min(std::max(bound, support_.lowest + least),
                  support_.mean - std::min(1.5 * support_.sd, room / 2));
}

bool LinearInversion::serves(double bound) const {
  return std::abs(aim(bound) - target_) <= 0.5 * spectrum_.sd();
}

// The trapezoid rule adds images of the tail one period away on either side.
void LinearInversion::choose_step() {
  const double sd = std::sqrt(tilt().xx);
  const double down = tilted_reach(strata_, tilt(), {-1, 0}, 7 / sd, kAliasDepth);
  const double up = tilted_reach(strata_, tilt(), {1, 0}, std::min(rate_, 7 / sd), kAliasDepth);
  const double farthest = std::min(support_.mean - target_, 1.5 * support_.sd) + spectrum_.sd();
  double period = std::max({std::min(down, target_ - support_.lowest), up, 9 * spectrum_.sd()});
  period += target_ + spectrum_.sd() < aim(support_.mean) ? spectrum_.sd() : farthest;
  if (whole_) {
    last_node_ = std::ceil(period / 2);
    period = 2 * last_node_ + 1;
  }
  step_ = 2 * kPi / period;
}

bool LinearInversion::add_band() {
  if (exhausted_) return false;
  const double first = next_node_;
  Band band;
  double last = bands_.empty() ? std::ceil(6 / (spectrum_.sd() * step_)) : 2 * first - 1;
  band.last = last >= last_node_;
  last = std::min(last, last_node_);
  // Large samples need a few dear bands, whatever they cost.
  const double allowed = kMostSteps + (bands_.size() < 4 ? kInfinity : 4 * bands_[3].steps);
  std::vector<LinearSpectrum::Node> nodes;
  // A node counts for less at a higher frequency. Once the series has been seen to settle, only its
  // revivals matter.
  const double height = std::log1p(spectrum_.sd() * step_ * first / depth_);
  const double negligible = settled_ ? std::max(7.0, 19 - height) : std::max(17.0, 25 - height);
  exhausted_ = !spectrum_.nodes(step_, first, last, negligible, allowed, nodes);
  if (exhausted_) return false;

  const double width = last + 1 - first;
  for (const auto& [index, value] : nodes) {
    const double frequency = index * step_;
    const Complex decay{rate_, -frequency};
    const Complex kernel =
        whole_ ? std::exp(decay / 2.0) / (2.0 * std::sinh(decay / 2.0)) : 1.0 / decay;
    const double place = band.last ? 0 : (index - first) / width;
    band.terms.push_back({index, value * kernel * (step_ / (index == 0 ? 2 * kPi : kPi)),
                          value * (taper_bump(place) / width), taper(place)});
    band.strongest = std::max(band.strongest, std::sqrt(std::norm(value)));
  }
  band.top = (last + 1) * step_;
  // Peaks just too low to be kept are taken to be some times as many as those kept.
  band.skipped = std::exp(-negligible - height) * std::sqrt(4 * static_cast<double>(nodes.size()));
  band.steps = spectrum_.steps() + (150 + 3 * budget_.queries) * static_cast<double>(nodes.size());
  bands_.push_back(std::move(band));
  next_node_ = last + 1;
  exhausted_ = bands_.back().last;
  return true;
}

// What frequencies above the band may add. A revival of height h at frequency f moves the tail by
// up to a share 2 h rate / f, and its overtones by as much again.
double LinearInversion::unseen_error(double top) {
  const double scale = depth_ / spectrum_.sd();
  const double needed = 4e4 * scale, farthest = whole_ ? kPi : needed;
  auto search = std::find_if(searches_.begin(), searches_.end(), [&](const RevivalSearch& earlier) {
    return !earlier.crowded || earlier.reached > 2 * top;
  });
  if (search == searches_.end()) {
    searches_.push_back(find_revivals(strata_, tilt(), top / 2, needed, farthest, 5e-9 / scale));
    search = searches_.end() - 1;
    for (RevivalSearch::Peak& peak : search->peaks)
      peak.height = std::abs(spectrum_.at(peak.frequency));
  }
  double squares = 0, highest = 0;
  for (const auto& [frequency, height] : search->peaks) {
    // The band's own peaks are tapered, and so partly unseen.
    if (frequency > top / 2) squares += std::pow(height / frequency, 2);
    highest = std::max(highest, height);
  }
  // Past the search, later revivals are taken to be like those found. If it stopped short, or on a
  // lattice that it did not exhaust, one may be of full height.
  const bool finished = search->reached >= farthest;
  const double beyond = finished ? (whole_ ? 0 : highest) : (search->crowded ? highest / 2 : 1);
  return 3 * scale * (std::sqrt(squares) + beyond / std::max(search->reached, top));
}

Probability LinearInversion::at_most(double bound, bool inclusive) {
  const double distance = Total{bound}.minus(spectrum_.origin());
  const Complex one_step = std::polar(1.0, -step_ * distance);
  const double collision = std::exp(log_collision_);
  double below = 0;  // the bands so far, untapered
  double estimate = 0, atom = 0, skipped = 0, change = kInfinity, error = kInfinity;
  for (std::size_t b = 0; b < bands_.size() || add_band(); ++b) {
    const Band& band = bands_[b];
    const double earlier_atom = std::exchange(atom, 0);
    double full = 0, tapered = 0;
    Complex turn;
    double previous = -2;
    for (const Term& term : band.terms) {
      const bool adjacent = term.index == std::exchange(previous, term.index) + 1;
      turn = adjacent ? times(turn, one_step) : std::polar(1.0, -term.index * step_ * distance);
      const double part = times(term.tail, turn).real();
      full += part;
      tapered += term.taper * part;
      atom += times(term.atom, turn).real();
    }
    // The series converges to the middle of a jump.
    const double next = below + tapered + (inclusive ? atom : -atom) / 2;
    const double earlier_change = std::exchange(change, std::abs(next - estimate));
    estimate = next;
    below += full;
    skipped += band.skipped;
    if (band.last) {
      error = 0;
      break;
    }
    if (b < 2) continue;
    // Real scores may hide distinct sums in what looks like one atom, so its half is in doubt.
    const double doubt = whole_ ? std::abs(atom - earlier_atom) : std::abs(atom);
    const double noise =
        band.strongest < 1e-9 ? 0 : 2 * std::max(change, earlier_change / 2) + doubt / 2;
    settled_ = settled_ || noise < 1e-8 * estimate;
    const double chance_atoms = depth_ * std::sqrt(collision / (band.top * spectrum_.sd()));
    error = noise / std::abs(estimate) + 2 * chance_atoms;
    const double goal = budget_.slack * error_goal(band.steps);
    if (error > goal && searches_.empty()) continue;
    error += unseen_error(band.top);
    const bool hopeless = searches_.back().peaks.empty() && error < 1e-4 && band.terms.empty();
    if (error <= goal || hopeless) break;
  }
  const double log_untilt = spectrum_.log_untilt(bound);
  // With no estimate to trust, Chernoff's bound is still true.
  if (!(estimate > 0) || !std::isfinite(error)) return Probability::inverted(log_untilt, 1);
  const double rounding = 32 * kEpsilon * (std::abs(log_untilt) + rate_ * std::abs(bound)) +
                          (whole_ ? 0 : 2 * rate_ * support_.tolerance);
  return Probability::inverted(log_untilt + std::log(estimate),
                               error + skipped + rounding + kErrorFloor);
}

}  // namespace exactcomp
