// The tail by an Edgeworth series under the tilt that puts the mean at t, with the cumulants from
// differences of their generating function (Jensen, 1995, Saddlepoint Approximations, chapter 2).
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "numeric/gauss_legendre.h"
#include "numeric/runtime.h"
#include "rank/association/cumulants.h"
#include "rank/association/methods.h"
#include "rank/sample/log_tail.h"

namespace exactcomp {

namespace {

// Of the statistic less its null mean.
struct Tilted {
  double tilt = 0, value = 0, mean = 0, sd = 0, skewness = 0, kurtosis = 0;
  double step = 0, near = 0, far = 0, bend = 0, far_bend = 0;  // the differences that gave those
};

// The log of the mean of exp(-rate x) over x > 0, where x is the tilted statistic in standard units
// from t, and t lies `offset` of them above the mean.
double log_series(const Tilted& at, double offset) {
  constexpr double kDeviations = 9, kDecays = 30;
  static const QuadratureRule rule = gauss_legendre(48);
  const double rate = at.tilt * at.sd;
  const double reach = std::min(kDeviations, kDecays / std::max(rate, kTiny));
  double sum = 0;
  for (std::size_t k = 0; k < rule.nodes.size(); ++k) {
    const double x = reach * rule.nodes[k], z = x + offset, y = z * z;
    const double series = 1 + at.skewness / 6 * z * (y - 3) + at.kurtosis / 24 * (y * (y - 6) + 3) +
                          at.skewness * at.skewness / 72 * (y * (y * (y - 15) + 45) - 15);
    sum += rule.weights[k] * std::exp(-rate * x - y / 2) * series;
  }
  return std::log(sum * reach / std::sqrt(2 * kPi));
}

// 1 - cos(x) to three digits, which is several times quicker.
double versine(double x) {
  const double turns = std::min(std::abs(x) * (0.5 / kPi), 1 / kEpsilon);
  const double part = turns - static_cast<double>(static_cast<std::int64_t>(turns));
  const double half = kPi * std::min(part, 1 - part);
  const double square = half * half;
  const double sine =
      half * (1 - square * (1.0 / 6 - square * (1.0 / 120 - square * (1.0 / 5040))));
  return 2 * sine * sine;
}

// What is known of the values of the statistic, beside a smooth law.
struct Lumps {
  std::vector<Trade> trades;
  double sd = 0, span = 0;
  double fineness = 1;  // the distinct scores of a margin, for each observation
};

// Values that cluster at a distance of 2 pi / w make the characteristic function peak at w, and the
// tail depart from a smooth one by up to pi hazard / w of the peak's height. The trades are scaled
// to the variance, and their mean cosine stands for one factor of that function. Far from a peak,
// untied data have four times as many such factors as trades show.
double lump_error(const Lumps& lumps, double hazard, double least, Work& work) {
  constexpr double kPastMainPeak = 5, kPeakWidth = 0.7, kHarmlessDistance = 4, kStepsPerTrade = 4;
  constexpr double kMoreFactors = 3, kPeaksTogether = 2;
  constexpr int kFewestLooks = 48;
  const auto& [trades, sd, span, fineness] = lumps;
  double variance = 0, count = 0;
  for (const Trade& trade : trades) variance += trade.variance * trade.step * trade.step;
  if (!(variance > 0)) return kPi * hazard * sd / kPastMainPeak;
  const double scale = sd * sd / variance;
  for (const Trade& trade : trades) count += scale * trade.variance;
  const double top = span > 0 ? kPi / span : kInfinity,
               more = kMoreFactors * std::pow(fineness, 1.5);
  double error = 0, w = kPastMainPeak / sd;
  InterruptPoll poll;
  for (int looks = 0; w < top; ++looks) {
    const double most = kPeaksTogether * kPi * hazard / w;
    if (most <= error || (most <= least && looks >= kFewestLooks)) return std::max(error, most);
    double fall = 0;
    for (const Trade& trade : trades) fall += trade.variance * versine(w * trade.step);
    fall *= scale;
    const double factors = count + more * std::min(fall, count);
    error = std::max(error, most * std::pow(std::abs(1 - fall / count), factors));
    w += std::max(kPeakWidth, std::sqrt(2 * fall) - kHarmlessDistance) / sd;
    work.spend(kStepsPerTrade * static_cast<double>(trades.size()));
    poll.advance(kStepsPerTrade * static_cast<double>(trades.size()));
  }
  return error;
}

class Saddlepoint : public Method {
 public:
  explicit Saddlepoint(const UpperTail& problem) : Method("saddlepoint"), problem_(problem) {}

  Forecast forecast(const Query& query, const Budget& budget, double) override {
    constexpr double kStepsPerBlock = 1e6, kClosest = 1e-5;
    if (budget.count_only) return {};
    const double steps = kStepsPerBlock * std::sqrt(problem_.tables.blocks.size());
    return {0, steps, 0, std::max(kClosest, query.goal.expected() / 2)};
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work& work) override {
    const Support& support = problem_.support;
    const double t = query.t.minus(support.mean);
    for (std::size_t b = parts_.size(); b < problem_.tables.blocks.size(); ++b) {
      const Margins& block = problem_.tables.blocks[b];
      parts_.push_back(problem_.tables.kind == Association::kBilinear
                           ? bilinear_cumulants(block)
                           : concordance_cumulants(block));
    }
    Work own(work.left() / 2);  // the rest is for a sampler
    const std::optional<Tilted> at = solve(t, own);
    work.spend(work.left() / 2 - own.left());
    if (!at) return {};
    const double series = log_series(*at, (t - at->mean) / at->sd);
    const double half_step = at->tilt * support.span / 2;
    const double log_p = at->value - at->tilt * t + series +
                         (half_step > 0 ? std::log(half_step / std::sinh(half_step)) : 0);
    if (!(log_p < 0 && log_p > -support.log_splits)) return {};
    const double hazard = std::exp(-series) / (std::sqrt(2 * kPi) * at->sd);
    double error = series_error(*at);
    error += shoulder_error(*at, work);
    error += std::log1p(lumps(*at, hazard, allowed_in_log(query, log_p), work));
    // Far beyond this, the terms that were left out no longer tell the error.
    constexpr double kMostError = 0.5, kMostShareOfLog = 0.05;
    if (!(error < std::max(kMostError, -kMostShareOfLog * log_p))) return {};
    return Probability::estimated(log_p, as_relative_error(error, log_p), Route::kSeries);
  }

 private:
  double copies(std::size_t b) const { return problem_.tables.blocks[b].copies; }

  double value_at(double tilt, Work& work) {
    double sum = 0;
    for (std::size_t b = 0; b < parts_.size(); ++b) sum += copies(b) * parts_[b]->at(tilt, work);
    return sum;
  }

  // The tilt itself comes last, so that the parts' errors are those at it.
  Tilted differences(double tilt, double step, Work& work) {
    std::array<double, 5> k = {};
    for (const int i : {0, 1, 3, 4, 2}) k[i] = value_at(tilt + (i - 2) * step, work);
    const double near = k[3] - k[1], far = k[4] - k[0];
    const double bend = k[3] + k[1] - 2 * k[2], far_bend = k[4] + k[0] - 2 * k[2];
    const double spread = std::sqrt((16 * bend - far_bend) / 12);  // the sd times the step
    return {tilt,
            k[2],
            (8 * near - far) / (12 * step),
            spread / step,
            (far / 2 - near) / std::pow(spread, 3),
            (far_bend - 4 * bend) / std::pow(spread, 4),
            step,
            near,
            far,
            bend,
            far_bend};
  }

  // Newton's method, within the tilts that are known to be too weak and too strong. The step of the
  // differences grows with the tilt, since the function's rounding error does.
  std::optional<Tilted> solve(double t, Work& work) {
    constexpr double kStep = 0.2, kLeastShare = 0.01, kCloseEnough = 0.05, kMostGrowth = 4;
    constexpr int kMostRounds = 40;
    double sd = problem_.support.sd, weak = 0, strong = kInfinity;
    double tilt = std::max(t, 0.0) / (sd * sd);
    for (int round = 0; round < kMostRounds && !work.is_spent(); ++round) {
      const double step = std::max(kStep / sd, kLeastShare * tilt);
      const auto prepared = [&](auto& part) { return part->prepare(tilt + 2 * step); };
      if (!std::all_of(parts_.begin(), parts_.end(), prepared)) return {};
      const Tilted at = differences(tilt, step, work);
      if (!(at.sd > 0)) return {};
      const bool is_scaled = std::max(at.sd / sd, sd / at.sd) < 2;
      sd = at.sd;
      if (std::abs(at.mean - t) < kCloseEnough * sd || (tilt == 0 && at.mean > t)) {
        if (is_scaled) return at;
        continue;
      }
      (at.mean < t ? weak : strong) = tilt;
      tilt = std::min(tilt + (t - at.mean) / (sd * sd), kMostGrowth * std::max(tilt, 1 / sd));
      if (tilt <= weak || tilt >= strong) tilt = (weak + strong) / 2;
      check_interrupt();
    }
    return {};
  }

  // The terms of the next order, which are odd and so fall with the rate; a flat top, which may be
  // two humps; the lattice; and the errors of the generating function.
  double series_error(const Tilted& at) const {
    constexpr double kRounding = 1e-6;
    const double second = std::abs(at.kurtosis) / 8 + 5 * at.skewness * at.skewness / 24;
    double error = kRounding + std::pow(second, 1.5) / (1 + at.tilt * at.sd) +
                   std::pow(std::min(at.kurtosis, 0.0), 2) / 8 +
                   std::pow(problem_.support.span / at.sd, 2) / 8;
    for (std::size_t b = 0; b < parts_.size(); ++b) error += copies(b) * parts_[b]->error();
    return error;
  }

  // Two outliers that may or may not be paired give the law a shoulder, which skewness and kurtosis
  // can miss. The fifth cumulant is then large, or the sixth well below 0.
  double shoulder_error(const Tilted& at, Work& work) {
    constexpr double kPerSquare = 0.05;  // covers what samples of Pitman's statistic have shown
    const double above = value_at(at.tilt + 3 * at.step, work) - at.value;
    const double below = value_at(at.tilt - 3 * at.step, work) - at.value;
    const double spread = at.sd * at.step;
    const double fifth = (above - below - 4 * at.far + 5 * at.near) / 2 / std::pow(spread, 5);
    const double sixth = (above + below - 6 * at.far_bend + 15 * at.bend) / std::pow(spread, 6);
    return kPerSquare * (fifth * fifth / (1 + at.tilt * at.sd) + std::pow(std::min(sixth, 0.0), 2));
  }

  // Other blocks can only smooth what the few largest leave.
  double lumps(const Tilted& at, double hazard, double allowed, Work& work) const {
    constexpr std::size_t kMostBlocks = 6;
    constexpr double kShareOfGoal = 0.4, kLeastSought = 1e-3, kMostSought = 0.04;
    const auto& [kind, blocks] = problem_.tables;
    const Support& support = problem_.support;
    std::vector<std::pair<double, std::size_t>> order;
    double meetings = 0;  // expected, of pairs that are tied on both sides
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      order.emplace_back(copies(b) * null_variance(blocks[b], kind), b);
      meetings += copies(b) * tied_tuples(blocks[b].rows, 2) * tied_tuples(blocks[b].columns, 2) /
                  (2 * falling(population(blocks[b].rows), 2));
    }
    if (kind == Association::kConcordance && meetings == 0) return 0;
    std::sort(order.rbegin(), order.rend());
    order.resize(std::min(order.size(), kMostBlocks));
    Lumps found{{}, 0, support.span};
    for (const auto& [variance, b] : order) {
      const auto& [rows, columns, count] = blocks[b];
      found.sd = std::hypot(found.sd, at.sd * std::sqrt(variance) / support.sd);
      found.fineness =
          std::min(found.fineness, std::sqrt(rows.size() * columns.size()) / population(rows));
      for (const Trade& trade : parts_[b]->trades(at.tilt))
        found.trades.push_back({trade.step, count * trade.variance});
    }
    // Only such pairs make concordance change by an odd number.
    const double parity = kind == Association::kConcordance ? hazard * std::exp(-meetings) : 0;
    const double least = std::clamp(kShareOfGoal * allowed, kLeastSought, kMostSought);
    return parity + lump_error(found, hazard, least, work);
  }

  const UpperTail& problem_;
  std::vector<std::unique_ptr<Cumulants>> parts_;
};

}  // namespace

std::unique_ptr<Method> table_saddlepoint(const UpperTail& problem) {
  return std::make_unique<Saddlepoint>(problem);
}

}  // namespace exactcomp
