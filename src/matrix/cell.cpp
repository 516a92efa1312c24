#include "matrix/cell.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace exactcomp::matrix {

const CellRule& CellRule::fine() {
  static const CellRule rule(16);
  return rule;
}

const CellRule& CellRule::coarse() {
  static const CellRule rule(13);
  return rule;
}

CellRule::CellRule(int size) : gauss_(gauss_legendre(size)), barycentric_(size, 1) {
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      if (j != i) barycentric_[i] /= node(i) - node(j);
    }
  }
  rightwards_ = direction(0);
  leftwards_ = direction(1);
}

// The weights that interpolate at x, by the barycentric formula.
std::vector<double> CellRule::lagrange(double x) const {
  std::vector<double> weights(size());
  const auto same = std::find(gauss_.nodes.begin(), gauss_.nodes.end(), x);
  if (same != gauss_.nodes.end()) {
    weights[same - gauss_.nodes.begin()] = 1;
    return weights;
  }
  for (int i = 0; i < size(); ++i) weights[i] = barycentric_[i] / (x - node(i));
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& value : weights) value /= sum;
  return weights;
}

// The polynomial's own derivative, plus the jump at the entry spread over the nodes.
CellRule::Direction CellRule::direction(double entry) const {
  const std::vector<double> at_entry = lagrange(entry);
  Direction result{Dense(size(), size()), at_entry, lagrange(1 - entry)};
  for (int i = 0; i < size(); ++i) {
    result.inflow[i] *= (1 - 2 * entry) / weight(i);
    for (int j = 0; j < size(); ++j) {
      result.derivative(i, j) += result.inflow[i] * at_entry[j];
      if (j == i) continue;
      const double slope = barycentric_[j] / barycentric_[i] / (node(i) - node(j));
      result.derivative(i, j) += slope;
      result.derivative(i, i) -= slope;
    }
  }
  return result;
}

double CellRule::interpolate(const double* values, double x) const {
  const std::vector<double> weights = lagrange(x);
  return std::inner_product(weights.begin(), weights.end(), values, 0.0);
}

// At the Gauss nodes, the last Legendre polynomial times the weights is proportional to the
// barycentric weights. Multiplying the values by x brings up the coefficient before it.
double CellRule::remainder(const double* values) const {
  double last = 0;
  double before = 0;
  double norm = 0;
  for (int i = 0; i < size(); ++i) {
    last += barycentric_[i] * values[i];
    before += barycentric_[i] * values[i] * (2 * node(i) - 1);
    norm += std::abs(barycentric_[i]);
  }
  return (std::abs(last) + 2 * std::abs(before)) / norm;
}

double chain_work(int equations, int right_sides) {
  const double nodes = CellRule::fine().size();
  return 3 * nodes * nodes * (nodes + right_sides) * equations;
}

// Elimination runs from the last equation, and leaves y[k] = right - own y[k - 1].
std::vector<Dense> solve_chain(std::vector<CellEquation> equations) {
  const int count = static_cast<int>(equations.size());
  for (int k = count - 1; k >= 0; --k) {
    CellEquation& equation = equations[k];
    if (k + 1 < count) {
      equation.own.add(product(equation.next, equations[k + 1].own), -1);
      equation.right.add(product(equation.next, equations[k + 1].right), -1);
    }
    equation.own = inverse(equation.own);
    equation.right = product(equation.own, equation.right);
    for (int j = 0; j < equation.own.columns(); ++j) {
      for (int i = 0; i < equation.own.rows(); ++i) equation.own(i, j) *= equation.previous[j];
    }
  }
  std::vector<Dense> solution;
  solution.reserve(count);
  for (CellEquation& equation : equations) {
    if (!solution.empty()) equation.right.add(product(equation.own, solution.back()), -1);
    solution.push_back(std::move(equation.right));
  }
  return solution;
}

}  // namespace exactcomp::matrix
