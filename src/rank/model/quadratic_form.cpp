#include "rank/model/quadratic_form.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "numeric/runtime.h"
#include "rank/model/design.h"

namespace exactcomp {

namespace {

bool same_shares(const Block& a, const Block& b) {
  const std::int64_t in_a = a.population(), in_b = b.population();
  return std::equal(a.cells.begin(), a.cells.end(), b.cells.begin(), b.cells.end(),
                    [&](const Cell& x, const Cell& y) {
                      return x.sample == y.sample && x.size * in_b == y.size * in_a;
                    });
}

// The sums of samples that blocks connect add up to 0, so one of each such set is left out: the one
// that varies most.
std::vector<int> free_samples(const std::vector<double>& covariance, int samples) {
  std::vector<int> order(samples), kept;
  std::iota(order.begin(), order.end(), 0);
  const auto at = [&](int i, int j) { return covariance[i + j * std::size_t{1} * samples]; };
  std::stable_sort(order.begin(), order.end(), [&](int i, int j) { return at(i, i) > at(j, j); });
  std::vector<bool> reached(samples);
  for (const int left_out : order) {
    if (reached[left_out]) continue;
    reached[left_out] = true;
    std::size_t next = kept.size();
    for (int from = left_out;; from = kept[next++]) {
      for (int to = 0; to < samples; ++to) {
        if (reached[to] || at(to, from) == 0) continue;
        reached[to] = true;
        kept.push_back(to);
      }
      if (next == kept.size()) break;
    }
  }
  return kept;
}

}  // namespace

// A block of N observations, with cells of sizes n and scores whose squares add up to A, has the
// covariance A / (N - 1) (diag(n) - n n' / N).
QuadraticForm::QuadraticForm(const std::vector<Block>& blocks, int samples, int score)
    : diagonal_(samples) {
  std::vector<std::pair<const Block*, double>> variances;
  for (const Block& block : blocks) {
    const double squares = block.squares(score);
    if (squares > 0) variances.emplace_back(&block, squares / (block.population() - 1));
  }
  if (variances.empty()) return;
  const Block& first = *variances.front().first;
  if (std::all_of(variances.begin(), variances.end(),
                  [&](const auto& entry) { return same_shares(*entry.first, first); })) {
    Total scale;
    for (const auto& [block, variance] : variances) scale.add(variance * block->population());
    const double per_observation = scale.value() / first.population();
    for (const Cell& cell : first.cells) diagonal_[cell.sample] = 1 / (per_observation * cell.size);
    rank_ = static_cast<int>(first.cells.size()) - 1;
    return;
  }
  const std::size_t k = samples;
  std::vector<Total> sums(k * k);
  InterruptPoll poll;
  for (const auto& [block, variance] : variances) {
    const double population = block->population();
    for (const Cell& a : block->cells) {
      for (const Cell& b : block->cells) {
        const double others = (a.sample == b.sample ? population : 0) - b.size;
        sums[a.sample + b.sample * k].add(variance * (a.size * others) / population);
      }
      poll.advance(static_cast<double>(block->cells.size()));
    }
  }
  std::vector<double> covariance(k * k);
  std::transform(sums.begin(), sums.end(), covariance.begin(), [](auto s) { return s.value(); });
  invert(covariance, free_samples(covariance, samples));
}

void QuadraticForm::invert(const std::vector<double>& covariance, const std::vector<int>& kept) {
  const std::size_t k = diagonal_.size();
  rank_ = static_cast<int>(kept.size());
  Eigen::MatrixXd part(rank_, rank_);
  for (int j = 0; j < rank_; ++j) {
    for (int i = 0; i < rank_; ++i) part(i, j) = covariance[kept[i] + kept[j] * k];
  }
  const Eigen::LLT<Eigen::MatrixXd> factor(part);
  const Eigen::MatrixXd root = factor.matrixU().solve(Eigen::MatrixXd::Identity(rank_, rank_));
  const Eigen::MatrixXd inverse = root * root.transpose();
  dense_.resize(k * k);
  root_.resize(k * k);
  for (int j = 0; j < rank_; ++j) {
    for (int i = 0; i < rank_; ++i) {
      dense_[kept[i] + kept[j] * k] = inverse(i, j);
      root_[kept[i] + kept[j] * k] = root(i, j);
    }
    diagonal_[kept[j]] = inverse(j, j);
    condition_ = std::max(condition_, inverse(j, j) * part(j, j));
  }
  if (factor.info() != Eigen::Success) condition_ = kInfinity;
}

double QuadraticForm::of(const double* sums) const {
  double total = 0;
  for (int j = 0; j < static_cast<int>(diagonal_.size()); ++j) total += sums[j] * times(j, sums);
  return total;
}

std::vector<double> QuadraticForm::correlated(const std::vector<double>& normals) const {
  const std::size_t k = diagonal_.size();
  std::vector<double> result(k);
  for (std::size_t j = 0; j < k; ++j) {
    if (is_diagonal()) result[j] = std::sqrt(diagonal_[j]) * normals[j];
    for (std::size_t i = 0; i < k && !is_diagonal(); ++i)
      result[i] += root_[i + j * k] * normals[j];
  }
  return result;
}

}  // namespace exactcomp
