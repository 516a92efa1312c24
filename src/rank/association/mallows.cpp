// A permutation with Mallows' law (1957, Biometrika 44, 114-130), counted into a table, tilts the
// table's chance by exp(tilt S) over the product of phi for its cells; see
// concordance_cumulants.cpp.
#include <algorithm>
#include <cmath>

#include "numeric/random_stream.h"
#include "numeric/runtime.h"
#include "rank/association/draws.h"
#include "rank/association/methods.h"
#include "rank/sample/log_tail.h"

namespace exactcomp {

namespace {

constexpr int kPilotRounds = 12, kPilotDraws = 24, kBatch = 128;
constexpr double kErrors = 3.5;  // standard ones

class Mallows : public Method {
 public:
  explicit Mallows(const UpperTail& problem) : Method("mallows"), problem_(problem) {
    for (const Margins& block : problem.tables.blocks) {
      const double size = population(block.rows);
      largest_ = std::max(largest_, static_cast<int>(size));
      steps_ += TableDraws::kStepsPerObservation * block.copies * size;
    }
  }

  // It comes after the trial of a count.
  Forecast forecast(const Query& query, const Budget& budget, double) override {
    constexpr double kLeastSteps = 3e7;
    if (budget.count_only) return {};
    const double steps = steps_ * (kPilotRounds * kPilotDraws + 2 * kBatch);
    return {0, std::max(steps, kLeastSteps), 0, query.goal.expected()};
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work& work) override {
    // Weights that rest on fewer draws than this may have missed what matters.
    constexpr double kFewestEffective = 10, kEnoughEffective = 400;
    stream_ = RandomStream(1);
    draws_.clear();
    for (const Margins& block : problem_.tables.blocks) draws_.emplace_back(block);
    const double t = query.t.value();
    pilot(t, work);
    double log_sum = -kInfinity, log_squares = -kInfinity;
    for (double count = kBatch;; count += kBatch) {
      for (int i = 0; i < kBatch; ++i) {
        const auto [statistic, log_weight] = draw(work);
        if (statistic < t) continue;
        log_sum = log_add(log_sum, log_weight);
        log_squares = log_add(log_squares, 2 * log_weight);
      }
      const double effective = std::exp(2 * log_sum - log_squares),
                   log_p = log_sum - std::log(count);
      // Draws may agree only because none has met the few tables that would differ.
      const double error = kErrors * std::sqrt(std::max(1 / effective - 1 / count, 0.0)) +
                           kErrors * kErrors / effective;
      const bool met = effective >= kEnoughEffective && error <= allowed_in_log(query, log_p);
      if (!met && !work.is_spent()) continue;
      if (!(effective >= kFewestEffective)) return {};
      return Probability::estimated(log_p, as_relative_error(error, log_p), Route::kSampled);
    }
  }

 private:
  // Bisects for the tilt at which half of the draws are in the tail.
  void pilot(double t, Work& work) {
    constexpr double kWeakest = 0.01, kStrongest = 8;
    double weak = kWeakest / problem_.support.sd, strong = kStrongest;
    for (int round = 0; round < kPilotRounds; ++round) {
      set_tilt(std::sqrt(weak * strong));
      int hits = 0;
      for (int i = 0; i < kPilotDraws; ++i) hits += draw(work).first >= t;
      (2 * hits < kPilotDraws ? weak : strong) = tilt_;
    }
  }

  void set_tilt(double tilt) {
    tilt_ = tilt;
    reach_.assign(largest_ + 1, 0);
    log_phi_ = reach_;
    for (int n = 1; n <= largest_; ++n) {
      reach_[n] = std::expm1(-2 * tilt * n);
      log_phi_[n] = log_phi_[n - 1] + (n - 1) * tilt + std::log(reach_[n] / (n * reach_[1]));
    }
    log_margins_ = 0;
    for (const auto& [rows, columns, copies] : problem_.tables.blocks) {
      log_margins_ += copies * log_phi_[static_cast<int>(population(rows))];
      for (const Group& row : rows) log_margins_ -= copies * log_phi_[row.size];
      for (const Group& column : columns) log_margins_ -= copies * log_phi_[column.size];
    }
  }

  // The statistic, and the log of its weight.
  std::pair<double, double> draw(Work& work) {
    const auto geometric = [&](int n) {
      const double skip = std::log1p(stream_.uniform() * reach_[n]) / (-2 * tilt_);
      return std::min(static_cast<int>(skip), n - 1);
    };
    double statistic = 0, log_weight = log_margins_;
    for (std::size_t b = 0; b < draws_.size(); ++b) {
      for (int copy = 0; copy < problem_.tables.blocks[b].copies; ++copy) {
        statistic += draws_[b].draw(Association::kConcordance, geometric,
                                    [&](int count) { log_weight += log_phi_[count]; });
      }
    }
    work.spend(steps_);
    poll_.advance(steps_);
    return {statistic, log_weight - tilt_ * statistic};
  }

  const UpperTail& problem_;
  int largest_ = 0;
  double steps_ = 0, tilt_ = 0, log_margins_ = 0;
  std::vector<double> reach_, log_phi_;
  std::vector<TableDraws> draws_;
  RandomStream stream_{1};
  InterruptPoll poll_;
};

}  // namespace

std::unique_ptr<Method> mallows_sampling(const UpperTail& problem) {
  return std::make_unique<Mallows>(problem);
}

}  // namespace exactcomp
