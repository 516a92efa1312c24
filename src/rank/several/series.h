#ifndef EXACTCOMP_RANK_SEVERAL_SERIES_H
#define EXACTCOMP_RANK_SEVERAL_SERIES_H

#include <memory>

#include "rank/model/method.h"
#include "rank/model/statistic.h"
#include "rank/several/roughness.h"

namespace exactcomp {

// "series": orthogonal polynomials on the statistic's permutation moments. Its cost hardly grows
// with the observations, and the more there are, the farther into the tail it holds. It takes its
// detail from the `roughness`.
std::unique_ptr<Method> moment_series(const Statistic& statistic, Roughness& roughness);

}  // namespace exactcomp

#endif
