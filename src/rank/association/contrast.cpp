// The bilinear statistic is a contrast of the sums of scores at each dose, so the samplers of
// several groups serve it.
#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "rank/association/methods.h"
#include "rank/model/planner.h"
#include "rank/sample/annealing.h"
#include "rank/sample/shuffling.h"

namespace exactcomp {

namespace {

// z |z|, where z is the standardised contrast.
class Contrast : public Statistic {
 public:
  // A weight for each sample, in the order in which the design was given them.
  Contrast(Design design, const std::vector<double>& weights)
      : Statistic(std::move(design)), weights_(weights.size()) {
    for (int j = 0; j < samples(); ++j) weights_[this->design().position(j)] = weights[j];
    support_.mean = {1};
  }

  double of(const double* sums) const override {
    const double z = dot(sums, weights_.data(), weights_.size());
    return z * std::abs(z);
  }

  double after(const Exchange& exchange, double* /*sums*/, double value) const override {
    const double z = std::copysign(std::sqrt(std::abs(value)), value) +
                     weights_[exchange.to] * exchange.gain[0] -
                     weights_[exchange.from] * exchange.loss[0];
    return z * std::abs(z);
  }

 private:
  std::vector<double> weights_;
};

class SampledContrast : public Method {
 public:
  explicit SampledContrast(const UpperTail& problem) : Method("contrast"), problem_(problem) {}

  // The samplers are built only when they are wanted, so this merely puts them last. In blocks, a
  // design inverts a matrix with a row for each dose.
  Forecast forecast(const Query& query, const Budget& budget, double) override {
    constexpr double kGuessedSteps = 1e8;
    constexpr std::size_t kMostDosesInBlocks = 800;
    if (budget.count_only) return {};
    if (problem_.tables.blocks.size() > 1 && samples().size() > kMostDosesInBlocks) return {};
    return {0, kGuessedSteps, 0, query.goal.expected()};
  }

  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    constexpr double kLeast = 1e-12;  // the samplers need a t above 0
    if (!contrast_) build();
    Query own = query;
    own.t = {
        std::max(std::pow(query.t.minus(problem_.support.mean) / problem_.support.sd, 2), kLeast)};
    own.log_observed_ways += contrast_->support().log_splits - problem_.support.log_splits;
    return best_tail(samplers_, own, budget.with_free_choice(), work);
  }

 private:
  // Their numbers, by dose.
  const std::map<double, int>& samples() {
    if (!samples_.empty()) return samples_;
    for (const Margins& block : problem_.tables.blocks) {
      for (const Group& column : block.columns)
        samples_.emplace(column.score, static_cast<int>(samples_.size()));
    }
    return samples_;
  }

  void build() {
    std::vector<Block> blocks;
    for (const Margins& margins : problem_.tables.blocks) {
      Block block{margins.rows, {}};
      for (const Group& column : margins.columns)
        block.cells.push_back({samples().at(column.score), column.size});
      blocks.insert(blocks.end(), margins.copies, block);
    }
    Design design(blocks, static_cast<int>(samples_.size()));
    const double unit = standardise(blocks)[0] / problem_.support.sd;
    std::vector<double> weights(samples_.size());
    for (const auto& [dose, sample] : samples_) weights[sample] = dose * unit;
    contrast_.emplace(std::move(design), weights);
    samplers_.push_back(annealing(*contrast_));
    samplers_.push_back(shuffling(*contrast_));
  }

  const UpperTail& problem_;
  std::map<double, int> samples_;
  std::optional<Contrast> contrast_;
  Methods samplers_;
};

}  // namespace

std::unique_ptr<Method> sampled_contrast(const UpperTail& problem) {
  return std::make_unique<SampledContrast>(problem);
}

}  // namespace exactcomp
