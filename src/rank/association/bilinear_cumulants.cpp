// The generating function of the bilinear statistic is a permanent. Scaled to the margins, its
// matrix is the tilted table, and the rest is about a determinant: McCullagh (2014), "An asymptotic
// approximation for the permanent of a doubly stochastic matrix", Journal of Statistical
// Computation and Simulation 84, 404-414.
#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/discrete_gauss.h"
#include "numeric/random_stream.h"
#include "numeric/runtime.h"
#include "rank/association/cumulants.h"

namespace exactcomp {

namespace {

// Centred scores with their masses.
struct Nodes {
  std::vector<double> scores, masses;

  int size() const { return static_cast<int>(scores.size()); }
};

Nodes nodes_of(const Margin& margin) {
  const double mean = mean_score(margin);
  Nodes nodes;
  for (const Group& group : margin) {
    nodes.scores.push_back(group.score - mean);
    nodes.masses.push_back(group.size);
  }
  return nodes;
}

Nodes gauss_nodes(const Margin& margin, double bands) {
  constexpr int kFewest = 4, kMost = 7;
  Nodes all = nodes_of(margin), few;
  if (all.size() <= kMost * bands) return all;
  const Banding banding{margin.back().score / bands * (1 + 4 * kEpsilon), kFewest, kMost};
  for (const BandRule& rule : banded_gauss_rules(all.scores, all.masses, banding)) {
    few.scores.insert(few.scores.end(), rule.nodes.begin(), rule.nodes.end());
    few.masses.insert(few.masses.end(), rule.weights.begin(), rule.weights.end());
  }
  return few;
}

// Scores that do occur, and so keep any lattice; evenly spaced ones would make a coarser one. The
// two ends may be outliers, and stand for themselves.
Nodes typical_nodes(const Margin& margin, std::uint64_t seed) {
  RandomStream stream(seed);
  Margin few{margin.front()};
  const auto choose_one = [&](const Group* first, const Group* last) {
    Group& chosen = few.emplace_back();
    for (; first != last; ++first) {
      if (stream.uniform() * (chosen.size += first->size) < first->size)
        chosen.score = first->score;
    }
  };
  visit_runs(Margin(margin.begin() + 1, margin.end() - 1), kTradedScores - 1, choose_one);
  few.push_back(margin.back());
  return nodes_of(few);
}

// Each observation of a row falls into column j with odds mass[j] exp(tilt score dose + offset[j]).
// The offsets give the columns their masses, and make the value least.
class TiltedMargins {
 public:
  TiltedMargins(Nodes rows, Nodes columns)
      : rows_(std::move(rows)),
        columns_(std::move(columns)),
        cells_(rows_.size(), columns_.size()),
        offsets_(columns_.size()) {}

  const Nodes& rows() const { return rows_; }
  const Nodes& columns() const { return columns_; }
  const Dense& cells() const { return cells_; }
  double value() const { return value_; }

  // Newton's method, through tilts that at most double once they are strong.
  bool solve(double tilt, Work& work) {
    constexpr double kGentle = 8;
    const double gentle = kGentle / ((rows_.scores.back() - rows_.scores.front()) *
                                     (columns_.scores.back() - columns_.scores.front()));
    do {
      const double next = std::min(tilt, std::max(2 * tilt_, gentle));
      for (double& offset : offsets_) offset *= tilt_ > gentle / 2 ? std::abs(next) / tilt_ : 0;
      tilt_ = next;
      if (!settle(work)) return false;
    } while (tilt_ < tilt);
    return true;
  }

  // The covariance of the columns' counts over the roots of their masses. Its null direction is
  // given a variance of 1, so without a tilt it is the identity.
  Dense covariance() const {
    Dense scaled = cells_;
    double total = 0;
    for (int j = 0; j < columns_.size(); ++j) {
      total += columns_.masses[j];
      for (int i = 0; i < rows_.size(); ++i)
        scaled(i, j) /= std::sqrt(rows_.masses[i] * columns_.masses[j]);
    }
    Dense result = cross_product(scaled, scaled);
    for (int j = 0; j < columns_.size(); ++j) {
      for (int l = 0; l < columns_.size(); ++l) {
        result(j, l) = (j == l) * filled_[j] / columns_.masses[j] - result(j, l) +
                       std::sqrt(columns_.masses[j] * columns_.masses[l]) / total;
      }
    }
    return result;
  }

 private:
  bool settle(Work& work) {
    constexpr int kMostRounds = 60;
    constexpr double kSettled = 1e-10, kLongestStep = 1;
    const int count = columns_.size();
    for (int round = 0; round < kMostRounds && !work.is_spent(); ++round) {
      fill(work);
      double off = 0;
      for (int j = 0; j < count; ++j) {
        const double excess = std::log(filled_[j] / columns_.masses[j]);
        off = std::max(off, std::abs(excess));
        offsets_[j] -= excess;  // Sinkhorn's step, which is safe where Newton's is not
      }
      if (!(off > kSettled)) return std::isfinite(value_);
      fill(work);
      Dense gaps(count, 1);
      for (int j = 0; j < count; ++j)
        gaps(j, 0) = (columns_.masses[j] - filled_[j]) / std::sqrt(columns_.masses[j]);
      Dense steps = product(inverse(covariance()), gaps);
      double longest = kLongestStep;
      for (int j = 0; j < count; ++j) {
        steps(j, 0) /= std::sqrt(columns_.masses[j]);
        if (j > 0) longest = std::max(longest, std::abs(steps(j, 0) - steps(j - 1, 0)));
      }
      for (int j = 0; j < count; ++j) offsets_[j] += steps(j, 0) * kLongestStep / longest;
      work.spend(1.0 * count * count * (count + rows_.size()));
      check_interrupt();
    }
    return false;
  }

  void fill(Work& work) {
    constexpr double kStepsPerCell = 25;
    const int count = columns_.size();
    double total = 0;
    value_ = 0;
    for (int j = 0; j < count; ++j) {
      total += columns_.masses[j];
      value_ -= columns_.masses[j] * offsets_[j];
    }
    filled_.assign(count, 0);
    for (int i = 0; i < rows_.size(); ++i) {
      double top = -kInfinity, sum = 0;
      for (int j = 0; j < count; ++j)
        top = std::max(top,
                       cells_(i, j) = tilt_ * rows_.scores[i] * columns_.scores[j] + offsets_[j]);
      for (int j = 0; j < count; ++j)
        sum += cells_(i, j) = columns_.masses[j] * std::exp(cells_(i, j) - top);
      for (int j = 0; j < count; ++j) filled_[j] += cells_(i, j) *= rows_.masses[i] / sum;
      value_ += rows_.masses[i] * (top + std::log(sum / total));
    }
    work.spend(kStepsPerCell * count * rows_.size());
  }

  Nodes rows_, columns_;
  Dense cells_;
  std::vector<double> offsets_, filled_;
  double tilt_ = 0, value_ = 0;
};

class BilinearCumulants : public Cumulants {
 public:
  explicit BilinearCumulants(const Margins& block)
      : block_(block),
        population_(population(block.rows)),
        stretch_(population_ / std::sqrt(population_ * population_ - 1)) {}

  // The tilted table is a ridge, whose width falls as the root of the tilt.
  bool prepare(double tilt) override {
    constexpr double kBandsPerRoot = 0.35, kMostBands = 4096, kMostCells = 2e4;
    const double reach = tilt * block_.rows.back().score * block_.columns.back().score;
    const double bands = std::max(1.0, std::ceil(kBandsPerRoot * std::sqrt(std::abs(reach))));
    if (bands <= bands_) return true;
    if (bands > kMostBands) return false;
    Nodes rows = gauss_nodes(block_.rows, bands), columns = gauss_nodes(block_.columns, bands);
    if (1.0 * rows.size() * columns.size() > kMostCells) return false;
    if (rows.size() < columns.size()) std::swap(rows, columns);
    table_.emplace(std::move(rows), std::move(columns));
    bands_ = bands;
    return true;
  }

  // The stretch makes the variance exact.
  double at(double tilt, Work& work) override {
    if (!table_->solve(stretch_ * tilt, work)) return kNaN;
    return table_->value() - log_definite_determinant(table_->covariance()) / 2;
  }

  // The next term of the expansion grows with the square of each observation's leverage: its share
  // in the determinant. A row's is that of the mean of the columns into which it falls.
  double error() const override {
    constexpr double kPerSquare = 0.04, kOfSkewness = 0.3;  // over twice what counts have shown
    const Nodes &rows = table_->rows(), &columns = table_->columns();
    const Dense spread = inverse(table_->covariance());
    Dense shares = table_->cells();
    double squares = 0, sum = 0;
    for (int j = 0; j < columns.size(); ++j) {
      sum += std::abs(spread(j, j) - 1);
      squares += std::pow(spread(j, j) - 1, 2) / columns.masses[j];
      for (int i = 0; i < rows.size(); ++i)
        shares(i, j) /= std::sqrt(rows.masses[i] * columns.masses[j]);
    }
    const Dense through = product(shares, spread);
    for (int i = 0; i < rows.size(); ++i) {
      double leverage = -rows.masses[i] / population_;
      for (int j = 0; j < columns.size(); ++j) leverage += through(i, j) * shares(i, j);
      squares += leverage * leverage / rows.masses[i];
    }
    return kPerSquare * squares + kOfSkewness * std::pow(std::min(sum, 1.0), 1.5) / population_;
  }

  std::vector<Trade> trades(double tilt) const override {
    TiltedMargins table(typical_nodes(block_.rows, 1), typical_nodes(block_.columns, 2));
    Work work(kInfinity);
    if (!table.solve(tilt, work)) return {};
    const std::vector<double>&scores = table.rows().scores, &doses = table.columns().scores;
    return trades_in(table.cells(), population_, [&](int i, int k, int j, int l) {
      return (scores[k] - scores[i]) * (doses[l] - doses[j]);
    });
  }

 private:
  const Margins& block_;
  double population_, stretch_, bands_ = 0;
  std::optional<TiltedMargins> table_;
};

}  // namespace

std::unique_ptr<Cumulants> bilinear_cumulants(const Margins& block) {
  return std::make_unique<BilinearCumulants>(block);
}

}  // namespace exactcomp
