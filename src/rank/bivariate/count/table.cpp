#include "rank/bivariate/count/table.h"

#include <algorithm>
#include <cmath>

#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"

namespace exactcomp {

// Runs the recursion in place, from the top layer down. It calls scale(layer, row, extent, factor)
// and add(layer, row, from_layer, from_row, extent, shift, factor), and returns the rows' extents.
template <typename Scale, typename Add>
std::vector<std::vector<BivariateTable::Extent>> BivariateTable::recurse(Scale&& scale,
                                                                         Add&& add) const {
  const int top = sizes_.most - fewest_;
  std::vector<std::vector<Extent>> extents;
  for (const Extent& range : across_) extents.emplace_back(range.last - range.first + 1);
  extents[0][0] = {0, 0};
  int reached = 0, to_come = 0;
  for (const auto& member : grid_.members) to_come += member.part->most() - member.part->fewest;
  InterruptPoll poll;
  for (const auto& [part, across, along] : grid_.members) {
    const int most = part->most() - part->fewest;
    to_come -= most;
    for (int k = std::min(top, reached + most); k >= std::max(0, sizes_.fewest - fewest_ - to_come);
         --k) {
      for (std::size_t i = 0; i < extents[k].size() && part->options[0].weight != 1; ++i) {
        if (!extents[k][i].empty()) scale(k, i, extents[k][i], part->options[0].weight);
      }
      for (int c = std::max(1, k - reached); c <= std::min(most, k); ++c) {
        for (std::size_t i = 0; i < extents[k - c].size(); ++i) {
          const Extent source = extents[k - c][i];
          if (source.empty()) continue;
          const std::size_t row = i + (across_[k - c].first + c * across - across_[k].first);
          const Extent moved{source.first + c * along, source.last + c * along};
          Extent& target = extents[k][row];
          target = target.empty() ? moved
                                  : Extent{std::min(target.first, moved.first),
                                           std::max(target.last, moved.last)};
          add(k, row, k - c, i, source, c * along, part->options[c].weight);
          poll.advance(static_cast<double>(source.last - source.first) + 10);
        }
      }
    }
    reached = std::min(top, reached + most);
  }
  return extents;
}

BivariateTable::BivariateTable(TableGrid grid, SizeRange wanted) : grid_(std::move(grid)) {
  Point fixed;
  std::vector<std::int64_t> steps;
  for (const auto& [part, across, along] : grid_.members) {
    fewest_ += part->fewest;
    fixed = fixed + part->fewest * (static_cast<double>(across) * grid_.across_step +
                                    static_cast<double>(along) * grid_.along_step);
    steps.insert(steps.end(), part->most() - part->fewest, across);
  }
  sizes_ = {std::max(wanted.fewest, fewest_),
            std::min(wanted.most, fewest_ + static_cast<int>(steps.size()))};
  std::sort(steps.begin(), steps.end());
  across_.push_back({0, 0});
  for (int k = 0; k < sizes_.most - fewest_; ++k) {
    across_.push_back(
        {across_.back().first + steps[k], across_.back().last + steps[steps.size() - 1 - k]});
  }

  const auto ignore = [](auto&&...) {};
  const auto extents = recurse(ignore, ignore);
  for (std::size_t k = 0; k < extents.size(); ++k) {
    std::vector<Row>& rows = layers_.emplace_back();
    for (std::size_t i = 0; i < extents[k].size(); ++i) {
      const Extent& extent = extents[k][i];
      const Point start =
          fixed + static_cast<double>(fewest_ + k) * grid_.origin +
          (static_cast<double>(across_[k].first) + static_cast<double>(i)) * grid_.across_step +
          static_cast<double>(extent.first) * grid_.along_step;
      rows.push_back({start, extent.first, extent.last - extent.first + 1, cells_});
      cells_ += rows.back().length;
    }
  }
}

bool TableGrid::has_product_form(int most_drawn) const {
  constexpr int kStillStable = 30;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const Member& member = members[i];
    const bool plain = member.part->options.size() == 2 && member.part->options[1].weight == 1;
    if (!plain || member.across != 0 || member.along != static_cast<std::int64_t>(i)) return false;
  }
  return most_drawn <= kStillStable && members.size() > 8 * kStillStable;
}

void BivariateTable::fill() {
  weights_.assign(cells_, 0);
  weights_[0] = 1;
  if (grid_.has_product_form(sizes_.most)) {
    fill_by_products();
  } else {
    fill_by_recursion();
  }
}

// Row k is row k - 1 times (1 - q^(n - k + 1)) / (1 - q^k): Harding (1984), Applied Statistics 33,
// 1-6. Only its rising half is computed, as the subtraction would spoil the other.
void BivariateTable::fill_by_products() {
  const auto points = static_cast<std::int64_t>(grid_.members.size());
  for (int k = 1; k <= sizes_.most; ++k) {
    check_interrupt();
    const Row &before = layers_[k - 1].front(), &row = layers_[k].front();
    const auto old = [&](std::int64_t j) {
      return j >= 0 && j < before.length ? weights_[before.offset + j] : 0;
    };
    double* const cells = &weights_[row.offset];
    for (std::int64_t j = 0; 2 * j < row.length; ++j) {
      cells[row.length - 1 - j] = cells[j] =
          old(j) - old(j - (points - k + 1)) + (j >= k ? cells[j - k] : 0);
    }
  }
}

void BivariateTable::fill_by_recursion() {
  const auto cell = [&](int k, std::size_t i, std::int64_t j) {
    return &weights_[layers_[k][i].offset + (j - layers_[k][i].first)];
  };
  recurse(
      [&](int k, std::size_t i, const Extent& extent, double factor) {
        for (std::int64_t j = extent.first; j <= extent.last; ++j) *cell(k, i, j) *= factor;
      },
      [&](int k, std::size_t i, int from_k, std::size_t from_i, const Extent& extent,
          std::int64_t shift, double factor) {
        add_scaled(cell(k, i, extent.first + shift), cell(from_k, from_i, extent.first), factor,
                   extent.last - extent.first + 1);
      });
  for (std::vector<Row>& rows : layers_) {
    rows.erase(
        std::remove_if(rows.begin(), rows.end(), [](const Row& row) { return row.length == 0; }),
        rows.end());
  }
}

// Summing from both ends keeps small tails accurate on either side, in the same memory.
void BivariateTable::accumulate() {
  for (int size = sizes_.fewest; size <= sizes_.most; ++size) {
    check_interrupt();
    for (Row& row : layers_[size - fewest_]) {
      double* const cells = &weights_[row.offset];
      double left = 0, right = 0;
      std::int64_t last = row.length - 1;
      while (row.median <= last) {
        if (left <= right) {
          cells[row.median] = left += cells[row.median];
          ++row.median;
        } else {
          cells[last] = right += cells[last];
          --last;
        }
      }
      row.total = left + right;
    }
  }
}

// The weight of the cells up to j, and from j on.
double BivariateTable::up_to(const Row& row, double j) const {
  if (j < 0) return 0;
  if (j >= static_cast<double>(row.length - 1)) return row.total;
  const auto cell = static_cast<std::int64_t>(j);
  return cell < row.median ? weights_[row.offset + cell]
                           : row.total - weights_[row.offset + cell + 1];
}

double BivariateTable::from(const Row& row, double j) const {
  if (j <= 0) return row.total;
  if (j > static_cast<double>(row.length - 1)) return 0;
  const auto whole = static_cast<std::int64_t>(j);
  const std::int64_t cell = whole + (static_cast<double>(whole) < j);
  return cell >= row.median ? weights_[row.offset + cell]
                            : row.total - weights_[row.offset + cell - 1];
}

double BivariateTable::weight(int size, const Point& shift, double t, Side side) const {
  const double per_cell = 1 / length(grid_.along_step);
  const Point along = per_cell * grid_.along_step;
  double weight = 0;
  for (const Row& row : layer(size)) {
    const Point start = row.start + shift;
    const double aside = cross(start, along);
    if (aside * aside >= t) {
      if (side == Side::kUpper) weight += row.total;
      continue;
    }
    const double half_chord = std::sqrt(t - aside * aside), nearest = -inner(start, along);
    const double enters = (nearest - half_chord) * per_cell,
                 leaves = (nearest + half_chord) * per_cell;
    if (side == Side::kUpper) {
      weight += up_to(row, enters) + from(row, leaves);
    } else if (enters < static_cast<double>(row.median)) {
      weight += up_to(row, leaves) - up_to(row, enters);
    } else {
      weight += from(row, enters) - from(row, leaves);
    }
  }
  return weight;
}

}  // namespace exactcomp
