#include "rank/tilt/tilted_stratum.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "numeric/exponential_sums.h"

namespace exactcomp {

namespace {

// Rare groups have log-odds below this. Their series needs few terms, and pays from so many groups.
constexpr double kRareLogOdds = -4;
constexpr std::size_t kFewestRare = 200;
constexpr double kLeastSeriesTerm = 1e-11;

// Turns whose modulus is below exp(-this) are left out.
constexpr double kNegligibleLoss = 30;

// Sizes farther from the right one than so many deviations, and so many more, have a chance of
// 1e-12.
constexpr double kSizeDeviations = 7.5, kSpareSizes = 11;

// Power sums beat turns for so many drawn, from more than so many groups; their terms may grow by
// exp(6), which costs three digits.
constexpr int kMostForPowerSums = 20;
constexpr std::size_t kFewForPowerSums = 16;
constexpr double kMostLogGrowth = 6;

constexpr double kStepsPerPass = 20, kStepsPerRun = 15, kStepsPerTurn = 10,
                 kStepsPerSeriesTurn = 60;
constexpr double kStepsPerSeriesNode = 150;

}  // namespace

TiltedStratum::TiltedStratum(const Stratum& stratum, const StratumTilt& tilt, const Point& slope,
                             bool series) {
  split_groups(stratum, tilt, slope, series);

  // The average over the turns also picks up sizes this far from the right one.
  const int population = stratum.population();
  const int count = std::min(std::max(stratum.drawn, population - stratum.drawn) + 1,
                             static_cast<int>(kSizeDeviations * std::sqrt(weight_) + kSpareSizes));
  for (int k = 0; k < count; ++k) turns_.push_back(std::polar(1.0, -2 * kPi * k / count));

  std::vector<double> terms;
  for (const RareGroup& group : rare_) terms.push_back(group.size);
  while (!rare_.empty()) {
    Total sum;
    for (std::size_t g = 0; g < rare_.size(); ++g) sum.add(terms[g] *= rare_[g].odds);
    if (sum.value() < kLeastSeriesTerm) break;
    series_origin_.push_back(sum.value());
  }
  for (const double sum : series_origin_) series_.push_back({sum});

  // Newton's identities cancel terms as large as the greatest odds to the power of the number
  // drawn.
  const int drawn = static_cast<int>(std::accumulate(sizes_.begin(), sizes_.end(), 0.0)) - surplus_;
  if (rare_.empty() && xs_.size() > kFewForPowerSums && drawn <= kMostForPowerSums) {
    const double least = *std::min_element(no_chance_.begin(), no_chance_.end());
    if (drawn * std::log(1 / least - 1) < kMostLogGrowth) few_ = drawn;
  }
  for (std::size_t g = 0; g < xs_.size() && few_ > 0; ++g) {
    none_drawn_ *= std::pow(no_chance_[g], sizes_[g]);
    chance_[g] /= no_chance_[g];
  }

  scaled_ = ComplexVector(xs_.size());
  const ComplexVector ones = phasors(xs_, 0);
  move_to(ones);
  size_chance_ = value(ones).real();
}

void TiltedStratum::split_groups(const Stratum& stratum, const StratumTilt& tilt,
                                 const Point& slope, bool series) {
  std::vector<Group> open, rare;
  surplus_ = -stratum.drawn;
  origin_x_.add_product(stratum.drawn, tilt.centre.x);
  origin_y_.add_product(stratum.drawn, tilt.centre.y);
  for (const Group& group : stratum.groups) {
    const double log_odds = tilt.log_odds(group, slope);
    if (!tilt.is_frozen(group, slope)) {
      (series && log_odds < kRareLogOdds ? rare : open).push_back(group);
    } else if (log_odds > 0) {
      surplus_ += group.size;
      origin_x_.add_product(group.size, tilt.offset(group).x);
      origin_y_.add_product(group.size, tilt.offset(group).y);
    }
  }
  if (rare.size() < kFewestRare) {
    open.insert(open.end(), rare.begin(), rare.end());
    rare.clear();
  }
  for (const Group& group : rare) {
    const double odds = std::exp(tilt.log_odds(group, slope));
    rare_.push_back({tilt.offset(group).x, group.size, odds});
    weight_ += group.size * odds;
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
    sizes_.push_back(group.size);
    no_chance_.push_back(1 / (1 + odds));
    chance_.push_back(odds / (1 + odds));
    weights_.push_back(group.size * chance_.back() * no_chance_.back());
    weight_ += weights_.back();
    surplus_ += group.size;
  }
}

void TiltedStratum::prepare(double step, int count) {
  if (series_.empty()) return;
  if (step == series_step_ && series_.front().size() >= static_cast<std::size_t>(count)) return;
  series_step_ = step;
  // While spreading the groups costs more than the FFT, nodes in reserve are free.
  constexpr int kGroupsPerNode = 4, kMostReserve = 16;
  if (count > 2)
    count = std::max(
        count, std::min(static_cast<int>(rare_.size()) / kGroupsPerNode, kMostReserve * count));
  std::vector<double> angles(rare_.size()), weights;
  for (const RareGroup& group : rare_) weights.push_back(group.size);
  for (std::size_t k = 0; k < series_.size(); ++k) {
    for (std::size_t g = 0; g < rare_.size(); ++g) {
      angles[g] = static_cast<double>(k + 1) * step * rare_[g].score;
      weights[g] *= rare_[g].odds;
    }
    series_[k] = exponential_sums(angles, weights, count);
    steps_ += kStepsPerSeriesNode * count;
  }
}

// |q + p exp(i x)| <= exp(-p q (1 - cos x)) for each observation.
double TiltedStratum::move_to(const ComplexVector& phasors, int node) {
  node_ = node;
  resultant_ = {dot(weights_.data(), phasors.re.data(), xs_.size()),
                dot(weights_.data(), phasors.im.data(), xs_.size())};
  if (!series_.empty()) resultant_ += series_.front()[node];
  steps_ += 2.0 * static_cast<double>(xs_.size()) + kStepsPerPass;
  return std::max(0.0, weight_ - std::sqrt(std::norm(resultant_)));
}

Complex TiltedStratum::value(const ComplexVector& phasors) {
  for (std::size_t g = 0; g < xs_.size(); ++g) {
    scaled_.re[g] = chance_[g] * phasors.re[g];
    scaled_.im[g] = chance_[g] * phasors.im[g];
  }
  return (few_ > 0 ? by_power_sums() : by_turns()) / size_chance_;
}

// The elementary symmetric polynomial of the odds times the phasors, by Newton's identities.
Complex TiltedStratum::by_power_sums() {
  std::array<Complex, kMostForPowerSums + 1> sums, elementary;
  elementary[0] = 1;
  power_ = scaled_;
  for (int k = 1; k <= few_; ++k) {
    if (k > 1) multiply(power_, scaled_, power_);
    sums[k] = {dot(sizes_.data(), power_.re.data(), xs_.size()),
               dot(sizes_.data(), power_.im.data(), xs_.size())};
    if (k % 2 == 0) sums[k] = -sums[k];
    for (int j = 1; j <= k; ++j) elementary[k] += times(elementary[k - j], sums[j]);
    elementary[k] /= k;
  }
  steps_ += few_ * (static_cast<double>(xs_.size()) + kStepsPerPass);
  return none_drawn_ * elementary[few_];
}

Complex TiltedStratum::by_turns() {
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
  steps_ +=
      count * (static_cast<double>(xs_.size()) + kStepsPerRun * static_cast<double>(runs_.size()) +
               (series_.empty() ? kStepsPerTurn : kStepsPerSeriesTurn));
  return sum / static_cast<double>(all);
}

void TiltedStratum::add_turns(int first, int count, Complex& sum) const {
  const long long all = static_cast<long long>(turns_.size());
  std::array<Complex, kLanes> turns, terms;
  for (int lane = 0; lane < kLanes; ++lane) {
    turns[lane] = turns_[(first + lane) % all];
    terms[lane] = std::conj(turns_[(first + lane) * (surplus_ % all + all) % all]);
  }
  for (const Run& run : runs_) {
    lane_products(&no_chance_[run.first], &scaled_.re[run.first], &scaled_.im[run.first], run.count,
                  run.size, turns.data(), terms.data());
  }
  for (int lane = 0; lane < count; ++lane) {
    Complex log_rare, turn = 1;
    for (std::size_t k = 0; k < series_.size(); ++k) {
      turn = times(turn, std::conj(turns[lane]));
      log_rare += (times(series_[k][node_], turn) - series_origin_[k]) *
                  ((k % 2 == 0 ? 1 : -1) / static_cast<double>(k + 1));
    }
    sum += series_.empty() ? terms[lane] : times(terms[lane], std::exp(log_rare));
  }
}

}  // namespace exactcomp
