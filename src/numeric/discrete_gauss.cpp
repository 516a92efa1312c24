#include "numeric/discrete_gauss.h"

#define EIGEN_DONT_PARALLELIZE
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace exactcomp {
namespace {

using Eigen::Index;
using Eigen::VectorXd;

// Points closer than this share of a band's width need no nodes of their own.
constexpr double kUnresolved = 1e-7;

// Lanczos's process: an orthonormal basis of polynomials, in which multiplication by x is
// tridiagonal.
struct Jacobi {
  std::vector<VectorXd> basis;
  std::vector<double> diagonal;
  std::vector<double> beside;
};

Jacobi jacobi_matrix(const VectorXd& x, VectorXd next, int size) {
  Jacobi jacobi;
  while (true) {
    jacobi.basis.push_back(next);
    next = next.cwiseProduct(x);
    jacobi.diagonal.push_back(next.dot(jacobi.basis.back()));
    if (static_cast<int>(jacobi.basis.size()) == size) return jacobi;
    // Twice, because clustered points leave a small remainder that rounding would dominate.
    for (int pass = 0; pass < 2; ++pass) {
      for (const VectorXd& earlier : jacobi.basis) next -= earlier.dot(next) * earlier;
    }
    const double length = next.norm();
    if (length < kUnresolved) return jacobi;
    jacobi.beside.push_back(length);
    next /= length;
  }
}

BandRule band_rule(std::vector<std::size_t> members, const std::vector<double>& points,
                   const std::vector<double>& weights, const Banding& banding) {
  const double width = banding.width;
  const auto count = static_cast<Index>(members.size());
  const double origin = points[members.front()];
  VectorXd x(count);
  VectorXd root(count);
  for (Index i = 0; i < count; ++i) {
    x[i] = (points[members[i]] - origin) / width;
    root[i] = std::sqrt(weights[members[i]]);
  }
  const double total = root.squaredNorm();
  root /= std::sqrt(total);
  const double more = std::ceil((x.maxCoeff() - x.minCoeff()) * (banding.most - banding.fewest));
  const Jacobi jacobi = jacobi_matrix(x, root, banding.fewest + static_cast<int>(more));
  const auto nodes = static_cast<Index>(jacobi.basis.size());
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(VectorXd::Map(jacobi.diagonal.data(), nodes),
                                VectorXd::Map(jacobi.beside.data(), nodes - 1));
  BandRule rule{std::move(members), {}, {}, {}};
  for (Index a = 0; a < nodes; ++a) {
    const auto vector = solver.eigenvectors().col(a);
    rule.nodes.push_back(origin + width * solver.eigenvalues()[a]);
    rule.weights.push_back(total * vector[0] * vector[0]);
    VectorXd share = VectorXd::Zero(count);
    for (Index b = 0; b < nodes; ++b) share += vector[0] * vector[b] * jacobi.basis[b];
    share = share.cwiseQuotient(root);
    rule.shares.emplace_back(share.data(), share.data() + count);
  }
  return rule;
}

}  // namespace

std::vector<BandRule> banded_gauss_rules(const std::vector<double>& points,
                                         const std::vector<double>& weights,
                                         const Banding& banding) {
  const double width = banding.width;
  const auto [lowest, highest] = std::minmax_element(points.begin(), points.end());
  const double range = std::max(*highest - *lowest, width);
  const double count = std::ceil(range / width);
  std::map<double, std::vector<std::size_t>> bands;
  for (std::size_t i = 0; i < points.size(); ++i) {
    bands[std::min(std::floor((points[i] - *lowest) / range * count), count - 1)].push_back(i);
  }
  std::vector<BandRule> rules;
  rules.reserve(bands.size());
  for (auto& band : bands) {
    rules.push_back(band_rule(std::move(band.second), points, weights, banding));
  }
  return rules;
}

}  // namespace exactcomp
