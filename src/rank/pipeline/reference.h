// The distribution to which a statistic is referred, and the rules that make p-values of its tails.
#ifndef EXACTCOMP_RANK_PIPELINE_REFERENCE_H
#define EXACTCOMP_RANK_PIPELINE_REFERENCE_H

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "rank/linear/sparse_wilcoxon.h"
#include "rank/model/quantiles.h"
#include "rank/pipeline/observer.h"

namespace exactcomp {

// All that fixes a null distribution.
struct Model {
  TestStatistic statistic;
  const Pool& pool;
  const std::vector<int>& cells;  // triples of block, sample and size
  int samples;

  Strata strata() const;
  std::vector<int> group_sizes() const;
};

struct PValue {
  Probability p = Probability::refused();
  double goal = kNaN;       // the relative error that was aimed at
  double null_mean = kNaN;  // of the statistic
  bool upper = true;        // which tail was taken
};

class Reference {
 public:
  // It will be asked for about so many tails.
  Reference(const Model& model, const Request& request, double queries);
  Reference(const Reference&) = delete;
  Reference& operator=(const Reference&) = delete;

  const Support& support() const { return null_->support(); }
  double goal(const Probability& tail) const;

  std::vector<Probability> tails(std::vector<Query> queries);
  std::vector<PValue> p_values(const std::vector<Observation>& observed);

  // As in Quantiles. Only a permutation distribution has a next value.
  Quantiles::Level last_above(double log_p, Side side, bool or_equal);
  Quantiles::Level next_beyond(double value, Side side);

 private:
  Quantiles& quantiles(Side side);

  Request request_;
  bool folded_;
  std::unique_ptr<NullDistribution> null_, swapped_;
  Budget budget_;
  Goal goal_;
  std::function<Probability(const Query&)> approximation_;  // where the user asked for one
  std::array<std::optional<Quantiles>, 2> quantiles_;
};

// Answers Wilcoxon's tests of a row in microseconds, before any null distribution is
// built. It keeps its buffers, so that it can serve many rows.
class QuickReference {
 public:
  QuickReference(const TestPlan& plan, const Request& request);

  // Of the `count` tests that the `observer` has just filled in. Those that it cannot answer within
  // their goal stay refused.
  void answer(const Pool& pool, const RowTest* tests, const Observer& observer, PValue* results,
              int count);

 private:
  Alternative alternative_;
  double goal_;
  bool applies_;
  SparseWilcoxon null_;
};

}  // namespace exactcomp

#endif
