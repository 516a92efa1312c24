#include "rank/several/tilted_table.h"
#include "rank/model/merged_groups.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace exactcomp {

namespace {

constexpr double kStepsPerChance = 12, kStepsPerProduct = 0.7;

// Merged rows have lumps of their own, so the true ones are sought in rows this narrow.
constexpr double kFineWidth = 0.01;

// What multiplies a sample's offset and its tilts.
std::array<double, kMostScores + 1> features(const Group& row) {
  return {1, row.score, row.second};
}

class TiltedTable : public TiltedLaw {
 public:
  TiltedTable(const Statistic& statistic, std::vector<Group> rows)
      : TiltedLaw(statistic.degrees_of_freedom() / statistic.scores(),
                  statistic.degrees_of_freedom()),
        block_(statistic.design().blocks().front()),
        cells_(block_.cells),
        rows_(std::move(rows)),
        free_(counts()),
        scores_(statistic.scores()),
        population_(block_.population()),
        chances_(static_cast<int>(rows_.size()), free_ + 1),
        odds_(free_ + 1) {
    for (const Cell& cell : cells_) {
      entropy_ += cell.size * std::log(population_ / cell.size);
      log_null_root_ += std::log(cell.size) / 2;
    }
    log_null_root_ -= std::log(population_) / 2;
  }

  double log_null_root() const override { return log_null_root_; }
  void guess_offsets(std::vector<double>& parameters) const override;
  std::vector<Summands> summands(const std::vector<double>& parameters) override;

 private:
  double add_up(const std::vector<double>& parameters) override;
  double find_odds(const Group& row, const std::vector<double>& parameters);
  template <int kFeatures>
  void find_moments();

  double steps_to_add_up() const override {
    const double pairs = (scores_ + 1) * (scores_ + 2) / 2.0;
    return outcomes() * (kStepsPerChance + kStepsPerProduct * pairs * (free_ + 1) / 2);
  }

  int kinds() const override { return chances_.rows(); }
  double copies(int kind) const override { return rows_[kind].size; }
  double outcomes() const override { return kinds() * (free_ + 1.0); }

  void visit_kind(int kind, const Visit& visit) const override {
    const auto x = features(rows_[kind]);
    std::vector<double> outcome(means_.size());
    for (int j = 0; j <= free_; ++j) {
      for (int i = 0; i < static_cast<int>(outcome.size()); ++i)
        outcome[i] = x[i / free_] * ((i % free_ == j) - chances_(kind, i % free_));
      visit(chances_(kind, j), outcome);
    }
  }

  // By Stirling's series.
  double null_second_term() const override {
    double term = 1 / population_;
    for (const Cell& cell : cells_) term -= 1.0 / cell.size;
    return term / 12;
  }

  const Block& block_;
  const std::vector<Cell>& cells_;
  std::vector<Group> rows_, fine_rows_;
  int free_, scores_;  // `free_` cells: all but the last
  double population_, entropy_ = 0, log_null_root_ = 0;
  Dense chances_;  // a column for each cell
  std::vector<double> odds_;
};

// Each cell is fitted as if it were alone, to its tilt against the mean one.
void TiltedTable::guess_offsets(std::vector<double>& parameters) const {
  Scores mean = {};
  for (int i = 0; i < scores_ * free_; ++i)
    mean[i / free_] += cells_[i % free_].size * parameters[free_ + i] / population_;
  for (int j = free_; j >= 0; --j) {
    Scores tilt = {};
    for (int s = 0; s < scores_; ++s)
      tilt[s] = (j < free_ ? parameters[(s + 1) * free_ + j] : 0) - mean[s];
    const auto log_odds = [&](const Group& row) {
      return tilt[0] * row.score + tilt[1] * row.second;
    };
    double greatest = -kInfinity, sum = 0;
    for (const Group& row : rows_) greatest = std::max(greatest, log_odds(row));
    for (const Group& row : rows_) sum += row.size * std::exp(log_odds(row) - greatest);
    const double offset = std::log(cells_[j].size / sum) - greatest;
    if (j == free_) std::fill_n(parameters.begin(), free_, -offset);
    if (j < free_) parameters[j] += offset;
  }
}

// Leaves the chances of the row's cells in `odds_`, and returns the log of the sum of their odds.
inline double TiltedTable::find_odds(const Group& row, const std::vector<double>& parameters) {
  double greatest = odds_[free_] = 0, sum = 0;
  for (int j = 0; j < free_; ++j) {
    odds_[j] = parameters[j];
    for (int s = 0; s < scores_; ++s)
      odds_[j] += parameters[(s + 1) * free_ + j] * (row.*kScores[s]);
    greatest = std::max(greatest, odds_[j]);
  }
  for (double& odds : odds_)
    sum += odds = odds == greatest ? 1 : std::exp(std::max(odds - greatest, kLeastLogOdds));
  const double share = 1 / sum;
  for (double& odds : odds_) odds *= share;
  return greatest + std::log(sum);
}

// Given its size, a cell is like so many draws from the observations whose place is in doubt.
std::vector<Summands> TiltedTable::summands(const std::vector<double>& parameters) {
  if (fine_rows_.empty()) fine_rows_ = merged_runs(block_.groups, kFineWidth).groups;
  std::vector<Summands> cells(free_ + 1);
  for (const Group& row : fine_rows_) {
    find_odds(row, parameters);
    for (int j = 0; j <= free_; ++j)
      cells[j].add({row.score, row.second}, row.size * odds_[j] * (1 - odds_[j]));
  }
  for (Summands& draws : cells) {
    const double doubt = std::accumulate(draws.chances.begin(), draws.chances.end(), kTiny);
    for (double& chance : draws.chances) chance /= doubt;
    draws.end_kind(doubt);
  }
  return cells;
}

double TiltedTable::add_up(const std::vector<double>& parameters) {
  double log_odds = 0;
  for (int r = 0; r < chances_.rows(); ++r) {
    log_odds += rows_[r].size * find_odds(rows_[r], parameters);
    for (int j = 0; j <= free_; ++j) chances_(r, j) = odds_[j];
  }
  scores_ == 1 ? find_moments<2>() : find_moments<3>();
  for (int j = 0; j < free_; ++j) {
    means_[j] -= cells_[j].size;
    log_odds -= parameters[j] * cells_[j].size;
  }
  return log_odds - entropy_;
}

template <int kFeatures>
void TiltedTable::find_moments() {
  const int count = chances_.rows();
  for (int j = 0; j < free_; ++j) {
    const double* const own = chances_.column(j);
    double mean[kFeatures] = {};
    for (int r = 0; r < count; ++r) {
      const auto x = features(rows_[r]);
      for (int f = 0; f < kFeatures; ++f) mean[f] += rows_[r].size * own[r] * x[f];
    }
    for (int f = 0; f < kFeatures; ++f) means_[f * free_ + j] = mean[f];
    for (int l = 0; l <= j; ++l) {
      const double* const other = chances_.column(l);
      const double same = l == j;
      double one = 0, x = 0, xx = 0, y = 0, xy = 0, yy = 0;
      for (int r = 0; r < count; ++r) {
        const double weight = rows_[r].size * own[r] * (same - other[r]);
        const auto [a, b] = point_of(rows_[r]);
        one += weight;
        x += weight * a;
        xx += weight * a * a;
        if constexpr (kFeatures == 3) {
          y += weight * b;
          xy += weight * a * b;
          yy += weight * b * b;
        }
      }
      const double sums[3][3] = {{one, x, y}, {x, xx, xy}, {y, xy, yy}};
      for (int f = 0; f < kFeatures; ++f) {
        for (int g = 0; g < kFeatures; ++g)
          root_(f * free_ + j, g * free_ + l) = root_(g * free_ + l, f * free_ + j) = sums[f][g];
      }
    }
  }
}

}  // namespace

std::unique_ptr<TiltedLaw> tilted_table(const Statistic& statistic, std::vector<Group> rows) {
  return std::make_unique<TiltedTable>(statistic, std::move(rows));
}

}  // namespace exactcomp
