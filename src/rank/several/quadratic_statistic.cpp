#include "rank/several/quadratic_statistic.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "rank/several/block_moments.h"
#include "rank/several/moments.h"

namespace exactcomp {

namespace {

// The greatest statistic is sought over the subsets of the samples with free slots. Many are worth
// searching only for a limit past this share of the range, where nearly all states fall short.
constexpr int kMostKinds = 12, kMostSets = 1 << kMostKinds, kUsualSets = 32;
constexpr double kNearTheTop = 0.75, kStepsPerSearched = 1.5;

// Sums of more scores than so many for each distinct one are searched for, so that a round does not
// cost as the observations do.
constexpr std::size_t kTabledPerGroup = 32;

constexpr double kStepsPerRestEntry = 4, kStepsPerBoundedSample = 24;

// Bounds on a weighted sum of squares.
class SquaresBounds final : public Bounds {
 public:
  explicit SquaresBounds(const Statistic& statistic) : statistic_(statistic) {}

  double prepare(const std::vector<Group>& groups, int first) override;
  Position locate(const double* sums, const std::vector<int>& free, double limit) override;

  double steps() const override {
    return kStepsPerBoundedSample * statistic_.scores() * statistic_.samples() +
           kStepsPerSearched * searched_ / std::max(calls_, 1.0);
  }

 private:
  // The scores that are still to be allocated in the last block, in ascending order.
  struct Rest {
    struct Stretch {
      int before;  // how many scores are lower
      double sum;  // of those
      double score;
    };

    std::vector<Stretch> stretches;
    std::vector<double> sums;  // sum_of_lowest(), for the small counts
    double total = 0;

    double sum_of_lowest(int count) const;
  };

  struct Open {
    int free;
    double sum, weight;
    double pull;  // the weight times the sum that it expects to end with
  };

  double gather(const double* sums, const std::vector<int>& free, int score);
  double least(const Rest& rest);
  double greatest(const Rest& rest, int most_sets);

  const Statistic& statistic_;
  int left_ = 0;  // observations
  std::array<Rest, kMostScores> rest_;
  std::array<std::vector<int>, kMostScores> ascending_;  // the block's groups
  std::vector<Open> open_;
  std::vector<double> best_, taken_;  // for each set of those
  double calls_ = 0, searched_ = 0;   // the latter is the work in their long searches
};

double SquaresBounds::prepare(const std::vector<Group>& groups, int first) {
  searched_ = calls_ = 0;
  for (int s = 0; s < statistic_.scores(); ++s) {
    if (ascending_[s].empty()) {
      ascending_[s].resize(groups.size());
      std::iota(ascending_[s].begin(), ascending_[s].end(), 0);
      std::stable_sort(ascending_[s].begin(), ascending_[s].end(),
                       [&](int a, int b) { return groups[a].*kScores[s] < groups[b].*kScores[s]; });
    }
    Rest& rest = rest_[s];
    rest.stretches.clear();
    rest.sums.assign(1, 0);
    Total sum;
    int count = 0;
    for (const int g : ascending_[s]) {
      if (g < first) continue;
      const double score = groups[g].*kScores[s];
      rest.stretches.push_back({count, sum.value(), score});
      for (int i = 1; i <= groups[g].size && rest.sums.size() < kTabledPerGroup * groups.size();
           ++i)
        rest.sums.push_back(sum.value() + i * score);
      sum.add(groups[g].size * score);
      count += groups[g].size;
    }
    rest.total = sum.value();
    left_ = count;
  }
  return kStepsPerRestEntry * statistic_.scores() *
         static_cast<double>(groups.size() + rest_[0].sums.size());
}

inline double SquaresBounds::Rest::sum_of_lowest(int count) const {
  if (count < static_cast<int>(sums.size())) return sums[count];
  const Stretch& last =
      *std::partition_point(stretches.rbegin(), stretches.rend(),
                            [&](const Stretch& stretch) { return stretch.before > count; });
  return last.sum + (count - last.before) * last.score;
}

// Lists the samples with free slots, and returns what the others add to the statistic.
double SquaresBounds::gather(const double* sums, const std::vector<int>& free, int score) {
  const double mean = rest_[score].total / left_;
  double settled = 0;
  open_.clear();
  for (int j = 0; j < statistic_.samples(); ++j) {
    const double sum = sums[j], weight = statistic_.form(score).diagonal(j);
    if (free[j] == 0) settled += weight * sum * sum;
    if (free[j] > 0) open_.push_back({free[j], sum, weight, weight * (sum + free[j] * mean)});
  }
  return settled;
}

// The root is at least the component of the sums along their expected direction, and that is least
// when the lowest scores go where the pull is greatest.
double SquaresBounds::least(const Rest& rest) {
  std::sort(open_.begin(), open_.end(), [](auto& a, auto& b) { return a.pull > b.pull; });
  double component = 0, norm = 0, taken = 0;
  int slots = 0;
  for (const Open& sample : open_) {
    const double through = rest.sum_of_lowest(slots += sample.free);
    component += sample.pull * (sample.sum + (through - taken));
    norm += sample.pull * sample.pull / sample.weight;
    taken = through;
  }
  return component > 0 ? component * component / norm : 0;
}

// The statistic is convex, so it is greatest when each sample takes a run of neighbouring scores.
// A set of samples is a number whose digits say how many it has of each kind, and best[set] is the
// most that they add by taking the lowest.
double SquaresBounds::greatest(const Rest& rest, int most_sets) {
  struct Kind {
    const Open* sample;
    int copies, stride, digit;
  };
  std::array<Kind, kMostKinds> kinds;
  Kind* end = kinds.data();
  int sets = 1;
  for (auto first = open_.begin(), last = first; first != open_.end(); first = last) {
    last = std::find_if(first + 1, open_.end(), [&](const Open& other) {
      return other.sum != first->sum || other.free != first->free || other.weight != first->weight;
    });
    const int copies = static_cast<int>(last - first);
    if (copies >= most_sets / sets) return kInfinity;
    *end++ = {&*first, copies, sets, 0};
    sets *= copies + 1;
  }
  if (sets > kUsualSets) searched_ += static_cast<double>(sets * (end - kinds.data()));
  double* const best = best_.data();
  double* const taken = taken_.data();
  for (int set = 1, slots = 0; set < sets; ++set) {
    Kind* rising = kinds.data();
    for (; rising->digit == rising->copies; ++rising)
      slots -= std::exchange(rising->digit, 0) * rising->sample->free;
    ++rising->digit;
    taken[set] = rest.sum_of_lowest(slots += rising->sample->free);
    double most = 0;
    for (const Kind* last = rising; last < end; ++last) {
      if (last->digit == 0) continue;
      const int others = set - last->stride;
      const double sum = last->sample->sum + (taken[set] - taken[others]);
      most = std::max(most, best[others] + last->sample->weight * sum * sum);
    }
    best[set] = most;
  }
  return best[sets - 1];
}

Position SquaresBounds::locate(const double* sums, const std::vector<int>& free, double limit) {
  const int most_sets = limit > kNearTheTop * statistic_.support().highest ? kMostSets : kUsualSets;
  best_.resize(most_sets);
  taken_.resize(most_sets);
  ++calls_;
  double low = 0, high = 0;
  for (int s = 0; s < statistic_.scores(); ++s) {
    const double settled = gather(sums + s * statistic_.samples(), free, s);
    low += settled + least(rest_[s]);
    if (low >= limit) return Position::kAbove;
    high += high < limit ? settled + greatest(rest_[s], most_sets) : 0;
  }
  return high < limit ? Position::kBelow : Position::kOpen;
}

}  // namespace

QuadraticStatistic::QuadraticStatistic(Design design) : Statistic(std::move(design)) {
  is_symmetric_ = is_quadratic_ = true;
}

double QuadraticStatistic::of(const double* sums) const {
  double total = 0;
  for (int s = 0; s < scores(); ++s) total += form(s).of(sums + s * samples());
  return total;
}

double QuadraticStatistic::after(const Exchange& exchange, double* sums, double value) const {
  const int to = exchange.to, from = exchange.from;
  for (int s = 0; s < scores(); ++s, sums += samples()) {
    const QuadraticForm& own = form(s);
    const double gain = exchange.gain[s], loss = exchange.loss[s];
    value += gain * (2 * own.times(to, sums) + gain * own.diagonal(to)) -
             loss * (2 * own.times(from, sums) - loss * own.diagonal(from)) -
             2 * gain * loss * own.at(to, from);
  }
  return value;
}

std::unique_ptr<Bounds> QuadraticStatistic::bounds() const {
  if (!is_sum_of_squares()) return nullptr;
  return std::make_unique<SquaresBounds>(*this);
}

double QuadraticStatistic::steps_for_moments() const {
  if (design().blocks().size() == 1) return exact_moments_steps(design());
  return scores() == 1 ? block_moments_steps(*this) : kInfinity;
}

std::vector<Moments> QuadraticStatistic::moments() const {
  if (design().blocks().size() == 1) return {exact_moments(design())};
  return block_moments(*this);
}

}  // namespace exactcomp
