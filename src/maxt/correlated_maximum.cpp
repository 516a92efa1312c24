#include "maxt/correlated_maximum.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "maxt/condense.h"
#include "maxt/pair_sampler.h"
#include "maxt/product_form.h"
#include "maxt/sampled_maximum.h"
#include "maxt/series_maximum.h"
#include "maxt/threshold_sampler.h"

namespace exactcomp::maxt {
namespace {

// The relative error needed leaves a margin to the promised 1e-2. Sampling aims at a tenth of that
// for about 0.03 s, and gives up after some minutes.
constexpr SamplingGoal kGoal{8e-3, 1e-3, 3e7, 2e11};

// Up to this dimension the cheap draws reach about kSmallGoal, so the series must do so too.
constexpr int kSmallDimension = 12;
constexpr double kSmallGoal = 2e-3;

// Two variables this close to a correlation of 1 exceed a limit together, in all but 2e-5 of the
// cases for each unit of the limit.
constexpr double kSameVariable = 1e-9;

Dense without_copies(const Dense& correlation, bool two_sided) {
  std::vector<int> kept;
  for (int j = 0; j < correlation.columns(); ++j) {
    const auto is_same = [&](int i) {
      return (two_sided ? std::abs(correlation(i, j)) : correlation(i, j)) > 1 - kSameVariable;
    };
    if (std::none_of(kept.begin(), kept.end(), is_same)) kept.push_back(j);
  }
  const int size = static_cast<int>(kept.size());
  Dense result(size, size);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) result(i, j) = correlation(kept[i], kept[j]);
  }
  return result;
}

}  // namespace

std::unique_ptr<NormalMaximum> correlated_maximum(const Dense& correlation, bool two_sided,
                                                  Route first, Route last) {
  const auto allowed = [=](Route route) { return first <= route && route <= last; };
  if (allowed(Route::kQuadrature)) {
    const std::vector<double> lambda = exact_product_form(correlation);
    if (!lambda.empty()) {
      return std::make_unique<ProductMaximum>(condensed(single_variables(lambda)), two_sided);
    }
  }
  const Dense distinct = without_copies(correlation, two_sided);
  if (allowed(Route::kSeries)) {
    const double goal = distinct.rows() <= kSmallDimension ? kSmallGoal : kGoal.needed;
    if (auto series = SeriesMaximum::within(distinct, two_sided, goal)) return series;
  }
  if (!allowed(Route::kSampling)) return nullptr;
  ThresholdSampler sampler(distinct, two_sided);
  return std::make_unique<SampledMaximum>(sampler, distinct.rows(), two_sided, kGoal);
}

std::unique_ptr<NormalMaximum> pairwise_maximum(const Dense& covariance) {
  PairSampler sampler(covariance);
  const double pairs = covariance.rows() * (covariance.rows() - 1.0) / 2;
  return std::make_unique<SampledMaximum>(sampler, pairs, true, kGoal);
}

}  // namespace exactcomp::maxt
