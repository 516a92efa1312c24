// Along a direction, which gives each sample a coefficient, the samples' sums of one score are a
// linear statistic. Each block adds an independent part, whose moments are exact.
#ifndef EXACTCOMP_RANK_SEVERAL_PROJECTION_H
#define EXACTCOMP_RANK_SEVERAL_PROJECTION_H

#include <array>
#include <vector>

#include "rank/model/design.h"

namespace exactcomp {

// Equal blocks are one kind, and kinds with the same cells share a pattern.
struct BlockKind {
  const Block* block;
  double copies;
  bool new_pattern;
};

std::vector<BlockKind> kinds_of(const Design& design);

// The coefficients of t^0, ..., t^kDegree.
inline constexpr int kDegree = 16;
using PowerSeries = std::array<double, kDegree + 1>;

PowerSeries log_series(const PowerSeries& a);

// A block's part has two factors: one from its pattern and the direction, and one from its scores.
std::vector<double> slot_products(const Block& block, const std::vector<double>& direction);
std::vector<double> score_factors(const Block& block);
PowerSeries moment_generating_function(const std::vector<double>& factors,
                                       const std::vector<double>& slots);

// For the scores' factors of one kind; and then for one direction.
inline constexpr double kStepsForFactors = 2e4, kStepsPerPattern = 500, kStepsPerKind = 400;
double steps_to_project(const std::vector<BlockKind>& kinds);

}  // namespace exactcomp

#endif
