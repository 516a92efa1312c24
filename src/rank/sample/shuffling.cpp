#include "rank/sample/shuffling.h"

#include <algorithm>
#include <cmath>

#include "numeric/chi_squared_tail.h"
#include "numeric/runtime.h"
#include "rank/sample/log_tail.h"
#include "rank/sample/scatter.h"
#include "rank/sample/walks.h"

namespace exactcomp {

namespace {

// A query reads as many batches of draws as it needs. Each has a seed of its own, so the answer
// does not depend on the other queries. The first so many are kept for those.
constexpr std::size_t kBatch = 1 << 13, kMostKept = 1 << 9;
constexpr std::uint64_t kFirstSeed = 3;

// A tail that needs this many times the draws that we were led to expect is left to others.
constexpr double kOverrun = 4, kMostDraws = 1e12;

// The first batch takes about this long, so a nearer horizon is not worth the layout of a forecast.
constexpr double kLeastSteps = 5e5;

// Without a tilt, scores can be merged widely. This much error is lost in that of the draws.
WalkLayout untilted_layout(const Statistic& statistic) {
  constexpr double kFarthestDeviations = 4, kMergingError = 1e-4;
  return {statistic, std::sqrt(statistic.degrees_of_freedom()) + kFarthestDeviations, kMergingError,
          false};
}

// Draws splits as tables of counts or by scattering observations, whichever is quicker.
class Splits {
 public:
  explicit Splits(const Statistic& statistic)
      : layout_(untilted_layout(statistic)),
        scattering_(Scatter::steps(statistic)),
        walking_(layout_.steps_per_start() + layout_.steps_for(0)) {}

  double steps() const { return std::min(scattering_, walking_); }

  std::vector<double> statistics(std::size_t count, std::uint64_t seed) const {
    if (scattering_ <= walking_) {
      Scatter scatter(layout_.statistic, seed);
      return repeated(count, [&] { return scatter.draw(); });
    }
    const std::unique_ptr<Walks> walk = swapping_walks(layout_, 1, seed);
    return repeated(count, [&] {
      walk->start(0);
      return walk->statistic(0, 0);
    });
  }

 private:
  template <typename Draw>
  std::vector<double> repeated(std::size_t count, const Draw& draw) const {
    InterruptPoll poll;
    std::vector<double> statistics(count);
    for (double& statistic : statistics) {
      statistic = draw();
      poll.advance(steps());
    }
    return statistics;
  }

  WalkLayout layout_;
  double scattering_, walking_;
};

class Shuffling : public Method {
 public:
  explicit Shuffling(const Statistic& statistic) : Method("shuffling"), statistic_(statistic) {}

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    if (budget.count_only) return {};
    const double draws = expected_draws(query);
    if (!(draws <= kMostDraws) || (kept_.empty() && enough < kLeastSteps)) return {};
    if (!splits_) splits_.emplace(statistic_);
    const double shared = std::min<double>(draws, kMostKept * kBatch);
    const double missing = std::max(shared - static_cast<double>(kept_.size() * kBatch), 0.0);
    const double own = draws + (draws - shared) * splits_->steps();
    return Forecast{missing * splits_->steps(), own, 0, query.goal.expected()}.cut_to(
        enough, budget.queries);
  }

  // Half of the work is left for other methods.
  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    const double reserve = work.left() / 2;
    const double most = kOverrun * expected_draws(query);
    std::optional<Probability> found;
    double hits = 0, draws = 0;
    for (std::size_t batch = 0; draws < most && work.left() > reserve; ++batch) {
      hits += hits_in(batch, query, budget, work);
      draws += kBatch;
      if (hits < kStandardErrors * kStandardErrors) continue;
      // The misses that may yet come are allowed for, so that the error is never 0.
      const double misses = draws - hits + kStandardErrors * kStandardErrors;
      const double error = kStandardErrors * std::sqrt(misses / hits / draws);
      found = Probability::estimated(std::log(hits / draws), error, Route::kShuffled);
      if (error <= query.goal.at(found->log)) break;
    }
    return found;
  }

 private:
  double expected_draws(const Query& query) const {
    const double log_upper =
        log_chi_squared_upper(query.t.value(), statistic_.degrees_of_freedom());
    const double log_smooth = query.side == Side::kUpper ? log_upper : log_complement(log_upper);
    const auto draws = [&](double log_p) {
      return std::expm1(-log_p) * std::pow(kStandardErrors / query.goal.at(log_p), 2);
    };
    // An earlier estimate may be far out, so it is heeded only as a warning.
    return kBatch + std::max(draws(log_smooth), draws(query.goal.log_guess));
  }

  double hits_in(std::size_t batch, const Query& query, const Budget& budget, Work& work) {
    const double limit = query.t.value();
    const auto hits = [&](const std::vector<double>& statistics) {
      const auto above = static_cast<double>(std::count_if(
          statistics.begin(), statistics.end(), [&](double value) { return value >= limit; }));
      return query.side == Side::kUpper ? above : kBatch - above;
    };
    if (batch < kept_.size()) return hits(kept_[batch]);
    std::vector<double> fresh = splits_->statistics(kBatch, kFirstSeed + batch);
    work.spend(kBatch * splits_->steps());
    const bool keeps = budget.queries > 1 && batch == kept_.size() && batch < kMostKept;
    return hits(keeps ? kept_.emplace_back(std::move(fresh)) : fresh);
  }

  const Statistic& statistic_;
  std::optional<Splits> splits_;
  std::vector<std::vector<double>> kept_;
};

}  // namespace

std::unique_ptr<Method> shuffling(const Statistic& statistic) {
  return std::make_unique<Shuffling>(statistic);
}

std::vector<double> shuffled_statistics(const Statistic& statistic, double steps) {
  constexpr double kFewest = 1e3, kMost = 4e5;
  const Splits splits(statistic);
  const double count = std::clamp(steps / splits.steps(), kFewest, kMost);
  return splits.statistics(static_cast<std::size_t>(count), kFirstSeed);
}

}  // namespace exactcomp
