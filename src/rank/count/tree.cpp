#include "rank/count/tree.h"

#include <algorithm>
#include <cmath>

#include "numeric/binomial.h"

namespace exactcomp {

namespace {

constexpr double kStepsPerCount = 70, kStepsPerSettledCount = 12, kStepsPerSweptRun = 4;
constexpr double kStepsPerChance = 6, kStepsPerLaw = 60;

// Bounds the memory of the open runs at about 250 MB.
constexpr std::size_t kMostOpenRuns = 2000000;

}  // namespace

CountTree::CountTree(const Stratum& stratum) : unordered_(stratum.groups), drawn_(stratum.drawn) {
  levels_.reserve(unordered_.size());
}

void CountTree::draw(int drawn) {
  drawn_ = drawn;
  bound_ = {kNaN};
}

// Takes out the group that leaves the others the least sum of squares.
void CountTree::add_level() {
  double population = 0, sum = 0;
  const auto add_up = [&] {
    population = sum = 0;
    for (const Group& group : unordered_) {
      population += group.size;
      sum += group.size * (group.score - unordered_.front().score);
    }
    return unordered_.front().score + sum / population;
  };
  double mean = add_up();
  const auto share = [&](const Group& group) {
    return group.size * (group.score - mean) * (group.score - mean) / (population - group.size);
  };
  const auto chosen = std::max_element(unordered_.begin(), unordered_.end(),
                                       [&](auto& a, auto& b) { return share(a) < share(b); });
  const Group group = *chosen;
  unordered_.erase(chosen);
  mean = add_up();
  const Group* const rest = unordered_.data();
  const double squares = scatter(rest, rest + unordered_.size(), {mean, 0}).xx;
  levels_.push_back({group, population, mean,
                     squares / (population * std::max(1.0, population - 1)),
                     unordered_.back().score - mean, mean - unordered_.front().score});
}

// Under no tilt, a level multiplies the branches by the number of its counts that are both likely
// and in doubt. Levels matter until the rest is too narrow to hold the goal.
double CountTree::steps(double deviations, double goal, double enough) {
  constexpr double kNarrowShare = 0.3, kLawsPerDeviation = 6;
  constexpr double kSettling = 6 * kStepsPerSettledCount;  // it passes counts that are not in doubt
  const double width = 1.1 * std::sqrt(2 * std::log(1 / goal));  // in deviations, of an average row
  double branches = 1, steps = 0, drawn = drawn_, first_spread = 0, laws = 1;
  for (std::size_t s = 0; steps <= enough && (s < levels_.size() || unordered_.size() > 1); ++s) {
    if (s == levels_.size()) add_level();
    const Level& level = levels_[s];
    const double population = level.others + level.group.size, rest = level.others / population;
    const double count_variance = drawn * rest * (1 - rest) * (1 - drawn / population);
    drawn *= rest;
    const double variance = level.variance * drawn * (level.others - drawn);
    const double moved = count_variance * std::pow(level.group.score - level.mean, 2);
    if (s == 0) first_spread = variance + moved;
    const double in_doubt =
        width * std::sqrt(count_variance * variance / (variance + moved + kTiny));
    const double chances = (2 * width + 2 * deviations) * std::sqrt(count_variance);
    // The last level costs nothing of its own, since the one before settles it.
    const std::size_t to_come = levels_.size() + unordered_.size() - s - 2;
    const double each = 2 * kStepsPerCount + (to_come > 1 ? kStepsPerCount : kSettling) * in_doubt;
    steps += std::min(laws, branches) * (kStepsPerLaw + kStepsPerChance * chances) +
             (to_come > 0 ? branches * each : 0);
    branches *= std::sqrt(1 + in_doubt * in_doubt);
    laws = 1 + kLawsPerDeviation * std::sqrt(drawn);
    if (std::sqrt(variance / first_spread) * (1 + deviations) < kNarrowShare * goal) break;
  }
  return steps;
}

std::optional<Probability> CountTree::at_most(const Total& bound, double deviations, double goal,
                                              Work& work) {
  constexpr double kSpareRarity = 1e-4, kRarest = 1e-305;  // the latter is clear of underflow
  constexpr double kUsualDeviations = 4;                   // the tails within share their laws
  goal = std::max(goal, kRoundingError);
  Bracket bracket;
  // The counts that may be left out depend on the tail, which a normal law guesses first.
  double guess = std::exp(-std::pow(std::max(deviations, kUsualDeviations), 2) / 2), rarest = 1;
  while (rarest > kRarest && !work.is_spent() && !(bracket.error <= goal * bracket.value)) {
    if (goal * guess * kSpareRarity > rarest) break;
    rarest = std::max(kRarest, std::min(goal * guess * kSpareRarity, rarest * kSpareRarity));
    start(bound, rarest);
    bracket = refine(goal, work);
    guess = bracket.value > bracket.error ? bracket.value : rarest * rarest;
  }
  if (!(bracket.error < bracket.value / 2)) return {};
  const double log_p = std::log(bracket.value), error = bracket.error / bracket.value;
  if (error > kRoundingError)
    return Probability::estimated(log_p, error + kRoundingError, Route::kBracketed);
  const Level& first = levels_.front();
  return Probability::counted(log_p, legible_splits(first.group.size + first.others, drawn_));
}

// Counts rarer than `rarest` are left out, and allowed for.
void CountTree::start(const Total& bound, double rarest) {
  if (bound.minus(bound_) == 0 && rarest == rarest_) return;
  bound_ = bound;
  while (unordered_.size() > 1) add_level();
  if (rarest < rarest_ || chances_.empty()) {
    for (Level& level : levels_) level.laws.clear();
    chances_.clear();
    rarest_ = rarest;
    leaves_out_ = false;
  }
  open_.clear();
  inside_ = {};
  threshold_ = kInfinity;
  branch({bound, 1, 0, drawn_});
}

CountTree::Law CountTree::law_of(const Node& node) {
  Level& level = levels_[node.level];
  if (level.laws.empty()) level.fewest_drawn = node.drawn;
  if (node.drawn < level.fewest_drawn) {
    level.laws.insert(level.laws.begin(), level.fewest_drawn - node.drawn, Law{});
    level.fewest_drawn = node.drawn;
  }
  const std::size_t index = node.drawn - level.fewest_drawn;
  if (index >= level.laws.size()) level.laws.resize(index + 1);
  Law& law = level.laws[index];
  if (law.most >= 0) return law;

  // From the mode outwards, by the ratio of neighbours, which is 0 past the last count there is.
  const auto is_left_out = [&](double chance) {
    leaves_out_ = leaves_out_ || (chance > 0 && chance <= rarest_);
    return chance <= rarest_;
  };
  const double size = level.group.size, drawn = node.drawn, spare = level.others - drawn;
  law.first = chances_.size();
  law.fewest = law.most = static_cast<int>((drawn + 1) * (size + 1) / (size + level.others + 2));
  for (double chance = 1;; --law.fewest) {
    chances_.emplace_back().at = chance;
    const double k = law.fewest;
    chance *= k * (spare + k) / ((size - k + 1) * (drawn - k + 1));
    if (is_left_out(chance)) break;
  }
  std::reverse(chances_.begin() + static_cast<std::ptrdiff_t>(law.first), chances_.end());
  for (double chance = 1;; ++law.most) {
    const double k = law.most;
    chance *= (size - k) * (drawn - k) / ((k + 1) * (spare + k + 1));
    if (is_left_out(chance)) break;
    chances_.emplace_back().at = chance;
  }
  Chance *const first = &chances_[law.first], *const last = &chances_.back();
  double up_to = 0, from = 0;
  for (Chance* own = first; own <= last; ++own) own->up_to = up_to += own->at;
  const double unit = 1 / up_to;
  for (Chance* own = last + 1; own-- != first;) {
    own->up_to *= unit;
    own->from = from += own->at *= unit;
  }
  steps_ += kStepsPerLaw + kStepsPerChance * (law.most - law.fewest);
  return law;
}

void CountTree::branch(const Node& node) {
  const Level& level = levels_[node.level];
  const Law law = law_of(node);
  const double slack = node.room.value() - node.drawn * level.mean;
  const double each = level.group.score - level.mean;
  // The mean sum crosses the bound after this count.
  const double crossing = each == 0 ? std::copysign(kInfinity, slack) : slack / each;
  const auto last_low =
      static_cast<int>(std::floor(std::clamp<double>(crossing, law.fewest - 1, law.most)));
  if (last_low >= law.fewest) walk({node, last_low, law.fewest, -1, each >= 0});
  if (last_low < law.most) walk({node, last_low + 1, law.most, 1, each < 0});
}

// The doubt is Bernstein's bound, as it holds for independent draws with the same variance.
void CountTree::walk(Run run) {
  const Node node = run.node;
  const Level& level = levels_[node.level];
  const Law law = law_of(node);
  const double slack = node.room.value() - node.drawn * level.mean;
  const double each = level.group.score - level.mean, side = run.inside ? 1 : -1;
  const double towards = run.inside ? level.above : level.below;
  const double away = run.inside ? level.below : level.above;
  const double widest = std::max(towards, away);
  const auto bound = [](double distance, double reach, double variance, double step) {
    if (distance >= reach) return 0.0;
    return std::exp(-distance * distance / (2 * variance + 2 * step * distance / 3));
  };
  for (int k = run.first; (run.last - k) * run.way >= 0; k += run.way) {
    steps_ += kStepsPerCount;
    const double drawn = node.drawn - k, left = level.others - drawn;
    const double distance = std::max(0.0, side * (slack - k * each));
    const double reach = std::min(drawn * towards, left * away);
    const double variance = level.variance * drawn * left;
    const double step = std::max(left * towards, drawn * away) / level.others;
    const double own = bound(distance, reach, variance, step);
    // Farther counts are farther from the bound, but their spread may grow faster.
    const double stretch = distance / (std::abs(each) + kTiny);
    const bool grows = (run.way > 0 ? left : drawn) < stretch;
    const double farther =
        !grows ? own
               : bound(distance, std::max(reach, stretch * (run.way > 0 ? away : towards)),
                       std::max(variance, stretch * level.variance * level.others), widest);
    const Chance chance = chances_[law.first + (k - law.fewest)];
    run.first = k;
    run.weight = node.weight * (k == run.last ? chance.at
                                : run.way > 0 ? chance.from
                                              : chance.up_to);
    run.doubt = run.weight * (k == run.last ? own : farther);
    if (run.doubt <= threshold_ || steps_ > most_steps_) return keep(run);
    if (node.level + 2 == static_cast<int>(levels_.size())) {
      k += run.way * (settle(run, law) - 1);
      continue;
    }
    const double weight = node.weight * chance.at;
    if (weight * own <= threshold_) {
      keep({node, k, k, run.way, run.inside, weight, weight * own});
      continue;
    }
    Node next{node.room, weight, node.level + 1, node.drawn - k};
    next.room.add(-k * level.group.score);
    poll_.advance(kStepsPerCount);
    branch(next);
  }
}

// With two groups left after this level, a count's share of the tail is one look into a law, which
// is cheaper than its doubt. Settles the first few counts of the run, and returns how many.
int CountTree::settle(const Run& run, const Law& law) {
  constexpr int kCountsAtOnce = 8;
  const Node& node = run.node;
  const Level &level = levels_[node.level], &last = levels_.back();
  const double each = last.group.score - last.mean;
  const double slack = node.room.value() - node.drawn * last.mean;
  const int counts = std::min(kCountsAtOnce, std::abs(run.last - run.first) + 1);
  double inside = 0;
  for (int i = 0, k = run.first; i < counts; ++i, k += run.way) {
    const Law own = law_of({{}, 0, node.level + 1, node.drawn - k});
    const double crossing = (slack - k * (level.group.score - last.mean)) / each;
    // How many of the law's counts are at most that; the others are inside if `each` is negative.
    const int width = own.most - own.fewest + 1;
    const auto low = static_cast<int>(std::clamp<double>(crossing - own.fewest + 1, 0, width));
    if (each > 0 ? low == 0 : low == width) continue;
    inside += chances_[law.first + (k - law.fewest)].at *
              (each > 0 ? chances_[own.first + low - 1].up_to : chances_[own.first + low].from);
  }
  inside_.add(node.weight * inside);
  steps_ += kStepsPerSettledCount * counts;
  poll_.advance(kStepsPerSettledCount * counts);
  return counts;
}

void CountTree::keep(const Run& run) {
  if (run.doubt > 0) {
    open_.push_back(run);
  } else if (run.inside) {
    inside_.add(run.weight);
  }
}

// Branches until the relative error is within `goal`, the work is spent, or only the counts left
// out are in doubt.
CountTree::Bracket CountTree::refine(double goal, Work& work) {
  // Each sweep lowers the threshold by this factor or, far out, to this power. It stops where
  // the open runs, with some more to come, would meet the goal.
  constexpr double kSweepFactor = 1e-2, kSweepPower = 1.25, kRunsToCome = 1.5;
  for (;;) {
    const double left_out = leaves_out_ ? 2 * rarest_ * static_cast<double>(levels_.size()) : 0;
    double sure = inside_.value(), doubt = 0, largest = 0;
    for (const Run& run : open_) {
      if (run.inside) sure += run.weight - run.doubt;
      doubt += run.doubt;
      largest = std::max(largest, run.doubt);
    }
    work.spend(steps_ + kStepsPerSweptRun * static_cast<double>(open_.size()));
    steps_ = 0;
    const Bracket bracket{sure + doubt / 2, doubt / 2 + left_out};
    if (bracket.error <= goal * sure || doubt <= left_out || work.is_spent()) return bracket;
    if (open_.size() > kMostOpenRuns) return bracket;
    const double enough = 2 * goal * sure / (kRunsToCome * std::sqrt(open_.size()));
    const double lower = std::min(kSweepFactor * largest, std::pow(largest, kSweepPower));
    threshold_ = std::min(largest / 3, std::max(enough, lower));
    most_steps_ = std::min(work.left(), kStepsPerCount * kMostOpenRuns);
    swept_.swap(open_);
    open_.clear();
    for (const Run& run : swept_) {
      if (run.doubt > threshold_) {
        walk(run);
      } else {
        open_.push_back(run);
      }
    }
  }
}

}  // namespace exactcomp
