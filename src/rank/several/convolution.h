#ifndef EXACTCOMP_RANK_SEVERAL_CONVOLUTION_H
#define EXACTCOMP_RANK_SEVERAL_CONVOLUTION_H

#include <memory>

#include "rank/model/method.h"
#include "rank/model/statistic.h"

namespace exactcomp {

// "convolution": for one block in which most scores are equal and the others all but equal, as the
// ranks of sparse data are. It is unbiased however lumpy the law or deep the tail, and its cost
// grows with the number of those others.
std::unique_ptr<Method> convolution(const Statistic& statistic);

}  // namespace exactcomp

#endif
