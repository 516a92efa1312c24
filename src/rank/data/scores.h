// The scores of ranks, and their mean over the run of ranks that a tie group shares.
#ifndef EXACTCOMP_RANK_DATA_SCORES_H
#define EXACTCOMP_RANK_DATA_SCORES_H

#include <functional>
#include <string>
#include <vector>

#include "numeric/log_space.h"
#include "numeric/total.h"

namespace exactcomp {

struct ScoreRule {
  std::string name;  // of an entry in the list of scores.cpp; or "data", or "own"
  double sign = 1;   // makes "greater" the upper tail
  double digits = kInfinity;
  bool mid_ranks = false;  // a run gets the score of its middle, and not its mean score
  // The user's scores for so many ranks; none if they are not usable. It calls the host.
  std::function<std::vector<double>(int)> own = {};

  // Rounded, and with its sign.
  double finished(double score) const;
};

struct ScoreType;

// For one number of observations.
class ScoreTable {
 public:
  // With `may_integrate`, the work follows the number of runs, however long they are.
  ScoreTable(const ScoreRule& rule, int size, bool may_integrate);

  int size() const { return size_; }
  bool exists() const { return type_ != nullptr || !listed_.empty(); }

  // Of the `count` ranks after `below`.
  double mean(int below, int count) const;

 private:
  double at(double rank) const;
  double integrated_mean(double first, double last) const;

  const ScoreRule& rule_;
  const ScoreType* type_ = nullptr;
  int size_, stretch_;
  std::function<double(double)> formula_;
  std::vector<double> listed_;
  std::vector<Total> sums_;  // of stretches; differences of running sums would lose small scores
};

}  // namespace exactcomp

#endif
