#include "matrix/permutation.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "matrix/spatial_median.h"
#include "numeric/log_space.h"
#include "numeric/runtime.h"

namespace exactcomp::matrix {
namespace {

// Whitened rows whose lengths are closer than this keep their order, whatever the rounding.
constexpr double kLengthResolution = 1e-6;
// So many rows are multiplied at once, and stay in the cache.
constexpr int kBatchRows = 256;
// Added to each whitened variance in Box's M. Otherwise a permutation that is singular but for
// rounding would outrank data whose groups' spreads are 1e8-fold apart.
constexpr double kRidge = 1e-12;

// A column for each row: its distances from its group's spatial median, and then a 1.
Dense centred_points(const Dense& rows, const std::vector<int>& sizes) {
  const int dim = rows.columns();
  Dense points(dim + 1, rows.rows());
  int first = 0;
  for (const int size : sizes) {
    const std::vector<double> centre = spatial_median(block(rows, first, size, 0, dim));
    for (int i = first; i < first + size; ++i) {
      for (int j = 0; j < dim; ++j) points(j, i) = rows(i, j) - centre[j];
      points(dim, i) = 1;
    }
    first += size;
  }
  return points;
}

// The positions of `keys` in ascending order.
template <typename Key>
std::vector<int> order_of(const std::vector<Key>& keys) {
  std::vector<int> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return keys[a] < keys[b]; });
  return order;
}

// Sums of squares and products about the mean, from those about 0 of points that end in a 1.
Dense scatter_of(const Dense& moments) {
  const int dim = moments.rows() - 1;
  Dense scatter(dim, dim);
  for (int j = 0; j < dim; ++j) {
    const double mean = moments(j, dim) / moments(dim, dim);
    for (int i = 0; i < dim; ++i) scatter(i, j) = moments(i, j) - moments(i, dim) * mean;
  }
  return scatter;
}

// Each group's sums of squares and products: at first as given, and then after each shuffle().
class Permutations {
 public:
  Permutations(const Dense& rows, const std::vector<int>& sizes, RandomIndex draw)
      : points_(centred_points(rows, sizes)),
        total_(points_.rows(), points_.rows()),
        sizes_(sizes),
        by_size_(order_of(sizes)),
        order_(rows.rows()),
        draw_(std::move(draw)) {
    std::iota(order_.begin(), order_.end(), 0);
    int first = 0;
    for (const int size : sizes) {
      const Dense own = moments(first, size);
      total_.add(own);
      scatters_.push_back(scatter_of(own));
      first += size;
    }
    // Draws then do not depend on the order of the groups or variables, or on their units.
    std::vector<double> lengths(order_.size());
    for (int i = 0; i < rows.rows(); ++i) {
      const double* point = points_.column(i);
      const double square = std::inner_product(point, point + rows.columns(), point, 0.0);
      lengths[i] = std::round(std::sqrt(square) / kLengthResolution);
    }
    order_ = order_of(lengths);
  }

  const std::vector<Dense>& scatters() const { return scatters_; }

  // The largest group gets the rows that are left, and so costs nothing.
  void shuffle() {
    Dense left = total_;
    int first = 0;
    for (std::size_t k = 0; k + 1 < by_size_.size(); ++k) {
      const int size = sizes_[by_size_[k]];
      for (int i = first; i < first + size; ++i) {
        std::swap(order_[i], order_[i + draw_(order_.size() - i)]);
      }
      const Dense own = moments(first, size);
      left.add(own, -1);
      scatters_[by_size_[k]] = scatter_of(own);
      first += size;
    }
    scatters_[by_size_.back()] = scatter_of(left);
  }

 private:
  Dense moments(int first, int size) {
    const int width = points_.rows();
    Dense sum(width, width);
    for (int done = 0; done < size; done += kBatchRows) {
      Dense batch(std::min(kBatchRows, size - done), width);
      for (int i = 0; i < batch.rows(); ++i) {
        const double* point = points_.column(order_[first + done + i]);
        for (int j = 0; j < width; ++j) batch(i, j) = point[j];
      }
      sum.add(cross_product(batch, batch));
      poll_.advance(static_cast<double>(batch.rows()) * width * width);
    }
    return sum;
  }

  Dense points_;
  Dense total_;
  std::vector<int> sizes_;
  std::vector<int> by_size_;
  std::vector<int> order_;
  std::vector<Dense> scatters_;
  RandomIndex draw_;
  InterruptPoll poll_;
};

double box_statistic(const std::vector<Dense>& scatters, const std::vector<int>& sizes) {
  Dense pooled(scatters[0].rows(), scatters[0].rows());
  double within = 0;
  double df = 0;
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    Dense scatter = scatters[k];
    for (int j = 0; j < scatter.rows(); ++j) scatter(j, j) += kRidge * (sizes[k] - 1);
    within += (sizes[k] - 1) * log_definite_determinant(scatter);
    pooled.add(scatter);
    df += sizes[k] - 1;
  }
  return within == -kInfinity ? kInfinity : df * log_definite_determinant(pooled) - within;
}

}  // namespace

Dense permuted_box(const Dense& rows, const std::vector<int>& sizes, int replicates,
                   const RandomIndex& draw) {
  Permutations groups(rows, sizes, draw);
  Dense statistics(replicates + 1, 1);
  for (int b = 0; b <= replicates; ++b) {
    if (b > 0) groups.shuffle();
    statistics(b, 0) = box_statistic(groups.scatters(), sizes);
  }
  return statistics;
}

Dense permuted_roots(const Dense& rows, const std::vector<int>& sizes, int replicates,
                     const RandomIndex& draw) {
  Permutations groups(rows, sizes, draw);
  Dense extremes(replicates + 1, 2);
  for (int b = 0; b <= replicates; ++b) {
    if (b > 0) groups.shuffle();
    Dense both = groups.scatters()[0];
    both.add(groups.scatters()[1]);
    const std::vector<double> roots = relative_eigenvalues(groups.scatters()[0], both);
    extremes(b, 0) = roots.empty() ? 0 : roots.front();
    extremes(b, 1) = roots.empty() ? 1 : roots.back();
  }
  return extremes;
}

}  // namespace exactcomp::matrix
