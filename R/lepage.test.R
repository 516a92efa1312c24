#' Lepage's tests of location and scale
#'
#' Permutation tests of whether samples differ in location, in scale, or in both.
#'
#' The statistic is the squared standardised Wilcoxon statistic plus the squared standardised
#' Ansari-Bradley (`lepage.test()`) or Mood (`lepage.sq.test()`) statistic. Ties get average scores,
#' and the means and variances are exact, given the ties; a component without variance adds 0. With
#' ties the components can be strongly correlated. The permutation p-value allows for that, but the
#' chi-squared approximation does not. Without ties, `lepage.sq.test()` is Cucconi's test: its
#' statistic is twice his.
#'
#' With three or more groups, each component is the between-group sum of squares of its scores over
#' their variance. The permutation p-value of their sum is found as under "Several groups" in
#' [rankscore.test()]. The result's `groups` has the mean and the expected score of each kind.
#'
#' @inheritSection rankscore.test The p-value
#' @inheritParams haga.test
#' @return As for [rankscore.test()], with `components`: the signed, standardised location and scale
#'   statistics, positive where `x` lies higher or is more dispersed (for several groups, a row for
#'   each). They describe why the test rejected, and have no p-values of their own, because a pure
#'   shift moves the scale component too.
#' @references
#' Lepage, Y. (1971). A combination of Wilcoxon's and Ansari-Bradley's statistics. *Biometrika* 58,
#' 213-217.
#'
#' Rublik, F. (2009). Critical values for testing location-scale hypothesis. *Measurement Science
#' Review*, \doi{10.2478/v10048-009-0004-8}.
#' @seealso [plepage()], [rankscore.test()].
#' @examples
#' lepage.sq.test(len ~ supp, ToothGrowth)
#' lepage.test(count ~ spray, InsectSprays, spray %in% c("C", "E"))
#' lepage.test(weight ~ group, PlantGrowth)
#' @export
lepage.test <- function(x, ...) UseMethod("lepage.test", dispatched_on(x, ...))

#' @rdname lepage.test
#' @export
lepage.test.default <- function(x, y, ..., exact = NULL, simulate.p.value = FALSE, B = 9999,
                                digits.rank = Inf, tol = NULL, weights = NULL) {
  samples <- rank_samples(x, y, substitute(x), substitute(y), weights)
  reject_dots(...)
  run_rank_test(
    samples, lepage_procedure(squared = FALSE), rank_adjustment(digits.rank = digits.rank),
    rank_route(exact, simulate.p.value, B, tol)
  )
}

#' @rdname lepage.test
#' @export
lepage.test.formula <- function(formula, data, subset, na.action, ..., weights = NULL) {
  lepage.test.default(rank_formula_samples(formula, match.call(), parent.frame()), NULL, ...)
}

#' @rdname lepage.test
#' @export
lepage.sq.test <- function(x, ...) UseMethod("lepage.sq.test", dispatched_on(x, ...))

#' @rdname lepage.test
#' @export
lepage.sq.test.default <- function(x, y, ..., exact = NULL, simulate.p.value = FALSE, B = 9999,
                                   digits.rank = Inf, tol = NULL, weights = NULL) {
  samples <- rank_samples(x, y, substitute(x), substitute(y), weights)
  reject_dots(...)
  run_rank_test(
    samples, lepage_procedure(squared = TRUE), rank_adjustment(digits.rank = digits.rank),
    rank_route(exact, simulate.p.value, B, tol)
  )
}

#' @rdname lepage.test
#' @export
lepage.sq.test.formula <- function(formula, data, subset, na.action, ..., weights = NULL) {
  lepage.sq.test.default(rank_formula_samples(formula, match.call(), parent.frame()), NULL, ...)
}
