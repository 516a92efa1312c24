// Gauss rules for a discrete distribution: a few nodes that stand for many weighted points in any
// sum of a smooth function (Golub and Welsch, 1969, Mathematics of Computation 23, 221-230).
#ifndef EXACTCOMP_NUMERIC_DISCRETE_GAUSS_H
#define EXACTCOMP_NUMERIC_DISCRETE_GAUSS_H

#include <cstddef>
#include <vector>

namespace exactcomp {

// The rule for the points of one band.
struct BandRule {
  std::vector<std::size_t> members;  // the positions of those points
  std::vector<double> nodes;
  std::vector<double> weights;
  // By node, then by member: the node's share in the polynomial that interpolates at the member.
  std::vector<std::vector<double>> shares;
};

// The range of the points is cut into equal bands no wider than `width`. A band's nodes rise from
// `fewest` to `most` with the share of that width which its points span.
struct Banding {
  double width;
  int fewest;
  int most;
};

// A rule for each band that is not empty. `weights` are positive.
std::vector<BandRule> banded_gauss_rules(const std::vector<double>& points,
                                         const std::vector<double>& weights,
                                         const Banding& banding);

}  // namespace exactcomp

#endif
