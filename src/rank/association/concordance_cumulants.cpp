// Let phi(n) be the generating function of the concordance of n untied pairs. That of a table is
// phi(N) over those of its rows and columns, times the mean product of those of its cells, when the
// cells are counted from a permutation with Mallows' law. With ties on one side only, the last is
// 1. Otherwise the cells are expected under the limit of that law, which is Frank's copula: Starr
// (2009), Journal of Mathematical Physics 50, 095208.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "numeric/gauss_legendre.h"
#include "numeric/random_stream.h"
#include "rank/association/cumulants.h"

namespace exactcomp {

namespace {

// log(sinh(x) / x), which is the cumulant generating function of a uniform variable.
double log_sinhc(double x) {
  constexpr double kSeriesUpTo = 0.2;
  x = std::abs(x);
  if (x > kSeriesUpTo) return x + std::log(-std::expm1(-2 * x) / (2 * x));
  const double y = x * x;
  return y * (1.0 / 6 - y * (1.0 / 180 - y * (1.0 / 2835 - y * (1.0 / 37800 - y / 467775))));
}

double mean_log_sinhc(double from, double to) {
  static const QuadratureRule rule = gauss_legendre(10);
  double sum = 0;
  for (std::size_t k = 0; k < rule.nodes.size(); ++k)
    sum += rule.weights[k] * log_sinhc(from + (to - from) * rule.nodes[k]);
  return sum;
}

// The sum of log_sinhc(i tilt) - log_sinhc(tilt) up to n, whose later terms are added by the
// Euler-Maclaurin formula.
double log_phi(int n, double tilt) {
  constexpr int kListed = 64;
  double sum = -n * log_sinhc(tilt);
  for (int i = 1; i <= std::min(n, kListed); ++i) sum += log_sinhc(i * tilt);
  if (n <= kListed) return sum;
  const auto slope = [&](double i) { return log_sinhc((i + 1) * tilt) - log_sinhc(i * tilt); };
  for (double from = kListed + 0.5; from < n;) {
    const double to = std::min(2 * from, n + 0.5);
    sum += (to - from) * mean_log_sinhc(from * tilt, to * tilt);
    from = to;
  }
  return sum - (slope(n) - slope(kListed)) / 24;
}

double frank_copula(double u, double v, double theta) {
  constexpr double kIndependent = 1e-7;
  if (std::abs(theta) < kIndependent) return u * v;
  if (theta < 0) return u - frank_copula(u, 1 - v, -theta);
  if (u > v) std::swap(u, v);
  const double sum =
      std::expm1(-theta * v) + std::exp(theta * (u - v)) * std::expm1(theta * (v - 1));
  return u - std::log(sum / std::expm1(-theta)) / theta;
}

// Neighbouring groups of a margin.
struct Run {
  double size = 0, pairs = 0, triples = 0;  // the last two are of ties, and ordered
  double end = 0;                           // the share of the margin up to its last
  bool is_one_group = true;

  double usual_tie() const { return pairs > 0 ? triples / pairs + 2 : 1; }
};

std::vector<Run> runs_of(const Margin& margin, std::size_t most) {
  const double total = population(margin);
  std::vector<Run> runs;
  double below = 0;
  visit_runs(margin, most, [&](const Group* first, const Group* last) {
    const Margin own(first, last);
    below += population(own);
    runs.push_back({population(own), tied_tuples(own, 2), tied_tuples(own, 3), below / total,
                    own.size() == 1});
  });
  return runs;
}

// A group that is larger than a run should be stands alone.
std::vector<Run> even_runs(const Margin& margin) {
  constexpr double kRuns = 16;
  const double total = population(margin);
  std::vector<Run> runs;
  double below = 0;
  for (const Group& group : margin) {
    if (runs.empty() || runs.back().size + group.size > total / kRuns) runs.emplace_back();
    Run& run = runs.back();
    run = {run.size + group.size, run.pairs + falling(group.size, 2),
           run.triples + falling(group.size, 3), (below += group.size) / total, run.size == 0};
  }
  return runs;
}

Dense frank_table(const std::vector<Run>& rows, const std::vector<Run>& columns, double total,
                  double tilt) {
  Dense cells(static_cast<int>(rows.size()), static_cast<int>(columns.size()));
  std::vector<double> before(rows.size());
  for (int j = 0; j < cells.columns(); ++j) {
    double lower = 0;
    for (int i = 0; i < cells.rows(); ++i) {
      const double corner = total * frank_copula(rows[i].end, columns[j].end, 2 * tilt * total);
      cells(i, j) = std::max(corner - before[i] - lower, 0.0);
      lower = corner - before[i];
      before[i] = corner;
    }
  }
  return cells;
}

// Of the sum of `effects` over observations that fall into the `cells`, given the margins.
double conditional_variance(Dense effects, const Dense& cells) {
  constexpr int kSweeps = 30;  // what they leave only adds to the variance
  const auto centre = [&](int lines, int length, auto&& place) {
    for (int a = 0; a < lines; ++a) {
      double sum = 0, mass = kTiny;
      for (int b = 0; b < length; ++b) {
        const auto [i, j] = place(a, b);
        sum += cells(i, j) * effects(i, j);
        mass += cells(i, j);
      }
      for (int b = 0; b < length; ++b) effects(place(a, b)[0], place(a, b)[1]) -= sum / mass;
    }
  };
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    centre(cells.rows(), cells.columns(), [](int i, int j) { return std::array{i, j}; });
    centre(cells.columns(), cells.rows(), [](int j, int i) { return std::array{i, j}; });
  }
  double variance = 0;
  for (int j = 0; j < cells.columns(); ++j) {
    for (int i = 0; i < cells.rows(); ++i) variance += cells(i, j) * effects(i, j) * effects(i, j);
  }
  return variance;
}

class ConcordanceCumulants : public Cumulants {
 public:
  explicit ConcordanceCumulants(const Margins& block)
      : block_(block), total_(population(block.rows)) {
    ++powers_[static_cast<int>(total_)];
    for (const Margin* margin : {&block.rows, &block.columns}) {
      for (const Group& group : *margin) {
        if (group.size > 1) --powers_[group.size];
      }
    }
    if (tied_tuples(block.rows, 2) == 0 || tied_tuples(block.columns, 2) == 0) return;
    rows_ = even_runs(block.rows);
    columns_ = even_runs(block.columns);
  }

  double at(double tilt, Work& work) override {
    constexpr double kStepsPerSize = 3e3, kStepsPerCell = 250;
    work.spend(kStepsPerSize * static_cast<double>(powers_.size()) +
               kStepsPerCell * static_cast<double>(rows_.size() * columns_.size()));
    tilt_ = tilt;
    cells_ = frank_table(rows_, columns_, total_, tilt);
    double sum = 0;
    for (const auto& [size, power] : powers_) sum += power * log_phi(size, tilt);
    for (int j = 0; j < cells_.columns(); ++j) {
      for (int i = 0; i < cells_.rows(); ++i) sum += ties_in(i, j);
    }
    return sum;
  }

  // The mean of the log of the cells' product stands for the log of its mean, and the copula for a
  // finite permutation. A run that is wide beside the copula's ridge hides how its ties meet.
  double error() const override {
    constexpr double kPerTilt = 2;
    Dense effects = cells_;
    double error = 0;
    for (int j = 0; j < cells_.columns(); ++j) {
      for (int i = 0; i < cells_.rows(); ++i) {
        const Run &row = rows_[i], &column = columns_[j];
        const double width =
            std::min(row.is_one_group ? 0 : row.size, column.is_one_group ? 0 : column.size);
        error += ties_in(i, j) * tilt_ * (kPerTilt + std::min(width, width * width * tilt_));
        effects(i, j) = 3 * ties_in(i, j) / (cells_(i, j) + kTiny);  // it grows as a cube
      }
    }
    return error + conditional_variance(effects, cells_);
  }

  // A trade changes the statistic by four times the observations in the rectangle between the two,
  // where those on its sides count half.
  std::vector<Trade> trades(double tilt) const override {
    const std::vector<Run> rows = runs_of(block_.rows, kTradedScores);
    const std::vector<Run> columns = runs_of(block_.columns, kTradedScores);
    const Dense cells = frank_table(rows, columns, total_, tilt);
    RandomStream stream(1);
    const auto edges = [&](const std::vector<Run>& runs) {
      std::vector<double> shares;  // of each run that lies below its typical member
      shares.reserve(runs.size());
      for (const Run& run : runs) shares.push_back(run.is_one_group ? 0.5 : stream.uniform());
      return shares;
    };
    const std::vector<double> down = edges(rows), across = edges(columns);
    Dense corners = cells;  // what lies below and before that member of each cell
    for (int j = 0; j < cells.columns(); ++j) {
      for (int i = 0; i < cells.rows(); ++i) {
        corners(i, j) = 0;
        for (int l = 0; l <= j; ++l) {
          for (int k = 0; k <= i; ++k)
            corners(i, j) += cells(k, l) * (k < i ? 1 : down[i]) * (l < j ? 1 : across[j]);
        }
      }
    }
    return trades_in(cells, total_, [&](int i, int k, int j, int l) {
      return 4 * (corners(k, l) - corners(i, l) - corners(k, j) + corners(i, j));
    });
  }

 private:
  // The expected log of phi for the cells in two runs. For a small tilt that is half its square
  // times the variance, which follows the cells' pairs and triples.
  double ties_in(int i, int j) const {
    const Run &row = rows_[i], &column = columns_[j];
    const double density = cells_(i, j) * total_ / (row.size * column.size);
    const double pairs = row.pairs * column.pairs / falling(total_, 2);
    const double triples = row.triples * column.triples / std::max(falling(total_, 3), 1.0);
    if (pairs == 0 || tilt_ == 0) return 0;
    const double reach = tilt_ * (density * row.usual_tie() * column.usual_tie() / total_ + 2);
    const double flattening = 18 * mean_log_sinhc(0, reach) / (reach * reach);
    return tilt_ * tilt_ / 2 * density * density * (pairs / 2 + density * triples / 9) * flattening;
  }

  const Margins& block_;
  double total_, tilt_ = 0;
  std::map<int, double> powers_;  // of phi, by its n
  std::vector<Run> rows_, columns_;
  Dense cells_;
};

}  // namespace

std::unique_ptr<Cumulants> concordance_cumulants(const Margins& block) {
  return std::make_unique<ConcordanceCumulants>(block);
}

}  // namespace exactcomp
