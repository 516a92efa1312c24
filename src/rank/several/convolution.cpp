// With two values, the statistic is Pearson's for a table of two rows. That is a sum of squared
// contrasts, of each sample against those after it (Lancaster, 1949, Biometrika 36, 117-129), and
// each has a hypergeometric law given how many rare scores are left. So the samples are convolved
// in turn, on a grid. What the rare scores differ by adds a little noise, which is taken as normal.
#include "rank/several/convolution.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "numeric/binomial.h"
#include "numeric/chi_squared_tail.h"
#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"
#include "rank/sample/log_tail.h"

namespace exactcomp {

namespace {

// No rare score lies farther from their mean than this share of its distance from the usual score.
constexpr double kWidestSpread = 0.25;

// The share of the goal that rounding to the first grid may take, and how much finer the last is.
constexpr double kRoundingShare = 0.4;
constexpr int kFinestGrid = 4;

// Atoms show in the second difference of the log of the tail, blurred by these multiples of a
// variance, within so many standard deviations of the limit. One atom shows as a ninth of its mass.
constexpr std::array<double, 3> kBlurs = {1, 4, 7};
constexpr double kLumpsWithin = 3, kLumpPerDifference = 9;
constexpr double kBlurReach = 14;   // as far as the widest blur then looks
constexpr double kLeastBlur = 0.6;  // in cells: less would show the grid

// Half the span of a lattice that rounding hides is at most so many of its standard deviations.
constexpr double kHiddenLattice = 1.2;

// Terms below this share of the tail are dropped, and come to less than kDroppedError. Below
// kLeastTrusted, terms that matter may have underflowed.
constexpr double kNegligibleShare = 1e-9, kDroppedError = 1e-4, kLeastTrusted = 1e-280;

// An estimate with a larger error than this is not trusted.
constexpr double kLargestError = 0.7;

constexpr double kStepsToRead = 1e4, kStepsPerState = 200, kStepsPerTerm = 15, kStepsPerCell = 0.4;

// The scores outside the largest tie group.
struct RareScores {
  int count = 0;
  double distance = 0, variance = 0;  // of their mean from the usual score; and about that mean
  bool are_close = false;
};

RareScores rare_scores(const Block& block) {
  const Group& usual = *std::max_element(block.groups.begin(), block.groups.end(),
                                         [](auto& a, auto& b) { return a.size < b.size; });
  RareScores rare{block.population() - usual.size};
  const double mean = -usual.score * usual.size / rare.count;  // the scores are centred
  rare.distance = std::abs(mean - usual.score);
  for (const Group& group : block.groups) {
    if (&group == &usual) continue;
    if (!(std::abs(group.score - mean) <= kWidestSpread * rare.distance)) return rare;
    rare.variance += group.size * std::pow(group.score - mean, 2) / std::max(rare.count - 1, 1);
  }
  rare.are_close = true;
  return rare;
}

// Chances at the multiples of a step, as far as they are not 0.
struct GridLaw {
  std::vector<double> chances;
  int first = 0, end = 0;

  void add(const GridLaw& other, int shift, double factor) {
    const int from = other.first + shift;
    const int to = std::min(other.end + shift, static_cast<int>(other.chances.size()));
    chances.resize(other.chances.size());
    add_scaled(&chances[from], &other.chances[other.first], factor, to - from);
    first = end == 0 ? from : std::min(first, from);
    end = std::max(end, to);
  }
};

// The law of Pearson's statistic, with each term rounded to a multiple of `step`.
class RoundedLaw {
 public:
  RoundedLaw(const Block& block, const RareScores& rare, double step, int cells)
      : step_(step), states_(rare.count + 1), next_(rare.count + 1), tails_(cells + 1) {
    states_.back() = {std::vector<double>(cells), 0, 1};
    states_.back().chances[0] = 1;
    int slots = block.population();
    for (std::size_t j = 0; j + 1 < block.cells.size(); slots -= block.cells[j++].size) {
      const int size = block.cells[j].size;
      const double weight = std::pow(rare.distance, 2) * slots / size / (slots - size) / step;
      for (int left = 0; left <= rare.count; ++left)
        allocate(left, size, slots, weight, j + 2 == block.cells.size());
      states_.swap(next_);
    }
    add_up(states_.front());
  }

  // The log of the tail from x on, once normal noise has been added.
  double log_tail(double x, double variance) const {
    constexpr double kDeviations = 4;
    const double sd = std::sqrt(variance), reach = sd * kDeviations;
    const int cells = static_cast<int>(tails_.size()) - 1;
    const int first = std::clamp(static_cast<int>((x - 2 * reach) / step_), 0, cells);
    const int end = std::clamp(static_cast<int>((x + reach) / step_) + 1, 0, cells);
    double sum = beyond_ + tails_[end];
    for (int i = first; i < end; ++i)
      sum += (tails_[i] - tails_[i + 1]) * std::erfc((x - i * step_) / sd / std::sqrt(2)) / 2;
    return std::log(sum);
  }

 private:
  void add_up(const GridLaw& law) {
    std::fill(tails_.begin() + law.end, tails_.end(), 0);
    for (int i = law.end - 1; i >= 0; --i) tails_[i] = tails_[i + 1] + law.chances[i];
  }

  // A sample takes any number of the rare scores that are left: from the likeliest, outwards.
  void allocate(int left, int size, int slots, double weight, bool is_last) {
    GridLaw& law = states_[left];
    if (law.end == 0) return;
    add_up(law);
    const int cells = static_cast<int>(law.chances.size());
    const double mean = static_cast<double>(left) * size / slots, others = slots - size - left;
    const int least = std::max(0, left - (slots - size)), most = std::min(left, size);
    const int mode = std::clamp(static_cast<int>(mean), least, most);
    const auto add = [&](int taken, double chance) {
      const int shift =
          static_cast<int>(std::min<double>(weight * (taken - mean) * (taken - mean) + 0.5, cells));
      beyond_ += chance * tails_[cells - shift];
      if (law.first + shift < cells) next_[is_last ? 0 : left - taken].add(law, shift, chance);
      poll_.advance(kStepsPerTerm + kStepsPerCell * (cells - shift));
      return chance * tails_[0] > kNegligibleShare * std::max(beyond_, kLeastTrusted);
    };
    const auto rise = [&](double x) {
      return (left - x) * (size - x) / ((x + 1) * (others + x + 1));
    };
    const double top = std::exp(log_choose(size, mode) + log_choose(slots - size, left - mode) -
                                log_choose(slots, left));
    double chance = top;
    for (int x = mode; add(x, chance) && x < most; ++x) chance *= rise(x);
    chance = top;
    for (int x = mode - 1; x >= least && add(x, chance /= rise(x));) --x;
    std::fill(law.chances.begin() + law.first, law.chances.begin() + law.end, 0);
    law.end = 0;
  }

  double step_, beyond_ = 0;            // the chance of passing the last cell
  std::vector<GridLaw> states_, next_;  // by the number of rare scores that are left
  std::vector<double> tails_;
  InterruptPoll poll_;
};

// What the rare scores' differences add to Pearson's statistic where that is t. Their mean and
// variance depend on how the samples share it, and are greatest if the smallest has it all.
struct Noise {
  double mean, mean_doubt, variance, variance_doubt;
  double hazard, log_tail;  // guesses, for the statistic

  Noise(const Block& block, const RareScores& rare, double t) {
    const double share = static_cast<double>(rare.count) / block.population();
    const double unit = std::pow(rare.distance, 2), smallest = block.cells.front().size;
    const double excess =
        std::min({std::sqrt(t / unit / smallest), 1 - share, rare.count / smallest});
    const double even = std::max(share - t / unit / rare.count, 0.0);
    const double uneven = std::max(share + excess - t / unit / rare.count, even);
    const int freedom = static_cast<int>(block.cells.size()) - 1;
    variance = 2 * rare.variance * t * (uneven + even);
    variance_doubt = 2 * rare.variance * t * (uneven - even);
    mean = rare.variance * share * freedom;
    mean_doubt = rare.variance * (excess + share) + variance / t;
    // Those of chi-squared, or the heavier tail of a Poisson count.
    const double u = excess / share, rate = std::log1p(u);
    hazard = std::min(log_chi_squared_upper(t, freedom) - log_chi_squared_upper(t + 1, freedom),
                      rate / u / 2);
    log_tail = log_chi_squared_upper(2 * t * ((1 + u) * rate - u) / (u * u), freedom);
  }
};

class Convolution : public Method {
 public:
  explicit Convolution(const Statistic& statistic) : Method("convolution"), statistic_(statistic) {}

  Forecast forecast(const Query& query, const Budget& budget, double /*enough*/) override {
    if (budget.count_only || query.side != Side::kUpper || statistic_.scores() > 1 ||
        statistic_.design().blocks().size() > 1 || !statistic_.is_quadratic())
      return {};
    if (!rare_) rare_ = rare_scores(block());
    if (!rare_->are_close) return {};
    const double t = query.t.value();
    const Noise noise(block(), *rare_, t);
    const double goal = allowed_in_log(query, noise.log_tail);
    const double doubt =
        noise.hazard * (noise.hazard * noise.variance_doubt / 2 + noise.mean_doubt);
    const Cost cost = cost_of(t, grid(t, noise, kRoundingShare * goal));
    return {0, cost.steps, cost.bytes,
            query.goal.expected() * std::max(doubt / goal + kRoundingShare, 1.0)};
  }

  // A finer grid is tried while that promises to meet the goal.
  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    const double t = query.t.value();
    const Noise noise(block(), *rare_, t);
    double goal = allowed_in_log(query, noise.log_tail);
    std::optional<Probability> found;
    for (int finer = 1; finer <= kFinestGrid; finer *= 2) {
      const Grid own = grid(t, noise, kRoundingShare * goal / finer);
      const Cost cost = cost_of(t, own);
      if (cost.steps > work.left() || cost.bytes > budget.bytes) break;
      work.spend(cost.steps);
      const Estimate tail = estimate(t - noise.mean, noise, own);
      if (!(tail.error <= kLargestError && tail.log > std::log(kLeastTrusted))) break;
      found = as_tail(tail, Route::kSeries, query, statistic_);
      goal = allowed_in_log(query, tail.log);
      const double excess = tail.error / goal;
      if (excess <= 1 || excess * finer > kFinestGrid) break;
    }
    return found;
  }

 private:
  struct Grid {
    double step, cells;
    double rounding,
        blur;  // standard deviations: of the rounding errors, and of those with the noise
  };

  const Block& block() const { return statistic_.design().blocks().front(); }

  // On which rounding moves the log of the tail by about `error` at most.
  Grid grid(double t, const Noise& noise, double error) const {
    constexpr double kLeastHazard =
        0.05;  // near 0 the smooth law has none, but atoms may lie there
    const double rounding = error / std::max(noise.hazard, kLeastHazard);
    const double step =
        rounding / std::max(std::sqrt(statistic_.degrees_of_freedom() / 12.0), kLeastBlur);
    const double blur = std::sqrt(rounding * rounding + noise.variance);
    return {step, std::ceil((t + kBlurReach * blur) / step), rounding, blur};
  }

  // The counts that stay within the limit lie within so many standard deviations of their means.
  Cost cost_of(double t, const Grid& own) const {
    constexpr double kUsedShare = 0.4;  // of a state's cells, in the average term
    const double population = block().population();
    const auto range = [&](double size) {
      const double reach = std::sqrt(t * size * (1 - size / population)) / rare_->distance;
      const double mean = rare_->count * size / population;
      return 1 + std::min(reach, mean) + std::min({reach, rare_->count - mean, size - mean});
    };
    Cost cost{kStepsToRead + kStepsPerTerm * rare_->count * statistic_.samples(), 0};
    double before = 0;
    for (std::size_t j = 0; j + 1 < block().cells.size(); before += block().cells[j++].size) {
      const double term = kStepsPerTerm + (j > 0) * kStepsPerCell * kUsedShare * own.cells;
      cost.steps +=
          range(before) * (kStepsPerState + own.cells + range(block().cells[j].size) * term);
    }
    cost.bytes = 2 * (rare_->count + 1) * (sizeof(GridLaw) + sizeof(double) * own.cells);
    return cost;
  }

  // The errors are those of: rounding, which may hide a fine lattice; the doubt about
  // the noise; and atoms near the limit, which the noise and the rounding put on either side.
  Estimate estimate(double t, const Noise& noise, const Grid& own) const {
    const RoundedLaw law(block(), *rare_, own.step, static_cast<int>(own.cells));
    const double variance = own.blur * own.blur;
    const auto at = [&](double offset, int blur) {
      return law.log_tail(t + offset * own.blur, kBlurs[blur] * variance);
    };
    double lumps = 0;
    for (int i = -2 * static_cast<int>(kLumpsWithin); i <= 2 * kLumpsWithin; ++i)
      lumps = std::max(lumps, std::abs(at(i / 2.0, 0) - 2 * at(i / 2.0, 1) + at(i / 2.0, 2)));
    const double log_p = at(0, 0), hazard = (at(-1, 1) - at(1, 1)) / (2 * own.blur);
    const double per_variance = std::abs(at(0, 1) - log_p) / ((kBlurs[1] - 1) * variance);
    return {log_p, hazard * (kHiddenLattice * own.rounding + noise.mean_doubt) +
                       per_variance * (noise.variance_doubt + 2 * own.rounding * own.rounding) +
                       kLumpPerDifference * lumps + kDroppedError};
  }

  const Statistic& statistic_;
  std::optional<RareScores> rare_;
};

}  // namespace

std::unique_ptr<Method> convolution(const Statistic& statistic) {
  return std::make_unique<Convolution>(statistic);
}

}  // namespace exactcomp
