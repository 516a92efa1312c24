#include "rank/data/sorting.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/runtime.h"

namespace exactcomp {

namespace {

constexpr std::ptrdiff_t kMostInserted = 16;   // a longer bucket is spread again
constexpr std::ptrdiff_t kMostBuckets = 4096;  // their ends stay in the fastest cache
constexpr int kPasses = 4;                     // then long tails are left to std::sort

}  // namespace

// Spreading over buckets of equal width leaves a sort by insertion almost nothing to do.
void ValueSorter::sort(Value* first, Value* last) {
  if (last - first > kMostInserted) spread(first, last, kPasses);
  for (Value* next = first; next != last; ++next) {
    if (next == first || next[-1].value <= next->value) continue;
    const Value own = *next;
    Value* place = next;
    for (; place != first && place[-1].value > own.value; --place) *place = place[-1];
    *place = own;
  }
}

void ValueSorter::spread(Value* first, Value* last, int passes_left) {
  double low = first->value, high = low;
  for (const Value* own = first; own != last; ++own) {
    low = std::min(low, own->value);
    high = std::max(high, own->value);
  }
  if (low == high) return;
  const std::size_t buckets = std::min(2 * (last - first), kMostBuckets);
  const double scale = static_cast<double>(buckets - 1) / (high - low);
  if (passes_left == 0 || !(scale > 0 && std::isfinite(scale)))
    return std::sort(first, last, [](const Value& a, const Value& b) { return a.value < b.value; });

  const std::size_t base = ends_.size();
  const auto bucket = [&](const Value& own) { return static_cast<int>((own.value - low) * scale); };
  ends_.resize(base + buckets + 1);
  unsigned* const ends = &ends_[base];
  for (const Value* own = first; own != last; ++own) ++ends[bucket(*own) + 1];
  const bool has_long = *std::max_element(ends, ends + buckets + 1) > kMostInserted;
  std::partial_sum(ends, ends + buckets, ends);
  spare_.assign(first, last);
  for (const Value& own : spare_) first[ends[bucket(own)]++] = own;
  if (last - first > kMostBuckets) check_interrupt();
  for (std::size_t b = 0, start = 0; has_long && b < buckets; start = ends_[base + b++]) {
    if (ends_[base + b] - start > kMostInserted)
      spread(first + start, first + ends_[base + b], passes_left - 1);
  }
  ends_.resize(base);
}

}  // namespace exactcomp
