#include "rank/count/halves.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/runtime.h"

namespace exactcomp {

namespace {

using List = std::vector<Atom>;

const Atom* first_above(const List& list, double limit) {
  return list.data() + (std::partition_point(list.begin(), list.end(),
                                             [&](const Atom& atom) { return atom.sum <= limit; }) -
                        list.begin());
}

// Walks up a stretch of the left list and down the right one, without branches on the data.
struct Walk {
  const Atom *left, *end, *right;  // `right` is one past the partner under test
  double weight = 0;

  // How many steps can pass before either list could run out.
  std::ptrdiff_t safe_steps(const Atom* right_first) const {
    return std::min(end - left, right - right_first);
  }

  void step(double bound) {
    const int fits = left->sum + right[-1].sum <= bound;
    weight += fits * left->weight * right[-1].weight;
    left += fits;
    right += fits - 1;
  }
};

// The weight of the pairs with left sum + right sum <= bound.
double sweep(const List& left, const List& right, double bound) {
  if (left.empty() || right.empty()) return 0;
  const Atom* next = first_above(left, bound - right.back().sum);
  const Atom* const last = first_above(left, bound - right.front().sum);
  double weight = 0;
  for (const Atom* atom = left.data(); atom != next; ++atom) weight += atom->weight;
  weight *= right.back().weight;

  const auto start = [&](std::ptrdiff_t length) {
    const Walk walk{next, next + length, first_above(right, bound - next->sum)};
    next += length;
    return walk;
  };
  const auto finish = [&](Walk walk) {
    while (walk.safe_steps(right.data()) > 0) walk.step(bound);
    weight += walk.weight;
  };
  // Each step waits for the one before, so four walks side by side take little longer than one.
  // A stretch must repay the search for its start, and four must be alike in length to keep in
  // step.
  constexpr std::ptrdiff_t kStretches = 32, kShortest = 64, kLongest = 2000;
  const std::ptrdiff_t stretch = std::clamp((last - next) / kStretches, kShortest, kLongest);
  while (last - next >= 4 * stretch) {
    Walk a = start(stretch), b = start(stretch), c = start(stretch), d = start(stretch);
    for (std::ptrdiff_t steps = 1; steps > 0;) {
      steps = std::min({a.safe_steps(right.data()), b.safe_steps(right.data()),
                        c.safe_steps(right.data()), d.safe_steps(right.data())});
      for (std::ptrdiff_t i = 0; i < steps; ++i) {
        a.step(bound);
        b.step(bound);
        c.step(bound);
        d.step(bound);
      }
    }
    for (const Walk& walk : {a, b, c, d}) finish(walk);
  }
  if (next != last) finish(start(last - next));
  return weight;
}

}  // namespace

HalvesCount::HalvesCount(std::shared_ptr<const Factors> factors, const Budget& budget,
                         double enough)
    : factors_(std::move(factors)) {
  // Below this many steps, another split cannot save what it costs to plan.
  constexpr double kWorthAnotherSplit = 1e6;
  // Each outer part doubles the sweeps; among very many parts, one is all that could help.
  constexpr int kMostOuter = 3, kManyParts = 80;
  // Outer parts save memory, and at most this factor of the steps.
  constexpr double kMostSaving = 8;
  for (const Part& part : factors_->parts) by_options_.push_back(&part);
  all_sizes_ = size_range(by_options_);
  std::stable_sort(by_options_.begin(), by_options_.end(), [](const Part* a, const Part* b) {
    return a->options.size() > b->options.size();
  });
  const double steps = consider(split_without(0, 0), budget);
  if (steps < kWorthAnotherSplit || steps > kMostSaving * enough) return;
  if (factors_->parts.front().sized) consider_streams(budget);
  // The outer parts are a few neighbours from the large end, the middle or the small end.
  const int count = static_cast<int>(by_options_.size());
  for (int outer = 1; outer <= (count > kManyParts ? 1 : kMostOuter) && outer + 2 <= count;
       ++outer) {
    for (const int first : {0, (count - outer) / 2, count - outer})
      consider(split_without(first, first + outer), budget);
  }
}

// The parts from `first` to before `last` are the outer ones. The others go, the largest first,
// into two halves with about equally many sums.
HalvesCount::Split HalvesCount::split_without(int first, int last) const {
  Split split;
  double balance = 0;
  for (int i = 0; i < static_cast<int>(by_options_.size()); ++i) {
    const bool outer = i >= first && i < last;
    (outer ? split.outer : balance <= 0 ? split.left : split.right).push_back(by_options_[i]);
    const double bits = std::log2(static_cast<double>(by_options_[i]->options.size()));
    if (!outer) balance += balance <= 0 ? bits : -bits;
  }
  return split;
}

SizeRange HalvesCount::wanted(const Parts& own) const {
  return complementary_sizes(own, all_sizes_, factors_->drawn);
}

ListForecast HalvesCount::sizes_of(const Parts& own) const {
  return forecast_lists(own, wanted(own), factors_->most_sums);
}

// Returns its steps.
double HalvesCount::consider(Split split, const Budget& budget) {
  constexpr double kStepsPerAtom = 2.5, kStepsPerList = 8;
  const ListForecast left = sizes_of(split.left), right = sizes_of(split.right),
                     outer = sizes_of(split.outer);
  const double atoms = left.atoms() + right.atoms();
  const double lists = static_cast<double>(left.lengths.size() + right.lengths.size());
  // The longest list stands twice while it is merged.
  double longest = 0;
  for (const double length : left.lengths) longest = std::max(longest, length);
  for (const double length : right.lengths) longest = std::max(longest, length);
  const Forecast forecast{left.steps + right.steps + outer.steps,
                          outer.atoms() * (kStepsPerAtom * atoms + kStepsPerList * lists),
                          sizeof(Atom) * (atoms + outer.atoms() + 2 * longest)};
  keep_if_best(std::move(split), forecast, budget);
  return forecast.steps(budget.queries);
}

// Not for blocks: they rely on the merging of equal sums, which streams leave apart.
void HalvesCount::consider_streams(const Budget& budget) {
  // Each slab of a stream visits every sum of the few parts, so those are kept short.
  constexpr double kMostFew = 3000, kStepsPerAtom = 9, kAtomsPerVisit = 1000;
  constexpr double kStepsPerSize = 2e4;  // even an empty stream is cut into slabs
  Split split = split_without(0, 0);
  Forecast forecast{0};
  for (const auto& [many, few] :
       {std::pair(&split.left, &split.left_few), std::pair(&split.right, &split.right_few)}) {
    const double atoms = sizes_of(*many).atoms();
    double few_atoms = 1;
    while (many->size() > 1 && std::pow(few_atoms, 3) < atoms && few_atoms < kMostFew) {
      few->push_back(many->back());
      many->pop_back();
      few_atoms = sizes_of(*few).atoms();
    }
    const ListForecast listed = sizes_of(*many);
    forecast.setup += listed.steps;
    forecast.each += atoms * (kStepsPerAtom + few_atoms / kAtomsPerVisit) + kStepsPerSize;
    forecast.bytes += 2 * sizeof(Atom) * (listed.atoms() + 3 * few_atoms);
  }
  if (!split.left_few.empty()) keep_if_best(std::move(split), forecast, budget);
}

void HalvesCount::keep_if_best(Split split, const Forecast& forecast, const Budget& budget) {
  if (forecast.bytes > budget.bytes) return;
  if (forecast.steps(budget.queries) >= forecast_.steps(budget.queries)) return;
  forecast_ = forecast;
  split_ = std::move(split);
}

void HalvesCount::build() {
  const auto lists = [&](const Parts& own) { return build_lists(own, wanted(own)); };
  left_ = {lists(split_.left_few), lists(split_.left)};
  right_ = {lists(split_.right_few), lists(split_.right)};
  outer_ = lists(split_.outer);
  forecast_.setup = 0;
  if (!split_.left_few.empty()) {
    negate(right_.few);
    return negate(right_.many);
  }
  for (List& list : right_.many.lists) {
    Total sum;
    for (Atom& atom : list) {
      sum.add(atom.weight);
      atom.weight = sum.value();
    }
  }
}

double HalvesCount::log_at_most(double bound) {
  if (outer_.lists.empty()) build();
  if (!split_.left_few.empty())
    return std::log(streamed_weight(left_, right_, factors_->drawn, bound)) + factors_->log_scale;
  const int left_lists = static_cast<int>(left_.many.lists.size());
  const int right_lists = static_cast<int>(right_.many.lists.size());
  InterruptPoll poll;
  Total weight;
  for (std::size_t o = 0; o < outer_.lists.size(); ++o) {
    const int rest = factors_->drawn - outer_.fewest - static_cast<int>(o) - left_.many.fewest -
                     right_.many.fewest;
    for (int l = std::max(0, rest - right_lists + 1); l < left_lists && l <= rest; ++l) {
      const List &left = left_.many.lists[l], &right = right_.many.lists[rest - l];
      for (const Atom& outer : outer_.lists[o]) {
        weight.add(outer.weight * sweep(left, right, bound - outer.sum));
        poll.advance(static_cast<double>(left.size() + right.size()));
      }
    }
  }
  return std::log(weight.value()) + factors_->log_scale;
}

}  // namespace exactcomp
