#' Haga's test of location
#'
#' A test on the runs at the two ends of the pooled sample. It is quick to do by eye, and powerful
#' for short-tailed data; a single outlier can decide it.
#'
#' Let \eqn{A} count the `x` above every `y`, and \eqn{B} the `y` below every `x`; let \eqn{A'} and
#' \eqn{B'} be the same with the samples swapped. Exceedances are strict. The statistics are
#'
#' * `"H"`: \eqn{A + B - A' - B'};
#' * `"A+B"`: \eqn{A + B} for `"greater"`, and \eqn{A' + B'} for `"less"`. The two-sided p-value
#'   doubles the smaller of their upper tails, and the result shows that statistic;
#' * `"E"`: \eqn{\min(A, B) - \min(A', B')}.
#'
#' The result has all four as `counts`. The p-value is exact at any sample size, with or without
#' ties. `exact = FALSE` gives Haga's limit for large samples without ties.
#'
#' @inheritSection rankscore.test Estimates and intervals
#' @inheritParams rankscore.test
#' @inherit rankscore.test return
#' @param ... For a formula: the options of the default method. Options must be spelt out, and any
#'   other argument is an error.
#' @param statistic `"H"`, `"A+B"` or `"E"`.
#' @references
#' Haga, T. (1960). A two-sample rank test on location. *Annals of the Institute of Statistical
#' Mathematics* 11, 211-219.
#'
#' Hojek, S. (1978). Tables for the two-sample Haga test of location. *Aplikace Matematiky* 23,
#' 237-247.
#'
#' Sidak, Z. (1977). Tables for the two-sample location E-test based on exceeding observations.
#' *Aplikace Matematiky* 22, 166-175.
#' @seealso [phaga()], [rankscore.test()].
#' @examples
#' haga.test(c(18, 31, 20, 34), c(27, 36, 35, 42, 37, 32), "less")
#' haga.test(weight ~ feed, chickwts, feed %in% c("casein", "linseed"), conf.int = TRUE)
#' @export
haga.test <- function(x, ...) UseMethod("haga.test", dispatched_on(x, ...))

#' @rdname haga.test
#' @export
haga.test.default <- function(x, y, alternative = c("two.sided", "less", "greater"), ...,
                              statistic = c("H", "A+B", "E"), mu = 0, conf.int = FALSE,
                              conf.level = 0.95, exact = NULL, simulate.p.value = FALSE, B = 9999,
                              digits.rank = Inf, tol = NULL, weights = NULL) {
  samples <- rank_samples(x, y, substitute(x), substitute(y), weights)
  reject_dots(...)
  run_rank_test(
    samples, haga_procedure(alternative, statistic), rank_adjustment(mu, digits.rank = digits.rank),
    rank_route(exact, simulate.p.value, B, tol), conf.int, conf.level
  )
}

#' @rdname haga.test
#' @export
haga.test.formula <- function(formula, data, subset, na.action, ..., weights = NULL) {
  haga.test.default(rank_formula_samples(formula, match.call(), parent.frame()), NULL, ...)
}
