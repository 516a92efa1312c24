#include "rank/several/series.h"

#include <algorithm>
#include <cmath>

#include "rank/several/jacobi.h"
#include "rank/several/moments.h"

namespace exactcomp {

namespace {

// The beta law's first shape is half the degrees of freedom, which suits the statistic near 0. With
// this second shape it is a gamma law, to within the series' accuracy.
constexpr double kGammaShape = 1e7;

// Skewed scores in a small sample give a heavy tail, and the series converges only about a wider
// law: the chi-squared one, stretched by one of these.
constexpr std::array<double, 4> kStretches = {1.15, 1.3, 1.5, 1.8};

// An estimate with a larger error than this is not trusted.
constexpr double kLargestError = 0.3;

// The rounding error in the tail of such a beta law.
constexpr double kBaseError = 4 * kGammaShape * kEpsilon;

constexpr double kStepsPerTail = 5e3;

class MomentSeries : public Method {
 public:
  MomentSeries(const Statistic& statistic, Roughness& roughness)
      : Method("series"), statistic_(statistic), roughness_(roughness) {}

  // Until the moments are known, it expects to meet any goal.
  Forecast forecast(const Query& query, const Budget& budget, double /*enough*/) override {
    if (budget.count_only) return {};
    if (setup_ == 0) setup_ = steps_for_moments(budget);
    if (!series_.empty()) return {0, kStepsPerTail, 0, query.goal.at(0)};
    return {setup_, kStepsPerTail, 0, query.goal.at(0)};
  }

  std::optional<Probability> tail(const Query& query, const Budget&, Work&) override {
    if (series_.empty()) prepare();
    const double t = query.t.value();
    const bool gentle = t * greatest_leverage_ <= kGentleTilt * kGentleTilt;
    JacobiSeries::Tail best;
    for (const JacobiSeries& series : series_) {
      const JacobiSeries::Tail tail = series.upper(t);
      if ((tail.in_sight || gentle) && tail.relative_error < best.relative_error) best = tail;
    }
    if (!(best.relative_error <= kLargestError)) return {};
    // The hazard is taken a little farther out, since it vanishes at 0 where atoms need not.
    // The query was moved by the tolerance for ties, which a smooth law has no need of.
    const double distance = roughness_.at(t) + statistic_.support().tolerance;
    const double lumps = distance * series_.front().hazard(t + 1);
    const double error = best.relative_error + lumps + kBaseError;
    if (!(error <= kLargestError)) return {};
    const Probability upper = Probability::estimated(best.log, error, Route::kSeries);
    return query.side == Side::kUpper ? upper : upper.complement(statistic_.support().splits);
  }

 private:
  // Past the sight of the moments, a few extreme scores could carry a tail that they do not show.
  // Not so while the tilt that reaches it changes no observation's log odds by more than this.
  static constexpr double kGentleTilt = 1;

  bool is_quick() const { return roughness_.detail() == Detail::kQuick; }

  // A test that has the time to look for a count has it for all the moments too.
  double steps_for_moments(const Budget& budget) const {
    const double full = statistic_.steps_for_moments();
    if (!is_quick()) return full;
    const Design& design = statistic_.design();
    const bool applies =
        statistic_.is_quadratic() && design.blocks().size() == 1 && design.scores() == 1;
    return applies && full * budget.queries > budget.counting_steps
               ? exact_moments_steps(design, Detail::kQuick)
               : kInfinity;
  }

  void prepare() {
    const std::vector<Moments> batches =
        is_quick() ? std::vector{exact_moments(statistic_.design(), Detail::kQuick)}
                   : statistic_.moments();
    const double a = statistic_.degrees_of_freedom() / 2.0;
    double second = 0;
    for (const Moments& batch : batches)
      second += batch.values[2] / static_cast<double>(batches.size());
    // The first law has the statistic's mean, and its variance if that is below chi-squared's.
    const double ratio = (second - 4 * a * a) / (4 * a);
    const double b =
        ratio < 1 ? std::clamp(ratio * (a + 1) / (1 - ratio), 1.0, kGammaShape) : kGammaShape;
    for (const Block& block : statistic_.design().blocks()) {
      double weight = 0;
      for (const Cell& cell : block.cells)
        weight = std::max(weight, statistic_.form(0).diagonal(cell.sample));
      for (const Group& group : block.groups) {
        const double leverage = weight * (group.score * group.score + group.second * group.second);
        greatest_leverage_ = std::max(greatest_leverage_, leverage);
      }
    }
    series_.emplace_back(a, b, 2 * (a + b), batches);
    for (const double stretch : kStretches) {
      series_.emplace_back(a, kGammaShape, 2 * stretch * (a + kGammaShape), batches);
    }
  }

  const Statistic& statistic_;
  Roughness& roughness_;
  std::vector<JacobiSeries> series_;
  double setup_ = 0, greatest_leverage_ = 0;
};

}  // namespace

std::unique_ptr<Method> moment_series(const Statistic& statistic, Roughness& roughness) {
  return std::make_unique<MomentSeries>(statistic, roughness);
}

}  // namespace exactcomp
