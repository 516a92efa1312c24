// The sum of j out of m untied ranks has a Gaussian binomial coefficient as its generating function
// (Andrews, 1976, The Theory of Partitions, chapter 3), and each j adds one factor to it. So a
// block costs as many terms as its draw has values that are not zero. The tail is a Fourier sum
// under a tilt, over the two peaks that untied ranks have: at 0, and where odd and even sums
// differ.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "numeric/lanes.h"
#include "numeric/vector_kernels.h"
#include "rank/linear/sparse_blocks.h"

namespace exactcomp {

namespace {

// exp(i k angle), for kWidth whole numbers k at a time.
struct Phasors {
  ComplexLanes now{}, turn{};

  explicit Phasors(double angle) {
    const Complex one = std::polar(1.0, angle);
    Complex own = 1;
    for (int i = 0; i < kWidth; ++i, own = times(own, one)) now.set(i, own);
    turn.re += own.real();
    turn.im += own.imag();
  }
  [[gnu::always_inline]] ComplexLanes next() { return std::exchange(now, now * turn); }
};

// Where most of a block is drawn, those left out are taken from its total. Their terms are fewer.
int direction_of(const SparseBlock& block) { return 2.0 * block.drawn > block.size() ? -1 : 1; }

double origin_of(const SparseBlock& block) {
  return direction_of(block) < 0 ? 1.0 * block.size() * block.others.size() : 0;
}

// For j of a block's m others.
struct Term {
  double chance;  // under the tilt
  double coth;    // of the tilt times m - j + 1
  double parity;  // that of an even sum, less that of an odd one
};

struct TiltedBlock {
  std::size_t first, last;  // of its terms, which start from none of the others
  double others;            // their mean number
};

struct FourierSums {
  double tail = 0, density = 0, parity = 0, parity_size = 0;
  double curvature = 0;  // what a unit of variance could move the tail
  double swing = 0;      // of the last partial sums
};

class TiltedLaw {
 public:
  // Numbers of the others, and images of the tail, are left out below exp(-depth).
  TiltedLaw(SparseBlocks& blocks, double depth) : blocks_(blocks), depth_(depth) {}

  bool aim_at(double sum);
  bool is_upper() const { return tilt_ > 0; }

  // The tail on the side of the tilt.
  std::optional<Probability> tail(double sum, double goal);

 private:
  void tilt_by(double tilt);
  void add_block(const SparseBlock& block);
  double free_draws(std::size_t b) const;
  double height_at(double frequency) const;
  EXACTCOMP_KERNEL FourierSums add_up(double sum, double step, int nodes) const;
  double error_of_ties(const FourierSums& sums, double free);

  SparseBlocks& blocks_;
  double depth_, tilt_ = 0, mean_ = 0, variance_ = 0, log_scale_ = 0;
  std::vector<TiltedBlock> tilted_;
  std::vector<Term> terms_;
  std::vector<double> rising_;  // 1 - exp(-2 j |tilt|), by j
  std::vector<std::array<double, 2>> moments_;
};

void TiltedLaw::add_block(const SparseBlock& block) {
  constexpr double kSpareDepth = 4;  // for the many terms and blocks
  const int size = block.others.size();
  const double rate = std::abs(tilt_), sign = std::copysign(1.0, tilt_);
  const std::size_t first = terms_.size();
  const Hypergeometric law{block.zeros, size, std::min(block.drawn, block.size() - block.drawn)};
  const double each = direction_of(block) * block.size();
  double log_term = law.log_chance(law.fewest());
  double largest = -kInfinity, mean = 0, variance = 0;
  moments_.clear();
  for (int j = 0; j <= law.most(); ++j) {
    const double k = size - j + 1, falling = -std::expm1(-2 * k * rate), coth = 2 / falling - 1;
    if (j == static_cast<int>(rising_.size())) rising_.push_back(-std::expm1(-2 * j * rate));
    if (j > 0) {
      const double odds = j > law.fewest() ? law.odds(j) : 1, other = 2 / rising_[j] - 1;
      log_term += tilt_ * each + rate * (k - j) + std::log(odds * j * falling / (k * rising_[j]));
      mean += each + sign * (k * coth - j * other);
      variance += 1.0 * j * j * (other * other - 1) - k * k * (coth * coth - 1);
    }
    const bool is_possible = j >= law.fewest();
    if (is_possible && log_term < largest - depth_ - kSpareDepth) break;
    if (is_possible) largest = std::max(largest, log_term);
    terms_.push_back({is_possible ? log_term : -kInfinity, sign * coth, 1});
    moments_.push_back({mean, variance});
  }
  Term* const terms = &terms_[first];
  double total = 0, others = 0;
  for (std::size_t j = 0; j < moments_.size(); ++j)
    total += terms[j].chance = std::exp(terms[j].chance - largest);
  mean = 0;
  for (std::size_t j = 0; j < moments_.size(); ++j) {
    mean += (terms[j].chance /= total) * moments_[j][0];
    others += terms[j].chance * static_cast<double>(j);
  }
  for (std::size_t j = 0; j < moments_.size(); ++j)
    variance_ += terms[j].chance * (moments_[j][1] + std::pow(moments_[j][0] - mean, 2));
  // Krawtchouk's recurrence. The ranks that are not whole are even in number, so those left out
  // have the parity of those drawn.
  const double wholes = size * (1 - 2 * block.others.half_share());
  for (int j = 1; j < static_cast<int>(moments_.size()); ++j) {
    const double before = j > 1 ? (j - 1) * terms[j - 2].parity : 0;
    terms[j].parity = 2 * j > size ? terms[size - j].parity
                                   : (wholes * terms[j - 1].parity - before) / (size - j + 1);
  }
  for (std::size_t j = 0; j < moments_.size(); ++j)
    terms[j].parity *= j % 2 == 1 && block.zeros % 2 == 0 ? -terms[j].chance : terms[j].chance;
  mean_ += origin_of(block) + mean;
  log_scale_ += largest + std::log(total);
  tilted_.push_back({first, terms_.size(), others});
}

void TiltedLaw::tilt_by(double tilt) {
  tilt_ = tilt;
  mean_ = variance_ = log_scale_ = 0;
  tilted_.clear();
  terms_.clear();
  rising_.clear();
  for (const SparseBlock& block : blocks_) add_block(block);
}

// By Newton's steps on the log of the mean, which is nearly straight for rare values.
bool TiltedLaw::aim_at(double sum) {
  constexpr double kLeastTiltSds = 0.7, kNearSds = 0.4;  // the sum has a pole at no tilt
  constexpr int kMostSteps = 20;
  for (const SparseBlock& block : blocks_) {
    const double total = block.size(), size = block.others.size(), share = size / total;
    mean_ += block.drawn * size;
    variance_ += block.drawn * (total - block.drawn) / (total - 1) * share *
                 ((1 - share) * total * total + size * size / 3);
  }
  const double least = kLeastTiltSds * std::sqrt(variance_), side = sum - mean_;
  const double aim = side >= 0 ? std::max(sum, mean_ + least) : std::min(sum, mean_ - least);
  for (int step = 0; step < kMostSteps && aim > 0 && variance_ > 0; ++step) {
    tilt_by(tilt_ + mean_ / variance_ * std::log(aim / mean_));
    if (std::abs(aim - mean_) < kNearSds * std::sqrt(variance_)) return tilt_ * side >= 0;
  }
  return false;
}

// Those whose ranks are in doubt. A steep tilt decides all but a few.
double TiltedLaw::free_draws(std::size_t b) const {
  const double others = tilted_[b].others;
  return std::min(others * (1 - others / blocks_[b].others.size()), 0.5 / std::abs(tilt_));
}

// A bound on the modulus of one free draw's characteristic function, from this frequency on.
double TiltedLaw::height_at(double frequency) const {
  const double rate = std::abs(tilt_), sine = std::sin(frequency);
  double height = 0, free = 0;
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    const double size = blocks_[b].others.size();
    const double variance = std::min((size * size - 1) / 3, 1 / (rate * rate));
    const double near = 1 / std::sqrt(1 + sine * sine * variance);
    const double far = terms_[tilted_[b].first].coth * tilt_ / std::hypot(rate, sine);
    height += free_draws(b) * std::min(near, far);
    free += free_draws(b);
  }
  return height / free;
}

EXACTCOMP_KERNEL FourierSums TiltedLaw::add_up(double sum, double step, int nodes) const {
  std::vector<Phasors> of_blocks;
  for (const SparseBlock& block : blocks_) {
    of_blocks.emplace_back(step * direction_of(block) * block.size());
    of_blocks.emplace_back(step * block.others.size());
  }
  Phasors of_one(step), of_sum(-step * sum);
  const double fall = std::exp(-std::abs(tilt_)), sign = std::copysign(1.0, tilt_);
  const double odd = std::fmod(sum, 2) == 0 ? 1 : -1;
  std::vector<ComplexLanes> divisors(rising_.size());
  FourierSums sums;
  double least = kInfinity, most = -kInfinity;
  for (int node = 0; node < nodes; node += kWidth) {
    // sinh(k (tilt + i frequency)) / sinh(k tilt) is cos(k frequency) + i coth(k tilt) sin(same).
    const ComplexLanes one = of_one.next(), back{one.re, -one.im};
    ComplexLanes own = one;
    for (std::size_t j = 1; j < rising_.size(); ++j, own = own * one) {
      const Lanes im = sign * (2 / rising_[j] - 1) * own.im, unit = 1 / (own.re * own.re + im * im);
      divisors[j] = {own.re * unit, -im * unit};
    }
    ComplexLanes at_zero = of_sum.next(), at_pi = at_zero;
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      const Term* const terms = &terms_[tilted_[b].first];
      const ComplexLanes shift = of_blocks[2 * b].next();
      const std::size_t middle = blocks_[b].others.size() / 2;
      ComplexLanes term{Lanes{} + 1, {}}, all{Lanes{} + terms[0].chance, {}}, signed_all = all;
      own = of_blocks[2 * b + 1].next();
      for (std::size_t j = 1; j < tilted_[b].last - tilted_[b].first; ++j, own = own * back) {
        const auto [chance, coth, parity] = terms[j];
        term = term * (ComplexLanes{own.re, coth * own.im} * (divisors[j] * shift));
        // The terms are least at the middle, and would not come back from an underflow.
        if (j == middle && std::norm(term[kWidth - 1]) == 0) return {};
        all = {all.re + chance * term.re, all.im + chance * term.im};
        signed_all = {signed_all.re + parity * term.re, signed_all.im + parity * term.im};
      }
      at_zero = at_zero * all;
      at_pi = at_pi * signed_all;
    }
    for (int i = 0; i < kWidth; ++i) {
      const double weight = step / kPi * (node + i == 0 ? 0.5 : 1), frequency = step * (node + i);
      const Complex ratio{fall * one.re[i], -sign * fall * one.im[i]};
      const auto over = [&](const Complex& value, const Complex& gap) {
        return times(value, std::conj(gap)) * (weight / std::norm(gap));
      };
      const Complex tail = over(at_zero[i], 1.0 - ratio), other = odd * over(at_pi[i], 1.0 + ratio);
      sums.tail += tail.real();
      sums.density += weight * at_zero.re[i];
      sums.parity += other.real();
      sums.parity_size += std::abs(other.real()) + std::abs(other.imag());
      sums.curvature +=
          (std::abs(tail.real()) + std::abs(tail.imag())) * (tilt_ * tilt_ + frequency * frequency);
      if (3 * (node + i) < 2 * nodes) continue;
      least = std::min(least, sums.tail + sums.parity);
      most = std::max(most, sums.tail + sums.parity);
    }
  }
  sums.swing = most - least;
  return sums;
}

// Ties take some variance away, move the odd sums about, and may make peaks of their own.
double TiltedLaw::error_of_ties(const FourierSums& sums, double free) {
  double lost = 0, halves = 0, height = 0, all_free = 0;
  int largest = 1;
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    RankSums& others = blocks_[b].others;
    const double reach = std::abs(tilt_) * others.size();
    const double share = std::min(1.0, (1 + 2 * reach) * tilted_[b].others / others.size());
    lost += 4 * others.lost_variance() * share;
    halves += 2 * others.half_share() * others.size() * share;
    height += free_draws(b) * others.peak_height();
    all_free += free_draws(b);
    largest = std::max(largest, others.largest_tie());
  }
  return lost * sums.curvature + std::min(1.0, halves) * sums.parity_size +
         std::abs(sums.density) * largest * std::pow(height / all_free, free);
}

std::optional<Probability> TiltedLaw::tail(double sum, double goal) {
  constexpr double kMostNodes = 2e4, kFirstSds = 5, kGrowth = 1.2, kCutShare = 0.25;
  const double sd = std::sqrt(variance_), rate = std::abs(tilt_);
  double largest = 0, free = 0, fewer = 0;
  for (std::size_t b = 0; b < blocks_.size(); ++b) {
    largest = std::max<double>(largest, blocks_[b].size() + blocks_[b].others.size());
    free += free_draws(b);
    if (direction_of(blocks_[b]) * (mean_ - sum) > 0) fewer += free_draws(b);
  }
  const double reach = std::sqrt(2 * depth_) * sd + std::abs(sum - mean_);
  const double period = reach + depth_ * largest / 3;  // by Bernstein's bound
  // The lumps near the sum have about so many, and their peaks fall by as many factors.
  free -= 1 + std::abs(sum - mean_) / sd * fewer / std::sqrt(free);
  const double steepness = std::max(1.0, rate * largest);
  double top = kFirstSds / sd, cut_off = 0;
  while (top < kPi / 2) {
    cut_off = steepness * std::pow(height_at(top), free);
    if (cut_off <= kCutShare * goal) break;
    top *= kGrowth;
  }
  const double step = 2 * kPi / period;
  if (!(top < kPi / 2 && top / step < kMostNodes)) return {};

  for (const SparseBlock& block : blocks_) sum -= origin_of(block);
  const FourierSums sums = add_up(sum, step, static_cast<int>(top / step) + kWidth);
  // An image whose bound lies past the bulk of the law is all of it, and is taken away.
  const double log_untilt = log_scale_ - tilt_ * sum;
  const double images =
      rate * variance_ < reach ? std::exp(-log_untilt) / std::expm1(rate * period) : 0;
  const double value = sums.tail + sums.parity - images;
  const double error =
      cut_off + (sums.swing + error_of_ties(sums, free) + 2 * std::exp(-depth_)) / value;
  if (!(value > 0 && error <= goal)) return {};
  return Probability::estimated(log_untilt + std::log(value), error, Route::kInverted);
}

}  // namespace

std::optional<Probability> inverted_tail(SparseBlocks& blocks, double sum, Side side, double goal) {
  constexpr double kLeftOutShare = 2e-3;  // of the goal, since the tilted tail may be only 0.01
  constexpr double kRoundingError = 1e-12;
  constexpr double kHeavyTies = 100;  // on average; the work would then pass the size of the data
  for (const SparseBlock& block : blocks) {
    if (block.others.size() > kHeavyTies * block.others.groups()) return {};
  }
  TiltedLaw law(blocks, -std::log(kLeftOutShare * goal));
  if (!law.aim_at(sum)) return {};
  if (law.is_upper() == (side == Side::kUpper)) return law.tail(sum, goal);
  const std::optional<Probability> rest = law.tail(sum + (law.is_upper() ? 1 : -1), goal);
  if (!rest) return {};
  Probability p = rest->complement(kInfinity);
  p.relative_error += kRoundingError;
  return p.relative_error <= goal ? std::optional(p) : std::nullopt;
}

}  // namespace exactcomp
