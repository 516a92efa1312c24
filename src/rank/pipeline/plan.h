// What a rank test does to every row of a matrix. A single test has one row.
#ifndef EXACTCOMP_RANK_PIPELINE_PLAN_H
#define EXACTCOMP_RANK_PIPELINE_PLAN_H

#include <optional>
#include <vector>

#include "rank/data/scores.h"
#include "rank/haga/haga.h"
#include "rank/model/effort.h"

namespace exactcomp {

// What each column is. Samples and blocks are numbered from 0, and pairs are blocks.
struct Columns {
  std::vector<int> sample;  // negative for a column to leave out
  std::vector<int> block;   // empty if there is one
  std::vector<int> weight;  // how often each value occurs; empty if once
  int samples = 0;
  bool against_rest = false;  // each sample is compared with all the others together

  int comparisons() const { return against_rest ? samples : 1; }
};

// What is done to the values before they are ranked.
struct Adjustment {
  enum class Centre { kNone, kKnown, kMedian, kMean };

  Centre centre = Centre::kNone;
  std::vector<double> centres;  // the known ones, by sample
  double mu = 0, ratio = 1, digits = kInfinity;
  bool absolute = false;

  // Whether a value's rank depends on which sample is the first, or on which are pooled.
  bool depends_on_comparison() const { return centre > Centre::kKnown || mu != 0 || ratio != 1; }
};

struct Scoring {
  std::vector<ScoreRule> rules;  // none for Haga's test, two for Lepage's
  bool ranks_zeros = true;       // of the differences: Pratt's rule
  bool pools_blocks = false, aligns_blocks = false;

  bool of_values() const { return !rules.empty() && rules.front().name == "data"; }
};

enum class Family { kLinear, kSigned, kBilinear, kConcordance, kHaga, kQuadratic, kSeveral };

struct TestStatistic {
  Family family = Family::kLinear;
  bool folded = false;  // two-sided by the distance from the mean
  HagaStatistic haga = HagaStatistic::kH;
  bool paired_tails = false;  // the lower tail is the upper one with the samples swapped

  // For trend and correlation: that of each sample, ascending; and whether their mid-ranks within
  // each block stand for them.
  std::vector<double> doses = {};
  bool ranks_doses = false;

  bool is_association() const {
    return family == Family::kBilinear || family == Family::kConcordance;
  }
};

enum class Alternative { kTwoSided, kLess, kGreater };

struct TestPlan {
  Columns columns;
  Adjustment adjustment;
  Scoring scoring;
  TestStatistic statistic;
  std::optional<double> least_share = {};  // of a screen's row that is not zero
};

// How the p-value is to be found.
struct Request {
  enum class Kind { kPermutation, kSimulation, kAsymptotic };

  Kind kind = Kind::kPermutation;
  Alternative alternative = Alternative::kTwoSided;
  int replicates = 0;
  Effort effort;
};

// Why a test was not made. `faults` in R/rank-pipeline.R names them in this order.
enum class Fault {
  kNone,
  kEmptySample,
  kNoComparison,
  kInfinite,
  kNoScores,
  kNoMemory,
  kConstant,
  kRare
};

}  // namespace exactcomp

#endif
