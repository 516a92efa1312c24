// Were the rare scores equal, the statistic would be Pearson's for a table of two rows, whose law
// can be convolved on a grid. That settles all tables but those near the limit, which rounding or
// the rare scores' differences may put on either side. A few random splits with such tables correct
// it, without bias.
#include "rank/several/convolution.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numeric/binomial.h"
#include "numeric/chi_squared_tail.h"
#include "rank/sample/log_tail.h"
#include "rank/sample/resampling.h"
#include "rank/several/rounded_pearson.h"

namespace exactcomp {

namespace {

// No rare score lies farther from their mean than this share of its distance from the usual score.
constexpr double kWidestSpread = 0.25;

// The grid ends this many standard deviations of the noise past the limit. Its rounding errors move
// the log of the tail by this many times the goal, where draws and grid cost about alike.
constexpr double kReach = 8, kRoundingPerGoal = 1.2;

// The noise is taken as logistic, whose long tails are safe. This is its slope for a variance of 1.
constexpr double kSlope = 1.8;

// If the noise moves the log of the tail by more than this, the draws would come from far below it.
constexpr double kMostNoise = 0.5;

// A few more draws are made than the goal is expected to need, and no fewer than a mean needs to be
// normal.
constexpr double kSpareDraws = 1.1, kFewestDraws = 64, kLargestBatch = 1e5;

// Beyond this, the error of a mean is not that of its log.
constexpr double kLargestError = 0.25;

constexpr double kStepsPerSample = 40, kStepsPerSearched = 2, kStepsPerRare = 3;

// The scores outside the largest tie group.
struct RareScores {
  int count = 0;
  const Group* usual = nullptr;
  double distance = 0, variance = 0;  // of their mean from the usual score; and about that mean
  bool are_close = false;
};

RareScores rare_scores(const Block& block) {
  const Group& usual = *std::max_element(block.groups.begin(), block.groups.end(),
                                         [](auto& a, auto& b) { return a.size < b.size; });
  RareScores rare{block.population() - usual.size, &usual};
  const double mean = -usual.score * usual.size / rare.count;  // the scores are centred
  rare.distance = mean - usual.score;
  for (const Group& group : block.groups) {
    if (&group == &usual) continue;
    if (!(std::abs(group.score - mean) <= kWidestSpread * std::abs(rare.distance))) return rare;
    rare.variance += group.size * std::pow(group.score - mean, 2) / std::max(rare.count - 1, 1);
  }
  if (block.groups.size() == 2) rare.variance = 0;  // and not its rounding error
  rare.are_close = true;
  return rare;
}

// The grid for one limit, and what it is expected to take.
struct Plan {
  double step = 0, points = 0;
  double centre = 0, noise = 0;  // the limit for the rounded statistic, and the error's deviation
  double steps_for_law = kInfinity, steps_per_draw = 0, draws = 0, bytes = 0;

  Plan(const Block& block, const RareScores& rare, const Query& query);
};

// The rare scores' differences add the most noise if the smallest sample has all the `excess`. Its
// count is then like a Poisson one, whose tail is heavier than that of chi-squared.
Plan::Plan(const Block& block, const RareScores& rare, const Query& query) {
  constexpr double kLeastHazard = 0.05;  // near 0 the smooth law has none, but atoms may lie there
  const double t = query.t.value(), population = block.population(),
               smallest = block.cells.front().size;
  const double share = rare.count / population, squares = t / rare.distance / rare.distance;
  const double excess = std::min({std::sqrt(squares / smallest), 1 - share, rare.count / smallest});
  const int freedom = static_cast<int>(block.cells.size()) - 1;
  const double u = excess / share, rate = std::log1p(u);
  const double log_tail = log_chi_squared_upper(2 * t * ((1 + u) * rate - u) / (u * u), freedom);
  const double normal_hazard =
      log_chi_squared_upper(t, freedom) - log_chi_squared_upper(t + 1, freedom);
  const double hazard = std::max(std::min(normal_hazard, rate / u / 2), kLeastHazard);
  const double goal = allowed_in_log(query, log_tail);
  const double rounding = std::min(kRoundingPerGoal * goal, kMostNoise / 2) / hazard;
  const double variance =
      4 * rare.variance * t * std::max(share + excess - squares / rare.count, 0.0);
  step = rounding * std::sqrt(12.0 / freedom);
  centre = t - rare.variance * share * freedom;
  noise = std::sqrt(variance + rounding * rounding);
  points = std::ceil((t + kReach * noise) / step);
  if (!(hazard * noise <= kMostNoise)) return;

  // How many counts in so many slots stay within the limit.
  const auto range = [&](double size) {
    const double reach = std::sqrt(squares * size * (1 - size / population)), mean = share * size;
    return 1 + std::min(reach, mean) + std::min({reach, rare.count - mean, size - mean});
  };
  constexpr double kUsedShare = 0.25;  // of a state's points, in the average term
  constexpr double kBytesPerEmptyState = 40, kBytesPerTerm = 48;
  steps_for_law = kStepsPerRare * rare.count * freedom;
  steps_per_draw = rare.variance > 0 ? kStepsPerRare * rare.count : 0;
  double before = 0;
  for (int j = 0; j < freedom; ++j) {
    const double takes = range(block.cells[j].size), terms = range(before) * takes;
    const double states = range(before += block.cells[j].size);
    steps_for_law += states * (RoundedPearson::kStepsPerState + 2 * points) +
                     terms * (RoundedPearson::kStepsPerTerm +
                              RoundedPearson::kStepsPerPoint * kUsedShare * points);
    steps_per_draw += kStepsPerSample + kStepsPerSearched * takes;
    bytes +=
        kBytesPerEmptyState * rare.count + sizeof(double) * states * points + kBytesPerTerm * terms;
  }
  // Where the tables are few, the observed one alone is much of the tail.
  const double atoms = std::exp(-log_choose(rare.count + freedom, freedom) / 2);
  const double in_doubt = std::max(kPi / kSlope * hazard * noise, atoms);
  draws = std::max(kSpareDraws * std::pow(kStandardErrors * in_doubt / goal, 2), kFewestDraws);
}

// Splits whose tables lie near the limit. If one at a point is expected to be in the tail with the
// chance c, the point is drawn as often as its own chance times sqrt(c (1 - c)). The weighted
// surprises then have a variance of about 1.
class NearSplits {
 public:
  NearSplits(const Statistic& statistic, const RareScores& rare, const Plan& plan)
      : statistic_(statistic),
        block_(statistic.design().blocks().front()),
        rare_(rare),
        law_(block_, rare.count, rare.distance * rare.distance / plan.step,
             static_cast<int>(plan.points)),
        expected_(law_.beyond()),
        counts_(block_.cells.size()),
        sums_(statistic.samples()) {
    std::vector<double> doubts;
    for (int i = 0; i < plan.points; ++i) {
      const double root_odds = std::exp(kSlope * (i * plan.step - plan.centre) / plan.noise / 2);
      doubts.push_back(1 / (root_odds + 1 / root_odds));
      root_odds_.push_back(root_odds);
    }
    for (int last = 0; last <= rare.count; ++last) {
      const std::vector<double>& chances = law_.chances(last);
      for (int i = 0; i < static_cast<int>(chances.size()); ++i) {
        const double weight = chances[i] * doubts[i];
        if (weight == 0) continue;
        places_.emplace_back(last, i);
        weights_.push_back(weight);
        in_doubt_ += weight;
        expected_ += weight * root_odds_[i];
      }
    }
    for (const Group& group : block_.groups) {
      if (&group != rare.usual && rare.variance > 0)
        differences_.insert(differences_.end(), group.size,
                            group.score - rare.usual->score - rare.distance);
    }
  }

  // The estimate so far, and the variance of one draw.
  double tail() const { return expected_ + in_doubt_ * sum_ / std::max(draws_, 1.0); }
  double variance() const {
    const double count = std::max(draws_, 1.0);
    return std::pow(in_doubt_ / tail(), 2) *
           std::max(squares_ / count - std::pow(sum_ / count, 2), 1.0);
  }
  double draws() const { return draws_; }

  void draw(std::size_t count, double limit) {
    draws_ += static_cast<double>(count);
    if (weights_.empty()) return;
    InterruptPoll poll;
    for (const std::size_t pick : systematic_picks(weights_, count, stream_.uniform())) {
      const auto [last, point] = places_[pick];
      law_.draw(last, point, stream_, counts_);
      const double surprise = scattered() >= limit ? 1 / root_odds_[point] : -root_odds_[point];
      sum_ += surprise;
      squares_ += surprise * surprise;
      poll.advance(kStepsPerRare * rare_.count + kStepsPerSample * statistic_.samples());
    }
  }

 private:
  // The statistic, when the rare scores fall at random into the samples' counts.
  double scattered() {
    double* next = differences_.data();
    double* const end = next + differences_.size();
    double others = 0;
    for (std::size_t j = 0; j + 1 < counts_.size(); ++j) {
      double sum = block_.cells[j].size * rare_.usual->score + counts_[j] * rare_.distance;
      for (int i = 0; i < counts_[j] && next < end; ++i) {
        std::swap(*next, next[stream_.index(end - next)]);
        sum += *next++;
      }
      others += sums_[block_.cells[j].sample] = sum;
    }
    sums_[block_.cells.back().sample] = -others;
    return statistic_.of(sums_.data());
  }

  const Statistic& statistic_;
  const Block& block_;
  const RareScores& rare_;
  RoundedPearson law_;
  double expected_, in_doubt_ = 0, draws_ = 0, sum_ = 0, squares_ = 0;
  std::vector<std::pair<int, int>> places_;  // the last sample's count, and the point
  std::vector<double> weights_, root_odds_;
  std::vector<double> differences_;  // of the rare scores from their mean, unless they are equal
  std::vector<int> counts_;
  std::vector<double> sums_;
  RandomStream stream_{1};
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
    const Plan plan(block(), *rare_, query);
    return {0, plan.steps_for_law + plan.draws * plan.steps_per_draw, plan.bytes,
            query.goal.expected()};
  }

  // Half of the work is left for other methods.
  std::optional<Probability> tail(const Query& query, const Budget&, Work& work) override {
    const double reserve = work.left() / 2;
    const Plan plan(block(), *rare_, query);
    NearSplits splits(statistic_, *rare_, plan);
    work.spend(plan.steps_for_law);
    while (splits.tail() > RoundedPearson::kLeastTrusted) {
      const double log_p = std::log(splits.tail());
      const double goal =
          std::min(allowed_in_log(query, log_p), kLargestError) - RoundedPearson::kDroppedShare;
      const double needed = splits.variance() * std::pow(kStandardErrors / goal, 2);
      if (splits.draws() > 0 && (splits.draws() >= needed || work.left() <= reserve)) {
        const double error = kStandardErrors * std::sqrt(splits.variance() / splits.draws());
        return as_tail({log_p, error + RoundedPearson::kDroppedShare}, Route::kSampled, query,
                       statistic_);
      }
      const double more =
          std::clamp(kSpareDraws * needed - splits.draws(), kFewestDraws, kLargestBatch);
      splits.draw(static_cast<std::size_t>(more), query.t.value());
      work.spend(more * plan.steps_per_draw);
    }
    return {};
  }

 private:
  const Block& block() const { return statistic_.design().blocks().front(); }

  const Statistic& statistic_;
  std::optional<RareScores> rare_;
};

}  // namespace

std::unique_ptr<Method> convolution(const Statistic& statistic) {
  return std::make_unique<Convolution>(statistic);
}

}  // namespace exactcomp
