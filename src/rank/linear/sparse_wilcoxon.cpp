#include "rank/linear/sparse_wilcoxon.h"

#include <algorithm>
#include <cmath>

#include "numeric/binomial.h"

namespace exactcomp {

void SparseWilcoxon::assign(const std::vector<Group>& groups, const std::vector<int>& lengths) {
  blocks_.resize(lengths.size() - std::count(lengths.begin(), lengths.end(), 1));
  zeros_.clear();
  place_.clear();
  const Group* first = groups.data();
  int next = 0;
  for (const int length : lengths) {
    zeros_.push_back(first->size);
    place_.push_back(length > 1 ? next : -1);
    if (length > 1) {
      blocks_[next].zeros = first->size;
      blocks_[next++].others.assign(first + 1, first + length);
    }
    first += length;
  }
  // On average, of the others. Lighter ties are nearly no ties at all.
  constexpr int kHeavyTies = 3;
  levels_.reset();
  if (lengths.size() > 1 || blocks_.empty()) return;
  const RankSums& others = blocks_.front().others;
  if (others.groups() > CountTree::kMostGroups || others.size() < kHeavyTies * others.groups())
    return;
  std::vector<Group> doubled = groups;
  for (Group& group : doubled) group.score *= 2;
  levels_.emplace(std::move(doubled));
}

double SparseWilcoxon::draw(const std::vector<int>& cells) {
  double above = of_zeros_ = 0;
  for (std::size_t i = 0; i < cells.size(); i += 3) {
    const int block = cells[i], drawn = cells[i + 2];
    if (cells[i + 1] != 0) continue;
    of_zeros_ += drawn * (zeros_[block] + 1.0) / 2;
    if (place_[block] < 0) continue;
    blocks_[place_[block]].drawn = drawn;
    above += 0.5 * drawn * blocks_[place_[block]].others.size();
  }
  return of_zeros_ + above;
}

std::optional<Probability> SparseWilcoxon::tail(double sum, Side side, double goal) {
  const double above = sum - of_zeros_;
  std::optional<Probability> p;
  if (place_.size() > 1) {
    p = in_blocks(above, side, goal);
  } else if (!blocks_.empty()) {
    if (levels_) p = levels_->tail(blocks_.front().drawn, 2 * sum, side, goal);
    for (const Care care : {Care::kNone, Care::kSaddlepoint, Care::kRipples, Care::kCount}) {
      if (!p) p = mixture(above, side == Side::kUpper, goal, care);
    }
  }
  if (p) p->method = kName;
  return p;
}

std::optional<Probability> SparseWilcoxon::in_blocks(double above, Side side, double goal) {
  // In additions: about what the inversion takes, and what the planner's own route would.
  constexpr double kQuickCount = 3e6, kLongestCount = 1e8;
  const double twice = std::round(2 * above), additions = additions_to_count(blocks_, twice);
  poll_.advance(std::min(additions, kLongestCount));
  if (additions > kQuickCount) {
    if (const auto p = inverted_tail(blocks_, twice, side, goal)) return p;
  }
  return additions <= kLongestCount ? counted_tail(blocks_, twice, side) : std::nullopt;
}

// The terms are taken outwards from about the largest, and their logs are concave.
std::optional<Probability> SparseWilcoxon::mixture(double above, bool upper, double goal,
                                                   Care care) {
  constexpr double kLeftOutShare = 0.01;  // of the goal
  constexpr double kRoundingError = 1e-16, kErrorFloor = 1e-9;
  constexpr double kHopeless = 30;  // times the goal: further terms seldom make up for that
  SparseBlock& block = blocks_.front();
  const int zeros = block.zeros, drawn = block.drawn, size = block.others.size();
  const Hypergeometric law = block.law();
  const int total = block.size(), fewest = law.fewest(), most = law.most();
  const int towards = upper ? 1 : -1;
  // Each of the others adds half the total to the sum, on average, in place of a zero.
  const double gap = total / 2.0;
  const double mean = 1.0 * drawn * size / total;
  const double between = gap * gap * zeros / total, within = 1.0 * size * size / 12;
  const double likeliest = mean + between / (between + within) * (above / gap - mean);
  const int start = static_cast<int>(std::clamp<double>(std::round(likeliest), fewest, most));

  double value = 0, error = 0, first = 0;
  for (const int way : {towards, -towards}) {
    double weight = 1, previous = first;
    for (int j = start; j >= fewest && j <= most; j += way) {
      if (j != start) {
        weight *= way > 0 ? law.odds(j) : 1 / law.odds(j + 1);
      } else if (way != towards) {
        continue;
      }
      const WithError own = block.others.tail(j, towards * (above - j * gap), upper, care);
      const double term = weight * own.value;
      if (j == start) first = term;
      value += term;
      error += weight * own.error;
      if (!std::isfinite(value) || (own.value > 0.5 && error > kHopeless * goal * value)) return {};
      // What is left is about a geometric series, or less.
      const double rest = term * (term / (previous - term));  // the square may underflow
      const double negligible = (error == 0 ? kRoundingError : kLeftOutShare * goal) * value;
      if (term == 0 ? way != towards : term < previous && rest <= negligible) {
        if (term > 0 && error > 0) error += 2 * rest;
        break;
      }
      previous = term;
    }
  }
  const double relative = error / value + kErrorFloor;
  if (!(value > 0) || (error > 0 && relative > goal * (1 - relative))) return {};
  const double log_p = std::log(value) + law.log_chance(start);
  return error > 0 ? Probability::estimated(log_p, relative, Route::kSeries)
                   : Probability::counted(log_p, legible_splits(total, drawn));
}

}  // namespace exactcomp
