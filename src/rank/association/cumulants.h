// The cumulant generating function of one block's statistic, less its mean.
#ifndef EXACTCOMP_RANK_ASSOCIATION_CUMULANTS_H
#define EXACTCOMP_RANK_ASSOCIATION_CUMULANTS_H

#include <memory>
#include <vector>

#include "numeric/dense.h"
#include "rank/association/margins.h"

namespace exactcomp {

// Two observations trade their columns, which changes the statistic by `step`. The number of such
// trades varies by about `variance`.
struct Trade {
  double step, variance;
};

class Cumulants {
 public:
  virtual ~Cumulants() = default;

  // Gets ready for tilts up to a little beyond this one; false if that is out of its reach.
  virtual bool prepare(double /*tilt*/) { return true; }

  // Smooth in the tilt, between calls of prepare(). NaN if it could not be found.
  virtual double at(double tilt, Work& work) = 0;

  // A safe estimate of the error of the last value.
  virtual double error() const = 0;

  // Typical ones under a tilt, from which to tell whether the values cluster on a lattice.
  virtual std::vector<Trade> trades(double tilt) const = 0;
};

// The margins must outlive them.
std::unique_ptr<Cumulants> bilinear_cumulants(const Margins& block);
std::unique_ptr<Cumulants> concordance_cumulants(const Margins& block);

// Visits the first and the end of each of at most so many runs, of about equally many groups.
template <typename Visit>
void visit_runs(const Margin& margin, std::size_t most, Visit&& visit) {
  const std::size_t runs = std::min(most, margin.size());
  for (std::size_t k = 0; k < runs; ++k)
    visit(margin.data() + margin.size() * k / runs, margin.data() + margin.size() * (k + 1) / runs);
}

// About so many scores of each margin stand for all in trades().
inline constexpr std::size_t kTradedScores = 8;

// In a table with these expected `cells`; step(i, k, j, l) is that of rows i < k and columns j < l.
// The observations are paired at random, and each pair may trade or not.
template <typename Step>
std::vector<Trade> trades_in(const Dense& cells, double population, Step&& step) {
  std::vector<Trade> trades;
  for (int k = 1; k < cells.rows(); ++k) {
    for (int i = 0; i < k; ++i) {
      for (int l = 1; l < cells.columns(); ++l) {
        for (int j = 0; j < l; ++j) {
          const double with = cells(i, j) * cells(k, l), against = cells(i, l) * cells(k, j);
          if (with > 0 && against > 0)
            trades.push_back({step(i, k, j, l), with * against / (with + against) / population});
        }
      }
    }
  }
  return trades;
}

}  // namespace exactcomp

#endif
