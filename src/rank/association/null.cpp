// The list of methods for trend and correlation.
#include "rank/association/null.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <tuple>
#include <utility>

#include "numeric/binomial.h"
#include "numeric/random_stream.h"
#include "numeric/runtime.h"
#include "rank/association/draws.h"
#include "rank/association/methods.h"
#include "rank/linear/null.h"
#include "rank/model/planner.h"
#include "rank/several/null.h"

namespace exactcomp {

namespace {

bool margin_before(const Margin& a, const Margin& b) {
  return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end(), [](auto& g, auto& h) {
    return std::tie(g.score, g.size) < std::tie(h.score, h.size);
  });
}

void sort_and_join(Margin& margin) {
  const auto before = [](const Group& g, const Group& h) { return g.score < h.score; };
  if (!std::is_sorted(margin.begin(), margin.end(), before))
    std::sort(margin.begin(), margin.end(), before);
  std::size_t kept = 0;
  for (const Group& group : margin) {
    if (kept > 0 && margin[kept - 1].score == group.score) {
      margin[kept - 1].size += group.size;
    } else {
      margin[kept++] = group;
    }
  }
  margin.resize(kept);
}

Tables sorted(Tables tables) {
  for (Margins& block : tables.blocks) {
    sort_and_join(block.rows);
    sort_and_join(block.columns);
  }
  return tables;
}

bool varies(const Margins& block) { return block.rows.size() > 1 && block.columns.size() > 1; }

// Joins equal blocks, in an order that does not depend on how they came.
void join_blocks(std::vector<Margins>& blocks) {
  const auto before = [](const Margins& a, const Margins& b) {
    return margin_before(a.rows, b.rows) ||
           (!margin_before(b.rows, a.rows) && margin_before(a.columns, b.columns));
  };
  std::sort(blocks.begin(), blocks.end(), before);
  std::vector<Margins> joined;
  for (Margins& block : blocks) {
    if (!joined.empty() && !before(joined.back(), block)) {
      joined.back().copies += block.copies;
    } else {
      joined.push_back(std::move(block));
    }
  }
  blocks = std::move(joined);
}

// How the scores of one side of the tables lie.
struct Scale {
  double span = 0, range = 0;

  Scale(const Tables& tables, Margin Margins::*side) {
    Strata strata;
    for (const Margins& block : tables.blocks) {
      const Margin& margin = block.*side;
      strata.push_back({margin, 1});
      range = std::max(range, margin.back().score - margin.front().score);
    }
    span = lattice_span(strata);
  }
};

double usual_gap(const Margin& margin) {
  std::vector<double> gaps;
  for (std::size_t g = 1; g < margin.size(); ++g)
    gaps.push_back(margin[g].score - margin[g - 1].score);
  const auto middle = gaps.begin() + static_cast<std::ptrdiff_t>(gaps.size() - 1) / 2;
  std::nth_element(gaps.begin(), middle, gaps.end());
  return *middle;
}

Support support_of(const Tables& tables) {
  Support support;
  Total lowest, highest;
  for (const Margins& block : tables.blocks) {
    lowest = lowest.plus(extreme_value(block, tables.kind, Side::kLower), block.copies);
    highest = highest.plus(extreme_value(block, tables.kind, Side::kUpper), block.copies);
    support.mean.add_product(block.copies, null_mean(block, tables.kind));
    support.sd += block.copies * null_variance(block, tables.kind);
    support.log_splits += block.copies * log_allocations(block.columns);
    support.groups += static_cast<double>(block.rows.size() + block.columns.size());
    double count = 0;
    for (const Group& column : block.columns) {
      if (std::isfinite(support.splits))
        support.splits *= std::pow(choose(count += column.size, column.size), block.copies);
    }
  }
  support.lowest = lowest.value();
  support.highest = highest.value();
  support.sd = std::sqrt(support.sd);
  return support;
}

// Works in units in which each margin rises from 0, by whole numbers if it can. A lower tail is the
// upper one with the rows reversed.
class AssociationNull final : public NullDistribution {
 public:
  explicit AssociationNull(Tables tables) : tables_(sorted(std::move(tables))) {
    std::vector<Margins>& blocks = tables_.blocks;
    for (const Margins& block : blocks) {
      for (const Side side : {Side::kLower, Side::kUpper}) {
        Total& end = ends_[side == Side::kUpper];
        end = end.plus(extreme_value(block, tables_.kind, side), block.copies);
      }
    }
    blocks.erase(std::remove_if(blocks.begin(), blocks.end(), std::not_fn(varies)), blocks.end());
    if (!blocks.empty()) tables_.kind == Association::kBilinear ? scale_scores() : scale_orders();
    join_blocks(blocks);
    upper_ = support_of(tables_);
    upper_.span = span_;
    upper_.tolerance = upper_.fine_tolerance = tolerance_;

    support_ = upper_;
    support_.lowest = ends_[0].value();
    support_.highest = ends_[1].value();
    support_.mean = ends_[0].plus({upper_.mean.minus({upper_.lowest})}, unit_);
    for (double* own :
         {&support_.sd, &support_.span, &support_.tolerance, &support_.fine_tolerance})
      *own *= unit_;
    promise_ = several_promise;
  }

  // Where rounding error hides real differences, the tables that seem to tie with the observed one
  // may lie on either side of it.
  Probability tail(const Query& query, const Budget& budget, Work& work) override {
    const Probability p = either_tail(query, budget, work);
    if (!is_blurred_ || !p.is_exact() || !query.inclusive) return p;
    Query strict = query;
    strict.inclusive = false;
    const Probability least = either_tail(strict, budget, work);
    if (least.is_refused()) return least;
    const double error = least.relative_error - std::expm1(least.log - p.log);
    return {p.value, p.log, error, std::max(least.route, Route::kBracketed), p.method};
  }

 private:
  struct PlannedSide {
    UpperTail problem;
    Methods methods = {};
    std::unique_ptr<NullDistribution> terms = nullptr;
  };

  // Concordance moves by 2, unless ties on both sides can meet.
  void scale_orders() {
    span_ = 2;
    for (Margins& block : tables_.blocks) {
      if (tied_tuples(block.rows, 2) > 0 && tied_tuples(block.columns, 2) > 0) span_ = 1;
      for (Margin* margin : {&block.rows, &block.columns}) {
        for (Group& group : *margin) group.score = static_cast<double>(&group - margin->data());
      }
    }
    tolerance_ = span_ / 4;
  }

  // Each score brings a few roundings of its own size.
  void scale_scores() {
    constexpr double kScoreError = 4 * kEpsilon, kClearance = 4, kHarmlessShare = 1e-6;
    const Scale scores(tables_, &Margins::rows), doses(tables_, &Margins::columns);
    const auto size = [](const Margin& own) {
      return std::max(-own.front().score, own.back().score);
    };
    double error = 0, usual_step = 0;
    for (const auto& [rows, columns, copies] : tables_.blocks) {
      error += kScoreError * copies * population(rows) *
               (size(rows) * doses.range + size(columns) * scores.range);
      usual_step = std::max(usual_step, usual_gap(rows) * usual_gap(columns));
    }
    const bool is_whole = scores.span * doses.span > kClearance * error;
    is_blurred_ = !is_whole && error > kHarmlessShare * usual_step;
    const auto rescale = [&](Margin Margins::*side, const Scale& scale) {
      const double unit = is_whole ? scale.span : std::exp2(std::ilogb(scale.range));
      for (Margins& block : tables_.blocks) {
        const double origin = (block.*side).front().score;
        for (Group& group : block.*side) {
          group.score = (group.score - origin) / unit;
          if (is_whole) group.score = std::rint(group.score);
        }
        sort_and_join(block.*side);
      }
      return unit;
    };
    unit_ = rescale(&Margins::rows, scores) * rescale(&Margins::columns, doses);
    span_ = is_whole ? 1 : 0;
    tolerance_ = is_whole ? 1 / kClearance : error / unit_;
  }

  // The tail holds the values that fall short of its end by less than `depth`, which none attains.
  Probability either_tail(const Query& query, const Budget& budget, Work& work) {
    const bool upper = query.side == Side::kUpper;
    double depth = (upper ? ends_[1].minus(query.t) : query.t.minus(ends_[0])) / unit_;
    depth += query.inclusive ? tolerance_ : -tolerance_;
    if (span_ > 0) depth = span_ * (std::floor(depth / span_) + 0.5);
    const double range = upper_.highest - upper_.lowest;
    if (depth <= 0 || depth >= range) return depth <= 0 ? Probability::zero() : Probability::one();
    const double to_mean =
        upper ? -upper_.mean.minus({upper_.highest}) : upper_.mean.minus({upper_.lowest});
    if (depth <= to_mean) return from_end(upper, depth, query, budget, work);
    return from_end(!upper, range - depth, query, budget, work).complement(support_.splits);
  }

  Probability from_end(bool upper, double depth, Query query, const Budget& budget, Work& work) {
    PlannedSide& side = planned(upper);
    const Support& support = side.problem.support;
    const bool holds_observed = (upper == (query.side == Side::kUpper)) == query.inclusive;
    if (!holds_observed) query.log_observed_ways = -kInfinity;
    query.side = Side::kUpper;
    query.inclusive = true;
    if (depth < least_step(side.problem.tables) - tolerance_) return at_end(side.problem);
    if (side.terms && (budget.only_method.empty() || budget.only_method == "terms")) {
      const Support& own = side.terms->support();
      Query sum = query;
      sum.t = Total{own.highest}.plus({span_ / 2 - depth});
      sum.inclusive = holds_observed || span_ > 0;  // their tolerance must add to ours
      sum.goal.promise = side.terms->promise();
      sum.log_observed_ways += own.log_splits - support.log_splits;
      const Probability p = side.terms->tail(sum, budget.with_free_choice(), work);
      if (!p.is_refused()) return p;
    }
    query.t = Total{support.highest}.plus({-depth});
    query.goal.log_guess = -std::pow(query.t.minus(support.mean) / support.sd, 2) / 2;
    return best_tail(side.methods, query, budget, work);
  }

  // No table but the extreme one comes closer to the end than this.
  double least_step(const Tables& tables) const {
    if (span_ > 0) return span_;
    const auto least_gap = [](const Margin& margin) {
      double gap = kInfinity;
      for (std::size_t g = 1; g < margin.size(); ++g)
        gap = std::min(gap, margin[g].score - margin[g - 1].score);
      return gap;
    };
    double step = kInfinity;
    for (const Margins& block : tables.blocks)
      step = std::min(step, least_gap(block.rows) * least_gap(block.columns));
    return step;
  }

  static Probability at_end(const UpperTail& problem) {
    double log_p = -problem.support.log_splits;
    for (const Margins& block : problem.tables.blocks) {
      std::vector<int> left = sizes_of(block.rows);
      visit_extreme(
          block.rows, 0, sizes_of(block.columns), Side::kUpper, [&](auto i, int, int count) {
            log_p += block.copies * log_choose(std::exchange(left[i], left[i] - count), count);
          });
    }
    return Probability::counted(log_p, problem.support.splits);
  }

  PlannedSide& planned(bool upper) {
    std::unique_ptr<PlannedSide>& side = sides_[upper];
    if (side) return *side;
    side = std::make_unique<PlannedSide>(PlannedSide{{tables_, upper_}});
    UpperTail& problem = side->problem;
    if (!upper) {
      for (Margins& block : problem.tables.blocks) {
        std::reverse(block.rows.begin(), block.rows.end());
        const double top = block.rows.front().score;
        for (Group& row : block.rows) row.score = top - row.score;
      }
      problem.support = support_of(problem.tables);
      problem.support.span = span_;
      problem.support.tolerance = tolerance_;
    }
    if (std::optional<Strata> strata = independent_terms(problem))
      side->terms = linear_null(std::move(*strata));
    const bool is_bilinear = tables_.kind == Association::kBilinear;
    Methods& methods = side->methods;
    if (!is_bilinear) methods.push_back(count_of_inversions(problem));
    methods.push_back(count_of_tables(problem, false));
    methods.push_back(table_saddlepoint(problem));
    methods.push_back(count_of_tables(problem, true));
    methods.push_back(is_bilinear ? sampled_contrast(problem) : mallows_sampling(problem));
    return *side;
  }

  Tables tables_;
  std::array<Total, 2> ends_ = {};  // in the units of the data
  Support upper_;                   // in ours
  double unit_ = 1, span_ = 0, tolerance_ = kTiny;
  bool is_blurred_ = false;
  std::array<std::unique_ptr<PlannedSide>, 2> sides_;
};

}  // namespace

std::unique_ptr<NullDistribution> association_null(Tables tables) {
  return std::make_unique<AssociationNull>(std::move(tables));
}

std::vector<double> random_associations(Tables tables, int replicates,
                                        const std::function<std::size_t(std::size_t)>& index) {
  tables = sorted(std::move(tables));
  std::vector<Total> sums(replicates);
  InterruptPoll poll;
  const auto skip = [&](int places) {
    poll.advance(TableDraws::kStepsPerObservation);
    return static_cast<int>(index(places));
  };
  for (const Margins& block : tables.blocks) {
    TableDraws draws(block);
    for (Total& sum : sums) sum.add(draws.draw(tables.kind, skip, [](int) {}));
  }
  std::vector<double> values(replicates);
  std::transform(sums.begin(), sums.end(), values.begin(), [](Total sum) { return sum.value(); });
  return values;
}

std::vector<double> shuffled_associations(Tables tables, double steps) {
  constexpr double kFewest = 5e3, kMost = 4e5;
  double each = 0;
  for (const Margins& block : tables.blocks)
    each += TableDraws::kStepsPerObservation * population(block.rows);
  RandomStream stream(1);
  return random_associations(std::move(tables),
                             static_cast<int>(std::clamp(steps / each, kFewest, kMost)),
                             [&](std::size_t count) { return stream.index(count); });
}

}  // namespace exactcomp
