// The statistic of several samples: of the data, and of random splits.
#include "bindings_rank.h"
#include "rank/sample/shuffling.h"
#include "rank/sample/simulation.h"
#include "rank/several/observed.h"
#include "rank/several/quadratic_statistic.h"

namespace {

exactcomp::QuadraticStatistic as_statistic(const Rcpp::List& model) {
  return exactcomp::QuadraticStatistic(exactcomp::as_design(model));
}

std::vector<exactcomp::Entry> as_entries(const Rcpp::IntegerVector& counts) {
  std::vector<exactcomp::Entry> entries;
  entries.reserve(counts.size() / 3);
  for (R_xlen_t i = 0; i < counts.size(); i += 3)
    entries.push_back({counts[i], counts[i + 1], counts[i + 2]});
  return entries;
}

}  // namespace

// `numbers` gives each sample of `counts` its number in the model.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_several_statistics(const Rcpp::List& model, const Rcpp::IntegerVector& counts,
                                  const Rcpp::IntegerVector& numbers) {
  std::vector<exactcomp::Entry> entries = as_entries(counts);
  for (exactcomp::Entry& entry : entries) entry.sample = numbers[entry.sample];
  std::vector<double> values, log_ways;
  for (const auto& split :
       exactcomp::observed_splits(as_statistic(model), exactcomp::as_blocks(model), entries)) {
    values.push_back(split.statistic);
    log_ways.push_back(split.log_ways);
  }
  return Rcpp::List::create(Rcpp::_["upper"] = values, Rcpp::_["lower"] = values,
                            Rcpp::_["log_ways"] = log_ways);
}

// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_canonical_numbers(const Rcpp::IntegerVector& counts,
                                       const std::vector<int>& lengths, int samples) {
  return exactcomp::canonical_numbers(as_entries(counts), lengths, samples);
}

// [[Rcpp::export]]
std::vector<double> cpp_random_in_blocks(const Rcpp::List& model, int replicates) {
  return exactcomp::random_statistics(as_statistic(model), replicates, exactcomp::kHostGenerator);
}

// On a fixed stream.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_shuffled_statistics(const Rcpp::List& model, double steps) {
  return exactcomp::shuffled_statistics(as_statistic(model), steps);
}
