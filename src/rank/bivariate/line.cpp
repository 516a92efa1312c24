#include "rank/bivariate/line.h"

#include <algorithm>
#include <array>

#include "rank/linear/null.h"

namespace exactcomp {

namespace {

class Line : public Method {
 public:
  Line(const Stratum& raw, const Frame& frame)
      : Method("line"), sum_(linear_null({raw})), origin_(frame.centre.x) {
    const Point first = point_of(raw.groups.front()), chord = point_of(raw.groups.back()) - first;
    const double slope = chord.x > 0 ? chord.y / chord.x : 0;
    Sums offset = frame.centre;
    offset.add(-raw.drawn, first);
    along_ = scaled({1, slope}, frame.unit);
    at_origin_ = {0, frame.unit.y * Total{}.plus(offset.x, slope).minus(offset.y)};
  }

  Forecast forecast(const Query& query, const Budget& budget, double enough) override {
    Forecast both{0};
    for (const Query& end : ends(query)) {
      const Forecast one = sum_->forecast(end, budget.with_free_choice(), enough / 2);
      both = {0, both.each + one.steps(budget.queries) / budget.queries, 0,
              std::max(both.error, one.error)};
    }
    return both;
  }

  std::optional<Probability> tail(const Query& query, const Budget& budget, Work& work) override {
    ProbabilitySum sum;
    for (const Query& end : ends(query)) sum.add(sum_->tail(end, budget.with_free_choice(), work));
    const Probability outside = sum.total(sum_->support().splits);
    return query.side == Side::kUpper ? outside : outside.complement(sum_->support().splits);
  }

 private:
  // The two tails outside the circle, cut between the halves. They meet if the line misses it.
  std::array<Query, 2> ends(const Query& query) const {
    const double speed = length(along_), aside = cross(at_origin_, along_) / speed;
    const double nearest = -inner(at_origin_, along_) / (speed * speed);
    const double half_chord = std::sqrt(std::max(0.0, query.t.value() - aside * aside)) / speed;
    const auto cut = [&](double distance) {
      return Total{(std::floor(2 * origin_.plus({distance}).value()) + 0.5) / 2};
    };
    return {Query{cut(nearest - half_chord), Side::kLower, true, query.goal},
            Query{cut(nearest + half_chord), Side::kUpper, true, query.goal}};
  }

  std::unique_ptr<NullDistribution> sum_;
  Total origin_;             // the rank sum at which the first standardised sum is 0
  Point at_origin_, along_;  // the standardised sums there, and their change for each unit
};

}  // namespace

std::unique_ptr<Method> line_method(const Stratum& raw, const Frame& frame) {
  return std::make_unique<Line>(raw, frame);
}

}  // namespace exactcomp
