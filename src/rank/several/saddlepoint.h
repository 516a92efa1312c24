#ifndef EXACTCOMP_RANK_SEVERAL_SADDLEPOINT_H
#define EXACTCOMP_RANK_SEVERAL_SADDLEPOINT_H

#include <memory>

#include "rank/model/method.h"
#include "rank/model/statistic.h"
#include "rank/several/roughness.h"

namespace exactcomp {

// A deep upper tail of the quadratic statistic, by a saddlepoint along each of many
// directions from a fixed stream. Its cost grows with the samples, and hardly with the observations
// or the depth.
//
// "saddlepoint" serves one block, and "projection" one score in any blocks. The second is far
// quicker, but holds only while no observation is tilted much.
std::unique_ptr<Method> saddlepoint(const Statistic& statistic, Roughness& roughness);
std::unique_ptr<Method> projection(const Statistic& statistic, Roughness& roughness);

}  // namespace exactcomp

#endif
