#' Box's M test of equal covariance matrices
#'
#' Tests whether two or more populations have the same covariance matrix: with the exact
#' distribution of Box's *M* for normal data of any sample sizes, and by permutations for other
#' data. With one variable it is the exact form of Bartlett's test.
#'
#' The statistic is *M* as [pboxm()] defines it, without Box's correction factor. With
#' `exact = FALSE` the corrected statistic is referred to the chi-squared distribution, as in most
#' other software; that rejects too often when the groups are small for their number of variables.
#'
#' Rows with a missing value are dropped. Every group needs more rows than there are variables, and
#' no variable may be constant or collinear with others within a group. Shares that add up to 1
#' or 100 are refused, also when rounded, and a rounded total of other variables gets a warning. The
#' variables' units do not matter.
#'
#' The groups of a fit are the combinations of its factors that occur, each centred on its own mean,
#' whether or not the model has their interactions. Its numeric predictors are covariates. They are
#' fitted within each group, at the cost of degrees of freedom there, so that the test stays exact.
#' Weights and offsets are respected.
#'
#' @section Normality:
#' The exact p-value holds for normal data only: with heavy tails it is far too small, and larger
#' samples do not help. So by default, raw data get it unless Mardia's test finds their tails too
#' heavy (at the 20% level) or too light (at 1%), as it does in about one normal sample in five.
#' Then the rows are standardised, centred on their group's spatial median, and permuted among the
#' groups: 9,999 times, or for large data as few as 99. The draws come from a fixed stream, so the
#' same data give the same result. The p-value cannot fall below 1 over the number of draws plus 1.
#'
#' The permutation test is approximate, because the centres are estimated, and it assumes that the
#' groups have one shape. `p.error` is its sampling error alone.
#' `vignette("validation", package = "exactcomp")` has the real sizes. Covariance matrices and
#' fitted models are taken to be normal.
#'
#' @param x A matrix or data frame with a row for each observation, or a numeric vector; or a list
#'   with such data for each group; or, with `n`, a list or a three-way array of covariance
#'   matrices; or a fit of [lm()] or [manova()]. Groups' columns are matched by name, or by position
#'   if they have no name in common.
#' @param g The group of each row of `x`. Not used when `x` is a list.
#' @param ... Not used; options must be named.
#' @param n The sample sizes, when covariance matrices (with divisor `n - 1`, as from [cov()]) are
#'   given in place of data: one number, or one for each group.
#' @param exact `NULL` lets the data choose; see Normality. `TRUE` takes them to be normal, and
#'   gives the exact distribution. `FALSE` gives its chi-squared approximation.
#' @param simulate.p.value If `TRUE`, permute the rows in any case, with R's random numbers.
#' @param B The number of those permutations, at most 1e7.
#' @param formula `cbind(a, b) ~ group`, or `. ~ group` for all the other columns of `data`. With
#'   `~ A * B` (or `A + B`, or `A:B`) each combination of levels is a group. Numbers on the right
#'   are taken as labels.
#' @param data,subset,na.action As in [stats::model.frame()].
#' @return An object of class `c("exactcomp_test", "htest")`. Beside the usual components it has
#'   `log.p.value`; `p.error`, a safe estimate of the absolute error of `p.value` at the computed
#'   statistic (`NA` for chi-squared); `normal.p.value`, the p-value for normal data; `n`, the
#'   groups' sizes; and `log.determinants`, those of their covariance matrices and the pooled one.
#' @references Box, G. E. P. (1949) A general distribution theory for a class of likelihood
#'   criteria. *Biometrika* **36**, 317--346.
#'
#' Mardia, K. V. (1974) Applications of some measures of multivariate skewness and kurtosis in
#' testing normality and robustness studies. *Sankhya B* **36**, 115--128.
#' @seealso [pboxm()]; [roy.test()], which says how two groups differ
#' @examples
#' boxm.test(iris[1:4], iris$Species)
#' boxm.test(cbind(Left, Right) ~ Status, banknotes, exact = FALSE)
#'
#' # The cells of a two-way design, from a formula or from a fit
#' boxm.test(cbind(mpg, hp) ~ am * vs, mtcars)
#' boxm.test(manova(cbind(mpg, hp) ~ factor(am) * factor(vs), mtcars))$p.value
#'
#' # From covariance matrices: reaction times of 32 men and 32 women
#' men <- matrix(c(4.32, 1.88, 1.88, 9.18), 2)
#' women <- matrix(c(2.52, 1.90, 1.90, 10.06), 2)
#' boxm.test(list(men, women), n = c(32, 32))
#' @export
boxm.test <- function(x, ...) UseMethod("boxm.test", dispatched_on(x, ...))

#' @rdname boxm.test
#' @export
boxm.test.default <- function(x, g = NULL, ..., n = NULL, exact = NULL, simulate.p.value = FALSE,
                              B = 9999) {
  reject_piped_formula(g)
  reject_dots(...)
  data_name <- code_text(substitute(x))
  if (inherits(x, "aovlist")) stop_hidden_groups("x")
  groups <- if (is.null(g)) {
    listed_groups(x, n, data_name)
  } else if (is.null(n)) {
    rows <- as_data_matrix(matrix_columns(x, "x"))
    factors <- stats::setNames(list(g), code_text(substitute(g)))
    groups_from_samples(grouped_matrices(rows, factors, data_name))
  } else {
    stop_input(
      "`g` labels the rows of raw data, but `n` is for covariance matrices.",
      advice = "Give raw data without `n`, or matrices as one list: `list(S1, S2), n = c(n1, n2)`."
    )
  }
  box_result(groups, exact, simulate.p.value, B)
}

#' @rdname boxm.test
#' @export
boxm.test.formula <- function(formula, data, subset, na.action, ..., exact = NULL,
                              simulate.p.value = FALSE, B = 9999) {
  reject_dots(...)
  samples <- formula_matrices(formula, match.call(), parent.frame())
  box_result(groups_from_samples(samples), exact, simulate.p.value, B)
}

#' @rdname boxm.test
#' @export
boxm.test.lm <- function(x, ..., exact = NULL, simulate.p.value = FALSE, B = 9999) {
  reject_dots(...)
  if (is.null(exact) && isFALSE(simulate.p.value)) exact <- TRUE
  box_result(fit_groups(x, "x"), exact, simulate.p.value, B)
}

box_result <- function(groups, exact, simulate.p.value, B) {
  check_flag(exact, "exact", null_ok = TRUE)
  pooled <- pooled_factor(groups)
  m <- sum(groups$df * vapply(groups$factors, covariance_distance, 0, pooled))
  normal <- box_route(m, ncol(pooled), groups$df, exact)
  route <- chosen_route(normal, groups, exact, simulate.p.value, B)
  sizes <- quoted_list(paste0(names(groups$n), " (", groups$n, ")"), quote = "")
  test_result(
    "boxm", c(M = m), route$p,
    paste0("Box's M test of equal covariance matrices (", route$name, ")"),
    groups$data_name,
    n_missing = groups$n_missing,
    parameter = route$parameter, normal.p.value = normal$p$value, n = groups$n,
    note = paste(c(paste0("the groups are ", sizes, "."), route$note), collapse = " "),
    log.determinants = vapply(c(groups$factors, list(pooled = pooled)), log_determinant, 0)
  )
}

listed_groups <- function(x, n, data_name) {
  if (length(dim(x)) == 3L) x <- asplit(x, 3L)
  if (!is.list(x) || is.data.frame(x) || length(x) < 2L) {
    stop_input(
      "`g` is missing, and `x` is not a list of two or more groups.",
      advice = paste(
        "Give the group of each row as `g`, or write `cbind(a, b) ~ group`. For covariance",
        "matrices write `list(S1, S2), n = c(n1, n2)`."
      )
    )
  }
  labels <- group_labels(x)
  warn_similar_labels(unique(labels), "x")
  groups_from_list(stats::setNames(as.list(x), labels), n, element_words(labels, "x"), data_name)
}

box_route <- function(m, dim, df, exact) {
  if (!isFALSE(exact)) {
    check_boxm_limits(dim, df)
    return(normal_theory_route(cpp_boxm_tails(m, dim, df), c(dim = dim, groups = length(df))))
  }
  # Box (1949).
  weight <- (2 * dim^2 + 3 * dim - 1) / (6 * (dim + 1) * (length(df) - 1))
  corrected <- m * (1 - weight * (sum(1 / df) - 1 / sum(df)))
  box_series_route(corrected, (length(df) - 1) * dim * (dim + 1) / 2)
}
