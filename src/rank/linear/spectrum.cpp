#include "rank/linear/spectrum.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace exactcomp {

namespace {

constexpr double kStepsPerPhasor = 25;
constexpr double kMostSeriesNodes = 1 << 19;  // keeps the series' transforms within 100 MB

}  // namespace

// The saddlepoint sets the mean of independent draws. Given the sizes of many small strata the
// mean lies elsewhere, so the aim is corrected until it is close.
LinearSpectrum::LinearSpectrum(const Strata& strata, const Tilt& tilt) : strata_(strata) {
  constexpr int kMostCorrections = 30;
  const double target = tilt.target.x;
  double below = extreme_sum(strata, Side::kLower).value();
  double above = extreme_sum(strata, Side::kUpper).value();
  take(tilt);
  for (int round = 0; round < kMostCorrections && std::abs(mean_ - target) >= sd_ / 2; ++round) {
    (mean_ < target ? below : above) = tilt_.target.x;
    double aimed = tilt_.target.x + (target - mean_) * tilt_.xx / (sd_ * sd_);
    if (!(aimed > below && aimed < above)) aimed = (below + above) / 2;
    take(find_tilt(strata_, {aimed, 0}, false));
  }
}

void LinearSpectrum::take(Tilt tilt) {
  tilt_ = std::move(tilt);
  parts_.clear();
  origin_ = {};
  log_size_chance_ = 0;
  for (std::size_t s = 0; s < strata_.size(); ++s) {
    const TiltedStratum& part = parts_.emplace_back(strata_[s], tilt_.strata[s], tilt_.slope, true);
    origin_.add_product(strata_[s].copies, part.origin_x().high);
    origin_.add(strata_[s].copies * part.origin_x().low);
    log_size_chance_ += strata_[s].copies * part.log_size_chance();
  }
  measure_moments();
}

// Read off the characteristic function near 0.
void LinearSpectrum::measure_moments() {
  // At this standardised frequency the log of the modulus is 2e-4, and its rounding error harmless.
  constexpr double kNearZero = 0.02, kLeastLoss = 1e-8;
  const double frequency = kNearZero / std::sqrt(tilt_.xx + kTiny);
  const double expected = Total{tilt_.target.x}.minus(origin_);
  const Complex near_zero = at(frequency) * std::polar(1.0, -frequency * expected);
  mean_ = tilt_.target.x + std::arg(near_zero) / frequency;
  sd_ = std::sqrt(std::max(-std::log(std::norm(near_zero)), kLeastLoss)) / frequency;
}

Complex LinearSpectrum::at(double frequency) {
  for (TiltedStratum& part : parts_) part.prepare(frequency, 2);
  phasors_ = phasors_at(frequency);
  loss(1);
  return value();
}

std::vector<ComplexVector> LinearSpectrum::phasors_at(double frequency) {
  std::vector<ComplexVector> result;
  for (const TiltedStratum& part : parts_) {
    result.push_back(phasors(part.xs(), frequency));
    jump_steps_ += kStepsPerPhasor * static_cast<double>(part.xs().size() + 2);
  }
  return result;
}

double LinearSpectrum::loss(double index) {
  double sum = 0;
  const int node = static_cast<int>(std::min(index, kMostSeriesNodes));
  for (std::size_t s = 0; s < parts_.size(); ++s) {
    sum += strata_[s].copies * loss_share(tilt_.strata[s]) * parts_[s].move_to(phasors_[s], node);
  }
  return sum;
}

Complex LinearSpectrum::value() {
  Complex product = 1;
  for (std::size_t s = 0; s < parts_.size(); ++s) {
    Complex power = parts_[s].value(phasors_[s]);
    for (int left = strata_[s].copies; left > 0; left /= 2, power = times(power, power)) {
      if (left % 2 == 1) product = times(product, power);
    }
  }
  return product;
}

double LinearSpectrum::steps() const {
  double sum = jump_steps_;
  for (const TiltedStratum& part : parts_) sum += part.steps();
  return sum;
}

bool LinearSpectrum::nodes(double step, double first, double last, double negligible,
                           double most_steps, double steps_per_node, std::vector<Node>& result) {
  // A jump over fewer nodes than this does not repay its own phasors.
  constexpr double kShortestJump = 8;
  const double limit = steps() + most_steps;
  for (TiltedStratum& part : parts_) {
    if (part.has_series() && last >= kMostSeriesNodes) return false;
    part.prepare(step, static_cast<int>(std::min(last, kMostSeriesNodes)) + 1);
  }
  std::map<int, std::vector<ComplexVector>> turns;  // by the log2 of the nodes they advance
  const double sd = std::sqrt(tilt_.xx);
  InterruptPoll poll;
  double spent = steps();
  phasors_ = phasors_at(first * step);
  for (double index = first; index <= last;) {
    const double here = loss(index);
    if (here < negligible) result.push_back({index, value()});
    const double clear = (std::sqrt(2 * here) - std::sqrt(2 * negligible)) / (sd * step);
    const int level = clear < kShortestJump ? 0 : std::ilogb(clear);
    std::vector<ComplexVector>& turn = turns[level];
    if (turn.empty()) turn = phasors_at(std::ldexp(step, level));
    for (std::size_t s = 0; s < parts_.size(); ++s) multiply(phasors_[s], turn[s], phasors_[s]);
    index += std::ldexp(1, level);
    const double before = std::exchange(spent, steps());
    poll.advance(spent - before);
    if (spent + steps_per_node * static_cast<double>(result.size()) > limit) return false;
  }
  return true;
}

}  // namespace exactcomp
