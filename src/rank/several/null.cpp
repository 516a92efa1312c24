#include "rank/several/null.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "rank/model/quadratic.h"
#include "rank/sample/annealing.h"
#include "rank/sample/log_tail.h"
#include "rank/sample/shuffling.h"
#include "rank/several/convolution.h"
#include "rank/several/count.h"
#include "rank/several/lattice_count.h"
#include "rank/several/quadratic_statistic.h"
#include "rank/several/saddlepoint.h"
#include "rank/several/series.h"

namespace exactcomp {

namespace {

class SeveralSamplesNull : public QuadraticNull {
 public:
  explicit SeveralSamplesNull(std::unique_ptr<const Statistic> statistic)
      : statistic_(std::move(statistic)),
        roughness_(*statistic_, Detail::kFull),
        quick_roughness_(*statistic_, Detail::kQuick) {
    support_ = statistic_->support();
    support_.tolerance = std::max(support_.tolerance, summing_error(kBulk * support_.mean.value()));
    promise_ = several_promise;
    methods_.push_back(moment_series(*statistic_, quick_roughness_));
    methods_.push_back(convolution(*statistic_));
    methods_.push_back(count_on_lattice(*statistic_));
    methods_.push_back(count_of_states(*statistic_));
    methods_.push_back(moment_series(*statistic_, roughness_));
    methods_.push_back(projection(*statistic_, roughness_));
    methods_.push_back(annealing(*statistic_));
    methods_.push_back(saddlepoint(*statistic_, roughness_));
    methods_.push_back(shuffling(*statistic_));
  }

  // Where rounding error hides real differences, the splits that seem to tie with the observed
  // one may lie on either side of it.
  Probability tail(const Query& query, const Budget& budget, Work& work) override {
    const Probability p = past_rounding(query, budget, work);
    if (!statistic_->is_blurred() || !p.is_exact() || !query.inclusive) return p;
    Query strict = query;
    strict.inclusive = false;
    const Probability least = past_rounding(strict, budget, work);
    if (least.is_refused()) return least;
    const double error = least.relative_error - std::expm1(least.log - p.log);
    return {p.value, p.log, error, std::max(least.route, Route::kBracketed), p.method};
  }

 private:
  // Random splits, which are compared by the support's tolerance, stay within this many times the
  // mean.
  static constexpr double kBulk = 4;

  // The statistic has a term for each sample. With thousands of equal ones, the roundings all go
  // one way.
  double summing_error(double t) const {
    constexpr double kErrorPerSample = 8 * kEpsilon;
    return kErrorPerSample * statistic_->samples() * t;
  }

  Probability past_rounding(Query query, const Budget& budget, Work& work) {
    const double t = query.t.value(), error = summing_error(std::min(t, support_.highest));
    const double more = std::max(error - support_.tolerance, 0.0);
    query.t = {(query.side == Side::kUpper) == query.inclusive ? t - more : t + more};
    return QuadraticNull::tail(query, budget, work);
  }

  std::unique_ptr<const Statistic> statistic_;
  Roughness roughness_, quick_roughness_;
};

}  // namespace

double several_promise(double log_p) {
  constexpr double kBody = 1e-3, kBodyError = 2e-2, kTail = 1e-20, kTailError = 0.1;
  constexpr double kShareOfLog = 3e-3;
  if (log_p >= std::log(kTail)) return log_p >= std::log(kBody) ? kBodyError : kTailError;
  return as_relative_error(-kShareOfLog * log_p, log_p);
}

std::unique_ptr<NullDistribution> statistic_null(std::unique_ptr<const Statistic> statistic) {
  return std::make_unique<SeveralSamplesNull>(std::move(statistic));
}

std::unique_ptr<NullDistribution> several_samples_null(Design design) {
  return statistic_null(std::make_unique<QuadraticStatistic>(std::move(design)));
}

}  // namespace exactcomp
