// Conversions that the rank bindings share. R/rank-pipeline.R describes the lists.
#ifndef EXACTCOMP_BINDINGS_RANK_H
#define EXACTCOMP_BINDINGS_RANK_H

#include <Rcpp/Lightest>
#include <algorithm>
#include <cstring>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "rank/pipeline/reference.h"

namespace exactcomp {

// NULL if the list has no such element.
inline SEXP element(SEXP list, const char* name) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  for (R_xlen_t i = 0; i < Rf_xlength(names); ++i) {
    if (std::strcmp(CHAR(STRING_ELT(names, i)), name) == 0) return VECTOR_ELT(list, i);
  }
  return R_NilValue;
}

template <typename Type>
Type field(SEXP list, const char* name, Type absent = {}) {
  SEXP own = element(list, name);
  return Rf_isNull(own) ? absent : Rcpp::as<Type>(own);
}

// The choice whose word the field holds; the first, if it holds none of them.
template <typename Choice>
Choice choice(SEXP list, const char* name, std::initializer_list<std::string_view> words) {
  const auto* const found = std::find(words.begin(), words.end(), field<std::string>(list, name));
  return static_cast<Choice>(found == words.end() ? 0 : found - words.begin());
}

// Unlike List::create(), it takes any number of elements, and compiles quickly.
inline Rcpp::List named_list(std::initializer_list<std::pair<const char*, Rcpp::RObject>> fields) {
  Rcpp::List list(fields.size());
  Rcpp::CharacterVector names(fields.size());
  R_xlen_t i = 0;
  for (const auto& [name, value] : fields) {
    names[i] = name;
    list[i++] = value;
  }
  list.names() = names;
  return list;
}

// Items that come in rows of `width` are listed by columns.
template <int kType, typename Item, typename Get>
Rcpp::RObject column(const std::vector<Item>& items, Get&& get, std::size_t width = 1) {
  Rcpp::Vector<kType> values = Rcpp::no_init(static_cast<R_xlen_t>(items.size()));
  const std::size_t rows = items.size() / width;
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t j = 0; j < width; ++j)
      values[static_cast<R_xlen_t>(j * rows + row)] = get(items[row * width + j]);
  }
  return values;
}

template <typename Type>
Rcpp::RObject wrapped(const Type& value) {
  return Rcpp::wrap(value);
}

inline double or_na(double value) { return std::isnan(value) ? NA_REAL : value; }

// Of a procedure, or of a model.
inline TestStatistic as_statistic(SEXP list) {
  return {choice<Family>(
              list, "family",
              {"linear", "signed", "bilinear", "concordance", "haga", "quadratic", "several"}),
          field<bool>(list, "folded"),
          choice<HagaStatistic>(list, "statistic", {"H", "A+B", "E"}),
          field<bool>(list, "paired_tails"),
          field<std::vector<double>>(list, "doses"),
          field<bool>(list, "ranks_doses")};
}

// From request_of() in R.
inline Request as_request(SEXP request) {
  const auto number = [&](const char* name) { return field<double>(request, name); };
  return {choice<Request::Kind>(request, "kind", {"auto", "simulate", "asymptotic"}),
          choice<Alternative>(request, "alternative", {"two.sided", "less", "greater"}),
          field<int>(request, "B"),
          {field<std::string>(request, "kind") == "count", number("tol"), number("tests"),
           field<bool>(request, "screen"), number("work"), number("memory"),
           field<std::string>(request, "only"), field<std::string>(request, "without")}};
}

// A model of R's, with what a Model refers to.
struct HeldModel {
  TestStatistic statistic;
  Pool pool;
  std::vector<int> cells;
  int samples;

  explicit HeldModel(SEXP model)
      : statistic(as_statistic(model)), cells(field<std::vector<int>>(model, "cells")) {
    const Rcpp::IntegerVector size = element(model, "size"), sizes = element(model, "samples");
    const auto scores = field<Rcpp::NumericVector>(model, "scores");
    const R_xlen_t count = size.size();
    for (R_xlen_t g = 0; g < count; ++g) {
      const auto score = [&](R_xlen_t at) { return at < scores.size() ? scores[at] : 0; };
      pool.groups.push_back({score(g), size[g], score(g + count)});
    }
    pool.lengths = field<std::vector<int>>(model, "lengths", {static_cast<int>(count)});
    samples = static_cast<int>(sizes.size());
    if (!cells.empty()) return;
    for (int j = 0; j < samples; ++j) cells.insert(cells.end(), {0, j, sizes[j]});
  }

  Model model() const { return {statistic, pool, cells, samples}; }
};

// The record that R/rank-probability.R describes.
inline Rcpp::List wrap_p_values(const std::vector<PValue>& results, int width = 1) {
  using Own = const PValue&;
  const auto numbers = [&](double (*get)(Own)) {
    return column<REALSXP>(
        results, [&](Own own) { return or_na(get(own)); }, width);
  };
  return named_list(
      {{"value", numbers([](Own own) { return own.p.value; })},
       {"log", numbers([](Own own) { return own.p.log; })},
       {"relative", numbers([](Own own) { return own.p.relative_error; })},
       {"goal", numbers([](Own own) { return own.goal; })},
       {"null_mean", numbers([](Own own) { return own.null_mean; })},
       {"route", column<INTSXP>(
                     results, [](Own own) { return static_cast<int>(own.p.route) + 1; }, width)},
       {"by", column<STRSXP>(
                  results, [](Own own) { return std::string(own.p.method); }, width)},
       {"is_upper", column<LGLSXP>(
                        results, [](Own own) { return own.upper; }, width)}});
}

}  // namespace exactcomp

#endif
