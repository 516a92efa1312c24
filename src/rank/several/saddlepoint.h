#ifndef EXACTCOMP_RANK_SEVERAL_SADDLEPOINT_H
#define EXACTCOMP_RANK_SEVERAL_SADDLEPOINT_H

#include <memory>

#include "rank/model/method.h"
#include "rank/model/statistic.h"
#include "rank/several/roughness.h"

namespace exactcomp {

// "saddlepoint": a deep upper tail of the quadratic statistic, by a saddlepoint along each of many
// directions from a fixed stream. Its cost grows with the samples, and hardly with the observations
// or the depth.
std::unique_ptr<Method> saddlepoint(const Statistic& statistic, Roughness& roughness);

}  // namespace exactcomp

#endif
