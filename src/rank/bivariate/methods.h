// The methods for two scores, other than the mixtures.
#ifndef EXACTCOMP_RANK_BIVARIATE_METHODS_H
#define EXACTCOMP_RANK_BIVARIATE_METHODS_H

#include "rank/bivariate/invert/clusters.h"

namespace exactcomp {

// A plane, with the cover of the last circle asked for, which several methods use.
class CoveredPlane {
 public:
  CoveredPlane(const Stratum& raw, const Frame& frame) : plane_(raw, frame) {}

  const Plane& plane() const { return plane_; }
  const Clustered& clustered(const Query& query);

  // A heavy tie group puts steps in the tail, between any values at which it is known.
  bool is_smooth() const;

 private:
  Plane plane_;
  Query covered_{{kNaN}};
  Clustered clustered_;
};

// About what one inversion takes, its cover included.
inline constexpr double kBivariateInversionSteps = 8e6;

// `plane` must outlive these.
void add_bivariate_counts(CoveredPlane& plane, Methods& methods);
std::unique_ptr<Method> bivariate_inversion(CoveredPlane& plane);
std::unique_ptr<Method> bivariate_sampling(CoveredPlane& plane);

}  // namespace exactcomp

#endif
