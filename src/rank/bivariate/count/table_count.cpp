#include "rank/bivariate/count/table_count.h"

#include <algorithm>
#include <numeric>

#include "numeric/binomial.h"
#include "rank/bivariate/count/grid.h"
#include "rank/count/factors.h"

namespace exactcomp {

namespace {

// Of a group with more counts than this, only the likely ones are listed.
constexpr int kMostCounts = 100;

// What is left out must be exp(-this) of the tail, and the tail must be clear of underflow.
constexpr double kNegligibleDepth = 38, kDeepestTail = 600;

constexpr double kStepsPerRow = 9, kStepsToPlanCount = 500;

}  // namespace

TableCount::TableCount(const Plane& plane, double highest, const Budget& budget, double enough)
    : plane_(plane),
      highest_(highest),
      bytes_(budget.bytes),
      queries_(budget.queries),
      enough_(enough) {
  // Past these sizes no table fits any budget, and planning one would itself be slow.
  constexpr std::size_t kMostOnLine = 3000, kMostOnGrid = 250;
  constexpr int kMostDrawnFromLongLine = 30, kMostDrawnOnGrid = 1000;
  const std::size_t groups = plane.stratum.groups.size();
  if ((groups > kMostOnLine && plane.stratum.drawn > kMostDrawnFromLongLine) || !weigh_groups())
    return;
  all_sizes_ = size_range(parts_in(0, groups));
  plan_lines();
  if (groups <= kMostOnGrid && all_sizes_.most <= kMostDrawnOnGrid) plan_grids();
}

// Plain counts where they fit. Else binomial weights, and of heavy groups only the likely counts.
bool TableCount::weigh_groups() {
  const Stratum& stratum = plane_.stratum;
  const int population = stratum.population(), drawn = stratum.drawn;
  const auto is_heavy = [&](const Group& group) {
    return std::min(group.size, drawn) > kMostCounts;
  };
  if (std::any_of(stratum.groups.begin(), stratum.groups.end(), is_heavy)) {
    // The log of the tail is about -z^2 / 2; this leaves room for half as much again.
    constexpr double kRoom = 1.5, kSpareDepth = 12;
    depth_ = kRoom * std::pow(approach(plane_, std::sqrt(highest_)).depth, 2) / 2 +
             kNegligibleDepth + kSpareDepth;
  }
  const bool plain = depth_ == kInfinity && log_choose(population, drawn) < kLogOverflow;
  const double chance = static_cast<double>(drawn) / population;
  const double odds = plain ? 1 : chance / (1 - chance);
  log_scale_ = plain ? -log_choose(population, drawn) : -Rf_dbinom(drawn, population, chance, 1);
  double light = 0;
  for (const Group& group : stratum.groups) {
    if (!is_heavy(group)) {
      light += group.size;
      parts_.push_back(whole_group(group, drawn, odds));
      continue;
    }
    const SizeRange counts = likely_counts(group.size, std::log(odds), depth_);
    Part& part = parts_.emplace_back(Part{{}, counts.fewest});
    for (int k = counts.fewest; k <= std::min(counts.most, drawn); ++k) {
      part.options.push_back({0, Rf_dbinom(k, group.size, chance, 0)});
    }
  }
  const double growth = plain ? 0 : -light * std::log1p(-chance);
  log_scale_ -= growth;
  return growth < kLogOverflow;
}

Parts TableCount::parts_in(std::size_t first, std::size_t last) const {
  Parts parts;
  for (std::size_t g = first; g < last; ++g) parts.push_back(&parts_[g]);
  return parts;
}

SizeRange TableCount::wanted(const Parts& own) const {
  return complementary_sizes(own, all_sizes_, plane_.stratum.drawn);
}

// Returns false if the groups outside the tables alone have too many draws.
bool TableCount::consider(Plan plan) {
  const TableForecast table = forecast_table(plan.grid, wanted(parts_in(plan.first, plan.last)));
  TableForecast line{0, {1}, {1}};
  if (plan.line > 0) line = forecast_table(plan.line_grid, wanted(parts_in(0, plan.line)));
  plan.forecast = {table.cost.steps + line.cost.steps +
                       kStepsToPlanCount * (all_sizes_.most - all_sizes_.fewest),
                   0, table.cost.bytes + line.cost.bytes};
  const double limit = std::min(enough_, plan_.forecast.steps(queries_));
  if (plan.forecast.bytes > bytes_ || plan.forecast.setup > limit) return true;

  Parts loose = parts_in(plan.line, plan.first);
  for (const Part* part : parts_in(plan.last, parts_.size())) loose.push_back(part);
  const ListForecast draws = forecast_lists(loose, wanted(loose), kInfinity);
  const double line_cells = std::accumulate(line.cells.begin(), line.cells.end(), 0.0);
  double rows = 0;
  for (std::size_t k = 0; k < draws.lengths.size(); ++k) {
    const std::size_t size = plane_.stratum.drawn - draws.fewest - k - table.fewest;
    const double each =
        plan.line > 0 ? line_cells : (size < table.rows.size() ? table.rows[size] : 0);
    rows += draws.lengths[k] * (each + 1);
  }
  plan.forecast.each = kStepsPerRow * (plan.line > 0 ? 2 : 1) * rows;
  if (plan.forecast.steps(queries_) < limit) plan_ = std::move(plan);
  return kStepsPerRow * queries_ * draws.atoms() < limit;
}

// Ansari-Bradley scores are linear in the rank on either side of the centre, and any two groups
// are on a line.
void TableCount::plan_lines() {
  const std::size_t groups = parts_.size();
  const std::size_t first = groups - collinear_run(plane_.stratum.groups, Side::kUpper);
  const auto grid = table_grid(plane_, parts_, first, groups, true);
  if (!grid) return;
  consider({first, groups, 0, *grid, {}, {}});
  const std::size_t line = std::min(first, collinear_run(plane_.stratum.groups, Side::kLower));
  if (line < 2) return;
  const auto line_grid = table_grid(plane_, parts_, 0, line, true);
  if (line_grid) consider({first, groups, line, *grid, *line_grid, {}});
}

// The table of a run of neighbouring ranks is small, and grows as the sixth power of their number.
void TableCount::plan_grids() {
  constexpr std::size_t kSizesPerStep = 30;  // neighbouring tables differ by a fifth in size
  const std::size_t groups = parts_.size();
  for (std::size_t count = groups; count > 2; count -= 1 + count / kSizesPerStep) {
    const std::size_t first = (groups - count) / 2;
    const auto grid = table_grid(plane_, parts_, first, first + count, false);
    if (grid && !consider({first, first + count, 0, *grid, {}, {}})) return;
  }
}

bool TableCount::build() {
  table_.emplace(plan_.grid, wanted(parts_in(plan_.first, plan_.last)));
  if (plan_.line > 0) line_.emplace(plan_.line_grid, wanted(parts_in(0, plan_.line)));
  if (sizeof(double) * (table_->cells() + (line_ ? line_->cells() : 0)) > bytes_) {
    plan_.forecast = {};
    return false;
  }
  table_->fill();
  table_->accumulate();
  if (line_) line_->fill();
  for (std::size_t g = plan_.line; g < parts_.size(); ++g) {
    if (g < plan_.first || g >= plan_.last) loose_.push_back(g);
  }
  // Groups that always give some come first, so that the walk can skip the others at no cost.
  std::stable_partition(loose_.begin(), loose_.end(), [&](std::size_t g) {
    return parts_[g].options[0].weight != 1 || parts_[g].fewest > 0;
  });
  loose_room_.assign(loose_.size() + 1, table_->sizes().most + (line_ ? line_->sizes().most : 0));
  for (std::size_t i = loose_.size(); i > 0; --i)
    loose_room_[i - 1] = loose_room_[i] + parts_[loose_[i - 1]].most();
  plan_.forecast.setup = 0;
  return true;
}

std::optional<double> TableCount::log_tail(double t, Side side) {
  if (loose_room_.empty() && !build()) return {};
  t_ = t;
  side_ = side;
  weight_ = {};
  walk(0, plane_.stratum.drawn, {}, 1);
  const double log_p = std::log(weight_.value()) + log_scale_;
  if (depth_ < kInfinity && log_p < std::max(kNegligibleDepth - depth_, -kDeepestTail)) return {};
  return log_p;
}

// Draws `left` more from the loose groups from `first` on, and from the tables.
void TableCount::walk(std::size_t first, int left, const Point& sums, double weight) {
  const SizeRange sizes = table_->sizes();
  for (std::size_t i = first; i < loose_.size() && left <= loose_room_[i]; ++i) {
    const Part& part = parts_[loose_[i]];
    const Point scores = point_of(plane_.stratum.groups[loose_[i]]);
    const bool skippable = part.fewest == 0 && part.options[0].weight == 1;
    if (skippable && left <= sizes.fewest) break;
    for (int k = skippable ? 1 : part.fewest; k <= std::min(part.most(), left - sizes.fewest);
         ++k) {
      walk(i + 1, left - k, sums + k * scores, weight * part.options[k - part.fewest].weight);
    }
    if (!skippable) return;
  }
  if (left > loose_room_.back()) return;
  double found = 0;
  const auto finish = [&](int size, const Point& more, double ways) {
    const int rest = left - size;
    if (rest < sizes.fewest || rest > sizes.most) return;
    found += ways * table_->weight(rest, sums + more, t_, side_);
    poll_.advance(kStepsPerRow * static_cast<double>(table_->rows(rest)));
  };
  if (line_) {
    line_->for_each_cell(finish);
  } else {
    finish(0, {}, 1);
  }
  weight_.add(weight * found);
}

}  // namespace exactcomp
