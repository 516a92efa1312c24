#include "rank/sample/tilted_halves.h"

#include <algorithm>
#include <cmath>

#include "rank/tilt/tilted_stratum.h"

namespace exactcomp {

namespace {

constexpr double kStepsPerTry = 30, kStepsPerFlip = 25;

// One draw in about this many has the size that is expected, if its variance is this.
double tries_for_size(double variance) { return std::sqrt(1 + 2 * kPi * variance); }

}  // namespace

std::vector<double> TiltedUrn::lay_out(const std::vector<Group>& groups, const StratumTilt& tilt,
                                       const Point& slope) {
  std::vector<double> lengths;
  for (const Group& group : groups) {
    const double log_odds = tilt.log_odds(group, slope), odds = std::exp(-std::abs(log_odds));
    if (group.size * odds / (1 + odds) >= 1) {
      counted_.push_back({{group, log_odds}, point_of(group)});
      continue;
    }
    const int sign = log_odds > 0 ? -1 : 1;
    if (sign < 0) {
      likeliest_.size += group.size;
      likeliest_.sums.add(group.size, point_of(group));
    }
    if (tilt.is_frozen(group, slope)) continue;
    stretches_.push_back({std::log1p(odds), sign, point_of(group)});
    lengths.push_back(group.size * stretches_.back().rate);
  }
  return lengths;
}

HalfDraw TiltedUrn::draw(RandomStream& stream) const {
  HalfDraw draw = likeliest_;
  for (const auto& [law, scores] : counted_) {
    const int count = law.at(stream.uniform());
    draw.size += count;
    draw.sums.add(count, scores);
  }
  for (double at = 0; (at -= std::log(stream.uniform())) < flips_.length();) {
    const std::size_t g = flips_.stretch_at(at);
    const auto& [rate, sign, scores] = stretches_[g];
    at = flips_.end(g) - rate * std::floor((flips_.end(g) - at) / rate);  // past this observation
    draw.size += sign;
    draw.sums.x.add(sign * scores.x);
    draw.sums.y.add(sign * scores.y);
  }
  return draw;
}

double TiltedUrn::steps() const {
  return kStepsPerTry + kStepsPerFlip * (flips_.length() + static_cast<double>(counted_.size()));
}

TiltedHalves::TiltedHalves(const Strata& strata, const Tilt& tilt) {
  std::array<double, 2> variances{};
  const auto lighter = [&] { return static_cast<int>(variances[1] < variances[0]); };
  if (!has_blocks(strata)) {
    const StratumTilt& own = tilt.strata.front();
    std::array<std::vector<Group>, 2> groups;
    for (const Group& group : strata.front().groups) {
      groups[lighter()].push_back(group);
      variances[lighter()] += own.weight(group, tilt.slope);
    }
    for (const int half : {0, 1}) {
      halves_[half].push_back({{groups[half], own, tilt.slope}, 1, -1});
      steps_ += halves_[half].back().urn.steps();
    }
    size_ = strata.front().drawn;
    pairs_per_match_ = tries_for_size(own.variance);
    return;
  }
  for (std::size_t s = 0; s < strata.size(); ++s) {
    const StratumTilt& own = tilt.strata[s];
    const TiltedUrn urn(strata[s].groups, own, tilt.slope);
    const double log_chance = TiltedStratum(strata[s], own, tilt.slope, true).log_size_chance();
    log_size_chance_ += strata[s].copies * log_chance;
    steps_ += strata[s].copies * urn.steps() * std::exp(-log_chance);
    for (const int copies : {strata[s].copies - strata[s].copies / 2, strata[s].copies / 2}) {
      if (copies > 0) halves_[lighter()].push_back({urn, copies, strata[s].drawn});
      variances[lighter()] += copies * own.variance;
    }
  }
}

HalfDraw TiltedHalves::draw(int half, RandomStream& stream) const {
  HalfDraw all;
  for (const auto& [urn, copies, size] : halves_[half]) {
    if (size < 0) return urn.draw(stream);
    for (int done = 0; done < copies;) {
      const HalfDraw one = urn.draw(stream);
      if (one.size != size) continue;
      all.sums = all.sums.plus(one.sums);
      ++done;
    }
  }
  return all;
}

double steps_per_halves(const Strata& strata) {
  double steps = kStepsPerTry;
  for (const Stratum& stratum : strata) {
    const double flips = std::min<double>(stratum.fewer(), stratum.groups.size());
    const double tries = has_blocks(strata) ? tries_for_size(stratum.fewer()) : 1;
    steps += stratum.copies * tries * (kStepsPerTry + kStepsPerFlip * flips);
  }
  return steps;
}

}  // namespace exactcomp
