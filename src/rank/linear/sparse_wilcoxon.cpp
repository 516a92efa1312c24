#include "rank/linear/sparse_wilcoxon.h"

#include <algorithm>
#include <cmath>

#include "numeric/binomial.h"

namespace exactcomp {

void SparseWilcoxon::assign(const std::vector<Group>& groups) {
  zeros_ = groups.front().size;
  others_.assign(groups.data() + 1, groups.data() + groups.size());
}

std::optional<Probability> SparseWilcoxon::tail(int drawn, double sum, Side side, double goal) {
  const std::optional<Probability> quick = mixture(drawn, sum, side == Side::kUpper, goal, false);
  return quick ? quick : mixture(drawn, sum, side == Side::kUpper, goal, true);
}

// The terms are taken outwards from about the largest, and their logs are concave.
std::optional<Probability> SparseWilcoxon::mixture(int drawn, double sum, bool upper, double goal,
                                                   bool care) {
  constexpr double kLeftOutShare = 0.01;  // of the goal
  constexpr double kRoundingError = 1e-16, kErrorFloor = 1e-9;
  constexpr double kHopeless = 30;  // times the goal: further terms seldom make up for that
  const int size = others_.size(), total = zeros_ + size, towards = upper ? 1 : -1;
  const int fewest = std::max(0, drawn - zeros_), most = std::min(drawn, size);
  // Each of the others adds half the total to the sum, on average, in place of a zero.
  const double gap = total / 2.0, above = sum - drawn * (zeros_ + 1.0) / 2;
  const double mean = 1.0 * drawn * size / total;
  const double between = gap * gap * zeros_ / total, within = 1.0 * size * size / 12;
  const double likeliest = mean + between / (between + within) * (above / gap - mean);
  const int start = static_cast<int>(std::clamp<double>(std::round(likeliest), fewest, most));

  double value = 0, error = 0, first = 0;
  for (const int way : {towards, -towards}) {
    double weight = 1, previous = first;
    for (int j = start; j >= fewest && j <= most; j += way) {
      if (j != start) {
        const double i = way > 0 ? j : j + 1;
        const double rise = (size - i + 1) * (drawn - i + 1), fall = i * (zeros_ - drawn + i);
        weight *= way > 0 ? rise / fall : fall / rise;
      } else if (way != towards) {
        continue;
      }
      const Estimate own = others_.tail(j, towards * (above - j * gap), upper, care);
      const double term = weight * own.value;
      if (j == start) first = term;
      value += term;
      error += weight * own.error;
      if (!std::isfinite(value) || (own.value > 0.5 && error > kHopeless * goal * value)) return {};
      // What is left is about a geometric series, or less.
      const double rest = term * term / (previous - term);
      const double negligible = (error == 0 ? kRoundingError : kLeftOutShare * goal) * value;
      if (term == 0 ? way != towards : term < previous && rest <= negligible) {
        if (term > 0 && error > 0) error += 2 * rest;
        break;
      }
      previous = term;
    }
  }
  const double relative = error / value + kErrorFloor;
  if (!(value > 0) || (error > 0 && relative > goal)) return {};
  const double log_p = std::log(value) + Rf_dhyper(start, size, zeros_, drawn, 1);
  constexpr int kMostForFraction = 27;  // with more in each sample, doubles cannot hold the splits
  const bool is_fraction = std::min(drawn, total - drawn) <= kMostForFraction;
  Probability p = error > 0
                      ? Probability::estimated(log_p, relative, Route::kSeries)
                      : Probability::counted(log_p, is_fraction ? choose(total, drawn) : kInfinity);
  p.method = kName;
  return p;
}

}  // namespace exactcomp
