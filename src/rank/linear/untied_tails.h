// Upper tails of the sum of `drawn` out of `size` untied ranks, less its mean, as if it were
// continuous. At most half may be drawn, and `x` is 0 or more.
#ifndef EXACTCOMP_RANK_LINEAR_UNTIED_TAILS_H
#define EXACTCOMP_RANK_LINEAR_UNTIED_TAILS_H

#include "numeric/log_space.h"

namespace exactcomp {

struct SmoothTail {
  double value = 0;
  double rate = 0;           // at which its log falls
  double error = kInfinity;  // relative
};

// For a few out of many.
SmoothTail irwin_hall_tail(double drawn, double size, double x);

// Within a few standard deviations.
SmoothTail edgeworth_tail(double drawn, double size, double x);

// Beyond one.
SmoothTail saddlepoint_tail(double drawn, double size, double x);

}  // namespace exactcomp

#endif
