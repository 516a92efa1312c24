#include "rank/bivariate/count/grid.h"

#include <algorithm>
#include <numeric>

namespace exactcomp {

namespace {

// widths[k] is the range of the sums of k of the steps.
std::vector<double> sum_ranges(std::vector<double> steps, int most) {
  std::sort(steps.begin(), steps.end());
  std::vector<double> widths{0};
  for (int k = 0; k < most; ++k)
    widths.push_back(widths.back() + steps[steps.size() - 1 - k] - steps[k]);
  return widths;
}

// Divides the coordinates by their greatest common divisor, and returns it.
double reduce(TableGrid& grid, std::int64_t TableGrid::Member::*coordinate) {
  std::int64_t divisor = 0;
  for (const auto& member : grid.members) divisor = std::gcd(divisor, member.*coordinate);
  divisor = std::max<std::int64_t>(divisor, 1);
  for (auto& member : grid.members) member.*coordinate /= divisor;
  return static_cast<double>(divisor);
}

}  // namespace

std::optional<TableGrid> table_grid(const Plane& plane, const std::vector<Part>& parts,
                                    std::size_t first, std::size_t last, bool line) {
  if (plane.span.x == 0 || (!line && plane.span.y == 0)) return {};
  const std::vector<Group>& groups = plane.stratum.groups;
  TableGrid grid{{}, point_of(groups[first]), {}, {1, 0}};
  for (std::size_t g = first; g < last; ++g) {
    const Point offset = point_of(groups[g]) - grid.origin;
    const std::int64_t x = std::llround(offset.x / plane.span.x);
    grid.members.push_back(
        {&parts[g], line ? 0 : x, line ? x : std::llround(offset.y / plane.span.y)});
  }
  const double across = reduce(grid, &TableGrid::Member::across);
  const double along = reduce(grid, &TableGrid::Member::along);
  if (!line) {
    grid.across_step = {across * plane.span.x, 0};
    grid.along_step = {0, along * plane.span.y};
    // From the middle outwards, so that the rows stay short for as long as they can.
    const std::int64_t middle = grid.members[grid.members.size() / 2].across;
    std::stable_sort(grid.members.begin(), grid.members.end(), [&](const auto& a, const auto& b) {
      return std::abs(a.across - middle) < std::abs(b.across - middle);
    });
  } else if (last - first > 1) {
    grid.along_step = (1 / static_cast<double>(grid.members.back().along)) *
                      (point_of(groups[last - 1]) - grid.origin);
  }
  return grid;
}

TableForecast forecast_table(const TableGrid& grid, SizeRange wanted) {
  constexpr double kFilledShare = 0.55;  // of the box round the attainable sums
  constexpr double kStepsPerCell = 8, kLinePassSteps = 0.15, kGridPassSteps = 0.1;
  constexpr double kStepsPerRowVisit = 30, kBytesPerRow = 72;
  // Rows are as long as what is left of `along` after its regression on `across`.
  const auto& end =
      *std::max_element(grid.members.begin(), grid.members.end(),
                        [](const auto& a, const auto& b) { return a.across < b.across; });
  const double slope =
      end.across == 0 ? 0 : static_cast<double>(end.along) / static_cast<double>(end.across);
  TableForecast forecast;
  std::vector<double> across, along;
  double passes = 0, product = 1, largest = 1;
  for (const auto& member : grid.members) {
    const int more = member.part->most() - member.part->fewest;
    forecast.fewest += member.part->fewest;
    across.insert(across.end(), more, static_cast<double>(member.across));
    along.insert(along.end(), more,
                 static_cast<double>(member.along) - slope * static_cast<double>(member.across));
    passes += more;
    product *= std::min(more + 1.0, largest);
    largest = std::max(more + 1.0, largest);
  }
  const int most =
      std::clamp<int>(wanted.most - forecast.fewest, 0, static_cast<int>(across.size()));
  forecast.rows = sum_ranges(std::move(across), most);
  forecast.cells = sum_ranges(std::move(along), most);
  const bool line = end.across == 0;
  double rows = 0, cells = 0;
  for (int k = 0; k <= most; ++k) {
    forecast.rows[k] += 1;
    forecast.cells[k] = (forecast.cells[k] + 1) * forecast.rows[k] * (line ? 1 : kFilledShare);
    if (grid.members.size() <= 2) forecast.cells[k] = std::min(forecast.cells[k], product);
    rows += forecast.rows[k];
    cells += forecast.cells[k];
  }
  // The table grows as a power of the groups added, so that early passes are nearly free.
  const double share = grid.members.size() <= 2 || grid.has_product_form(most)
                           ? 0
                           : (line ? kLinePassSteps : kGridPassSteps);
  const double row_visits = grid.members.size() <= 2 ? cells : rows * passes / 2;
  forecast.cost = {cells * (kStepsPerCell + share * passes) + kStepsPerRowVisit * row_visits,
                   sizeof(double) * cells + kBytesPerRow * rows};
  return forecast;
}

}  // namespace exactcomp
