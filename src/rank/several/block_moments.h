// The moments of the statistic of one score in several blocks. Along any direction the samples'
// sums are a linear statistic, whose cumulants are exact and add up over the blocks; and the
// moments of a length are those along a direction, averaged over all directions. Those are taken
// from a fixed stream, so only the departure from the chi-squared law has an error.
#ifndef EXACTCOMP_RANK_SEVERAL_BLOCK_MOMENTS_H
#define EXACTCOMP_RANK_SEVERAL_BLOCK_MOMENTS_H

#include <vector>

#include "rank/several/moments.h"

namespace exactcomp {

// From independent batches of directions.
std::vector<Moments> block_moments(const Statistic& statistic);
double block_moments_steps(const Statistic& statistic);

}  // namespace exactcomp

#endif
