#include "maxt/product_form.h"

#include <algorithm>
#include <cmath>

#include "numeric/vector_kernels.h"

namespace exactcomp::maxt {
namespace {

// Differences below this are taken for rounding in a fitted model.
constexpr double kRounding = 1e-11;

// Nearer to 1, a variable is almost a step in the common one, and the series needs many nodes.
constexpr double kLargestFitted = 0.998;

// The series allows for what the fit leaves, so the fit need not converge.
constexpr int kMostSweeps = 50;
constexpr double kSettled = 1e-7;

struct Pair {
  int first = 0;
  int second = 0;
  double size = 0;
};

Pair strongest_pair(const Dense& correlation) {
  Pair pair;
  for (int j = 0; j < correlation.columns(); ++j) {
    for (int i = 0; i < j; ++i) {
      if (std::abs(correlation(i, j)) > pair.size) pair = {i, j, std::abs(correlation(i, j))};
    }
  }
  return pair;
}

// The square of the first lambda of the pair, from the variable most closely tied to both.
double squared_lambda(const Dense& correlation, const Pair& pair) {
  double square = pair.size;
  double closest = kRounding * kRounding;
  for (int i = 0; i < correlation.rows(); ++i) {
    const double first = correlation(i, pair.first);
    const double second = correlation(i, pair.second);
    if (i == pair.first || i == pair.second || std::abs(first * second) <= closest) continue;
    closest = std::abs(first * second);
    square = correlation(pair.first, pair.second) * first / second;
  }
  return square;
}

bool fits(const Dense& correlation, const std::vector<double>& lambda) {
  for (int j = 0; j < correlation.columns(); ++j) {
    for (int i = 0; i < j; ++i) {
      if (std::abs(correlation(i, j) - lambda[i] * lambda[j]) >= kRounding) return false;
    }
  }
  return true;
}

}  // namespace

std::vector<double> exact_product_form(const Dense& correlation) {
  std::vector<double> lambda(correlation.rows());
  const Pair pair = strongest_pair(correlation);
  if (pair.size < kRounding) return lambda;
  const double square = squared_lambda(correlation, pair);
  if (square <= 0) return {};
  for (int i = 0; i < correlation.rows(); ++i) {
    lambda[i] = (i == pair.first ? square : correlation(i, pair.first)) / std::sqrt(square);
  }
  const auto [lowest, highest] = std::minmax_element(lambda.begin(), lambda.end());
  const double sign = -*lowest > *highest ? -1 : 1;
  for (double& value : lambda) value = std::min(sign * value, 1.0);
  const bool proper = *std::min_element(lambda.begin(), lambda.end()) > kRounding - 1;
  return proper && fits(correlation, lambda) ? lambda : std::vector<double>();
}

// One lambda at a time, from the variable that is most strongly correlated with the others.
std::vector<double> nearest_product_form(const Dense& correlation) {
  const int size = correlation.rows();
  std::vector<double> lambda(size);
  for (int i = 0; i < size; ++i) {
    lambda[i] = dot(correlation.column(i), correlation.column(i), size);
  }
  const auto start = std::max_element(lambda.begin(), lambda.end()) - lambda.begin();
  std::copy_n(correlation.column(static_cast<int>(start)), size, lambda.begin());
  lambda[start] = kLargestFitted;
  double change = 1;
  for (int sweep = 0; sweep < kMostSweeps && change > kSettled; ++sweep) {
    change = 0;
    double squares = dot(lambda.data(), lambda.data(), size);
    for (int i = 0; i < size; ++i) {
      const double old = lambda[i];
      squares -= old * old;
      const double pull = dot(correlation.column(i), lambda.data(), size) - old;
      lambda[i] = std::clamp(pull / std::max(squares, kRounding), -kLargestFitted, kLargestFitted);
      squares += lambda[i] * lambda[i];
      change = std::max(change, std::abs(lambda[i] - old));
    }
  }
  return lambda;
}

}  // namespace exactcomp::maxt
