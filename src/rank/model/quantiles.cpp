#include "rank/model/quantiles.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "numeric/rmath.h"
#include "numeric/root_finding.h"
#include "numeric/runtime.h"

namespace exactcomp {

namespace {

// A search ends within this share of a tail's error.
constexpr double kResolvedShare = 0.2;

// The logs of two equal counts differ by less than this, per unit.
constexpr double kLogRounding = 1e-13;

// On this scale a tail is nearly straight in its statistic.
double normal_score(double log_p) {
  constexpr double kFarthest = 40;  // beyond it Rmath's quantile is rough
  if (log_p < -kFarthest * kFarthest / 2) return std::sqrt(-2 * std::max(log_p, -1 / kEpsilon));
  return std::max(Rf_qnorm5(log_p, 0, 1, 0, 1), -kFarthest);
}

}  // namespace

Quantiles::Quantiles(NullDistribution& null, Side side, const Budget& budget, const Goal& goal)
    : null_(null), side_(side), budget_(budget), goal_(goal) {
  const Support& support = null.support();
  sign_ = side == Side::kUpper ? 1 : -1;
  first_ = std::min(sign_ * support.lowest, sign_ * support.highest);
  last_ = std::max(sign_ * support.lowest, sign_ * support.highest);
  resolution_ = support.span > 0 ? support.span / 2 : support.tolerance / 4;
}

Probability Quantiles::tail_at(double x) {
  x = std::max(x, first_);
  const auto found = seen_.find(x);
  if (found != seen_.end()) return found->second;
  if (const auto p = predicted(x)) return *p;
  check_interrupt();
  return seen_[x] = null_.tail_within({Total{sign_ * x}, side_, true, goal_}, budget_);
}

// From the line through the logs of the two nearest tails, where that adds little to their error.
std::optional<Probability> Quantiles::predicted(double x) const {
  if (seen_.size() < 2 || null_.support().span > 0) return {};
  std::vector<std::pair<double, Probability>> near(seen_.begin(), seen_.end());
  std::partial_sort(near.begin(), near.begin() + 2, near.end(), [&](const auto& a, const auto& b) {
    return std::abs(a.first - x) < std::abs(b.first - x);
  });
  const Probability &a = near[0].second, &b = near[1].second;
  if (a.is_exact() || b.is_exact()) return {};
  const double share = (x - near[0].first) / (near[1].first - near[0].first);
  const double log_p = a.log + share * (b.log - a.log);
  // The curvature is taken as twice that of a normal tail.
  const double bend = std::abs((log_p - a.log) * (log_p - b.log)) / (2 * (1 - a.log));
  const double error =
      bend + std::abs(1 - share) * a.relative_error + std::abs(share) * b.relative_error;
  if (!(error <= 2 * a.relative_error &&
        error <= std::max(goal_.at(log_p), (1 + kResolvedShare) * a.relative_error)))
    return {};
  return Probability::estimated(log_p, error, std::max(a.route, b.route));
}

// `x` is the farthest place that is known to have this tail.
Quantiles::Level Quantiles::level_at(double x, const Probability& tail) {
  const Support& support = null_.support();
  if (support.span > 0) {
    x = first_ + support.span * std::ceil((x - first_) / support.span - kLatticeFuzz);
  } else if (tail.is_exact()) {
    // Out there, rounding may have cut some of the equal values off.
    x = std::clamp(x - support.tolerance, first_, last_);
    return {sign_ * x, tail_at(x)};
  }
  return {sign_ * std::clamp(x, first_, last_), tail};
}

Quantiles::Level Quantiles::last_above(double log_p, bool or_equal) {
  const Support& support = null_.support();
  if (log_p >= 0 || first_ == last_) return {sign_ * first_, Probability::one()};
  double inner = first_, outer = kInfinity;
  Probability found = Probability::one();
  bool resolved = false;
  // Negative on the inner side of the answer, and zero where the search may end.
  const auto shortfall = [&](double x) {
    if (resolved) return 0.0;
    const Probability p = tail_at(x);
    if (p.log == -kInfinity) {
      outer = std::min(outer, x);
      return kInfinity;
    }
    const double error = std::fmin(std::fmax(p.relative_error, 0), goal_.at(p.log));
    const double equal =
        kLogRounding * (4 - p.log) + (support.span > 0 ? std::min(error, kLatticeFuzz) : 0);
    const double gap = log_p - p.log + (or_equal ? -equal : equal);
    const double window = support.span > 0 ? 0 : kResolvedShare * error;
    resolved = p.is_refused() || (gap < 0 && gap > -window);
    if (resolved || (gap < 0 && x >= inner)) std::tie(inner, found) = std::tie(x, p);
    if (gap >= 0) outer = std::min(outer, x);
    return resolved ? 0 : (gap == 0 ? kEpsilon : gap) + window / 2;
  };

  for (const auto& known : seen_) shortfall(known.first);
  if (!resolved && outer < kInfinity && seen_.count(inner) > 0 && inner < outer) {
    const double from = inner, to = outer;
    bracketed_root(shortfall, from, shortfall(from), to, shortfall(to), resolution_);
  } else if (!resolved) {
    // From the nearest tail seen, or else from the mean, by the first term of Cornish and Fisher.
    const auto place = [&](double z) {
      return support.sd * (z + sign_ * support.skewness * (z * z - 1) / 6);
    };
    const double wanted = normal_score(log_p), from = outer < kInfinity ? outer : inner;
    double start = sign_ * support.mean.value() + place(wanted);
    if (seen_.count(from) > 0 && std::isfinite(seen_[from].log))
      start = from + place(wanted) - place(normal_score(seen_[from].log));
    start = std::clamp(start, first_, last_);
    const double distance = std::abs(place(normal_score(tail_at(start).log)) - place(wanted));
    increasing_root(shortfall, start, std::max(std::fmin(distance, support.sd), resolution_),
                    resolution_);
  }
  return found.is_refused() ? Level{kNaN, found} : level_at(inner, found);
}

Quantiles::Level Quantiles::next_beyond(double value) {
  const Support& support = null_.support();
  const double past = sign_ * value + (support.span > 0 ? support.span : 2 * support.tolerance);
  const Probability beyond = tail_at(past);
  if (beyond.is_refused()) return {kNaN, beyond};
  if (beyond.log == -kInfinity) return {sign_ * kInfinity, beyond};
  if (beyond.is_exact()) return last_above(beyond.log, true);
  if (support.span > 0) return level_at(past, beyond);
  const double error = std::min(beyond.relative_error, goal_.at(beyond.log));
  return last_above(beyond.log - 2 * kResolvedShare * error, true);
}

}  // namespace exactcomp
