#include "rank/linear/rank_sums.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numeric/binomial.h"
#include "numeric/vector_kernels.h"
#include "rank/linear/untied_tails.h"

namespace exactcomp {

namespace {

constexpr double kCloseEnough = 1e-5;  // a relative error that is not worth more care

// Of so many consecutive ranks, about their mean.
double squares_within(double ties) { return ties * (ties * ties - 1) / 12; }

// Most are too small to matter, and exp() would take much of a tail's time.
double power_from_log(double log) {
  constexpr double kNegligible = -25;
  return log > kNegligible ? std::exp(log) : 0;
}

// The cumulant generating function of untied ranks (untied_tails.cpp) lies below the normal one,
// and mid-ranks are their means. So Chernoff's bound for the normal law holds.
WithError bounded_tail(double drawn, double size, double excess) {
  const double half = std::exp(-6 * excess * excess / (drawn * (size - drawn) * (size + 1))) / 2;
  return {excess > 0 ? half : 1 - half, std::max(half, kTiny)};
}

}  // namespace

void RankSums::assign(const Group* first, const Group* last) {
  first_ = first;
  last_ = last;
  size_ = 0;
  most_counted_ = -1;
  largest_tie_ = 1;
  tied_share_ = half_share_ = lost_variance_ = 0;
  coherence_ = log_peak_ = highest_ripple_ = kNaN;
  lost_in_stretch_.clear();
  for (const Group* group = first; group != last; size_ += group++->size) {
    const double ties = group->size;
    if (ties == 1) continue;
    largest_tie_ = std::max(largest_tie_, group->size);
    tied_share_ += ties;
    half_share_ += group->size % 2 == 0 ? ties : 0;
    lost_variance_ += squares_within(ties);
  }
  tied_share_ /= size_;
  half_share_ /= size_;
  log_parity_ = std::log(std::abs(1 - 2 * half_share_));
}

WithError RankSums::tail(int drawn, double excess, bool upper, Care care) {
  // In additions. The latter is about what the planner's own route would take.
  constexpr double kQuickCount = 1e5, kLongestCount = 1e6;
  constexpr double kSureSquare = 22;  // in variances; the bound is then about kCloseEnough
  if (2.0 * drawn > size_) return tail(size_ - drawn, excess, !upper, care);
  const double reach = drawn * (static_cast<double>(size_) - drawn) / 2;
  if (excess > reach) return {0, 0};
  if (excess <= -reach) return {1, 0};
  const double additions = 1.0 * size_ * drawn * (1 + size_ * (drawn - 1.0) / 2);
  if (additions <= (care == Care::kCount ? kLongestCount : kQuickCount))
    return {counted_tail(drawn, excess, upper), 0};
  const bool is_sure = excess < 0 && 12 * excess * excess > kSureSquare * 2 * reach * (size_ + 1);
  if (is_sure && care == Care::kNone) return bounded_tail(drawn, size_, excess);
  return smooth_tail(drawn, excess, upper, care);
}

double RankSums::counted_tail(int drawn, double excess, bool upper) {
  const std::vector<double>& ways = this->ways(drawn);
  const auto at = ways.begin() + std::llround(drawn * (size_ + 1.0) + (upper ? 2 : -2) * excess);
  return (upper ? std::reduce(at, ways.end()) : std::reduce(ways.begin(), at + 1)) /
         choose(size_, drawn);
}

const std::vector<double>& RankSums::ways(int drawn) {
  if (drawn <= most_counted_) return ways_[drawn];
  most_counted_ = drawn;
  ways_.resize(std::max<std::size_t>(ways_.size(), drawn + 1));
  for (int j = 0; j <= drawn; ++j) ways_[j].assign(2L * j * size_ + 1, 0);
  ways_[0][0] = 1;
  int seen = 0;
  for (const Group* group = first_; group != last_; ++group) {
    const int twice = 2 * seen + group->size + 1;
    for (int i = 0; i < group->size; ++i) {
      for (int j = std::min(++seen, drawn); j > 0; --j) {
        const int least = j * (j - 1);
        add_scaled(&ways_[j][least + twice], &ways_[j - 1][least], 1, (j - 1) * twice - least + 1);
      }
    }
  }
  return ways_[drawn];
}

WithError RankSums::smooth_tail(double drawn, double excess, bool upper, Care care) {
  constexpr double kMostUniforms = 12;  // beyond, Edgeworth's series is the closer
  constexpr double kSafety = 1.5;       // the errors are leading terms, and no bounds
  constexpr double kRateDoubt = 4;      // over the squared deviations
  // Ranks that are not whole put sums between the whole numbers, and so shorten the half step to
  // the middle of the gap. `parity` is the chance of an even number of them, less that of an odd.
  const double parity = power_from_log(drawn * log_parity_);
  const double flips = 2 * half_share_ > 1 ? drawn : 0;
  const bool is_even = std::llrint(2 * excess + drawn * (size_ + 1.0) + flips) % 2 == 0;
  const double variance_left = 1 - 12 * lost_variance_ / (size_ * (1.0 * size_ * size_ - 1));
  const double x = (excess - (1 + (is_even ? parity : -parity)) / 4) / std::sqrt(variance_left);
  const auto quick = drawn <= kMostUniforms ? irwin_hall_tail : edgeworth_tail;
  SmoothTail own = quick(drawn, size_, std::abs(x));
  if (care >= Care::kSaddlepoint && own.error > kCloseEnough) {
    const SmoothTail other = saddlepoint_tail(drawn, size_, std::abs(x));
    if (other.error < own.error) own = other;
  }
  // In the tail the ranks at one end are drawn more often, and their ties count for more.
  const double share = drawn / size_, half = own.rate * size_ / 2;
  double of_variance = own.rate * own.rate * lost_variance_ *
                       std::min(share * (1 - share) * half * (1 + half), 0.25);
  if (care >= Care::kSaddlepoint && of_variance > kCloseEnough) {
    const WithError loss = loss_to_ties(share, own.rate, upper == (x > 0));
    // The rate is that of the tilt only far out.
    const double doubt = loss.error + kRateDoubt * loss.value / (own.rate * std::abs(x));
    if (doubt < of_variance) {
      own.value *= std::exp(own.rate * std::abs(x) * (1 - std::sqrt(variance_left)) - loss.value);
      of_variance = doubt;
    }
  }
  double error =
      kSafety * own.value * (own.error + of_variance + error_of_ripples(drawn, own.rate, care));
  if (!(error < own.value / 2)) return bounded_tail(drawn, size_, excess);
  return {x < 0 ? 1 - own.value : own.value, std::max(error, kTiny)};
}

// From the log of a tail that falls at this `rate`. Under that tilt the log-odds of being drawn
// rise at the same rate with the rank, and a tie takes away its variance times that of being drawn.
WithError RankSums::loss_to_ties(double share, double rate, bool upper) {
  constexpr int kStretches = 32;
  if (lost_in_stretch_.empty()) {
    lost_in_stretch_.resize(kStretches);
    double seen = 0;
    for (const Group* group = first_; group != last_; seen += group++->size) {
      const double ties = group->size;
      lost_in_stretch_[static_cast<int>((seen + ties / 2) / size_ * kStretches)] +=
          squares_within(ties);
    }
  }
  const double reach = rate * size_, rise = std::exp(reach / kStretches);
  double odds = -std::expm1(-reach * share) / std::expm1(reach * (1 - share)) * std::sqrt(rise);
  double loss = 0;
  for (int k = 0; k < kStretches; ++k, odds *= rise)
    loss += lost_in_stretch_[upper ? k : kStretches - 1 - k] * odds / ((1 + odds) * (1 + odds));
  loss *= rate * rate / 2;
  return {loss, loss * std::expm1((reach / kStretches + rate * largest_tie_) / 2)};
}

// Relative to a tail whose log falls at this `rate`.
double RankSums::error_of_ripples(double drawn, double rate, Care care) {
  constexpr double kMostThinning = 6;    // of the ties among the ranks in doubt
  constexpr int kLargestScanned = 2000;  // of more ranks, enough are drawn for the cheap bound
  const double lattice = rate * rate / 12;
  if (largest_tie_ == 1) return lattice;
  // In the tail, the ranks at one end are drawn more often, by up to a share `tilt`.
  const double share = drawn / size_, half = rate * size_ / 2, tilt = half * (1 + half);
  // So many draws are free, and each lowers the peaks of the characteristic function: that of the
  // whole numbers, and any other that regular ties make.
  const double in_doubt = std::min(drawn * (1 - share), 1 / rate),
               free = in_doubt / (1 + tilt / drawn);
  // The more the tilt, the likelier it is that the ties lie where few are drawn.
  const double parity = std::min(1.0, 2 * half_share_ * drawn * (tilt + share)) *
                        power_from_log(log_parity_ * free / std::min(1 + half, kMostThinning));
  if (std::isnan(log_peak_)) log_peak_ = std::log(peak_height());
  double peaks = power_from_log(log_peak_ * free);
  if (care >= Care::kRipples && size_ <= kLargestScanned &&
      rate * largest_tie_ * peaks > kCloseEnough)
    peaks = std::min(peaks, std::pow((1 + 2 * half) * highest_ripple(), in_doubt));
  return lattice + rate * (parity / 4 + largest_tie_ * peaks / 2);
}

// How far one rank's characteristic function can be from that of whole and half ranks evenly
// spread.
double RankSums::highest_ripple() {
  if (!std::isnan(highest_ripple_)) return highest_ripple_;
  std::vector<double> surplus(2L * size_);  // by twice the rank, from 1
  for (std::size_t k = 0; k < surplus.size(); ++k)
    surplus[k] = k % 2 == 0 ? -half_share_ : half_share_ - 1;
  long seen = 0;
  for (const Group* group = first_; group != last_; seen += group++->size)
    surplus[2 * seen + group->size] += group->size;
  return highest_ripple_ = meter_.highest(std::move(surplus)) / size_;
}

// A bound on the characteristic function of one rank, at frequencies that tell neighbouring tie
// groups apart. Unless the gaps between those are in phase, they cancel in pairs.
double RankSums::coherence() {
  constexpr int kLargestScanned = 100;  // the work grows as the square of the largest tie
  if (!std::isnan(coherence_)) return coherence_;
  if (largest_tie_ > kLargestScanned) return coherence_ = 1;
  std::vector<double> weights(2 * largest_tie_ + 1);  // by twice the gap
  double total = 0, usual = 0, curvature = 0;
  for (const Group* group = first_; group + 1 < last_; ++group) {
    const int twice = group->size + group[1].size, weight = std::min(group->size, group[1].size);
    weights[twice] += weight;
    total += weight;
    usual += 1.0 * weight * twice;
    curvature += 1.0 * weight * twice * twice;
  }
  double most = -total;
  const double step = 0.25 / largest_tie_;
  for (int i = 0; kPi - (i - 1) * step >= kPi * total / usual; ++i) {
    // Clenshaw's sum of the weights times cos(gap * frequency).
    const double cosine = std::cos(kPi - i * step);
    double next = 0, sum = 0;
    for (std::size_t gap = weights.size() - 1; gap > 0; --gap)
      next = std::exchange(sum, weights[gap] + 2 * cosine * sum - next);
    most = std::max(most, cosine * sum - next);
  }
  most = std::min(total, most + curvature * step * step / 8);  // the top may lie between two steps
  return coherence_ = 1 - total / size_ * (1 - std::sqrt((1 + most / total) / 2));
}

}  // namespace exactcomp
