// Sampling for any statistic of a design, on a fixed stream. It needs no smoothness, and
// serves two samples or more.
#ifndef EXACTCOMP_RANK_SAMPLE_ANNEALING_H
#define EXACTCOMP_RANK_SAMPLE_ANNEALING_H

#include <memory>

#include "rank/model/method.h"
#include "rank/model/statistic.h"

namespace exactcomp {

// "annealing": an upper tail of any depth, by walks whose tilt is raised in stages (Neal, 2001,
// Statistics and Computing 11, 125-139). A lower tail is the complement. The statistic must outlive
// the method.
std::unique_ptr<Method> annealing(const Statistic& statistic);

}  // namespace exactcomp

#endif
