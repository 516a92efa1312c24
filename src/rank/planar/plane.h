// A two-score problem in standard form: the statistic is the squared length of the drawn sums.
#ifndef EXACTCOMP_RANK_PLANAR_PLANE_H
#define EXACTCOMP_RANK_PLANAR_PLANE_H

#include <cmath>
#include <vector>

#include "rank/tilt/tilt.h"

namespace exactcomp {

struct Plane {
  Stratum stratum;  // in rank order; at most half is drawn
  Point span;       // of each score's lattice; 0 if there is none
  Point unit;       // what one unit of each raw score has become
};

inline Point point_of(const Group& group) { return {group.score, group.second}; }
inline Point operator+(const Point& a, const Point& b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(const Point& a, const Point& b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(double factor, const Point& a) { return {factor * a.x, factor * a.y}; }
inline double cross(const Point& a, const Point& b) { return a.x * b.y - a.y * b.x; }
inline double length(const Point& a) { return std::sqrt(inner(a, a)); }
inline Point direction(double angle) { return {std::cos(angle), std::sin(angle)}; }

}  // namespace exactcomp

#endif
