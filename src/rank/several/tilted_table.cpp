#include "rank/several/tilted_table.h"
#include "numeric/runtime.h"
#include "numeric/vector_kernels.h"
#include "rank/model/merged_groups.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace exactcomp {

namespace {

constexpr double kStepsPerTilt = 200, kStepsPerChance = 12, kStepsPerEntry = 3,
                 kStepsPerProduct = 0.7;

// A variance below this share of the one that it was subtracted from is rounding error.
constexpr double kLostVariance = 1e-13;

// Odds below the exp of this change no sum, and would make slow subnormal numbers.
constexpr double kLeastLogOdds = -60;

// Merged rows have lumps of their own, so the true ones are sought in rows this narrow.
constexpr double kFineWidth = 0.01;

// What multiplies a sample's offset and its tilts.
std::array<double, kMostScores + 1> features(const Group& row) {
  return {1, row.score, row.second};
}

}  // namespace

TiltedTable::TiltedTable(const Statistic& statistic, std::vector<Group> rows)
    : block_(statistic.design().blocks().front()),
      cells_(block_.cells),
      rows_(std::move(rows)),
      scores_(statistic.scores()),
      free_(statistic.degrees_of_freedom() / scores_),
      dimensions_((scores_ + 1) * free_),
      population_(block_.population()),
      chances_(static_cast<int>(rows_.size()), free_ + 1),
      root_(dimensions_, dimensions_),
      means_(dimensions_),
      odds_(free_ + 1) {
  for (const Cell& cell : cells_) {
    entropy_ += cell.size * std::log(population_ / cell.size);
    log_null_root_ += std::log(cell.size) / 2;
  }
  log_null_root_ -= std::log(population_) / 2;
}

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

double TiltedTable::steps_per_tilt() const {
  const double d = dimensions_;
  const double pairs = (scores_ + 1) * (scores_ + 2) / 2.0;
  return kStepsPerTilt +
         outcomes() * (kStepsPerChance + kStepsPerProduct * pairs * (free_ + 1) / 2) +
         d * d * (kStepsPerEntry + kStepsPerProduct * d / 6);
}

// Under a strong tilt the covariance is all but singular, and a factor must still come out.
double TiltedTable::tilt(const std::vector<double>& parameters) {
  const double value = add_up(parameters);
  for (int i = 0; i < dimensions_; ++i) {
    double* const row = root_.column(i);
    for (int j = 0; j < i; ++j) {
      const double* const above = root_.column(j);
      row[j] = (row[j] - std::inner_product(row, row + j, above, 0.0)) / above[j];
    }
    const double rest = row[i] - std::inner_product(row, row + i, row, 0.0);
    row[i] = std::sqrt(std::max(rest, kLostVariance * (1 + row[i])));
  }
  return value;
}

void TiltedTable::divide(std::vector<double>& b) const {
  for (int i = 0; i < static_cast<int>(b.size()); ++i) {
    const double* const row = root_.column(i);
    b[i] = (b[i] - std::inner_product(row, row + i, b.begin(), 0.0)) / row[i];
  }
}

void TiltedTable::divide_transposed(std::vector<double>& b) const {
  for (int i = static_cast<int>(b.size()) - 1; i >= 0; --i) {
    const double* const row = root_.column(i);
    b[i] /= row[i];
    for (int j = 0; j < i; ++j) b[j] -= row[j] * b[i];
  }
}

double TiltedTable::steps_per_second_term() const {
  const double d = dimensions_;
  return outcomes() * d * d * (kStepsPerEntry + kStepsPerProduct * d / 6);
}

// The cumulants of the outcomes, divided by the root, add up over the rows. Only the entries with
// descending indices are held.
TiltedTable::Term TiltedTable::second_term() const {
  const std::size_t d = dimensions_;
  std::vector<double> thirds(d * d * d), traces(d), seconds(d * d), y(d);
  double fourths = 0;
  InterruptPoll poll;
  for (int r = 0; r < chances_.rows(); ++r) {
    const double copies = rows_[r].size;
    const auto x = features(rows_[r]);
    double own = 0, spread = 0;
    std::fill(seconds.begin(), seconds.end(), 0);
    for (int j = 0; j <= free_; ++j) {
      const double chance = chances_(r, j);
      for (int i = 0; i < dimensions_; ++i)
        y[i] = x[i / free_] * ((i % free_ == j) - chances_(r, i % free_));
      divide(y);
      const double square = dot(y.data(), y.data(), d);
      spread += chance * square;
      own += chance * square * square;
      add_scaled(traces.data(), y.data(), copies * chance * square, d);
      for (std::size_t a = 0; a < d; ++a) {
        for (std::size_t b = 0; b <= a; ++b) {
          const double product = chance * y[a] * y[b];
          seconds[a * d + b] += product;
          add_scaled(&thirds[(a * d + b) * d], y.data(), copies * product, b + 1);
        }
      }
      poll.advance(static_cast<double>(thirds.size()));
    }
    for (std::size_t i = 0; i < seconds.size(); ++i)
      own -= (i / d == i % d ? 2 : 4) * seconds[i] * seconds[i];
    fourths += copies * (own - spread * spread);
  }
  double squares = 0;
  for (std::size_t i = 0; i < thirds.size(); ++i) {
    const std::size_t a = i / d / d, b = i / d % d, c = i % d;
    const double orders = a == c ? 1 : a == b || b == c ? 3 : 6;
    squares += orders * thirds[i] * thirds[i];
  }
  const double skewness = dot(traces.data(), traces.data(), d) / 8 + squares / 12;
  double untilted = 1 / population_;  // of the counts' own chance, by Stirling's series
  for (const Cell& cell : cells_) untilted -= 1.0 / cell.size;
  return {fourths / 8 - skewness - untilted / 12, std::abs(fourths) / 8 + skewness};
}

}  // namespace exactcomp
