// Given the common variable of a fitted product form, the variables keep small correlations E. As
// differentiating by E[i][j] is differentiating by the two means (Plackett, 1954, Biometrika 41,
// 351-360), the logarithm of the chance that all lie inside is a sum over connected graphs: an edge
// is a factor E[i][j], and a vertex with n edges is the nth derivative of its own log chance.
//
// A vertex depends smoothly on its lambda, so it is interpolated from a few nodes. All work of the
// order of the matrix's size is then done once.
#ifndef EXACTCOMP_MAXT_RESIDUAL_SERIES_H
#define EXACTCOMP_MAXT_RESIDUAL_SERIES_H

#include <array>
#include <vector>

#include "maxt/normal_tails.h"
#include "numeric/dense.h"

namespace exactcomp::maxt {

// (correlation - lambda lambda') rescaled to unit variances, with zeros on the diagonal.
Dense residual_correlations(const Dense& correlation, const std::vector<double>& lambda);

class ResidualSeries {
 public:
  ResidualSeries(const Dense& residuals, const std::vector<double>& lambda, bool two_sided);

  struct Correction {
    double value;
    double error;  // from the size of the last terms
  };

  // The log chance that all lie inside x when the common variable is z, were E zero.
  double leading_term(double x, double z) const;

  // What E adds to that.
  Correction correction(double x, double z) const;

 private:
  static constexpr int kBundleOrders = 3;

  struct Node {
    double lambda;
    double spread;
    double count;
    // Over the node's variables, the sums of the closed walks from each:
    double triangles = 0;
    double doubled_triangles = 0;  // with one edge twice
    double squares = 0;
  };
  using Vertices = std::vector<Derivatives>;  // by node

  void place_nodes(const std::vector<double>& lambda);
  void sum_powers(const Dense& residuals);
  void sum_closed_walks(const Dense& residuals);
  double log_chance(const Node& node, double x, double z) const;
  Correction pair_terms(const Vertices& vertices) const;
  Correction tree_terms(const Vertices& vertices) const;
  Correction ring_terms(const Vertices& vertices) const;

  bool two_sided_;
  std::vector<Node> nodes_;
  Dense shares_;  // variables by nodes: the interpolation
  // With E^n taken element by element, and n from 1: E^n shares / n!, and shares' times that.
  std::array<Dense, kBundleOrders> bundles_;
  std::array<Dense, kMostDerivatives> pairs_;
  double norm_ = 0;  // a bound on the eigenvalues of E
};

}  // namespace exactcomp::maxt

#endif
