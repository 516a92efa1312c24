#include "rank/model/null_distribution.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/rmath.h"
#include "numeric/root_finding.h"
#include "numeric/runtime.h"

namespace exactcomp {

// From the mean outwards on each side: a table that reaches the mean serves the whole tail.
std::vector<Probability> NullDistribution::tails(const std::vector<Total>& t, Side side,
                                                 bool inclusive) {
  const auto key = [&](std::size_t i) {
    const double distance = t[i].value() - support_.mean;
    return std::make_pair(distance > 0, std::abs(distance));
  };
  std::vector<std::size_t> order(t.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](auto a, auto b) { return key(a) < key(b); });

  std::vector<Probability> result(t.size(), Probability::refused());
  InterruptPoll poll;
  for (std::size_t k = 0; k < order.size(); ++k) {
    const bool repeated = k > 0 && t[order[k]].minus(t[order[k - 1]]) == 0;
    result[order[k]] = repeated ? result[order[k - 1]] : tail(t[order[k]], side, inclusive);
    if (result[order[k]].route == Route::kRefused) break;
    poll.advance(2e4);
  }
  return result;
}

double NullDistribution::last_above(double log_p, Side side, bool or_equal) {
  // Along x = sign * t the tail falls. The answer stays between `inner` and `outer`.
  const double sign = side == Side::kUpper ? 1 : -1;
  const double first = std::min(sign * support_.lowest, sign * support_.highest);
  const double last = std::max(sign * support_.lowest, sign * support_.highest);
  if (log_p >= 0 || first == last) return sign * first;
  double inner = first;
  double outer = last + std::max(support_.span, 4 * support_.tolerance);
  bool refused = false;
  const auto shortfall = [&](double x) {
    check_interrupt();
    const Probability p = tail(Total{sign * x}, side, true);
    refused = p.route == Route::kRefused;
    const double equal = 1e-13 * (4 - p.log) + std::min(p.relative_error, 1e-7);
    const double gap =
        p.log == -kInfinity ? kInfinity : log_p - p.log + (or_equal ? -equal : equal);
    const bool unresolved = support_.span == 0 && std::abs(gap) < p.relative_error / 100;
    if (refused || unresolved) {
      inner = outer = x;
      return 0.0;
    }
    if (gap < 0) inner = std::max(inner, x);
    if (gap >= 0) outer = std::min(outer, x);
    return gap == 0 ? kEpsilon : gap;
  };

  const double resolution = support_.span > 0 ? support_.span / 2 : support_.tolerance / 4;
  const double z = std::clamp(Rf_qnorm5(log_p, 0, 1, 0, 1), -40.0, 40.0);
  const double guess = std::clamp(sign * support_.mean + z * support_.sd, first, last);
  increasing_root(shortfall, guess, std::max(support_.sd / 4, resolution), resolution);
  if (refused) return kNaN;
  if (support_.span == 0) return sign * std::clamp(inner - support_.tolerance, first, last);
  const double steps = std::ceil((inner - first) / support_.span - 1e-7);
  return sign * std::min(first + steps * support_.span, last);
}

}  // namespace exactcomp
