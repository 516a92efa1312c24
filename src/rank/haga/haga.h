// Statistics of the runs at the two ends of the pooled sample: Haga (1960), Annals of the Institute
// of Statistical Mathematics 11, 211-219, and Sidak (1977), Aplikace Matematiky 22, 166-175.
#ifndef EXACTCOMP_RANK_HAGA_HAGA_H
#define EXACTCOMP_RANK_HAGA_HAGA_H

#include <cstddef>
#include <memory>
#include <vector>

#include "numeric/runtime.h"
#include "rank/model/null_distribution.h"

namespace exactcomp {

enum class HagaStatistic { kH, kSum, kE };

// `top` is A or -A', and `bottom` is B or -B'.
struct Exceedances {
  int top = 0;
  int bottom = 0;

  Exceedances mirrored() const { return {-top, -bottom}; }
  int statistic(HagaStatistic kind) const;
};

// `size` and `in_x` describe `groups` tie groups in ascending order.
Exceedances exceedances(const int* size, const int* in_x, std::size_t groups);

// The exceedances of a random split.
Exceedances random_exceedances(const std::vector<int>& size, int m, int n,
                               const Generator& generator);

// Runs less likely than exp(-this) times the tail are rounding error.
inline constexpr double kHagaNegligible = 45;

// How far from each end ties can matter to the tails at `statistic`.
double haga_depth(double statistic, double m, double n);

// With no `size`, there are no ties.
std::unique_ptr<NullDistribution> haga_null(std::vector<int> size, int m, int n,
                                            HagaStatistic kind);

}  // namespace exactcomp

#endif
