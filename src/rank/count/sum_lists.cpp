#include "rank/count/sum_lists.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/runtime.h"

namespace exactcomp {

namespace {

constexpr double kStepsPerMergedAtom = 6, kStepsPerOption = 40;

// A list with one option applied to all its atoms.
struct Shifted {
  const std::vector<Atom>* list;
  Atom option;

  Atom operator[](std::size_t i) const {
    return {(*list)[i].sum + option.sum, (*list)[i].weight * option.weight};
  }
};

// Written without branches on the data, which a processor could not predict.
std::vector<Atom> merge_two(const Shifted& a, const Shifted& b) {
  const std::size_t a_size = a.list->size(), b_size = b.list->size();
  std::vector<Atom> merged(a_size + b_size);
  std::size_t i = 0, j = 0, k = 0;
  while (i < a_size && j < b_size) {
    const Atom x = a[i], y = b[j];
    const int take_x = x.sum <= y.sum, take_y = y.sum <= x.sum;
    merged[k++] = {std::min(x.sum, y.sum), take_x * x.weight + take_y * y.weight};
    i += take_x;
    j += take_y;
  }
  while (i < a_size) merged[k++] = a[i++];
  while (j < b_size) merged[k++] = b[j++];
  merged.resize(k);
  return merged;
}

std::vector<Atom> merge_all(const Shifted* sources, std::size_t count, InterruptPoll& poll) {
  const std::vector<Atom> none;
  if (count == 0) return {};
  if (count == 1) return merge_two(sources[0], {&none, {}});
  const std::size_t half = count / 2;
  const std::vector<Atom> left = half > 1 ? merge_all(sources, half, poll) : none;
  const std::vector<Atom> right = count > 2 ? merge_all(sources + half, count - half, poll) : none;
  std::vector<Atom> merged = merge_two(half > 1 ? Shifted{&left, {0, 1}} : sources[0],
                                       count > 2 ? Shifted{&right, {0, 1}} : sources[1]);
  poll.advance(kStepsPerMergedAtom * static_cast<double>(merged.size()));
  return merged;
}

// Calls step(part, sizes) with the sizes, so far, from which the later parts can reach `wanted`.
template <typename Step>
void for_each_part(const Parts& parts, SizeRange wanted, Step&& step) {
  SizeRange later = size_range(parts), so_far;
  for (const Part* part : parts) {
    later = {later.fewest - part->fewest, later.most - part->most()};
    so_far = {std::max(so_far.fewest + part->fewest, wanted.fewest - later.most),
              std::min(so_far.most + part->most(), wanted.most - later.fewest)};
    step(*part, so_far);
  }
}

}  // namespace

SizeRange size_range(const Parts& parts) {
  SizeRange range;
  for (const Part* part : parts) range = {range.fewest + part->fewest, range.most + part->most()};
  return range;
}

SizeRange complementary_sizes(const Parts& own, SizeRange all, int drawn) {
  const SizeRange sizes = size_range(own);
  return {drawn - (all.most - sizes.most), drawn - (all.fewest - sizes.fewest)};
}

SumLists build_lists(const Parts& parts, SizeRange wanted) {
  SumLists sums{0, {{{0, 1}}}};
  InterruptPoll poll;
  std::vector<Shifted> sources;
  for_each_part(parts, wanted, [&](const Part& part, SizeRange sizes) {
    SumLists next{sizes.fewest, {}};
    next.lists.resize(std::max(0, sizes.most - sizes.fewest + 1));
    for (int size = sizes.most; size >= sizes.fewest; --size) {
      const int top = size - part.fewest - sums.fewest;
      sources.clear();
      for (std::size_t j = 0; j < part.options.size(); ++j) {
        const int from = top - (part.sized ? static_cast<int>(j) : 0);
        if (from < 0) break;
        if (from < static_cast<int>(sums.lists.size())) {
          sources.push_back({&sums.lists[from], part.options[j]});
        }
      }
      next.lists[size - sizes.fewest] = merge_all(sources.data(), sources.size(), poll);
      // No smaller size draws on this list.
      if (top >= 0 && top < static_cast<int>(sums.lists.size())) sums.lists.resize(top);
    }
    sums = std::move(next);
  });
  return sums;
}

double ListForecast::atoms() const { return std::accumulate(lengths.begin(), lengths.end(), 0.0); }

ListForecast forecast_lists(const Parts& parts, SizeRange wanted, double most_sums) {
  ListForecast forecast{0, {1}};
  std::vector<double> below;
  for_each_part(parts, wanted, [&](const Part& part, SizeRange sizes) {
    below.assign(forecast.lengths.size() + 1, 0);
    std::partial_sum(forecast.lengths.begin(), forecast.lengths.end(), below.begin() + 1);
    const auto up_to = [&](int size) {
      return below[std::clamp<int>(size - forecast.fewest + 1, 0, below.size() - 1)];
    };
    const double options = static_cast<double>(part.options.size());
    const double rounds = std::max(1.0, std::log2(options));
    forecast.lengths.clear();
    for (int size = sizes.fewest; size <= sizes.most; ++size) {
      const double atoms =
          (up_to(size - part.fewest) - up_to(size - part.most() - 1)) * (part.sized ? 1 : options);
      forecast.lengths.push_back(std::min(atoms, most_sums));
      forecast.steps += kStepsPerMergedAtom * std::min(atoms * rounds, 2 * options * most_sums) +
                        kStepsPerOption * options;
    }
    forecast.fewest = sizes.fewest;
  });
  return forecast;
}

}  // namespace exactcomp
