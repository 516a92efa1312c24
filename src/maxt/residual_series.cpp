#include "maxt/residual_series.h"

#include <algorithm>
#include <cmath>

#include "numeric/discrete_gauss.h"
#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"

namespace exactcomp::maxt {
namespace {

// Interpolation in atanh(lambda), to about a thousandth of each term.
constexpr Banding kAngles{0.45, 2, 5};

// Closed walks cost a product of matrices, so they are summed from this many variables at most.
constexpr int kMostWalkStarts = 64;

// The terms with four or more edges are the last ones, and count in full towards the error. Those
// with three count by this share, in case the next ones happen to cancel.
constexpr double kThirdOrderShare = 0.1;

// The values at every variable of derivative n, mixed from the nodes by `matrix`.
std::vector<double> mixed(const Dense& matrix, const std::vector<Derivatives>& vertices, int n) {
  std::vector<double> values(matrix.rows());
  for (int a = 0; a < matrix.columns(); ++a) {
    add_scaled(values.data(), matrix.column(a), vertices[a][n], values.size());
  }
  return values;
}

}  // namespace

Dense residual_correlations(const Dense& correlation, const std::vector<double>& lambda) {
  const int size = correlation.rows();
  std::vector<double> scale(size);
  for (int i = 0; i < size; ++i) scale[i] = 1 / std::sqrt(1 - lambda[i] * lambda[i]);
  Dense residuals(size, size);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) {
      residuals(i, j) = (correlation(i, j) - lambda[i] * lambda[j]) * scale[i] * scale[j];
    }
    residuals(j, j) = 0;
  }
  return residuals;
}

ResidualSeries::ResidualSeries(const Dense& residuals, const std::vector<double>& lambda,
                               bool two_sided)
    : two_sided_(two_sided) {
  place_nodes(lambda);
  sum_powers(residuals);
  sum_closed_walks(residuals);
}

void ResidualSeries::place_nodes(const std::vector<double>& lambda) {
  std::vector<double> angles(lambda.size());
  std::transform(lambda.begin(), lambda.end(), angles.begin(),
                 [](double value) { return std::atanh(value); });
  const std::vector<BandRule> rules =
      banded_gauss_rules(angles, std::vector<double>(angles.size(), 1), kAngles);
  for (const BandRule& rule : rules) {
    for (std::size_t a = 0; a < rule.nodes.size(); ++a) {
      nodes_.push_back({std::tanh(rule.nodes[a]), 1 / std::cosh(rule.nodes[a]), rule.weights[a]});
    }
  }
  shares_ = Dense(static_cast<int>(lambda.size()), static_cast<int>(nodes_.size()));
  int node = 0;
  for (const BandRule& rule : rules) {
    for (const std::vector<double>& share : rule.shares) {
      for (std::size_t i = 0; i < share.size(); ++i) {
        shares_(static_cast<int>(rule.members[i]), node) = share[i];
      }
      ++node;
    }
  }
}

void ResidualSeries::sum_powers(const Dense& residuals) {
  const int size = residuals.rows();
  std::array<Dense, kMostDerivatives> bundles;
  bundles.fill(Dense(size, shares_.columns()));
  std::vector<double> power(size);
  InterruptPoll poll;
  for (int j = 0; j < size; ++j) {
    poll.advance(size * kMostDerivatives * kAngles.most);
    std::fill(power.begin(), power.end(), 1.0);
    double factorial = 1;
    for (int n = 1; n <= kMostDerivatives; factorial *= ++n) {
      for (int i = 0; i < size; ++i) power[i] *= residuals(i, j);
      for (int a = 0; a < shares_.columns(); ++a) {
        if (shares_(j, a) == 0) continue;
        add_scaled(bundles[n - 1].column(a), power.data(), shares_(j, a) / factorial, size);
      }
    }
  }
  for (int n = 0; n < kMostDerivatives; ++n) pairs_[n] = cross_product(shares_, bundles[n]);
  std::copy_n(bundles.begin(), kBundleOrders, bundles_.begin());
}

void ResidualSeries::sum_closed_walks(const Dense& residuals) {
  const int size = residuals.rows();
  const int count = std::min(size, kMostWalkStarts);
  const auto start = [=](int s) { return (2 * s + 1) * size / (2 * count); };
  Dense one_step(size, count);
  for (int s = 0; s < count; ++s) std::copy_n(residuals.column(start(s)), size, one_step.column(s));
  const Dense two_steps = product(residuals, one_step);
  const double weight = static_cast<double>(size) / count;
  for (int s = 0; s < count; ++s) {
    const double* one = one_step.column(s);
    const double* two = two_steps.column(s);
    double doubled = 0;
    for (int i = 0; i < size; ++i) doubled += one[i] * one[i] * two[i];
    const double triangles = dot(one, two, size);
    const double squares = dot(two, two, size);
    norm_ += weight * squares;
    for (int a = 0; a < shares_.columns(); ++a) {
      const double share = weight * shares_(start(s), a);
      nodes_[a].triangles += share * triangles;
      nodes_[a].doubled_triangles += share * doubled;
      nodes_[a].squares += share * squares;
    }
  }
  norm_ = std::sqrt(std::sqrt(norm_));
}

double ResidualSeries::log_chance(const Node& node, double x, double z) const {
  return two_sided_ ? log_normal_within(x, node.lambda * z, node.spread)
                    : LogNormalLower::table()((x - node.lambda * z) / node.spread);
}

double ResidualSeries::leading_term(double x, double z) const {
  double sum = 0;
  for (const Node& node : nodes_) sum += node.count * log_chance(node, x, z);
  return sum;
}

ResidualSeries::Correction ResidualSeries::correction(double x, double z) const {
  Vertices vertices;
  vertices.reserve(nodes_.size());
  for (const Node& node : nodes_) {
    const double from = two_sided_ ? (-x - node.lambda * z) / node.spread : -kInfinity;
    vertices.push_back(
        log_chance_derivatives(from, (x - node.lambda * z) / node.spread, log_chance(node, x, z)));
  }
  Correction sum{0, 0};
  for (const Correction& part :
       {pair_terms(vertices), tree_terms(vertices), ring_terms(vertices)}) {
    sum.value += part.value;
    sum.error += part.error;
  }
  return sum;
}

// Two variables joined by a bundle of n edges.
ResidualSeries::Correction ResidualSeries::pair_terms(const Vertices& vertices) const {
  Correction sum{0, 0};
  for (int n = 1; n <= kMostDerivatives; ++n) {
    double term = 0;
    for (int a = 0; a < shares_.columns(); ++a) {
      for (int b = 0; b < shares_.columns(); ++b) {
        term += pairs_[n - 1](a, b) * vertices[a][n] * vertices[b][n] / 2;
      }
    }
    sum.value += term;
    if (n >= kMostDerivatives - 1) sum.error += std::abs(term);
  }
  return sum;
}

// A variable with bundles to two others, or with single edges to three. The chain of four variables
// is only bounded: it is small, since the fit leaves the rows of E with sums near 0.
ResidualSeries::Correction ResidualSeries::tree_terms(const Vertices& vertices) const {
  const std::vector<double> one = mixed(bundles_[0], vertices, 1);
  const std::vector<double> two = mixed(bundles_[1], vertices, 2);
  const std::vector<double> three = mixed(bundles_[2], vertices, 3);
  std::array<std::vector<double>, 2 * kBundleOrders + 1> own;
  for (int n = 2; n <= 2 * kBundleOrders; ++n) own[n] = mixed(shares_, vertices, n);
  std::array<double, 2 * kBundleOrders + 1> by_edges{};
  double chain = 0;
  for (std::size_t i = 0; i < one.size(); ++i) {
    by_edges[2] += own[2][i] * one[i] * one[i] / 2;
    by_edges[3] += own[3][i] * one[i] * (two[i] + one[i] * one[i] / 6);
    by_edges[4] += own[4][i] * (one[i] * three[i] + two[i] * two[i] / 2);
    by_edges[5] += own[5][i] * two[i] * three[i];
    by_edges[6] += own[6][i] * three[i] * three[i] / 2;
    chain += norm_ * own[2][i] * one[i] * own[2][i] * one[i] / 2;
  }
  Correction sum{by_edges[2], chain};
  for (int n = 3; n <= 2 * kBundleOrders; ++n) {
    sum.value += by_edges[n];
    sum.error += (n == 3 ? kThirdOrderShare : 1) * std::abs(by_edges[n]);
  }
  return sum;
}

// Rings of three and four variables, all taken to be like the one at which the walk starts.
ResidualSeries::Correction ResidualSeries::ring_terms(const Vertices& vertices) const {
  std::array<double, 3> terms{};
  for (std::size_t a = 0; a < nodes_.size(); ++a) {
    const double second = vertices[a][2];
    const double third = vertices[a][3];
    terms[0] += nodes_[a].triangles * second * second * second / 6;
    terms[1] += nodes_[a].doubled_triangles * second * third * third / 4;
    terms[2] += nodes_[a].squares * second * second * second * second / 8;
  }
  return {terms[0] + terms[1] + terms[2],
          kThirdOrderShare * std::abs(terms[0]) + std::abs(terms[1]) + std::abs(terms[2])};
}

}  // namespace exactcomp::maxt
