#' Roy's test of equal covariance matrices
#'
#' Compares the covariance matrices of two populations by the linear combinations of the variables
#' whose variances differ most. It gives a p-value, those combinations, and simultaneous confidence
#' bounds for the variance ratio of every combination. For one normal variable it is [var.test()].
#'
#' The roots are the eigenvalues of `solve(cov(y)) %*% cov(x)`. The largest is the greatest ratio
#' `var(x %*% a) / var(y %*% a)` over all vectors `a`, and the smallest is the least. `"greater"`
#' asks whether some combination varies more in `x`, and uses the largest root; `"less"` uses the
#' smallest. For `"two.sided"`, let *a* be the smaller of those two p-values. The p-value is the
#' exact probability that either root is as extreme as *a*, or 1 if those two limits cross, and the
#' statistic is the more extreme root.
#'
#' Rows with a missing value are dropped. Each group needs more rows than there are variables, and
#' no variable may be constant or collinear with others within a group. The variables' units do not
#' matter. At most 200 variables are allowed.
#'
#' @section Confidence bounds:
#' `critical` is the band that holds all the roots with probability `conf.level` when the covariance
#' matrices are equal; its two tails are equal, or it is open on one side. A combination whose
#' sample variance ratio is `f` has a true ratio between `f / critical[2]` and `f / critical[1]`,
#' and this holds **for all combinations at once**, also those that the data suggested. The exact
#' test rejects just when these bounds exclude 1 for some combination. `bounds` has them for the
#' combination of each root. `conf.int` spans them all: it covers the true ratio of every
#' combination, so it may well include 1 when the test rejects. The band and the bounds assume
#' normal data, also where the p-value comes from permutations.
#'
#' @section Plot:
#' `plot()` shows the roots against their critical band, and beside it both groups, each centred on
#' its own mean, along the two extreme combinations. The ellipses hold 95% of a normal population.
#' `which = 1` or `2` picks one panel, and `col` gives the two groups' colours. One variable has
#' only the first.
#'
#' @inheritSection boxm.test Normality
#' @inheritParams boxm.test
#' @param x,y The two samples, as matrices or data frames with a row for each observation, or as
#'   numeric vectors; or, with `n`, their covariance matrices. Columns are matched by name, or by
#'   position if they have no name in common.
#' @param alternative `"two.sided"`, `"less"` or `"greater"`; see Details.
#' @param exact `NULL` lets the data choose; see Normality. `TRUE` takes them to be normal.
#' @param conf.level The confidence level of the bounds and of the critical band.
#' @param formula `cbind(a, b) ~ group`, or `. ~ group` for all the other columns of `data`. There
#'   must be two groups; the first level is `x`.
#' @return An object of class `c("exactcomp_test", "htest")`. Beside the usual components it has
#' \item{roots}{all the roots, largest first.}
#' \item{combinations}{the coefficients of the combinations with the `largest` and the `smallest`
#'   variance ratio, one row for each variable. Each is scaled to have variance 1 in `y`, so that
#'   its variance in `x` is its root. The coefficient that is largest, once multiplied by its
#'   variable's standard deviation in `y`, is positive.}
#' \item{critical, bounds, conf.int}{see Confidence bounds.}
#' \item{scores}{each group's centred values of the two combinations, if raw data were given.}
#' \item{n}{the groups' sizes.}
#' \item{log.p.value, p.error, normal.p.value}{as for [boxm.test()].}
#' @references Roy, S. N. (1957) *Some Aspects of Multivariate Analysis*. New York: Wiley.
#'
#' Flury, B. and Riedwyl, H. (1988) *Multivariate Statistics: A Practical Approach*. London:
#' Chapman and Hall.
#' @seealso [proy()]; [boxm.test()] for more than two groups;
#'   `vignette("banknotes", package = "exactcomp")`
#' @examples
#' result <- roy.test(. ~ Status, banknotes)
#' result
#' result$bounds
#' plot(result)
#'
#' # From covariance matrices
#' notes <- split(banknotes[-1], banknotes$Status)
#' roy.test(cov(notes$counterfeit), cov(notes$genuine), "greater", n = c(100, 100))$p.value
#' @export
roy.test <- function(x, ...) UseMethod("roy.test", dispatched_on(x, ...))

#' @rdname roy.test
#' @export
roy.test.default <- function(x, y = NULL, alternative = c("two.sided", "less", "greater"), ...,
                             n = NULL, conf.level = 0.95, exact = NULL, simulate.p.value = FALSE,
                             B = 9999) {
  reject_piped_formula(y)
  reject_dots(...)
  check_second_sample(x, y)
  sides <- c(code_text(substitute(x)), code_text(substitute(y)))
  groups <- groups_from_list(list(x = x, y = y), n, c("x", "y"), paste(sides, collapse = " and "))
  roy_result(groups, sides, alternative, conf.level, exact, simulate.p.value, B)
}

#' @rdname roy.test
#' @export
roy.test.formula <- function(formula, data, subset, na.action,
                             alternative = c("two.sided", "less", "greater"), ...,
                             conf.level = 0.95, exact = NULL, simulate.p.value = FALSE, B = 9999) {
  reject_dots(...)
  samples <- formula_matrices(formula, match.call(), parent.frame())
  sides <- names(samples$values)
  if (length(sides) != 2L) {
    stop_input(
      "`", deparse1(formula[[3L]]), "` has ", length(sides), " groups (", quoted_list(sides),
      "), but Roy's test compares two.",
      advice = "Compare them all with boxm.test(), or a pair chosen beforehand with `subset =`."
    )
  }
  groups <- groups_from_samples(samples)
  roy_result(groups, sides, alternative, conf.level, exact, simulate.p.value, B)
}

# `sides` are the words for the two groups.
roy_result <- function(groups, sides, alternative, conf.level, exact, simulate.p.value, B) {
  alternative <- match_alternative(alternative)
  conf.level <- check_level(conf.level, "conf.level")
  if (!is.null(exact) && !isTRUE(exact)) stop_argument(exact, "exact", "TRUE or NULL")
  shape <- c(dim = ncol(groups$factors[[1L]]), df1 = groups$df[1L], df2 = groups$df[2L])
  do.call(check_roy_limits, as.list(shape))
  ratios <- variance_ratios(groups$factors[[1L]], groups$factors[[2L]])
  extreme <- extreme_root(ratios$log_roots, shape, alternative)
  normal <- normal_theory_route(extreme$tails, shape)
  route <- chosen_route(normal, groups, exact, simulate.p.value, B, alternative)
  roots <- exp(ratios$log_roots)
  critical <- roy_band(shape, alternative, conf.level)
  bounds <- cbind(ratio = roots, lower = roots / critical[[2L]], upper = roots / critical[[1L]])
  rownames(bounds) <- paste("root", seq_along(roots))
  one <- length(roots) == 1L
  test_result(
    "roy", extreme$statistic, route$p,
    paste0("Roy's test of equal covariance matrices (", route$name, ")"),
    groups$data_name,
    n_missing = groups$n_missing,
    parameter = shape, alternative = alternative, normal.p.value = normal$p$value,
    null.value = stats::setNames(1, paste0("variance ratio", if (!one) " of some combination")),
    estimate = if (one) c("ratio of variances" = roots),
    conf.int = structure(range(bounds[, -1L]), conf.level = conf.level),
    roots = roots, combinations = ratios$combinations, critical = critical, bounds = bounds,
    scores = lapply(groups$values, function(rows) centre_columns(rows) %*% ratios$combinations),
    n = groups$n, note = roy_note(bounds, sides, route$note)
  )
}

check_second_sample <- function(x, y) {
  advice <- "Give two samples, or write `cbind(a, b) ~ group, data = ...`."
  if (is.null(y)) stop_input("`y` is missing.", advice = advice)
  is_labels <- is.factor(y) || is.logical(y) || NCOL(x) > 1L ||
    is.character(y) && length(unique(y)) == 2L
  if (is.null(dim(y)) && length(y) == NROW(x) && is_labels) {
    stop_input("`y` must be the second sample, but it looks like group labels.", advice = advice)
  }
}

# The logs of the roots, largest first, and the combinations of the two extreme ones.
variance_ratios <- function(x, y) {
  # An SVD resolves only its larger values, so the smaller roots come from the inverse problem.
  forward <- svd(relative_factor(x, y), nu = 0L, nv = 1L)
  backward <- svd(relative_factor(y, x), nu = 0L, nv = 1L)
  large <- log(forward$d)
  small <- -log(rev(backward$d))
  log_roots <- 2 * ifelse(large[1L] - large <= small - small[ncol(x)], large, small)
  combinations <- cbind(
    largest = backsolve(y, forward$v[, 1L]),
    smallest = backsolve(x, backward$v[, 1L]) / backward$d[1L]
  )
  rownames(combinations) <- colnames(x)
  spread <- apply(y, 2L, function(column) norm(cbind(column), "F"))
  signs <- apply(combinations * spread, 2L, function(a) sign(a[which.max(abs(a))]))
  list(
    log_roots = sort(log_roots, decreasing = TRUE),
    combinations = combinations * rep(signs, each = ncol(x))
  )
}

relative_factor <- function(x, y) {
  relative <- divide_by_factor(x, y)
  if (!all(abs(relative) < 1e150 & !is.na(relative))) {
    stop_input(
      "The two groups have a variance ratio beyond 1e300, which R's numbers cannot hold.",
      advice = "Check that both groups are in the same units."
    )
  }
  relative
}

# The root that the alternative looks at, and tails whose upper one is the p-value.
extreme_root <- function(log_roots, shape, alternative) {
  at <- function(routine, largest) {
    log_root <- if (largest) max(log_roots) else min(log_roots)
    routine(log_root, shape[["dim"]], shape[["df1"]], shape[["df2"]], largest)
  }
  greater <- at(cpp_roy_tails, TRUE)
  less <- at(cpp_roy_tails, FALSE)[c(2L, 1L, 3L)]
  largest <- switch(alternative, two.sided = greater[2L] <= less[2L], alternative == "greater")
  statistic <- exp(c("smallest root" = min(log_roots), "largest root" = max(log_roots)))
  tails <- switch(alternative, greater = greater, less = less, at(cpp_roy_two_sided, largest))
  list(statistic = statistic[1L + largest], tails = tails)
}

roy_band <- function(shape, alternative, level) {
  at <- function(routine, ...) routine(level, shape[["dim"]], shape[["df1"]], shape[["df2"]], ...)
  band <- switch(alternative,
    two.sided = at(cpp_roy_band),
    greater = c(0, at(qroy)),
    less = c(at(qroy, "smallest", lower.tail = FALSE), Inf)
  )
  c(lower = band[1L], upper = band[2L])
}

roy_note <- function(bounds, sides, route_note) {
  span <- function(row) paste(vapply(bounds[row, -1L], format, "", digits = 3L), collapse = " to ")
  paste(collapse = " ", c(
    paste0("ratios are ", sides[1L], " over ", sides[2L], "."),
    if (nrow(bounds) > 1L) {
      paste0(
        "The interval covers every combination at once; for the largest the bounds are ", span(1L),
        ", and for the smallest ", span(nrow(bounds)), "."
      )
    },
    route_note, if (!is.null(route_note)) "The bounds and the critical band assume normal data."
  ))
}
