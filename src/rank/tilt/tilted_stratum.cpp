#include "rank/tilt/tilted_stratum.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace exactcomp {

namespace {

// Turns whose modulus is below exp(-this) are left out.
constexpr double kNegligibleLoss = 30;

// Sizes farther from the right one than so many deviations, and so many more, have a chance of
// 1e-12.
constexpr double kSizeDeviations = 7.5, kSpareSizes = 11;

constexpr double kStepsPerPass = 20, kStepsPerRun = 15, kStepsPerTurn = 10;

Complex times_power(Complex product, Complex base, int exponent) {
  for (;; base = times(base, base)) {
    if (exponent % 2 == 1) product = times(product, base);
    exponent /= 2;
    if (exponent == 0) return product;
  }
}

}  // namespace

TiltedStratum::TiltedStratum(const Stratum& stratum, const StratumTilt& tilt, const Point& slope) {
  split_groups(stratum, tilt, slope);

  // The average over the turns also picks up sizes this far from the right one.
  const int population = stratum.population();
  const int count = std::min(std::max(stratum.drawn, population - stratum.drawn) + 1,
                             static_cast<int>(kSizeDeviations * std::sqrt(weight_) + kSpareSizes));
  for (int k = 0; k < count; ++k) turns_.push_back(std::polar(1.0, -2 * kPi * k / count));

  scaled_ = ComplexVector(xs_.size());
  const ComplexVector ones = phasors(xs_, 0);
  move_to(ones);
  size_chance_ = value(ones).real();
}

void TiltedStratum::split_groups(const Stratum& stratum, const StratumTilt& tilt,
                                 const Point& slope) {
  std::vector<Group> open;
  surplus_ = -stratum.drawn;
  origin_x_.add_product(stratum.drawn, tilt.centre.x);
  origin_y_.add_product(stratum.drawn, tilt.centre.y);
  for (const Group& group : stratum.groups) {
    const double log_odds = tilt.log_odds(group, slope);
    if (!tilt.is_frozen(group, slope)) {
      open.push_back(group);
    } else if (log_odds > 0) {
      surplus_ += group.size;
      origin_x_.add_product(group.size, tilt.offset(group).x);
      origin_y_.add_product(group.size, tilt.offset(group).y);
    }
  }
  std::stable_sort(open.begin(), open.end(),
                   [](const Group& a, const Group& b) { return a.size < b.size; });
  for (const Group& group : open) {
    if (runs_.empty() || runs_.back().size != group.size)
      runs_.push_back({xs_.size(), 0, group.size});
    ++runs_.back().count;
    const double odds = std::exp(tilt.log_odds(group, slope));
    xs_.push_back(tilt.offset(group).x);
    ys_.push_back(tilt.offset(group).y);
    no_chance_.push_back(1 / (1 + odds));
    chance_.push_back(odds / (1 + odds));
    weights_.push_back(group.size * chance_.back() * no_chance_.back());
    weight_ += weights_.back();
    surplus_ += group.size;
  }
}

// |q + p exp(i x)| <= exp(-p q (1 - cos x)) for each observation.
double TiltedStratum::move_to(const ComplexVector& phasors) {
  resultant_ = {dot(weights_.data(), phasors.re.data(), xs_.size()),
                dot(weights_.data(), phasors.im.data(), xs_.size())};

  steps_ += 2.0 * static_cast<double>(xs_.size()) + kStepsPerPass;
  return std::max(0.0, weight_ - std::sqrt(std::norm(resultant_)));
}

Complex TiltedStratum::value(const ComplexVector& phasors) {
  for (std::size_t g = 0; g < xs_.size(); ++g) {
    scaled_.re[g] = chance_[g] * phasors.re[g];
    scaled_.im[g] = chance_[g] * phasors.im[g];
  }
  const int all = static_cast<int>(turns_.size());
  int first = 0, count = all;
  const double least_cosine = (weight_ - kNegligibleLoss) / std::sqrt(std::norm(resultant_));
  if (least_cosine > -1) {
    const double centre = -std::arg(resultant_) * all / (2 * kPi);
    const double half = std::acos(std::min(least_cosine, 1.0)) * all / (2 * kPi);
    first = static_cast<int>(std::ceil(centre - half));
    count = std::min(all, static_cast<int>(std::floor(centre + half)) - first + 1);
  }
  Complex sum;
  for (int done = 0; done < count; done += kLanes) {
    add_turns(first + done + 2 * all, std::min(kLanes, count - done), sum);
  }
  steps_ += count * (static_cast<double>(xs_.size()) +
                     kStepsPerRun * static_cast<double>(runs_.size()) + kStepsPerTurn);
  return sum / (all * size_chance_);
}

void TiltedStratum::add_turns(int first, int count, Complex& sum) const {
  const long long all = static_cast<long long>(turns_.size());
  std::array<Complex, kLanes> turns, terms, products;
  for (int lane = 0; lane < kLanes; ++lane) {
    turns[lane] = turns_[(first + lane) % all];
    terms[lane] = std::conj(turns_[(first + lane) * (surplus_ % all + all) % all]);
  }
  for (const Run& run : runs_) {
    lane_products(&no_chance_[run.first], &scaled_.re[run.first], &scaled_.im[run.first], run.count,
                  turns.data(), products.data());
    for (int lane = 0; lane < count; ++lane) {
      terms[lane] = times_power(terms[lane], products[lane], run.size);
    }
  }
  for (int lane = 0; lane < count; ++lane) sum += terms[lane];
}

}  // namespace exactcomp
