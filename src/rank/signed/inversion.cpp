// Fourier inversion under a tilt, for so many distinct scores that the characteristic function has
// one narrow peak. On that peak, the log of the small scores' part is a short series in their
// cumulants, so the scores are visited once and not once for each frequency.
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <tuple>
#include <utility>

#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"
#include "rank/linear/high_peaks.h"
#include "rank/signed/signs.h"
#include "rank/tilt/tilted_stratum.h"

namespace exactcomp {

namespace {

// The peak ends, and the images of the tail lie, where they have fallen to exp(-this).
constexpr double kDepth = 25;

// A score's series has a radius of at least pi over the score. Used up to 1 over the score, so many
// terms keep its error, and all that kDepth leaves out, below the floor.
constexpr int kCumulants = 12;
constexpr double kErrorFloor = 3e-7;

// A tilt keeps its mean this many standard deviations from the untilted one, where the integrand
// has a pole. It serves the bounds whose aim is within kServedSds of its mean.
constexpr double kLeastTiltSds = 1.5, kServedSds = 0.5;

// The standardised frequency at which the integral ends, if the modulus has no proven end.
constexpr double kFarSds = 50;

constexpr double kLeastSteps = 3e5, kStepsPerGroup = 600, kStepsPerFactor = 100;

using Series = std::array<double, kCumulants + 1>;

// Adds the Taylor series of size * log E exp(s * x * B), for a B that is 1 with this `chance`, from
// its second term on. The derivative in s is x times the logistic function, with c' = c - c^2.
void add_cumulants(double x, int size, double chance, Series& series) {
  Series logistic{chance};
  double power = size * x;
  for (int j = 1; j < kCumulants; ++j) {
    double slope = logistic[j - 1];
    for (int i = 0; i < j; ++i) slope -= logistic[i] * logistic[j - 1 - i];
    logistic[j] = slope * (1.0 / j);
    power *= x;
    series[j + 1] += power * logistic[j] * (1.0 / (j + 1));
  }
}

struct TiltedGroup {
  double score;
  int size;
  double chance;
};

double variance_of(const Group& group, double rate) {
  const double chance = chance_in_sum(group.score, rate);
  return group.size * chance * (1 - chance) * group.score * group.score;
}

class Inversion : public Method {
 public:
  explicit Inversion(const SignSum& sum) : Method("cumulant inversion"), sum_(sum) {}

  Forecast forecast(const Query& query, const Budget& budget, double) override {
    if (budget.count_only) return {};
    const double setup = kLeastSteps + kStepsPerGroup * static_cast<double>(sum_.groups().size());
    return {serves(sum_.bound(query)) ? 0 : setup, kLeastSteps / kStepsPerFactor, 0, kErrorFloor};
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work& work) override {
    constexpr double kRoundings = 32;  // in the log of the tail
    const double bound = sum_.bound(query);
    if (!serves(bound) && !prepare(bound, query.goal.at(0), work)) return {};
    double integral = 0, moduli = 0, last_octave = 0;
    for (std::size_t k = 0; k < values_.size(); ++k) {
      const double frequency = static_cast<double>(k) * step_;
      const Complex decay{tilt_.rate, -frequency};
      const Complex kernel =
          sum_.is_whole() ? std::exp(decay / 2.0) / (2.0 * std::sinh(decay / 2.0)) : 1.0 / decay;
      const Complex term = values_[k] * std::polar(1.0, frequency * (tilt_.mean - bound)) * kernel;
      integral += (k == 0 ? 0.5 : 1) * term.real();
      moduli += std::abs(term);
      if (2 * k >= values_.size()) last_octave += std::abs(term);
    }
    if (!(integral > 0)) return {};
    const double log_untilt = log_untilt_ + tilt_.rate * (bound - tilt_.mean);
    const double rounding = kRoundings * kEpsilon * (tilt_.rate * bound - log_untilt);
    const double share = integral * step_ / kPi;
    // Where the modulus never dies away, the phases beyond the last octave are unrelated, and all
    // those terms add up to less than that octave could.
    const double unseen = has_one_peak_ ? 0 : 2 * last_octave / integral;
    const double error = kErrorFloor * std::max(1.0, moduli / integral) + rounding + unseen;
    // Unlike the other terms, the widest lumps are a limit that holds however large it is.
    const double lumps =
        high_peaks_ < kMostInversionError ? std::min(high_peaks_, widest_lumps()) : widest_lumps();
    if (!(error < kMostInversionError && lumps < kInfinity)) return {};
    return Probability::estimated(log_untilt + std::log(share), error + lumps, Route::kInverted);
  }

 private:
  double aim(double bound) const {
    return std::min(bound, sum_.mean() - std::min(kLeastTiltSds * sum_.sd(), sum_.mean() / 2));
  }

  bool serves(double bound) const {
    return !values_.empty() &&
           std::abs(aim(bound) - tilt_.mean) <= kServedSds * std::sqrt(tilt_.variance);
  }

  // The least frequency f at which the scores up to pi / f alone bring the modulus down by kDepth,
  // by 1 - cos x >= 2 (x / pi)^2 for x up to pi; infinite if they never do. Also returns the
  // largest of those scores: the modulus stays down up to pi over it.
  std::pair<double, double> end_of_peak() const {
    double variance = 0, end = kInfinity, score = kInfinity;
    for (const Group& group : sum_.groups()) {
      variance += variance_of(group, tilt_.rate);
      const double frequency = kPi * std::sqrt(kDepth / (2 * variance));
      if (frequency * group.score > kPi) continue;
      end = frequency;
      score = group.score;
    }
    return {end, score};
  }

  // The rate at which the tail falls, and at least one over its spread.
  double scale() const { return std::max(tilt_.rate, 1 / std::sqrt(tilt_.variance)); }

  // The frequencies that are left out have periods below twice the `peak_score_`, so they change
  // the tail by less than moving the bound that far would.
  double widest_lumps() const { return std::expm1(2 * peak_score_ * scale()); }

  bool prepare(double bound, double goal, Work& work) {
    values_.clear();
    if (!(aim(bound) > 0)) return false;
    tilt_ = sum_.tilt_to(aim(bound));
    double end = 0;
    std::tie(end, peak_score_) = end_of_peak();
    has_one_peak_ = end < kInfinity;
    if (!has_one_peak_) end = kFarSds / std::sqrt(tilt_.variance);
    // Half of the period is for the tilted law to die away, and half for the tilt to damp it.
    const double period = std::max(kDepth * std::sqrt(tilt_.variance), 2 * kDepth / tilt_.rate);
    step_ = 2 * kPi / period;
    const double nodes = std::ceil(end / step_);

    Series series{};
    std::vector<TiltedGroup> large;
    for (const Group& group : sum_.groups()) {
      const double chance = chance_in_sum(group.score, tilt_.rate);
      if (group.score * end <= 1) {
        add_cumulants(group.score * end, group.size, chance, series);
      } else if (group.size * chance > kEpsilon * kEpsilon) {
        large.push_back({group.score, group.size, chance});
      }
    }
    const double steps = kStepsPerFactor * nodes * static_cast<double>(large.size() + kCumulants);
    if (!(steps <= work.left())) return false;
    work.spend(steps);
    InterruptPoll poll;
    for (int k = 0; k < nodes; ++k) {
      values_.push_back(centred_value(k * step_, series, end, large));
      poll.advance(steps / nodes);
    }
    log_untilt_ = sum_.log_untilt(tilt_.rate, tilt_.mean);
    high_peaks_ = error_from_peaks(end, goal);
    return true;
  }

  // The characteristic function about the tilted mean. The `series` is in frequency / end.
  static Complex centred_value(double frequency, const Series& series, double end,
                               const std::vector<TiltedGroup>& large) {
    Complex log_value;
    for (int j = kCumulants; j >= 0; --j)
      log_value = times(log_value, {0, frequency / end}) + series[j];
    for (const auto& [score, size, chance] : large) {
      const double angle = frequency * score;
      const Complex factor = 1 - chance + std::polar(chance, angle);
      log_value += static_cast<double>(size) * Complex(std::log(std::norm(factor) + kTiny) / 2,
                                                       std::arg(factor) - chance * angle);
    }
    return std::exp(log_value);
  }

  // The search bounds the modulus for draws of a fixed size. With zeros among the scores, that is
  // close to ours, and never below it. Outlying scores would only shorten its steps.
  double error_from_peaks(double from, double goal) const {
    Strata padded(1);
    Tilt tilt;
    for (const Group& group : sum_.groups()) {
      if (has_one_peak_ && group.score * from > kPi) break;
      padded.front().groups.push_back(group);
      tilt.xx += variance_of(group, tilt_.rate);
    }
    padded.front().groups.push_back({0, padded.front().population()});
    tilt.slope.x = -tilt_.rate;
    tilt.strata = {{{}, 0, 1}};
    return find_high_peaks(padded, tilt, sum_.is_whole(), scale(), from, goal, PeakUse::kRuleOut)
        .error(0, 0);
  }

  const SignSum& sum_;
  SignSum::Tilted tilt_;
  bool has_one_peak_ = false;
  double log_untilt_ = 0, step_ = 0, high_peaks_ = 0, peak_score_ = kInfinity;
  std::vector<Complex> values_;  // at the multiples of step_
};

}  // namespace

std::unique_ptr<Method> signed_inversion(const SignSum& sum) {
  return std::make_unique<Inversion>(sum);
}

}  // namespace exactcomp
