// Plain draws serve the body of the law. A tail is the sum, over the pairs and their two orders, of
// the chance that this one is the largest and past the limit; each term is drawn under its own
// tilt. Limits that are close share their draws.
#include "rank/joint/sampling.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <utility>

#include "numeric/rmath.h"
#include "numeric/runtime.h"
#include "rank/joint/draws.h"

namespace exactcomp {

namespace {

constexpr double kStandardErrorsReported = 3.5;
constexpr int kBatch = 1000;

// Of the share of so many `draws` that are `hits`. It allows for misses that have yet to be seen.
double relative_error(double hits, double draws) {
  constexpr double kUnseenMisses = 10;
  return kStandardErrorsReported * std::sqrt((draws - hits + kUnseenMisses) / hits / draws);
}

// The weights of the draws that reach each limit.
class Hits {
 public:
  Hits(const double* first, const double* last)
      : first_(first), last_(last), sums_(last - first, {-kInfinity, -kInfinity}) {}

  void add(double maximum, double log_weight) {
    const std::ptrdiff_t reached = std::upper_bound(first_, last_, maximum) - first_;
    if (reached > 0) sums_[reached - 1].add({log_weight, 2 * log_weight});
  }

  // Refused where the weights amount to too few hits for their spread to be known.
  std::vector<Probability> tails(double draws, Route route) const {
    constexpr double kFewestHits = 50;
    std::vector<Probability> found(sums_.size(), Probability::refused());
    Logs all{-kInfinity, -kInfinity};
    for (std::size_t i = sums_.size(); i-- > 0;) {
      all.add(sums_[i]);
      const double hits = std::exp(2 * all.sum - all.squares);
      if (!(hits >= kFewestHits)) continue;
      found[i] =
          Probability::estimated(all.sum - std::log(draws), relative_error(hits, draws), route);
    }
    return found;
  }

 private:
  struct Logs {
    double sum, squares;

    void add(const Logs& more) {
      sum = log_add(sum, more.sum);
      squares = log_add(squares, more.squares);
    }
  };

  const double *first_, *last_;
  std::vector<Logs> sums_;  // of those that reach a limit, but not the next
};

class Sampler {
 public:
  Sampler(const PairContrasts& contrasts, const std::vector<double>& limits, const Goal& goal)
      : contrasts_(contrasts),
        limits_(limits),
        goal_(goal),
        draws_(contrasts),
        tails_(limits.size(), Probability::refused()) {}

  std::vector<Probability> tails(Work& work) {
    // Where the sum of the pairs' normal tails is above this, plain draws are the quicker.
    constexpr double kBody = 0.3, kShares = 2;
    if (kShares * kBatch * draws_.steps(false) > work.left()) return tails_;
    const double terms =
        static_cast<double>(contrasts_.pairs().size()) * (contrasts_.is_two_sided() ? 2 : 1);
    const double edge = Rf_qnorm5(kBody / terms, 0, 1, 0, 0);
    std::size_t next = std::lower_bound(limits_.begin(), limits_.end(), edge) - limits_.begin();
    if (next < limits_.size() && !list_terms()) next = limits_.size();
    const auto share = [&] {
      return work.left() / std::min(kShares, 1 + static_cast<double>(limits_.size() - next));
    };
    if (next > 0) {
      run(0, next, Route::kShuffled, share(), work, [&](Hits& hits) {
        draws_.draw();
        hits.add(contrasts_.maximum(draws_.sums()), 0);
      });
    }
    while (next < limits_.size() && work.left() > kBatch * draws_.steps(true)) {
      const std::size_t first = next;
      const double reach = limits_[first] + aim(limits_[first], work);
      next = std::upper_bound(limits_.begin(), limits_.end(), reach) - limits_.begin();
      run(first, next, Route::kSampled, share(), work, [&](Hits& hits) { draw_term(hits); });
    }
    return tails_;
  }

 private:
  struct Term {
    std::size_t index;  // of the pair
    SamplePair pair;
    double sign;
    PairTilt* tilt;
    double log_chance = 0, cumulative = 0;  // of being drawn
  };

  // Draws until the limits from `first` to before `last` meet the goal, or the steps are taken.
  template <typename Draw>
  void run(std::size_t first, std::size_t last, Route route, double steps, Work& work, Draw draw) {
    const double each = draws_.steps(route == Route::kSampled);
    Hits hits(limits_.data() + first, limits_.data() + last);
    InterruptPoll poll;
    for (double count = kBatch;; count += kBatch) {
      for (int i = 0; i < kBatch; ++i, poll.advance(each)) draw(hits);
      work.spend(kBatch * each);
      const std::vector<Probability> found = hits.tails(count, route);
      std::copy(found.begin(), found.end(), &tails_[first]);
      const auto is_met = [&](const Probability& p) {
        return !p.is_refused() && p.relative_error <= goal_.at(p.log);
      };
      if (count * each > steps || std::all_of(found.begin(), found.end(), is_met)) return;
    }
  }

  // False if their tilts would take too much memory.
  bool list_terms() {
    constexpr double kMostObservations = 4e6;  // each tilt has numbers for all of them
    constexpr double kMoves = 1e6;             // of all the exact tilts together
    std::vector<SamplePair> pairs;
    for (std::size_t p = 0; p < contrasts_.pairs().size(); ++p) {
      const auto [high, low] = contrasts_.pairs()[p];
      terms_.push_back({p, pairs.emplace_back(SamplePair{high, low}), 1, nullptr});
      if (contrasts_.is_two_sided())
        terms_.push_back({p, pairs.emplace_back(SamplePair{low, high}), -1, nullptr});
    }
    const std::vector<std::size_t> alike = contrasts_.first_alike(pairs);
    double kinds = 0;
    for (std::size_t t = 0; t < alike.size(); ++t) kinds += alike[t] == t ? 1 : 0;
    if (kinds * draws_.observations() > kMostObservations) return false;
    for (std::size_t t = 0; t < alike.size(); ++t) {
      const double scale = contrasts_.scale(terms_[t].index);
      terms_[t].tilt =
          &tilts_.try_emplace(alike[t], contrasts_, pairs[t], scale, kMoves / kinds).first->second;
      check_interrupt();
    }
    return true;
  }

  // Terms are drawn as Chernoff's bounds have it, but none very seldom, since a bound may be loose.
  // Returns how far past the limit these tilts will serve.
  double aim(double limit, Work& work) {
    constexpr double kLeastShare = 0.02, kLogReach = 2.5, kLongestReach = 0.6;
    const auto is_short = [&](const Term& term) { return term.tilt->highest() < limit; };
    terms_.erase(std::remove_if(terms_.begin(), terms_.end(), is_short), terms_.end());
    std::map<const PairTilt*, double> bounds;
    double largest = -kInfinity, steepest = 0, total = 0;
    for (const Term& term : terms_) {
      if (bounds.count(term.tilt) > 0) continue;
      largest = std::max(largest, bounds[term.tilt] = term.tilt->aim(limit, work));
      steepest = std::max(steepest, term.tilt->tilt());
    }
    for (Term& term : terms_) {
      term.log_chance = std::max(bounds[term.tilt] - largest, std::log(kLeastShare));
      term.cumulative = total += std::exp(term.log_chance);
    }
    for (Term& term : terms_) term.log_chance -= std::log(total);
    return std::min(kLogReach / steepest, kLongestReach);
  }

  // Terms that tie for the largest share the draw.
  void draw_term(Hits& hits) {
    const double point = stream_.uniform() * terms_.back().cumulative;
    const Term& term = *std::partition_point(
        terms_.begin(), terms_.end(), [&](const Term& own) { return own.cumulative < point; });
    const double log_weight = draws_.draw(term.tilt, term.pair) - term.log_chance;
    const auto value_of = [&](const Term& own) {
      return own.sign * contrasts_.scale(own.index) * draws_.sums()[own.index];
    };
    const double value = value_of(term);
    double ties = 0;
    for (const Term& other : terms_) {
      const double excess = value_of(other) - value;
      if (excess > kEqualContrasts) return;
      if (excess >= -kEqualContrasts) ++ties;
    }
    hits.add(value, log_weight - std::log(ties));
  }

  const PairContrasts& contrasts_;
  const std::vector<double>& limits_;
  const Goal& goal_;
  PairDraws draws_;
  RandomStream stream_{2};
  std::map<std::size_t, PairTilt> tilts_;
  std::vector<Term> terms_;
  std::vector<Probability> tails_;
};

}  // namespace

std::vector<Probability> sampled_maximum(const PairContrasts& contrasts,
                                         const std::vector<double>& limits, const Goal& goal,
                                         Work& work) {
  constexpr double kBoundingLimit = 5, kBoundingError = 0.3;
  Work for_bound = work;
  std::vector<Probability> tails = Sampler(contrasts, limits, goal).tails(work);
  Probability before = Probability::one();  // the last that was reached
  bool has_bound = false;
  for (std::size_t i = 0; i < tails.size(); ++i) {
    Probability& tail = tails[i];
    if (!tail.is_refused()) {
      // Tails from different draws must still fall as the limits rise.
      if (tail.log > before.log) {
        const double error = std::max(tail.relative_error, before.relative_error);
        tail = Probability::estimated(before.log, error, tail.route);
      }
      before = tail;
      has_bound = limits[i] >= kBoundingLimit;
    } else {
      if (limits[i] < kBoundingLimit) break;
      if (!std::exchange(has_bound, true))
        before =
            Sampler(contrasts, {kBoundingLimit}, {nullptr, kBoundingError}).tails(for_bound)[0];
      if (before.is_refused()) break;
      tail = Probability::estimated(before.log + std::log1p(before.relative_error), 1,
                                    Route::kSampled);
    }
  }
  return tails;
}

std::vector<Probability> shuffled_pairs(const PairContrasts& contrasts,
                                        const std::vector<double>& limits, const Goal& goal,
                                        double steps) {
  constexpr double kLeastTail = 0.05;  // a smaller one is quicker under its own tilt
  PairDraws draws(contrasts);
  const double wanted = std::pow(kStandardErrorsReported / goal.at(0), 2) / kLeastTail;
  const auto count = static_cast<std::int64_t>(std::min(wanted, steps / draws.steps(false)));
  std::vector<double> hits(limits.size());
  InterruptPoll poll;
  for (std::int64_t i = 0; i < count; ++i, poll.advance(draws.steps(false))) {
    draws.draw();
    for (std::size_t p = 0; p < hits.size(); ++p)
      hits[p] += contrasts.evidence(p, draws.sums()[p]) >= limits[p] ? 1 : 0;
  }
  std::vector<Probability> tails;
  for (const double own : hits) {
    const auto all = static_cast<double>(count);
    const double error = relative_error(own, all), log_p = std::log(own / all);
    tails.push_back(error <= goal.at(0) ? Probability::estimated(log_p, error, Route::kShuffled)
                                        : Probability::refused());
  }
  return tails;
}

}  // namespace exactcomp
