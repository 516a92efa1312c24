#ifndef EXACTCOMP_RANK_SAMPLE_SHUFFLING_H
#define EXACTCOMP_RANK_SAMPLE_SHUFFLING_H

#include <memory>

#include "rank/model/method.h"
#include "rank/model/statistic.h"

namespace exactcomp {

// "shuffling": the statistics of random splits from a fixed stream, which all queries share. It
// serves tails that are not small, where the law is lumpy. The statistic must outlive the method.
std::unique_ptr<Method> shuffling(const Statistic& statistic);

// The same statistics for a picture: about as many as `steps` allow, and at least a thousand.
std::vector<double> shuffled_statistics(const Statistic& statistic, double steps);

}  // namespace exactcomp

#endif
