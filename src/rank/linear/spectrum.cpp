#include "rank/linear/spectrum.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace exactcomp {

// The saddlepoint sets the mean of independent draws. Given the sizes of many small strata the
// mean lies elsewhere, so the aim is corrected until it is close.
LinearSpectrum::LinearSpectrum(const Strata& strata, double target) : strata_(strata) {
  double below = extreme_sum(strata, Side::kLower).value();
  double above = extreme_sum(strata, Side::kUpper).value();
  double aimed = target;
  for (int round = 0; round < 30; ++round) {
    aim(aimed);
    if (std::abs(mean_ - target) < 0.5 * sd_) break;
    (mean_ < target ? below : above) = aimed;
    aimed += (target - mean_) * tilt_.xx / (sd_ * sd_);
    if (!(aimed > below && aimed < above)) aimed = (below + above) / 2;
  }
}

void LinearSpectrum::aim(double target) {
  tilt_ = find_tilt(strata_, {target, 0}, false);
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
  const double frequency = 0.02 / std::sqrt(tilt_.xx + 1e-300);
  const double expected = Total{tilt_.target.x}.minus(origin_);
  const Complex near_zero = at(frequency) * std::polar(1.0, -frequency * expected);
  mean_ = tilt_.target.x + std::arg(near_zero) / frequency;
  sd_ = std::sqrt(std::max(-std::log(std::norm(near_zero)), 1e-8)) / frequency;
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
    jump_steps_ += 25.0 * static_cast<double>(part.xs().size()) + 50;
  }
  return result;
}

double LinearSpectrum::loss(double index) {
  double sum = 0;
  const int node = static_cast<int>(std::min(index, 1e9));
  for (std::size_t s = 0; s < parts_.size(); ++s) {
    sum += strata_[s].copies * loss_share(tilt_.strata[s]) * parts_[s].move_to(phasors_[s], node);
  }
  return sum;
}

Complex LinearSpectrum::value() {
  Complex product = 1;
  for (std::size_t s = 0; s < parts_.size(); ++s) {
    const Complex own = parts_[s].value(phasors_[s]);
    const int copies = strata_[s].copies;
    product *=
        copies == 1 ? own : std::polar(std::pow(std::abs(own), copies), copies * std::arg(own));
  }
  return product;
}

double LinearSpectrum::steps() const {
  double sum = jump_steps_;
  for (const TiltedStratum& part : parts_) sum += part.steps();
  return sum;
}

bool LinearSpectrum::nodes(double step, double first, double last, double negligible,
                           double most_steps, std::vector<Node>& result) {
  constexpr double kMostSeriesNodes = 1 << 19;
  for (TiltedStratum& part : parts_) {
    if (part.has_series() && last >= kMostSeriesNodes) return false;
    part.prepare(step, static_cast<int>(std::min(last, kMostSeriesNodes)) + 1);
  }
  std::map<int, std::vector<ComplexVector>> turns;  // by the log2 of the nodes they advance
  const double sd = std::sqrt(tilt_.xx);
  double checked = steps();
  phasors_ = phasors_at(first * step);
  for (double index = first; index <= last;) {
    const double here = loss(index);
    if (here < negligible) result.push_back({index, value()});
    const double clear = (std::sqrt(2 * here) - std::sqrt(2 * negligible)) / (sd * step);
    const int level = clear < 8 ? 0 : std::ilogb(clear);
    std::vector<ComplexVector>& turn = turns[level];
    if (turn.empty()) turn = phasors_at(std::ldexp(step, level));
    for (std::size_t s = 0; s < parts_.size(); ++s) multiply(phasors_[s], turn[s], phasors_[s]);
    index += std::ldexp(1, level);
    if (const double spent = steps(); spent > checked + 2e6) {
      if (spent > most_steps) return false;
      check_interrupt();
      checked = spent;
    }
  }
  return true;
}

}  // namespace exactcomp
