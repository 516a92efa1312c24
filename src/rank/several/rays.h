// A tail as a mean over the directions of a tilt. A ray is one direction, followed out to where the
// statistic passes its limit.
#ifndef EXACTCOMP_RANK_SEVERAL_RAYS_H
#define EXACTCOMP_RANK_SEVERAL_RAYS_H

#include <memory>
#include <vector>

#include "rank/model/method.h"
#include "rank/several/directions.h"
#include "rank/several/tilted_table.h"

namespace exactcomp {

struct Ray {
  std::vector<double> direction;
  double length = 0;             // of the tilt that reaches the limit; 0 until it is known
  double log_tail = -kInfinity;  // the tail, if all directions were like this one
  double log_density = 0;        // of the direction, among fresh draws
  double freedom = 0;            // the variance of tilts * sums there

  // How far the border bends within the spread of the tilted sums, at most 1 as for the normal law.
  // It is small where one sample alone is extreme.
  double curvature = 1;

  // The law's parameters there, and the offsets' slopes in the tilts. A nearby ray starts here.
  std::vector<double> parameters = {}, slopes = {};

  // A bound on the error in the log of the tail, where that was extrapolated or is a truncated
  // series.
  double doubt = 0;

  double log_weight() const { return log_tail - log_density; }
};

class Rays {
 public:
  explicit Rays(const Statistic& statistic) : directions_(statistic) {}
  Rays(const Rays&) = delete;
  Rays& operator=(const Rays&) = delete;
  virtual ~Rays() = default;

  const Directions& directions() const { return directions_; }
  virtual double steps_per_ray() const = 0;
  virtual double steps_per_correction() const { return 0; }

  // Fills in the ray, from its direction. If Newton's method fails, it is lost: it has no tail.
  virtual void follow(Ray& ray, Work& work) = 0;
  virtual double lost_share() const { return 0; }

  // Draws more directions towards the samples that can carry the tail alone.
  void favour_heavy_axes(Work& work) {
    directions_.fit_cones([&](std::vector<double> direction) {
      Ray ray{std::move(direction)};
      follow(ray, work);
      return ray.log_tail;
    });
  }

  // What the terms of the next order add to the log of a ray's tail, and the size of their parts.
  virtual TiltedTable::Term correction(const Ray&, Work&) { return {0, 0}; }

  // For each sample, independent parts whose sum is about as lumpy as its own at the ray's end. A
  // sample that matters less than the others may have none.
  virtual std::vector<Summands> summands(const Ray& ray) = 0;

 protected:
  Directions directions_;
};

// For one block with these `rows`. The log of a ray's tail is found to about `tolerance`.
std::unique_ptr<Rays> table_rays(const Statistic& statistic, std::vector<Group> rows, double limit,
                                 double tolerance);

// For one score in any blocks, as far out as the series of their moments holds to `tolerance`.
std::unique_ptr<Rays> projected_rays(const Statistic& statistic, double limit, double tolerance);

}  // namespace exactcomp

#endif
