#include "rank/pipeline/association.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numeric/binomial.h"
#include "rank/data/ties.h"

namespace exactcomp {

namespace {

// So many observations of a block are in this row and column.
struct Filled {
  int row, column, count;
};

// A correlation is products / sqrt(rows columns). These are its three sums, or what one observation
// adds to each.
struct Parts {
  double products = 0, rows = 0, columns = 0;
};

struct Influence {
  Parts parts;
  double weight;
};

// The scores about their mean, in a `unit`.
std::vector<double> centred(const Margin& margin, double unit) {
  const double mean = mean_score(margin);
  std::vector<double> scores;
  scores.reserve(margin.size());
  for (const Group& group : margin)
    scores.push_back(margin.size() > 1 ? (group.score - mean) / unit : 0);
  return scores;
}

// Replaces each of the sums by that of all the later ones and half of its own, which is what they
// gain when an observation there raises their mid-ranks.
std::vector<double> raised(std::vector<double> sums) {
  double later = 0;
  for (std::size_t g = sums.size(); g-- > 0;) later += std::exchange(sums[g], later + sums[g] / 2);
  return sums;
}

void add_bilinear(const Margins& block, const std::vector<Filled>& table, bool of_ranks,
                  const Point& unit, Parts& sums, std::vector<Influence>& influences) {
  const std::vector<double> a = centred(block.rows, unit.x), b = centred(block.columns, unit.y);
  std::vector<double> row_a(a.size()), row_b(a.size()), column_a(b.size()), column_b(b.size());
  for (const auto& [i, j, count] : table) {
    sums = {sums.products + count * a[i] * b[j], sums.rows + count * a[i] * a[i],
            sums.columns + count * b[j] * b[j]};
    if (!of_ranks) continue;
    row_a[i] += count * a[i] / unit.x;
    row_b[i] += count * b[j] / unit.x;
    column_a[j] += count * a[i] / unit.y;
    column_b[j] += count * b[j] / unit.y;
  }
  for (auto* own : {&row_a, &row_b, &column_a, &column_b}) *own = raised(std::move(*own));
  for (const auto& [i, j, count] : table) {
    influences.push_back({{a[i] * b[j] + row_b[i] + column_a[j], a[i] * a[i] + 2 * row_a[i],
                           b[j] * b[j] + 2 * column_b[j]},
                          1.0 * count});
  }
}

// Returns the concordance. The table is in the order of its rows.
Total add_concordance(const Margins& block, const std::vector<Filled>& table, Parts& sums,
                      std::vector<Influence>& influences) {
  const double n = population(block.rows);
  RunningCounts lower(block.columns.size()), higher = lower;
  for (const Filled& cell : table) higher.add(cell.column, cell.count);
  Total concordance;
  for (auto first = table.begin(), last = first; first != table.end(); first = last) {
    for (; last != table.end() && last->row == first->row; ++last)
      higher.add(last->column, -last->count);
    for (auto cell = first; cell != last; ++cell) {
      const double ahead = higher.excess_above(cell->column);
      concordance.add_product(cell->count, ahead);
      influences.push_back({{ahead - lower.excess_above(cell->column),
                             n - block.rows[cell->row].size, n - block.columns[cell->column].size},
                            1.0 * cell->count});
    }
    for (auto cell = first; cell != last; ++cell) lower.add(cell->column, cell->count);
  }
  sums = {sums.products + concordance.value(),
          sums.rows + (falling(n, 2) - tied_tuples(block.rows, 2)) / 2,
          sums.columns + (falling(n, 2) - tied_tuples(block.columns, 2)) / 2};
  return concordance;
}

// With its standard error by the delta method, which holds under dependence too.
void correlate(const Parts& sums, const std::vector<Influence>& influences, RowTest& test) {
  const double scale = std::sqrt(sums.rows * sums.columns);
  test.correlation = std::clamp(sums.products / scale, -1.0, 1.0);
  double variance = 0;
  for (const auto& [own, weight] : influences) {
    const double shares = own.rows / sums.rows + own.columns / sums.columns;
    variance += weight * std::pow(own.products / scale - test.correlation / 2 * shares, 2);
  }
  test.correlation_error = std::sqrt(variance);
}

// Appends the `cells` of each block, in which doses that are tied share the first of their samples,
// and returns its table.
std::vector<std::vector<Filled>> tabulate(const std::vector<double>& doses, const Ranking& ranking,
                                          std::vector<int>& cells) {
  std::vector<int> first_tied(doses.size()), counts(doses.size()), columns(doses.size()), present;
  for (int j = 1; j < static_cast<int>(doses.size()); ++j)
    first_tied[j] = is_tied(doses[j - 1], doses[j], 0) ? first_tied[j - 1] : j;
  std::vector<std::vector<Filled>> tables(ranking.lengths.size());
  auto entry = ranking.entries.begin();
  for (int block = 0, first = 0; block < static_cast<int>(tables.size()); ++block) {
    std::vector<Filled>& table = tables[block];
    const int end = first + ranking.lengths[block];
    for (present.clear(); entry != ranking.entries.end() && entry->group < end; ++entry) {
      const Filled cell{entry->group - first, first_tied[entry->sample], entry->count};
      if (std::exchange(counts[cell.column], counts[cell.column] + cell.count) == 0)
        present.push_back(cell.column);
      if (!table.empty() && table.back().row == cell.row && table.back().column == cell.column) {
        table.back().count += cell.count;
      } else {
        table.push_back(cell);
      }
    }
    if (present.size() < doses.size()) {
      std::sort(present.begin(), present.end());
    } else {
      std::iota(present.begin(), present.end(), 0);
    }
    for (std::size_t j = 0; j < present.size(); ++j) {
      columns[present[j]] = static_cast<int>(j);
      cells.insert(cells.end(), {block, present[j], std::exchange(counts[present[j]], 0)});
    }
    for (Filled& cell : table) cell.column = columns[cell.column];
    first = end;
  }
  return tables;
}

double widest(const Tables& tables, Margin Margins::*side) {
  double range = kTiny;
  for (const Margins& block : tables.blocks) {
    for (const Group& group : block.*side)
      range = std::max(range, std::abs(group.score - (block.*side).front().score));
  }
  return range;
}

}  // namespace

Tables tables_of(const TestStatistic& statistic, const Pool& pool, const std::vector<int>& cells) {
  const bool is_bilinear = statistic.family == Family::kBilinear;
  Tables tables{is_bilinear ? Association::kBilinear : Association::kConcordance, {}};
  for (Block& block : pool.blocks(cells)) {
    Margin columns;
    columns.reserve(block.cells.size());
    double below = 0;
    for (const auto& [sample, size] : block.cells) {
      columns.push_back(
          {statistic.ranks_doses ? below + (size + 1) / 2.0 : statistic.doses[sample], size});
      below += size;
    }
    tables.blocks.push_back({std::move(block.groups), std::move(columns)});
  }
  return tables;
}

void observe_association(const TestStatistic& statistic, const Ranking& ranking, const Pool& pool,
                         RowTest& test, std::vector<int>& cells) {
  const std::vector<std::vector<Filled>> filled = tabulate(statistic.doses, ranking, cells);
  const Tables tables = tables_of(statistic, pool, cells);
  const Point unit{widest(tables, &Margins::rows), widest(tables, &Margins::columns)};
  Observation& observed = test.observed;
  Parts sums;
  std::vector<Influence> influences;
  influences.reserve(ranking.entries.size());
  for (std::size_t b = 0; b < filled.size(); ++b) {
    const Margins& block = tables.blocks[b];
    const std::size_t before = influences.size();
    if (tables.kind == Association::kBilinear) {
      add_bilinear(block, filled[b], statistic.ranks_doses, unit, sums, influences);
    } else {
      observed.upper = observed.upper.plus(add_concordance(block, filled[b], sums, influences));
    }
    const double n = population(block.rows);
    for (std::size_t k = before; k < influences.size(); ++k)
      influences[k].weight *= n / std::max(n - 1, 1.0);
    std::vector<int> left = sizes_of(block.rows);
    for (const auto& [i, j, count] : filled[b]) {
      observed.log_ways += log_choose(std::exchange(left[i], left[i] - count), count);
      if (tables.kind != Association::kBilinear) continue;
      const Total product = Total{}.plus({block.rows[i].score}, block.columns[j].score);
      observed.upper = observed.upper.plus(product, count);
    }
  }
  observed.lower = observed.upper.value();
  if (tables.kind == Association::kConcordance) test.pairs = sums.columns;
  if (filled.empty()) test.fault = Fault::kNoComparison;
  if (sums.rows > 0 && sums.columns > 0) correlate(sums, influences, test);
}

}  // namespace exactcomp
