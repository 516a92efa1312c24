#include "rank/linear/high_peaks.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <tuple>
#include <utility>

#include "numeric/random_stream.h"
#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"
#include "rank/tilt/tilted_stratum.h"

namespace exactcomp {

namespace {

// A peak of height h at frequency f moves the tail by up to a share 2 h rate / f; on a lattice,
// f is 2 sin(f / 2). With its overtones, this stands in place of the first 2.
constexpr double kPeakEffect = 3;

// Near the mean, or away from a shared tilt's own target, the hazard is well above that rate. The
// same share with the hazard in its place is then the larger.
constexpr double kHazardEffect = 2.5;

// The search reaches this many times `scale / goal`, which leaves a quarter of the goal to spare.
constexpr double kReach = 4;

constexpr double kStepsPerStride = 10, kStepsPerProbe = 1, kStepsPerGroup = 4, kStepsPerLook = 60;

// Up to so many groups are followed one by one; of more, so many pairs are.
constexpr std::size_t kMostFollowed = 48, kPairs = 96;

// A group of this weight has a count that varies, and is not just drawn or left.
constexpr double kHeavy = 4;

// A stratum's groups that are not frozen. Their alignment at a frequency gives its loss.
struct Weighted {
  std::vector<double> positions;
  std::vector<double> weights;
  double share = 0;
  double total = 0;
};

std::vector<Weighted> weighted_groups(const Strata& strata, const Tilt& tilt) {
  constexpr double kWeightless = 1e-12;
  std::vector<Weighted> all;
  for (std::size_t s = 0; s < strata.size(); ++s) {
    const StratumTilt& own = tilt.strata[s];
    Weighted part;
    part.share = strata[s].copies * loss_share(own);
    for (const Group& group : strata[s].groups) {
      const double weight = own.weight(group, tilt.slope);
      if (weight < kWeightless) continue;
      part.positions.push_back(own.offset(group).x);
      part.weights.push_back(weight);
      part.total += weight;
    }
    if (part.positions.size() > 1) all.push_back(std::move(part));
  }
  return all;
}

// The loss at the frequencies `from + index * unit`, for an index that never falls.
class LossMeter {
 public:
  LossMeter(const std::vector<Weighted>& parts, double from, double unit)
      : parts_(parts), from_(from), unit_(unit) {}

  double at(std::int64_t index) {
    if (turns_.empty()) {
      std::vector<double> positions;
      for (const Weighted& part : parts_)
        positions.insert(positions.end(), part.positions.begin(), part.positions.end());
      phasors_ = phasors(positions, from_);
      turns_.push_back(phasors(positions, unit_));
    }
    std::size_t level = 0;
    for (std::int64_t jump = index - std::exchange(index_, index); jump > 0; jump /= 2, ++level) {
      if (level == turns_.size()) {
        ComplexVector twice = turns_.back();
        multiply(twice, twice, twice);
        turns_.push_back(std::move(twice));
      }
      if (jump % 2 == 1) multiply(phasors_, turns_[level], phasors_);
    }
    double loss = 0;
    std::size_t first = 0;
    for (const Weighted& part : parts_) {
      const std::size_t count = part.weights.size();
      const Complex resultant{dot(part.weights.data(), &phasors_.re[first], count),
                              dot(part.weights.data(), &phasors_.im[first], count)};
      loss += part.share * (part.total - std::sqrt(std::norm(resultant)));
      first += count;
    }
    return std::max(loss, 0.0);
  }

 private:
  const std::vector<Weighted>& parts_;
  double from_, unit_;
  std::int64_t index_ = 0;
  ComplexVector phasors_;
  std::vector<ComplexVector> turns_;  // by the log2 of the units that they advance
};

// The loss where the groups' phases are unrelated.
double usual_loss(const std::vector<Weighted>& parts) {
  double loss = 0;
  for (const Weighted& part : parts) {
    const double squares = dot(part.weights.data(), part.weights.data(), part.weights.size());
    loss += part.share * (part.total - std::sqrt(squares));
  }
  return loss;
}

// Differences of scores for a fixed sample of pairs. In a peak nearly all are in phase, however
// many groups there are. Heavy groups count for less, as they alone make no peak.
std::vector<double> sampled_differences(const std::vector<Weighted>& parts) {
  constexpr std::size_t kMostTries = 2000;
  std::vector<double> cumulative{0};
  std::vector<std::size_t> starts{0};
  for (const Weighted& part : parts) {
    for (const double weight : part.weights) {
      cumulative.push_back(cumulative.back() + part.share * std::min(weight, kHeavy));
    }
    starts.push_back(cumulative.size() - 1);
  }
  if (parts.empty()) return {};
  RandomStream stream(0);
  const auto pick = [&](std::size_t first, std::size_t last) -> std::size_t {
    const double at = cumulative[first] + stream.uniform() * (cumulative[last] - cumulative[first]);
    return std::upper_bound(&cumulative[first + 1], &cumulative[last], at) - &cumulative[1];
  };
  std::vector<double> differences;
  for (std::size_t tries = 0; tries < kMostTries && differences.size() < kPairs; ++tries) {
    const std::size_t one = pick(0, starts.back());
    const std::size_t s = std::upper_bound(starts.begin(), starts.end(), one) - starts.begin() - 1;
    const std::size_t other = pick(starts[s], starts[s + 1]);
    const std::vector<double>& positions = parts[s].positions;
    if (other != one)
      differences.push_back(positions[one - starts[s]] - positions[other - starts[s]]);
  }
  return differences;
}

const Weighted& main_part(const std::vector<Weighted>& parts) {
  return *std::max_element(parts.begin(), parts.end(),
                           [](auto& a, auto& b) { return a.share * a.total < b.share * b.total; });
}

// Each count from the heaviest group makes a lump, farther on by its distance from the light ones.
// This is the frequency of those lumps, or infinite.
double lump_frequency(const Weighted& part) {
  const auto heaviest = std::max_element(part.weights.begin(), part.weights.end());
  const double origin = part.positions[heaviest - part.weights.begin()];
  double weight = 0, moment = 0;
  for (std::size_t g = 0; g < part.weights.size(); ++g) {
    if (part.weights[g] >= kHeavy) continue;
    weight += part.weights[g];
    moment += part.weights[g] * (part.positions[g] - origin);
  }
  return *heaviest >= kHeavy && moment != 0 ? 2 * kPi * weight / std::abs(moment) : kInfinity;
}

// The span of a lattice that ascending positions miss only by a hair; 0 if none is above `finest`.
// It is Euclid's algorithm on their gaps. Fitting can widen a span, so it is the trials that must
// halve for the search to end.
double near_lattice_span(const std::vector<double>& positions, double finest) {
  constexpr double kHair = 0.05;  // of the span
  const auto gap_at = [&](std::size_t i) { return positions[i] - positions[i - 1]; };
  double span = 0, steps = 0;
  for (std::size_t i = 1; i < positions.size() && span <= finest; ++i) span = gap_at(i);
  double trial = span;
  for (std::size_t i = 1; i < positions.size() && span > finest; ++i) {
    const double own = std::rint(gap_at(i) / span), rest = std::abs(gap_at(i) - own * span);
    if (rest > kHair * span) {
      trial = std::min(rest, trial / 2);
      std::tie(span, steps, i) = std::tuple(trial, 0, 0);
    } else if ((steps += own) > 0) {
      span = (positions[i] - positions.front()) / steps;
    }
  }
  return span > finest ? span : 0;
}

// The height of the peak at such a lattice, however far beyond the search it lies.
double near_lattice_height(const std::vector<Weighted>& parts, double scale) {
  constexpr double kLeastEffect = 1e-7;  // a finer lattice moves a tail by less
  const double span = near_lattice_span(main_part(parts).positions, kLeastEffect / scale);
  return span > 0 ? std::exp(-LossMeter(parts, 2 * kPi / span, 0).at(0)) : 0;
}

// Looks at evenly spaced frequencies, and says near which a peak may be.
class Scanner {
 public:
  virtual ~Scanner() = default;
  virtual bool next_is_suspect() = 0;

  double stride = 0, steps = 0;  // from one frequency to the next
};

// By the mean cosine of the sampled differences.
class PairScanner final : public Scanner {
 public:
  PairScanner(const std::vector<double>& differences, double from) {
    // A peak loses at most a quarter of its height between two frequencies this far apart.
    const double squares = dot(differences.data(), differences.data(), differences.size());
    stride = std::sqrt(2 * static_cast<double>(differences.size()) / squares);
    steps = kStepsPerStride + kStepsPerProbe * kMostFollowed;
    twice_cosine_ = phasors(differences, stride).re;
    for (double& cosine : twice_cosine_) cosine *= 2;
    current_ = phasors(differences, from - stride).re;
    previous_ = phasors(differences, from - 2 * stride).re;
  }

  bool next_is_suspect() override {
    constexpr double kCoherent = 0.33;  // unrelated phases have a mean cosine within 0.07 of 0
    const double sum = advance_cosines(twice_cosine_, current_, previous_);
    current_.swap(previous_);
    return sum >= kCoherent * static_cast<double>(current_.size());
  }

 private:
  std::vector<double> twice_cosine_, current_, previous_;
};

// By the loss itself, of a few groups: below `enough`, it is a peak's.
class GroupScanner final : public Scanner {
 public:
  GroupScanner(const Weighted& part, double from, double enough) {
    double squares = 0;
    for (std::size_t g = 0; g < part.weights.size(); ++g)
      squares += part.weights[g] * part.positions[g] * part.positions[g];
    stride = std::sqrt(part.total / squares);
    steps = kStepsPerStride + kStepsPerProbe * static_cast<double>(part.weights.size());
    // The resultant falls by at most an eighth of the total within half a stride of its peak.
    least_ = std::max(0.0, part.total * 7 / 8 - enough / part.share);
    // Both parts of a turning phasor follow the recurrence of cosines.
    twice_cosine_ = phasors(part.positions, stride).re;
    current_ = phasors(part.positions, from - stride);
    previous_ = phasors(part.positions, from - 2 * stride);
    for (std::size_t g = 0; g < part.weights.size(); ++g) {
      twice_cosine_[g] *= 2;
      for (auto* own : {&current_.re, &current_.im, &previous_.re, &previous_.im})
        (*own)[g] *= part.weights[g];
    }
  }

  bool next_is_suspect() override {
    const double re = advance_cosines(twice_cosine_, current_.re, previous_.re);
    const double im = advance_cosines(twice_cosine_, current_.im, previous_.im);
    std::swap(current_, previous_);
    return re * re + im * im >= least_ * least_;
  }

 private:
  double least_;
  std::vector<double> twice_cosine_;
  ComplexVector current_, previous_;
};

}  // namespace

double HighPeaks::error_of_peaks(double top, double hazard) const {
  // Neighbouring peaks may be in phase. But the overtones of a lattice, however many, add up to no
  // more than 2.3 octaves of them: the sum of sin(k x) / k is at most pi / 2.
  constexpr double kMostOctaves = 2.3;
  double all = 0, octave = 0, loudest = 0, octave_end = 0;
  for (const auto& [frequency, height] : peaks) {
    // A band's own peaks are tapered, and so partly unseen.
    if (frequency < top / 2) continue;
    if (frequency > octave_end) std::tie(octave, octave_end) = std::pair(0, 2 * frequency);
    const double effect = height / (whole ? 2 * std::sin(frequency / 2) : frequency);
    all += effect;
    loudest = std::max(loudest, octave += effect);
  }
  return std::max(kPeakEffect * scale, kHazardEffect * hazard) *
         std::min(all, kMostOctaves * loudest);
}

double HighPeaks::error_beyond(double top, double hazard) const {
  if (exhausted) return 0;
  double highest = beyond;
  for (const Peak& peak : peaks) highest = std::max(highest, peak.height);
  return kPeakEffect * std::max(scale, hazard) * highest / std::max(reached, top);
}

HighPeaks find_high_peaks(const Strata& strata, const Tilt& tilt, bool whole, double scale,
                          double from, double goal, PeakUse use) {
  constexpr double kCheapSteps = 2e7, kMostSteps = 1e8;
  // Leaving the peak at the origin takes so many looks at every group, which are not counted.
  constexpr double kFirstLooks = 12;
  // With more than this share of the usual loss, a rise is chance, which single atoms account for.
  constexpr double kChanceLoss = 0.45;
  // Peaks whose height, over their standardised frequency, is below this add less than 1e-7.
  constexpr double kLeastPeak = 5e-9;
  constexpr double kPeakWidth = 3;  // in standardised frequency
  // On a lattice that is not exhausted, the bands of an inversion need most of the goal themselves.
  const double needed = kReach * scale / goal;
  const double farther = use == PeakUse::kPass ? 3 : 1;
  const double to = whole ? std::min(kPi, farther * needed) : needed;
  const std::vector<Weighted> parts = weighted_groups(strata, tilt);
  const double sd = std::sqrt(tilt.xx), usual = usual_loss(parts);
  const auto enough_at = [&](double frequency, bool may_be_chance) {
    return std::min(-std::log(kLeastPeak * frequency / scale),
                    may_be_chance ? kChanceLoss * usual : kInfinity);
  };
  HighPeaks found{{}, whole, scale, from};
  std::unique_ptr<Scanner> scanner;
  if (parts.size() == 1 && parts.front().weights.size() <= kMostFollowed) {
    scanner = std::make_unique<GroupScanner>(parts.front(), from, enough_at(from, true));
  } else if (const auto differences = sampled_differences(parts); !differences.empty()) {
    scanner = std::make_unique<PairScanner>(differences, from);
  } else {
    return found;
  }
  double groups = 0;
  for (const Weighted& part : parts) groups += static_cast<double>(part.positions.size());

  const double look_steps = kStepsPerLook + kStepsPerGroup * groups, unit = 0.5 / sd;
  const double lumps = lump_frequency(main_part(parts));
  LossMeter meter(parts, from, unit);
  InterruptPoll poll;
  double steps = -kFirstLooks * look_steps, middle = from;
  std::int64_t index = 0;
  bool on_peak = false;
  for (int stride = 0; (middle = from + stride * scanner->stride) < to + scanner->stride / 2;
       ++stride) {
    if (steps > (middle < needed ? kMostSteps : kCheapSteps)) break;
    steps += scanner->steps;
    const bool at_lumps = std::abs(middle - lumps) <= scanner->stride / 2;
    if (!scanner->next_is_suspect() && !at_lumps) continue;
    const auto start = static_cast<std::int64_t>((stride - 1) * scanner->stride / unit);
    on_peak = on_peak && index >= start;
    const double enough = enough_at(middle, !at_lumps), root = std::sqrt(2 * std::max(enough, 0.0));
    index = std::max(index, start);
    while (steps < kMostSteps) {
      const double frequency = from + static_cast<double>(index) * unit;
      if (frequency >= middle + scanner->stride) break;
      steps += look_steps;
      poll.advance(look_steps);
      const double loss = meter.at(index);
      if (loss < enough && !on_peak) found.peaks.push_back({frequency, 0});
      on_peak = loss < enough;
      if (on_peak && std::exp(-loss) > found.peaks.back().height) {
        found.peaks.back() = {frequency, std::exp(-loss)};
        if (use == PeakUse::kRuleOut && scale * std::exp(-loss) > goal * frequency) return found;
      }
      index +=
          std::max<std::int64_t>(1, static_cast<std::int64_t>(2 * (std::sqrt(2 * loss) - root)));
    }
  }
  found.reached = std::min(middle, to);
  found.steps = std::max(steps, 0.0);
  // If the search stopped short, or did not exhaust a lattice, a peak may be of full height.
  found.exhausted = whole && middle >= kPi;
  // Half ranks make a peak at pi. Of few draws it may be as low as a chance one, and yet be real.
  if (found.exhausted &&
      (found.peaks.empty() || found.peaks.back().frequency < kPi - kPeakWidth / sd)) {
    const double loss = LossMeter(parts, kPi, 0).at(0);
    if (loss < enough_at(kPi, false)) found.peaks.push_back({kPi, std::exp(-loss)});
  }
  if (!whole && middle >= to) found.beyond = near_lattice_height(parts, scale);
  return found;
}

}  // namespace exactcomp
