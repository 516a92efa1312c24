# The between-sample sum of squares of one or two scores, for three or more samples.

several_procedure <- function(procedure, symbol) {
  utils::modifyList(procedure, list(family = "several", symbol = symbol, alternative = "greater"))
}

#' @export
observed_statistics.several_family <- function(model, counts) {
  value <- cpp_quadratic_statistics(model$scores, model$size, model$samples, counts)
  list(upper = value, lower = value)
}

#' @export
permutation_null.several_family <- function(model, route, queries) {
  terms <- planner_terms(model, route, queries, inversion = 2e7 * min(queries, 100))
  planned_null(model, route, cpp_several_null(model$scores, model$size, model$samples, terms))
}

#' @export
plot_null.several_family <- function(model, result, ...) plot_density(model, result, TRUE, ...)
