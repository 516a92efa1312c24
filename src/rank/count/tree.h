// Branches on how many are drawn from each tie group in turn, the most telling group first, and
// only where the rest of the draw leaves the outcome in doubt. With a few levels, as in counts and
// ratings, a few hundred branches pin a tail to four digits at any sample size.
#ifndef EXACTCOMP_RANK_COUNT_TREE_H
#define EXACTCOMP_RANK_COUNT_TREE_H

#include <optional>
#include <vector>

#include "numeric/runtime.h"
#include "rank/model/strata.h"

namespace exactcomp {

class CountTree {
 public:
  explicit CountTree(const Stratum& stratum);

  // With more, it could branch only at the end of the support.
  static constexpr int kMostGroups = 100;

  // A count is right to this.
  static constexpr double kRoundingError = 1e-14;

  // In place of the stratum's own number. The laws that have been found serve for any.
  void draw(int drawn);

  // A guess at the work for a relative error `goal`, so many standard deviations out. It may stop
  // guessing once past `enough`.
  double steps(double deviations, double goal, double enough);

  // P(sum <= bound), as near the `goal` as the work allows. For the same bound it goes on.
  std::optional<Probability> at_most(const Total& bound, double deviations, double goal,
                                     Work& work);

 private:
  // A tail lies between `value - error` and `value + error`.
  struct Bracket {
    double value = 0, error = kInfinity;
  };

  // The hypergeometric law of one group's count, as a stretch of `chances_`.
  struct Law {
    int fewest = 0, most = -1;
    std::size_t first = 0;
  };
  struct Chance {
    double at, up_to, from;
  };

  // A group, and the observations of the groups after it.
  struct Level {
    Group group;
    double others, mean, variance, above, below;  // the last two are distances from the mean
    int fewest_drawn = 0;
    std::vector<Law> laws = {};  // by the number drawn, from `fewest_drawn`
  };

  // `drawn` are still to come from this level on, and their sum may be at most `room`.
  struct Node {
    Total room;
    double weight;
    int level, drawn;
  };

  // The counts `first` to `last` of a node, in steps of `way`. All their means lie on one side of
  // the bound, ever farther from it, and `doubt` of their `weight` may lie on the other.
  struct Run {
    Node node;
    int first, last, way;
    bool inside;
    double weight = 0, doubt = 0;
  };

  void start(const Total& bound, double rarest);
  Bracket refine(double goal, Work& work);
  void add_level();
  Law law_of(const Node& node);
  void branch(const Node& node);
  void walk(Run run);
  int settle(const Run& run, const Law& law);
  void keep(const Run& run);

  std::vector<Group> unordered_;
  int drawn_;
  std::vector<Level> levels_;
  std::vector<Chance> chances_;
  double rarest_ = 0;
  bool leaves_out_ = false;

  std::vector<Run> open_, swept_;
  Total bound_{kNaN}, inside_;
  double threshold_ = kInfinity;  // a run with less doubt is not looked into
  double steps_ = 0, most_steps_ = 0;
  InterruptPoll poll_;
};

}  // namespace exactcomp

#endif
