// A tail as a mean over the directions of the tilt. Along each, the saddlepoint density of the sums
// given the counts (Skovgaard, 1987, Journal of Applied Probability 24, 875-887) is integrated from
// where their statistic passes the limit.
#ifndef EXACTCOMP_RANK_SEVERAL_RAYS_H
#define EXACTCOMP_RANK_SEVERAL_RAYS_H

#include <memory>
#include <vector>

#include "numeric/runtime.h"
#include "rank/model/method.h"
#include "rank/several/directions.h"
#include "rank/several/tilted_law.h"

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

  // A tilt may leave the sums no freedom before the limit is reached. The log of the tail is then
  // extrapolated, by this much.
  double extrapolated = 0;

  double log_weight() const { return log_tail - log_density; }
};

class Rays {
 public:
  // The log of a ray's tail is found to about `tolerance`.
  Rays(const Statistic& statistic, std::unique_ptr<TiltedLaw> law, double limit, double tolerance);

  const Directions& directions() const { return directions_; }
  std::vector<Summands> summands(const Ray& ray) { return law_->summands(ray.parameters); }

  double steps_per_ray() const;
  double steps_per_correction() const { return steps_per_ray() + law_->steps_per_second_term(); }
  double bytes_per_ray() const { return sizeof(Ray) + sizeof(double) * (counts_ + 3.0) * sums_; }

  // Fills in the ray, from its direction. If Newton's method fails, it is lost: it has no tail.
  void follow(Ray& ray, Work& work);
  double lost_share() const { return lost_ / followed_; }

  // What the terms of the next order add to the log of a ray's tail, and the size of their parts.
  TiltedLaw::Term correction(Ray ray, Work& work);

 private:
  // The law at a length, with the offsets' next Newton step taken to first order.
  struct Place {
    double misfit;           // twice what that step gains
    double rate;             // the density is exp(-rate) times a factor that varies slowly
    double freedom;          // the variance of tilts * sums: about the log of the splits nearby
    double statistic, rise;  // and its slope in the length
  };

  void start(Ray& ray);
  Place fit(Ray& ray, Work& work);
  Place read(const Ray& ray, double value);
  void move(Ray& ray, double length) const;
  double log_factor(const Ray& ray, const Place& place) const;
  double log_spread() const;
  double curvature(const Ray& ray) const;
  void find_slopes(Ray& ray);

  const Statistic& statistic_;
  Directions directions_;
  std::unique_ptr<TiltedLaw> law_;
  int counts_, sums_;
  double limit_, near_enough_;
  double followed_ = 0, lost_ = 0;
  std::vector<double> tilts_;         // of the present ray, at length 1
  std::vector<double> step_, drift_;  // of the offsets: Newton's, and for a unit of length
  std::vector<double> along_;         // the tilts times the root
  InterruptPoll poll_;
};

}  // namespace exactcomp

#endif
