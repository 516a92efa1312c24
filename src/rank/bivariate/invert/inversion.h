// The mass outside a circle by Fourier inversion: several tilts share the work, and get
// more rings of frequencies until their total has settled.
#ifndef EXACTCOMP_RANK_BIVARIATE_INVERT_INVERSION_H
#define EXACTCOMP_RANK_BIVARIATE_INVERT_INVERSION_H

#include <functional>

#include "rank/model/method.h"

#include "rank/bivariate/invert/clusters.h"

namespace exactcomp {

// Each call goes on where the last one stopped, until the goal is met or the work runs out.
using Continuation = std::function<std::optional<Probability>(Work&)>;

// `plane` must outlive the result.
Continuation bivariate_series(const Plane& plane, const Clustered& clustered, const Query& query);

}  // namespace exactcomp

#endif
