#include <algorithm>
#include <cmath>

#include "numeric/runtime.h"
#include "rank/count/factor_count.h"

namespace exactcomp {

namespace {

// The sums of a short list and a long one that draw `size` together, plus `offset`, in slabs of
// ascending value. Within a slab they come in no order.
class Stream {
 public:
  Stream(const SumLists& few, const SumLists& many, int size, double offset) {
    for (std::size_t s = 0; s < few.lists.size(); ++s) {
      const std::size_t rest = size - few.fewest - static_cast<int>(s) - many.fewest;
      if (rest >= many.lists.size() || many.lists[rest].empty()) continue;
      const std::vector<Atom>& list = many.lists[rest];
      for (const Atom& atom : few.lists[s]) {
        cursors_.push_back(
            {{atom.sum + offset, atom.weight}, list.data(), list.data() + list.size()});
        lowest_ = std::min(lowest_, cursors_.back().shift.sum + list.front().sum);
        highest_ = std::max(highest_, cursors_.back().shift.sum + list.back().sum);
      }
    }
  }

  double lowest() const { return lowest_; }
  double highest() const { return highest_; }

  // Moves the sums below `limit` into `slab`.
  void take_below(double limit, std::vector<Atom>& slab) {
    slab.clear();
    for (auto& [shift, next, end] : cursors_) {
      const Atom* atom = next;
      for (; atom != end && shift.sum + atom->sum < limit; ++atom) {
        slab.push_back({shift.sum + atom->sum, shift.weight * atom->weight});
      }
      next = atom;
    }
  }

  // Passes over the sums below `limit`, and returns their weight.
  double skip_below(double limit, InterruptPoll& poll) {
    Total weight;
    for (auto& [shift, next, end] : cursors_) {
      double own = 0;
      const Atom* atom = next;
      for (; atom != end && shift.sum + atom->sum < limit; ++atom) own += atom->weight;
      weight.add(own * shift.weight);
      poll.advance(static_cast<double>(atom - next));
      next = atom;
    }
    return weight.value();
  }

 private:
  struct Cursor {
    Atom shift;
    const Atom *next, *end;
  };
  std::vector<Cursor> cursors_;
  double lowest_ = kInfinity, highest_ = -kInfinity;
};

// The atoms of one slab in buckets by value, so that the weight up to any value is found at once.
class Buckets {
 public:
  // Returns the whole weight.
  double fill(const std::vector<Atom>& atoms, double from, double to) {
    const std::size_t count = atoms.size() + 1;
    from_ = from;
    scale_ = static_cast<double>(count - 1) / (to - from);
    starts_.assign(count + 1, 0);
    for (const Atom& atom : atoms) ++starts_[index(atom.sum)];
    for (std::size_t b = 1; b <= count; ++b) starts_[b] += starts_[b - 1];
    atoms_.assign(atoms.size() + 2, {kInfinity, 0});
    for (const Atom& atom : atoms) atoms_[--starts_[index(atom.sum)]] = atom;
    for (std::size_t b = 0; b < count; ++b) {
      if (starts_[b + 1] - starts_[b] <= kCrowded) continue;
      std::sort(&atoms_[starts_[b]], &atoms_[starts_[b + 1]],
                [](const Atom& x, const Atom& y) { return x.sum < y.sum; });
    }
    before_.resize(atoms.size() + 1);
    for (std::size_t i = 0; i < atoms.size(); ++i) before_[i + 1] = before_[i] + atoms_[i].weight;
    return before_.back();
  }

  double up_to(double value) const {
    const int* const bucket = &starts_[index(value)];
    const Atom *atom = &atoms_[bucket[0]], *const end = &atoms_[bucket[1]];
    if (end - atom > kCrowded) {
      return before_[std::partition_point(atom, end,
                                          [&](const Atom& a) { return a.sum <= value; }) -
                     atoms_.data()];
    }
    // Atoms of later buckets are greater, so the first two can be tested without a branch.
    double weight = before_[bucket[0]] + (atom[0].sum <= value) * atom[0].weight +
                    (atom[1].sum <= value) * atom[1].weight;
    for (atom += 2; atom < end; ++atom) weight += (atom->sum <= value) * atom->weight;
    return weight;
  }

 private:
  static constexpr int kCrowded = 16;
  std::size_t index(double value) const { return static_cast<int>((value - from_) * scale_); }

  double from_ = 0, scale_ = 0;
  std::vector<int> starts_;
  std::vector<Atom> atoms_;
  std::vector<double> before_;
};

class QuartersCount : public FactorCount {
 public:
  QuartersCount(std::shared_ptr<const Factors> factors, double enough)
      : FactorCount(std::move(factors)) {
    const auto [left, right] = deal(by_options_);
    forecast_ = {0};
    if (!plan_half(left, enough, left_) || !plan_half(right, enough, right_)) forecast_ = {};
  }

  // A pair counts if left <= bound - right. With the right sums negated, both streams ascend.
  double log_at_most(double bound) override {
    if (left_.few.lists.empty()) {
      build(left_, false);
      build(right_, true);
      forecast_.setup = 0;
    }
    Total weight;
    const int fewest = left_.few.fewest + left_.many.fewest;
    const int sizes = static_cast<int>(left_.few.lists.size() + left_.many.lists.size()) - 1;
    for (int size = fewest; size < fewest + sizes; ++size) {
      Stream left(left_.few, left_.many, size, 0);
      Stream right(right_.few, right_.many, factors_->drawn - size, bound);
      if (left.lowest() <= right.highest()) weight.add(match(left, right));
    }
    return std::log(weight.value()) + factors_->log_scale;
  }

 private:
  struct Half {
    Parts few_parts, many_parts;
    SumLists few, many;
  };

  // Each slab visits every sum of the short list, so that list is kept to a few hundred.
  bool plan_half(Parts parts, double enough, Half& half) {
    constexpr double kLongestShortList = 3000, kStepsPerAtom = 9, kAtomsPerVisit = 1000;
    constexpr double kStepsPerSize = 2e4;  // even an empty stream is cut into slabs
    const double atoms = sizes_of(parts).atoms();
    if (kStepsPerAtom * atoms > enough) return false;
    double few = 1;
    while (parts.size() > 1 && few * few * few < atoms && few < kLongestShortList) {
      half.few_parts.push_back(parts.back());
      parts.pop_back();
      few = sizes_of(half.few_parts).atoms();
    }
    half.many_parts = parts;
    const ListForecast many = sizes_of(parts);
    forecast_.setup += many.steps;
    forecast_.each += atoms * (kStepsPerAtom + few / kAtomsPerVisit) + kStepsPerSize;
    forecast_.bytes += 2 * sizeof(Atom) * (many.atoms() + 3 * few);
    return true;
  }

  void build(Half& half, bool negated) const {
    half.few = lists(half.few_parts);
    half.many = lists(half.many_parts);
    if (!negated) return;
    for (SumLists* sums : {&half.few, &half.many}) {
      for (std::vector<Atom>& list : sums->lists) {
        std::reverse(list.begin(), list.end());
        for (Atom& atom : list) atom.sum = -atom.sum;
      }
    }
  }

  // The weight of the pairs with left <= right. Slabs are resized to stay in the processor's cache.
  double match(Stream& left, Stream& right) {
    constexpr double kSlab = 12000, kFirstSlabs = 1024, kFewestSlabs = 16;
    double from = std::max(left.lowest(), right.lowest());
    const double last = std::min(left.highest(), right.highest());
    Total below{left.skip_below(from, poll_)}, weight;
    right.skip_below(from, poll_);
    double width = (last - from) / kFirstSlabs;
    while (from <= last) {
      const double to = std::max(from + width, from + 4 * kEpsilon * (std::abs(from) + 1));
      left.take_below(to, left_slab_);
      right.take_below(to, right_slab_);
      const double in_slab = buckets_.fill(left_slab_, from, to);
      double pairs = 0, right_weight = 0;
      for (const Atom& atom : right_slab_) {
        pairs += atom.weight * buckets_.up_to(atom.sum);
        right_weight += atom.weight;
      }
      weight.add(pairs + right_weight * below.value());
      below.add(in_slab);
      const double atoms = static_cast<double>(left_slab_.size() + right_slab_.size());
      poll_.advance(10 * atoms + kSlab / 10);
      width = std::min((to - from) * std::min(2.0, kSlab / (atoms + 1)),
                       (last - left.lowest()) / kFewestSlabs);
      from = to;
    }
    return weight.value() + below.value() * right.skip_below(kInfinity, poll_);
  }

  Half left_, right_;
  std::vector<Atom> left_slab_, right_slab_;
  Buckets buckets_;
  InterruptPoll poll_;
};

}  // namespace

std::unique_ptr<FactorCount> quarters_count(std::shared_ptr<const Factors> factors,
                                            const Budget& budget, double enough) {
  return std::make_unique<QuartersCount>(std::move(factors), enough / budget.queries);
}

}  // namespace exactcomp
