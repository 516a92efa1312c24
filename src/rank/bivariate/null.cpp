// The list of methods for two scores.
#include "rank/bivariate/null.h"

#include "rank/bivariate/line.h"
#include "rank/bivariate/methods.h"

#include "rank/model/conditioned.h"
#include "rank/model/interpolated.h"
#include "rank/model/quadratic.h"

namespace exactcomp {

namespace {

double promised_error(double log_p) {
  constexpr double kDeepTail = 1e-12, kUsual = 1e-3, kDeep = 1e-2;
  return log_p > std::log(kDeepTail) ? kUsual : kDeep;
}

class BivariateNull final : public QuadraticNull, public Conditionable {
 public:
  BivariateNull(Stratum raw, const Frame& frame, const Support& support)
      : raw_{std::move(raw)}, frame_(frame) {
    support_ = support;
    promise_ = promised_error;
    const Stratum& stratum = raw_.front();
    if (!stratum.is_random() ||
        collinear_run(stratum.groups, Side::kLower) == stratum.groups.size()) {
      methods_.push_back(line_method(stratum, frame));
      return;
    }
    add_bivariate_counts(plane_.emplace(stratum, frame), methods_);
    methods_.push_back(bivariate_inversion(*plane_));
    methods_.push_back(conditioned(*this, kBivariateInversionSteps / 2));
    methods_.push_back(bivariate_sampling(*plane_));
  }

  Probability tail(const Query& query, const Budget& budget, Work& work) override {
    if (!is_mostly_inside(query)) return QuadraticNull::tail(with_guess(query), budget, work);
    return QuadraticNull::tail(query.complement(), budget, work).complement(support_.splits);
  }

  std::vector<Probability> tails(const std::vector<Query>& queries, const Budget& budget) override {
    return interpolated_tails(*this, queries, budget, plane_ && plane_->is_smooth());
  }

  double log_bound(const Query& query) override {
    if (!plane_ || query.side == Side::kLower) return 0;
    const Cover& cover = plane_->clustered(query).cover;
    const double log_bound = cover.log_bound();
    // A cover of clusters is close to the true one, but proves nothing.
    return cover.is_clustered ? std::max(log_bound / 2, -plane_->plane().log_splits) : log_bound;
  }

 private:
  // Past the median of chi-squared on two degrees of freedom, the outside is the smaller tail.
  bool is_mostly_inside(const Query& query) const {
    return query.side == Side::kLower && query.t.value() > 2 * kLog2;
  }

  static Query with_guess(Query query) {
    if (query.side == Side::kUpper) query.goal.log_guess = -query.t.value() / 2;
    return query;
  }

  const Strata& strata() const override { return raw_; }
  Point unit() const override { return frame_.unit; }

  double depth_in_tail(const Sums& sums, const Query& query) const override {
    const double beyond =
        length(scaled(sums.minus(frame_.centre), frame_.unit)) - std::sqrt(query.t.value());
    return query.side == Side::kUpper ? beyond : -beyond;
  }

  // The queries that reach a branch have been moved off the atoms already.
  std::unique_ptr<NullDistribution> given(Strata rest, const Sums& taken) const override {
    Support support = support_;
    support.tolerance = support.fine_tolerance = 0;
    support.splits = count_splits(rest);
    support.log_splits = log_splits(rest);
    const Sums centre{frame_.centre.x.plus(taken.x, -1), frame_.centre.y.plus(taken.y, -1)};
    return std::make_unique<BivariateNull>(std::move(rest.front()), Frame{frame_.unit, centre},
                                           support);
  }

  Strata raw_;
  Frame frame_;
  std::optional<CoveredPlane> plane_;
};

}  // namespace

std::unique_ptr<NullDistribution> bivariate_null(const Stratum& stratum) {
  const Frame frame = standard_frame(stratum);
  const double scores = (frame.unit.x > 0) + (frame.unit.y > 0);
  Support support =
      quadratic_support(scores, {stratum.drawn, stratum.population() - stratum.drawn});
  support.groups = static_cast<double>(stratum.groups.size());
  return std::make_unique<BivariateNull>(stratum, frame, support);
}

}  // namespace exactcomp
