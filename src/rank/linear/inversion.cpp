#include "rank/linear/inversion.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "numeric/taper.h"

namespace exactcomp {

namespace {

// Images of the tail, and nodes left out, are kept below exp(-this).
constexpr double kAliasDepth = 25;

// The first band ends where a normal law has fallen to 1e-8, in standardised frequency.
constexpr double kFirstBand = 6;

// The change from band to band means little before this many.
constexpr std::size_t kFewestBands = 3;

// Single atoms move the tail by about `depth * sqrt(collision / frequency)` at random; the error
// allows for this many times that. However high the frequency, one heavy atom may lie too near the
// bound to be placed; it weighs about this many times `depth * collision`.
constexpr double kAtomDeviations = 2, kHeavyAtom = 3;

// Of the goal, the share that is aimed at; the rest is for the terms that no band can lower.
constexpr double kAimedShare = 0.6;

constexpr double kStepsPerTerm = 150, kStepsPerSummedTerm = 4;

// Aliasing, and the rounding of the characteristic function, stay below this.
constexpr double kLinearErrorFloor = 1e-7;

// What single atoms do to a tail that is smoothed from this standardised `frequency` on. `depth` is
// the rate of its decay in standard units, and at least 1.
double single_atom_error(double collision, double depth, double frequency) {
  return depth * (kHeavyAtom * collision + kAtomDeviations * std::sqrt(collision / frequency));
}

// Of a tail that falls at this `rate`.
double rounding_error(const LinearSide& side, double log_p, double rate, double bound) {
  constexpr double kRoundings = 32;  // in the log of the tail
  return kRoundings * kEpsilon * (std::abs(log_p) + rate * std::abs(bound)) +
         (side.is_whole() ? 0 : 2 * rate * side.support().tolerance);
}

}  // namespace

Forecast inversion_forecast(const LinearSide& side, const LinearSide::Saddle* saddle, double goal) {
  constexpr double kLeastSteps = 1e5, kStepsPerGroup = 1500, kSmoothNodes = 100;
  constexpr double kNodesPerFrequency = 2.5, kStepsPerLook = 60;
  goal = std::max(goal, 2 * kLinearErrorFloor);
  Forecast forecast{kLeastSteps + kStepsPerGroup * side.groups(),
                    kStepsPerSummedTerm * kSmoothNodes, 0, goal, true};
  forecast.setup *= 1 + 2 * std::floor(side.lump_distance());  // a peak has two flanks
  if (saddle == nullptr) return forecast;
  // The standardised frequency at which single atoms no longer matter, or a lattice is exhausted.
  const double sd = std::sqrt(saddle->tilt.xx), depth = std::max(1.0, -saddle->tilt.slope.x * sd);
  const double collision = std::exp(saddle->log_collision);
  const double least_error = 2 * kHeavyAtom * depth * collision;
  if (!side.is_whole()) forecast.error = goal = std::max(goal, least_error);
  double frequency = collision * std::pow(kAtomDeviations * depth / (kAimedShare * goal), 2);
  if (side.is_whole()) frequency = least_error > goal ? kPi * sd : std::min(frequency, kPi * sd);
  // Between peaks the log of the modulus is about minus half the number drawn, and a look skips
  // nodes by the root of that.
  const double skipped = std::max(1.0, std::sqrt(side.drawn()) - std::sqrt(2 * kAliasDepth));
  forecast.setup += kNodesPerFrequency * frequency / skipped * (kStepsPerLook + 4 * side.groups());
  return forecast;
}

LinearInversion::LinearInversion(const Strata& strata, const LinearSide& side, bool whole,
                                 const Tilt& tilt)
    : strata_(strata),
      side_(side),
      whole_(whole),
      target_(tilt.target.x),
      spectrum_(strata, tilt),
      rate_(-spectrum_.tilt().slope.x),
      depth_(std::max(1.0, rate_ * spectrum_.sd())),
      collision_(std::exp(log_collision(strata, spectrum_.tilt()))) {
  choose_step();
}

Forecast LinearInversion::going_on(Forecast fresh) const {
  fresh.setup = std::max(wanted_, fresh.setup - steps());
  fresh.each = std::max(fresh.each, kStepsPerSummedTerm * terms_);
  return fresh;
}

bool LinearInversion::serves(double bound) const {
  const double sd = std::max(spectrum_.sd(), std::sqrt(tilt().xx));
  return std::abs(side_.aim(bound) - target_) <= LinearSide::kServedSds * sd;
}

// The trapezoid rule adds images of the tail one period away on either side.
void LinearInversion::choose_step() {
  // A normal law falls by kAliasDepth within 7 standard deviations, on each side within the period.
  constexpr double kNormalReach = 7, kLeastPeriod = 9;
  const Support& support = side_.support();
  const double steepest = kNormalReach / std::sqrt(tilt().xx), mean = support.mean.value();
  const double down = tilted_reach(strata_, tilt(), {-1, 0}, steepest, kAliasDepth);
  const double up = tilted_reach(strata_, tilt(), {1, 0}, std::min(rate_, steepest), kAliasDepth);
  const double farthest =
      std::min(mean - target_, LinearSide::kLeastTiltSds * support.sd) + spectrum_.sd();
  double period =
      std::max({std::min(down, target_ - support.lowest), up, kLeastPeriod * spectrum_.sd()});
  period += target_ + spectrum_.sd() < side_.aim(mean) ? spectrum_.sd() : farthest;
  if (whole_) {
    last_node_ = std::ceil(period / 2);
    period = 2 * last_node_ + 1;
  }
  step_ = 2 * kPi / period;
}

bool LinearInversion::add_band(Work& work) {
  // A node counts for less at a higher frequency, so fewer need be kept there, down to a floor.
  // Once the series has been seen to settle, only its peaks matter.
  constexpr double kLeastDepth = 17, kSettledDepth = 19, kLeastSettledDepth = 7;
  // Peaks just too low to be kept are taken to be this many times those kept.
  constexpr double kUnseenPeaks = 4;
  const double first = next_node_;
  Band band;
  double last = bands_.empty() ? std::ceil(kFirstBand / (spectrum_.sd() * step_)) : 2 * first - 1;
  band.last = last >= last_node_;
  last = std::min(last, last_node_);
  const double height = std::log1p(spectrum_.sd() * step_ * first / depth_);
  const double negligible = settled_ ? std::max(kLeastSettledDepth, kSettledDepth - height)
                                     : std::max(kLeastDepth, kAliasDepth - height);
  // Without the first bands there is no answer, so they get what a smooth law could need for them.
  constexpr double kSmoothStepsPerGroup = 2e4;
  const double at_least = bands_.size() < kFewestBands ? kSmoothStepsPerGroup * side_.groups() : 0;
  const double allowed = std::max(work.left(), at_least);
  if (next_band_steps_ > allowed) {
    work.want(wanted_ = next_band_steps_);
    return false;
  }
  std::vector<LinearSpectrum::Node> nodes;
  const double before = steps();
  const bool complete =
      spectrum_.nodes(step_, first, last, negligible, allowed, kStepsPerTerm, nodes);
  steps_ += kStepsPerTerm * static_cast<double>(nodes.size());
  next_band_steps_ = 2 * (steps() - before);
  wanted_ = complete ? 0 : (steps() - before < allowed ? kInfinity : next_band_steps_);
  work.want(wanted_);
  work.spend(steps() - charged_);
  charged_ = steps();
  if (!complete) return false;

  const double width = last + 1 - first;
  for (const auto& [index, value] : nodes) {
    const Complex decay{rate_, -index * step_};
    const Complex kernel =
        whole_ ? std::exp(decay / 2.0) / (2.0 * std::sinh(decay / 2.0)) : 1.0 / decay;
    const double place = band.last ? 0 : (index - first) / width;
    const Complex term = value * (step_ / (index == 0 ? 2 * kPi : kPi));
    band.terms.push_back(
        {index, term, term * kernel, taper(place), taper_bump(place) * kPi / (step_ * width)});
    band.strongest = std::max(band.strongest, std::sqrt(std::norm(value)));
  }
  band.top = (last + 1) * step_;
  band.skipped =
      std::exp(-negligible - height) * std::sqrt(kUnseenPeaks * static_cast<double>(nodes.size()));

  terms_ += static_cast<double>(nodes.size());
  bands_.push_back(std::move(band));
  next_node_ = last + 1;
  return true;
}

LinearInversion::BandSum LinearInversion::sum_band(const Band& band, double distance) const {
  const Complex one_step = std::polar(1.0, -step_ * distance);
  BandSum sum;
  Complex turn;
  double previous = -2;
  for (const Term& term : band.terms) {
    const bool adjacent = term.index == std::exchange(previous, term.index) + 1;
    turn = adjacent ? times(turn, one_step) : std::polar(1.0, -term.index * step_ * distance);
    const double part = times(term.tail, turn).real();
    sum.full += part;
    sum.tapered += term.taper * part;
    const double density = times(term.density, turn).real();
    sum.density += density;
    sum.atom += term.atom_weight * density;
  }
  return sum;
}

// A modulus far below its bound may be passing through 0, with the peak's mass on both flanks.
void LinearInversion::measure(HighPeaks::Peak& peak) {
  constexpr double kFarBelow = 0.25, kFlankSds = 1.5;
  const double bound = std::exchange(peak.height, std::abs(spectrum_.at(peak.frequency)));
  if (peak.height > kFarBelow * bound) return;
  const double aside = kFlankSds / spectrum_.sd();
  const double flanks = std::abs(spectrum_.at(peak.frequency - aside)) +
                        std::abs(spectrum_.at(peak.frequency + aside));
  peak.height = std::max(peak.height, flanks);
}

// What frequencies above `top` may add, where the density at the bound is `hazard` times the tail.
double LinearInversion::unseen_error(double top, double hazard, double allowed) {
  // For so many the modulus is computed; for the others its bound will do.
  constexpr std::size_t kMeasuredPeaks = 50;
  // An earlier query began the search only where its own bands had settled.
  if (top < searched_from_) return kInfinity;
  if (!high_peaks_) {
    searched_from_ = top;
    high_peaks_ = find_high_peaks(strata_, tilt(), whole_, depth_ / spectrum_.sd(), top / 2,
                                  allowed, PeakUse::kPass);
    steps_ += high_peaks_->steps;
    for (std::size_t i = 0; i < std::min(kMeasuredPeaks, high_peaks_->peaks.size()); ++i)
      measure(high_peaks_->peaks[i]);
  }
  return high_peaks_->error(top, hazard);
}

std::optional<Probability> LinearInversion::at_most(double bound, const Query& query, Work& work) {
  constexpr double kDeadBand = 1e-9, kSettledNoise = 1e-8;
  constexpr double kDoubtfulShare = 0.6;  // a half, and some for the error of the atom's estimate
  const double distance = Total{bound}.minus(spectrum_.origin());
  const double log_untilt = spectrum_.log_untilt(bound);
  const double least_error =
      2 * std::max(kLinearErrorFloor, whole_ ? 0 : kHeavyAtom * depth_ * collision_);
  const double allowed = std::max(query.goal.at(log_untilt), least_error);
  const double known_atom = std::exp(query.log_observed_ways - side_.log_splits() - log_untilt);
  double below = 0;  // the bands so far, untapered
  double density = 0, hazard = 0, doubt_share = 0;
  // Peaks in phase are what an atom at the bound looks like, so the two are not added.
  const auto unseen_beyond = [&](const Band& band) {
    return std::max(0.0, unseen_error(band.top, hazard, allowed) - doubt_share);
  };
  double estimate = 0, skipped = 0, change = kInfinity, error = kInfinity, unseen = 0;
  for (std::size_t b = 0; b < bands_.size() || add_band(work); ++b) {
    const Band& band = bands_[b];
    const BandSum sum = sum_band(band, distance);
    work.spend(kStepsPerSummedTerm * static_cast<double>(band.terms.size()));
    // The series converges to the middle of a jump, unless it exhausts a lattice. A lattice's
    // kernel already holds the whole point at the bound, as far as the density so far shows it.
    density += sum.density;
    const double atom =
        band.last ? 0 : std::max(0.0, known_atom - (whole_ ? std::abs(density) : 0));
    const double next = below + sum.tapered + (query.inclusive ? atom : -atom) / 2;
    const double earlier_change = std::exchange(change, std::abs(next - estimate));

    estimate = next;
    below += sum.full;
    hazard = std::abs(density / estimate);
    skipped += band.skipped;
    if (band.last) {
      error = unseen = 0;
      break;
    }
    if (b + 1 < kFewestBands) continue;
    // What looks like one atom may be a cluster of distinct sums, on either side of the bound.
    const bool dead = band.strongest < kDeadBand;
    const double doubt = dead ? 0 : kDoubtfulShare * std::abs(sum.atom - atom);
    const double noise = dead ? 0 : 2 * std::max(change, earlier_change / 2) + doubt;
    settled_ = settled_ || noise < kSettledNoise * estimate;
    error = noise / std::abs(estimate) +
            single_atom_error(collision_, depth_, band.top * spectrum_.sd());
    const double aim = kAimedShare * allowed;
    // The search for peaks waits until the series itself is good enough.
    doubt_share = doubt / std::abs(estimate);
    unseen = error > aim && !high_peaks_ ? kNaN : unseen_beyond(band);
    // With no peak to pass, a band that is empty cannot improve on what will do.
    const bool idle = band.terms.empty() && error + unseen < allowed && high_peaks_->peaks.empty();
    if (error + unseen <= aim || idle) break;
  }
  if (!(estimate > 0) || !std::isfinite(error)) return {};
  if (std::isnan(unseen)) unseen = unseen_beyond(bands_.back());
  error += unseen + skipped + rounding_error(side_, log_untilt, rate_, bound) + kLinearErrorFloor;
  if (error > kMostInversionError) return {};
  return Probability::estimated(log_untilt + std::log(estimate), error, Route::kInverted);
}

}  // namespace exactcomp
