// Gives the tie groups of a ranking their scores.
#ifndef EXACTCOMP_RANK_PIPELINE_SCORER_H
#define EXACTCOMP_RANK_PIPELINE_SCORER_H

#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "rank/pipeline/row_ranker.h"

namespace exactcomp {

// The scored tie groups of a row. With a test's `cells`, they fix its null distribution.
struct Pool {
  std::vector<Group> groups;
  std::vector<int> lengths;  // block b has the next lengths[b] groups

  // `cells` are triples: block, sample and size.
  std::vector<Block> blocks(const std::vector<int>& cells) const;
  bool operator==(const Pool& other) const;
};

// Threads may share one, unless the scores are the user's own.
class Scorer {
 public:
  // Data that are counts may have far more ranks than could be listed.
  Scorer(const Scoring& scoring, bool are_counts) : scoring_(scoring), are_counts_(are_counts) {}

  Fault score(const Ranking& ranking, Pool& pool);

 private:
  using Tables = std::shared_ptr<const std::vector<ScoreTable>>;

  Tables tables_for(int size);

  const Scoring& scoring_;
  bool are_counts_;
  std::mutex mutex_;
  std::map<int, Tables> tables_;
  double ranks_held_ = 0;
};

}  // namespace exactcomp

#endif
