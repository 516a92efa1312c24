#include "rank/count/streams.h"

#include <algorithm>
#include <cmath>

#include "numeric/log_space.h"
#include "numeric/runtime.h"
#include "rank/model/point.h"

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

// The weight of the pairs with left <= right. Slabs are resized to stay in the processor's cache.
double match(Stream& left, Stream& right) {
  constexpr double kSlab = 12000, kFirstSlabs = 1024, kFewestSlabs = 16;
  std::vector<Atom> left_slab, right_slab;
  Buckets buckets;
  InterruptPoll poll;
  double from = std::max(left.lowest(), right.lowest());
  const double last = std::min(left.highest(), right.highest());
  Total below{left.skip_below(from, poll)}, weight;
  right.skip_below(from, poll);
  double width = (last - from) / kFirstSlabs;
  while (from <= last) {
    const double to = std::max(from + width, from + 4 * kEpsilon * (std::abs(from) + 1));
    left.take_below(to, left_slab);
    right.take_below(to, right_slab);
    const double in_slab = buckets.fill(left_slab, from, to);
    double pairs = 0, right_weight = 0;
    for (const Atom& atom : right_slab) {
      pairs += atom.weight * buckets.up_to(atom.sum);
      right_weight += atom.weight;
    }
    weight.add(pairs + right_weight * below.value());
    below.add(in_slab);
    const double atoms = static_cast<double>(left_slab.size() + right_slab.size());
    poll.advance(10 * atoms + kSlab / 10);
    width = std::min((to - from) * std::min(2.0, kSlab / (atoms + 1)),
                     (last - left.lowest()) / kFewestSlabs);
    from = to;
  }
  return weight.value() + below.value() * right.skip_below(kInfinity, poll);
}

}  // namespace

void negate(SumLists& sums) {
  for (std::vector<Atom>& list : sums.lists) {
    std::reverse(list.begin(), list.end());
    for (Atom& atom : list) atom.sum = -atom.sum;
  }
}

// A pair counts if left <= bound - right, and both of those streams ascend.
double streamed_weight(const Quarters& left, const Quarters& negated_right, int drawn,
                       double bound) {
  Total weight;
  const int fewest = left.few.fewest + left.many.fewest;
  const int sizes = static_cast<int>(left.few.lists.size() + left.many.lists.size()) - 1;
  for (int size = fewest; size < fewest + sizes; ++size) {
    Stream own(left.few, left.many, size, 0);
    Stream other(negated_right.few, negated_right.many, drawn - size, bound);
    if (own.lowest() <= other.highest()) weight.add(match(own, other));
  }
  return weight.value();
}

}  // namespace exactcomp
