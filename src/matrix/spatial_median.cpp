// Weiszfeld's iteration, with the step of Vardi and Zhang (2000), "The multivariate L1-median and
// associated data depth", for a centre that falls on a row.
#include "matrix/spatial_median.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/runtime.h"

namespace exactcomp::matrix {
namespace {

// The iteration crawls only where the sum of distances is flat, and there any point serves.
constexpr int kMostIterations = 200;
// Relative to the mean distance: a row this near is on the centre, and a step this short ends it.
constexpr double kResolution = 1e-10;

double column_median(const Dense& rows, int j) {
  std::vector<double> values(rows.column(j), rows.column(j) + rows.rows());
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

std::vector<double> distances_from(const std::vector<double>& centre, const Dense& rows) {
  std::vector<double> distances(rows.rows());
  for (int j = 0; j < rows.columns(); ++j) {
    for (int i = 0; i < rows.rows(); ++i) distances[i] += std::pow(rows(i, j) - centre[j], 2);
  }
  for (double& distance : distances) distance = std::sqrt(distance);
  return distances;
}

// Moves `centre` by one step, and says whether it is worth taking another.
bool improve(std::vector<double>& centre, const Dense& rows) {
  const std::vector<double> distances = distances_from(centre, rows);
  const double resolution =
      kResolution * std::accumulate(distances.begin(), distances.end(), 0.0) / rows.rows();
  std::vector<double> pull(centre.size());  // the sum of the unit vectors towards the rows
  double weight = 0;
  int on_centre = 0;
  for (int i = 0; i < rows.rows(); ++i) {
    if (distances[i] <= resolution) {
      ++on_centre;
      continue;
    }
    weight += 1 / distances[i];
    for (int j = 0; j < rows.columns(); ++j) pull[j] += (rows(i, j) - centre[j]) / distances[i];
  }
  const double strength =
      std::sqrt(std::inner_product(pull.begin(), pull.end(), pull.begin(), 0.0));
  if (strength <= on_centre) return false;
  const double step = (strength - on_centre) / weight;
  for (int j = 0; j < rows.columns(); ++j) centre[j] += step * pull[j] / strength;
  return step > resolution;
}

}  // namespace

std::vector<double> spatial_median(const Dense& rows) {
  std::vector<double> centre(rows.columns());
  for (int j = 0; j < rows.columns(); ++j) centre[j] = column_median(rows, j);
  for (int iteration = 0; iteration < kMostIterations && improve(centre, rows); ++iteration) {
    check_interrupt();
  }
  return centre;
}

}  // namespace exactcomp::matrix
