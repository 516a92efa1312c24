#include "rank/linear/revivals.h"

#include <algorithm>
#include <cmath>

#include "numeric/random_stream.h"
#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"
#include "rank/tilt/tilted_stratum.h"

namespace exactcomp {

namespace {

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

double loss_at(const std::vector<Weighted>& parts, double frequency) {
  double loss = 0;
  for (const Weighted& part : parts) {
    const ComplexVector z = phasors(part.positions, frequency);
    loss += part.share * (part.total - std::hypot(dot(part.weights.data(), z.re.data(), z.size()),
                                                  dot(part.weights.data(), z.im.data(), z.size())));
  }
  return std::max(loss, 0.0);
}

// The loss where the groups' phases are unrelated.
double usual_loss(const std::vector<Weighted>& parts) {
  double loss = 0;
  for (const Weighted& part : parts) {
    const double squares = dot(part.weights.data(), part.weights.data(), part.weights.size());
    loss += part.share * (part.total - std::sqrt(squares));
  }
  return loss;
}

// Differences of scores for a fixed sample of pairs. In a revival nearly all are in phase, however
// many groups there are. Heavy groups count for less, as they alone make no revival.
std::vector<double> sampled_differences(const std::vector<Weighted>& parts) {
  constexpr std::size_t kPairs = 96, kMostTries = 2000;
  constexpr double kHeavy = 4;
  std::vector<double> cumulative{0};
  std::vector<std::size_t> starts{0};
  for (const Weighted& part : parts) {
    for (const double weight : part.weights) {
      cumulative.push_back(cumulative.back() + part.share * std::min(weight, kHeavy));
    }
    starts.push_back(cumulative.size() - 1);
  }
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

// The mean cosine of the differences, at evenly spaced frequencies.
class Coherence {
 public:
  Coherence(const std::vector<double>& differences, double from) {
    const double squares = dot(differences.data(), differences.data(), differences.size());
    stride_ = std::sqrt(2 * static_cast<double>(differences.size()) / squares);
    twice_cosine_ = phasors(differences, stride_).re;
    for (double& cosine : twice_cosine_) cosine *= 2;
    current_ = phasors(differences, from - stride_).re;
    previous_ = phasors(differences, from - 2 * stride_).re;
  }

  // A peak loses at most a quarter of its height between two frequencies this far apart.
  double stride() const { return stride_; }

  double next() {
    const double sum = advance_cosines(twice_cosine_, current_, previous_);
    current_.swap(previous_);
    return sum / static_cast<double>(current_.size());
  }

 private:
  double stride_;
  std::vector<double> twice_cosine_, current_, previous_;
};

}  // namespace

RevivalSearch find_revivals(const Strata& strata, const Tilt& tilt, double from, double needed,
                            double to, double least) {
  constexpr double kCheapSteps = 2e7, kMostSteps = 1e8, kStepsPerStride = 50, kStepsPerGroup = 30;
  // Leaving the peak at the origin takes so many looks at every group, which are not counted.
  constexpr double kFirstLooks = 12;
  // Unrelated phases have a mean cosine within 0.07 of 0. From this on, every group is looked at.
  constexpr double kCoherent = 0.33;
  // With more than this share of the usual loss, a rise is chance, which single atoms account for.
  constexpr double kChanceLoss = 0.45;
  const std::vector<Weighted> parts = weighted_groups(strata, tilt);
  const std::vector<double> differences = sampled_differences(parts);
  if (differences.empty()) return {{}, from};
  Coherence coherence(differences, from);
  const double sd = std::sqrt(tilt.xx), usual = usual_loss(parts);
  double groups = 0;
  for (const Weighted& part : parts) groups += static_cast<double>(part.positions.size());

  double steps = -kFirstLooks * kStepsPerGroup * groups;
  RevivalSearch search;
  InterruptPoll poll;
  double middle = from, examined = from;
  bool on_peak = false;
  for (int stride = 0;; ++stride) {
    middle = from + stride * coherence.stride();
    search.finished = middle >= to;
    if (search.finished || steps > (middle < needed ? kMostSteps : kCheapSteps)) break;
    steps += kStepsPerStride;
    if (coherence.next() < kCoherent) continue;
    on_peak = on_peak && examined >= middle - coherence.stride();
    examined = std::max(examined, middle - coherence.stride());
    for (; examined < middle + coherence.stride() && steps < kMostSteps;
         steps += kStepsPerGroup * groups) {
      poll.advance(kStepsPerGroup * groups);
      const double enough = std::min(-std::log(least * examined), kChanceLoss * usual);
      const double loss = loss_at(parts, examined);
      if (loss < enough && !on_peak) search.peaks.push_back({examined, 0});
      on_peak = loss < enough;
      if (on_peak && std::exp(-loss) > search.peaks.back().height) {
        search.peaks.back() = {examined, std::exp(-loss)};
      }
      examined += std::max(0.5, std::sqrt(2 * loss) - std::sqrt(2 * std::max(enough, 0.0))) / sd;
    }
  }
  search.reached = std::min(middle, to);
  search.steps = std::max(steps, 0.0);
  return search;
}

}  // namespace exactcomp
