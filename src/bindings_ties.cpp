// Tie groups of samples, and of the rows of a matrix.
#include "bindings_rank.h"
#include "rank/data/moving_sample.h"
#include "rank/data/row_patterns.h"

namespace {

exactcomp::Values as_values(const Rcpp::NumericVector& x) {
  return {x.begin(), static_cast<std::size_t>(x.size())};
}

Rcpp::List wrap_groups(const exactcomp::TieGroups& groups) {
  return Rcpp::List::create(Rcpp::_["size"] = groups.size, Rcpp::_["counts"] = groups.counts);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tie_groups(const Rcpp::List& samples, double offset) {
  exactcomp::TieFinder finder;
  const int count = static_cast<int>(samples.size());
  for (int j = 0; j < count; ++j) {
    for (const double value : Rcpp::NumericVector(samples[j])) finder.add(value, j);
  }
  return wrap_groups(finder.groups(count, offset));
}

// For three or more samples, numbered from 0. The values come block by block, `block_sizes` to
// each.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_block_groups(const Rcpp::NumericVector& values, const Rcpp::IntegerVector& sample,
                            int samples, const std::vector<int>& block_sizes, double offset) {
  exactcomp::TieFinder finder;
  exactcomp::TieGroups all;
  std::vector<int> lengths;
  R_xlen_t at = 0;
  for (const int size : block_sizes) {
    for (int i = 0; i < size; ++i, ++at) finder.add(values[at], sample[at]);
    exactcomp::TieGroups own = finder.groups(samples, offset);
    for (std::size_t i = 0; i < own.counts.size(); i += 3)
      own.counts[i] += static_cast<int>(all.size.size());
    all.size.insert(all.size.end(), own.size.begin(), own.size.end());
    all.counts.insert(all.counts.end(), own.counts.begin(), own.counts.end());
    lengths.push_back(static_cast<int>(own.size.size()));
  }
  return Rcpp::List::create(Rcpp::_["size"] = all.size, Rcpp::_["counts"] = all.counts,
                            Rcpp::_["lengths"] = lengths);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_haga_groups(const Rcpp::NumericVector& x, const Rcpp::NumericVector& y,
                           double offset) {
  return wrap_groups(exactcomp::haga_groups(as_values(x), as_values(y), offset));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_ordering_after(const Rcpp::NumericVector& x, const Rcpp::NumericVector& y, double at,
                              bool ratio, double offset) {
  const auto ordering = exactcomp::ordering_after(as_values(x), as_values(y), at, ratio, offset);
  return Rcpp::List::create(Rcpp::_["size"] = ordering.groups.size,
                            Rcpp::_["counts"] = ordering.groups.counts,
                            Rcpp::_["from"] = ordering.from, Rcpp::_["to"] = ordering.to);
}

// `sample` numbers each column's sample from 0, and is negative for a column to leave out.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_row_patterns(const Rcpp::NumericMatrix& x, const std::vector<int>& sample,
                            int samples, const Rcpp::NumericVector& offsets) {
  auto patterns = exactcomp::row_patterns(x.begin(), x.nrow(), sample, samples, as_values(offsets));
  Rcpp::List result(patterns.size());
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    const exactcomp::RowPattern pattern = std::move(patterns[i]);
    result[static_cast<R_xlen_t>(i)] = Rcpp::List::create(
        Rcpp::_["size"] = pattern.groups.size, Rcpp::_["counts"] = pattern.groups.counts,
        Rcpp::_["samples"] = pattern.samples, Rcpp::_["rows"] = pattern.rows);
  }
  return result;
}
