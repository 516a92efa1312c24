// Conversions that the rank bindings share.
#ifndef EXACTCOMP_BINDINGS_RANK_H
#define EXACTCOMP_BINDINGS_RANK_H

#include <Rcpp/Lightest>
#include <string>
#include <vector>

#include "numeric/runtime.h"
#include "rank/haga/haga.h"
#include "rank/model/design.h"
#include "rank/model/effort.h"
#include "rank/model/strata.h"

namespace exactcomp {

inline constexpr Generator kHostGenerator{random_index, random_hypergeometric};

// `scores` has one column, or two, with a row for each tie group.
inline std::vector<Group> as_groups(const Rcpp::NumericVector& scores,
                                    const Rcpp::IntegerVector& size) {
  const R_xlen_t count = size.size();
  const bool two = scores.size() > count;
  std::vector<Group> groups(count);
  for (R_xlen_t g = 0; g < count; ++g)
    groups[g] = {scores[g], size[g], two ? scores[g + count] : 0};
  return groups;
}

// Block b has the next `lengths[b]` groups, of which `drawn[b]` observations are drawn.
inline Strata as_strata(const std::vector<Group>& groups, const Rcpp::IntegerVector& lengths,
                        const Rcpp::IntegerVector& drawn) {
  Strata strata;
  auto first = groups.begin();
  for (R_xlen_t b = 0; b < lengths.size(); first += lengths[b++]) {
    strata.push_back({{first, first + lengths[b]}, drawn[b]});
  }
  return strata;
}

// Of a model as R/rank-family-several.R describes it.
inline std::vector<Block> as_blocks(const Rcpp::List& model) {
  const std::vector<Group> groups = as_groups(model["scores"], model["size"]);
  if (!model.containsElementNamed("cells")) {
    return {whole_block(groups, Rcpp::as<std::vector<int>>(model["samples"]))};
  }
  const Rcpp::IntegerVector lengths = model["lengths"], cells = model["cells"];
  std::vector<Block> blocks;
  auto first = groups.begin();
  for (R_xlen_t b = 0; b < lengths.size(); first += lengths[b++]) {
    blocks.push_back({{first, first + lengths[b]}, {}});
  }
  for (R_xlen_t i = 0; i < cells.size(); i += 3)
    blocks[cells[i]].cells.push_back({cells[i + 1], cells[i + 2]});
  return blocks;
}

inline Design as_design(const Rcpp::List& model) {
  return {as_blocks(model), Rf_length(model["samples"])};
}

inline HagaStatistic as_haga_statistic(const std::string& name) {
  return name == "H" ? HagaStatistic::kH : name == "E" ? HagaStatistic::kE : HagaStatistic::kSum;
}

// From effort_of() in R.
inline Effort as_effort(const Rcpp::List& effort) {
  return {effort["exact"], effort["tol"],    effort["tests"], effort["screen"],
          effort["work"],  effort["memory"], effort["only"],  effort["without"]};
}

// The record that R/rank-probability.R describes.
template <typename GoalOf>
Rcpp::List wrap_probabilities(const std::vector<Probability>& tails, GoalOf&& goal_of) {
  const auto count = static_cast<R_xlen_t>(tails.size());
  Rcpp::NumericVector value(count), log(count), relative(count), allowed(count);
  Rcpp::IntegerVector route(count);
  Rcpp::CharacterVector method(count);
  for (R_xlen_t i = 0; i < count; ++i) {
    const Probability& p = tails[i];
    value[i] = p.value;
    log[i] = p.log;
    relative[i] = std::isnan(p.relative_error) ? NA_REAL : p.relative_error;
    route[i] = static_cast<int>(p.route) + 1;
    allowed[i] = goal_of(i);
    method[i] = std::string(p.method);
  }
  return Rcpp::List::create(Rcpp::_["value"] = value, Rcpp::_["log"] = log,
                            Rcpp::_["relative"] = relative, Rcpp::_["route"] = route,
                            Rcpp::_["goal"] = allowed, Rcpp::_["by"] = method);
}

// A matrix whose columns are the leading part of each total and its rounding error.
inline Rcpp::NumericMatrix wrap_totals(const std::vector<Total>& totals) {
  Rcpp::NumericMatrix result(static_cast<int>(totals.size()), 2);
  for (std::size_t i = 0; i < totals.size(); ++i) {
    result(i, 0) = totals[i].value();
    result(i, 1) = totals[i].minus({totals[i].value()});
  }
  return result;
}

}  // namespace exactcomp

#endif
