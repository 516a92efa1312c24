// The mean of the rays' tails over all directions. Far out, a few narrow cones hold nearly all of
// it, so rays are drawn, as particles, towards them in stages, weighted by a rising power of the
// tail. At each stage a few rays start random walks, and every ray on their way is kept (Dau and
// Chopin, 2022, Journal of the Royal Statistical Society B 84, 114-148).
#ifndef EXACTCOMP_RANK_SEVERAL_PARTICLES_H
#define EXACTCOMP_RANK_SEVERAL_PARTICLES_H

#include <vector>

#include "numeric/random_stream.h"
#include "rank/several/rays.h"

namespace exactcomp {

class Particles {
 public:
  struct Stage {
    double power;
    double stride = 0;  // of the random walk that follows; the last stage has none
  };

  struct Plan {
    std::vector<Stage> stages;
    double variance = 0;  // about that of the log of the mean, times the number of rays
    double log_mean = -kInfinity;
  };

  Particles(Rays& rays, RandomStream& stream)
      : rays_(rays), dimensions_(rays.directions().dimensions()), stream_(stream) {}

  // A run has a multiple of this many rays. A plan of one stage has no walks.
  static int fewest_rays(int dimensions, bool walks);

  // Chooses the stages as it goes, which biases its own mean. It has none if no ray has a tail, or
  // the
  // work runs out.
  Plan pilot(int count, Work& work);

  // The log of an unbiased estimate of the mean.
  double run(const Plan& plan, int count, Work& work);

  // After either, a ray is picked in proportion to its part in the mean.
  const Ray& pick();

 private:
  void start(int count, Work& work);
  double relative_variance(double rise);
  double weigh(double rise);
  void walk(Stage& stage, bool adapts, Work& work);

  Rays& rays_;
  int dimensions_;
  RandomStream& stream_;
  std::vector<Ray> particles_;
  std::vector<double> weights_;  // with a mean of 1
};

}  // namespace exactcomp

#endif
