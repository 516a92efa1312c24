#' Rank correlation: Spearman, Kendall and Pitman
#'
#' Permutation tests of whether two variables are independent, with ties on either side or both, at
#' any sample size, from values or from counts, and within blocks.
#'
#' All pairings of the values of `x` with those of `y` are equally likely, given their ties. With
#' `~ x + y | block`, values are ranked and paired within each block, and the blocks' sums are
#' added.
#'
#' | `method` | Statistic | `estimate` |
#' |---|---|---|
#' | `"spearman"` | `T`, the sum of the products of the mid-ranks | rho |
#' | `"kendall"` | `S`, the concordant less the discordant pairs | tau-b |
#' | `"pearson"` | `T`, the sum of the products of the values (Pitman's test) | r |
#'
#' The estimates are those of [stats::cor()]. In blocks, the sums above and below the line are each
#' added over the blocks, so a large block counts for more than its size. A two-sided p-value is
#' twice the smaller tail. For `T`, values of `y` that are far from 0 beside their range are
#' measured from the least.
#'
#' @section The p-value:
#' `method` names the route, as in [rankscore.test()].
#'
#' * **exact**: the pairings were counted. `exact = TRUE` reaches 18 untied pairs for Spearman's
#'   test, and over 1,000 for Kendall's unless the p-value is very small.
#' * **numerical inversion**: where one variable has two values, or for Kendall's test no ties, or
#'   where the blocks are small. The aim is a relative error of 1e-4.
#' * **series**: a saddlepoint expansion, whose `p.error` allows for lumps in the distribution.
#' * **importance sampling** and **Monte Carlo**: on a fixed stream of the package's own, where the
#'   series is too rough.
#'
#' The last two aim at a relative error of 2e-2 down to p = 1e-3 and 0.1 down to 1e-20, and below
#' that at 0.3% of log p. A result that misses its aim says so.
#'
#' @section The interval:
#' The interval is approximate, and holds under dependence. It is symmetric on Fisher's z scale. Its
#' standard error is that of the delta method, but no less than normal data would give (Fieller,
#' Hartley and Pearson, 1957). For rho and tau it keeps its level from about 20 pairs; for r it is
#' too short where the data have long tails. In blocks of a few pairs it is wider than it need be.
#' It is not the inverse of the test, so in a close case it can hold 0 although the test rejects, or
#' the reverse.
#'
#' @param x,y Numbers, dates, times or ordered factors, of one length; the last not for
#'   `"pearson"`. Or `x` alone is a two-way [table] of counts. Its rows and columns stand for the
#'   numbers that label them or, where those are not all numbers, for their positions.
#' @param method `"spearman"`, `"kendall"` or `"pearson"`.
#' @param alternative `"two.sided"`, `"less"` or `"greater"`, which means that they rise together.
#' @param ... For a formula, the options of the default method. Any other argument is an error.
#' @param conf.level The level of the interval.
#' @param exact,simulate.p.value,B,tol How the p-value is found, as in [rankscore.test()].
#' @param weights How often each pair occurs: whole numbers, 0 or more.
#' @param formula `~ x + y`, or `~ x + y | block`.
#' @param data,subset,na.action As in [stats::model.frame()].
#' @return An object of class `c("exactcomp_test", "htest")`, with `estimate`, `conf.int`, and the
#'   fields on the p-value that [rankscore.test()] describes. Where a variable is constant, the
#'   p-value is 1 and the estimate is `NA`.
#' @references
#' Fieller, E. C., Hartley, H. O. and Pearson, E. S. (1957). Tests for rank correlation
#' coefficients. I. *Biometrika* 44, 470-481.
#'
#' Pitman, E. J. G. (1937). Significance tests which may be applied to samples from any populations.
#' II. The correlation coefficient test. *Supplement to the Journal of the Royal Statistical
#' Society* 4, 225-232.
#' @seealso [ranktrend.test()], where one of the two was set by design.
#' @examples
#' rankcor.test(~ mpg + wt, mtcars)
#' rankcor.test(table(mtcars$cyl, mtcars$gear), method = "kendall")
#' rankcor.test(~ Sepal.Length + Sepal.Width | Species, iris)
#' @export
rankcor.test <- function(x, ...) UseMethod("rankcor.test", dispatched_on(x, ...))

#' @rdname rankcor.test
#' @export
rankcor.test.default <- function(x, y, method = c("spearman", "kendall", "pearson"),
                                 alternative = c("two.sided", "less", "greater"), ...,
                                 conf.level = 0.95, exact = NULL, simulate.p.value = FALSE,
                                 B = 9999, tol = NULL, weights = NULL) {
  variables <- correlated_variables(x, y, substitute(x), substitute(y), weights)
  reject_dots(...)
  method <- match_option(method, names(correlations), "method")
  check_level(conf.level, "conf.level")
  route <- rank_route(exact, simulate.p.value, B, tol)
  ranked <- method != "pearson"
  names <- variables$names
  dose <- as_response(variables$group, names[[2L]], ranked)
  variables$response <- as_response(variables$response, names[[1L]], ranked)
  rows <- dosed_rows(variables, dose)
  if (!ranked) Map(check_multiplied, rows[c("response", "dose")], names[1:2])
  row <- dosed_row(rows)
  own <- correlations[[method]]
  procedure <- association_procedure(
    linear_procedure(if (ranked) "wilcoxon" else "data", alternative), "rankcor", own$family,
    row$doses, ranked
  )
  procedure$title <- own$title
  run_association_test(rows, row, procedure, route, function(observed) {
    freedom <- sum(row$sizes) - max(rows$block, 1L)
    list(
      estimate = `names<-`(observed$correlation, own$name), null.value = `names<-`(0, own$name),
      conf.int = correlation_interval(observed, freedom, own, procedure$alternative, conf.level)
    )
  })
}

#' @rdname rankcor.test
#' @export
rankcor.test.formula <- function(formula, data, subset, na.action, ..., weights = NULL) {
  variables <- handed_variables(as_two_sided(formula), match.call(), parent.frame())
  names <- variables$names
  variables$data_name <- paste0(
    names[["group"]], " and ", names[["response"]],
    if (!is.null(variables$block)) paste(" within", names[["block"]])
  )
  rankcor.test.default(variables, NULL, ...)
}

# On Fisher's scale, normal data give a variance of `variance` / (n - 1 - `lost`).
correlations <- list(
  spearman = list(
    title = "Spearman rank correlation test", name = "rho", family = "bilinear", variance = 1.06,
    lost = 2
  ),
  kendall = list(
    title = "Kendall rank correlation test", name = "tau", family = "concordance", variance = 0.437,
    lost = 3
  ),
  pearson = list(
    title = "Pitman permutation test of correlation", name = "r", family = "bilinear", variance = 1,
    lost = 2
  )
)

# `~ x + y | block` as `y ~ x | block`.
as_two_sided <- function(formula) {
  if (length(formula) == 3L) {
    return(formula)
  }
  has_blocks <- is_call_of(formula[[2L]], "|")
  sum <- if (has_blocks) formula[[2L]][[2L]] else formula[[2L]]
  if (!is_call_of(sum, "+") || length(sum) != 3L || is_formula_operation(sum[[2L]])) {
    stop_input(
      "`formula` must be `~ x + y` or `~ x + y | block`, but it is `", deparse1(formula), "`."
    )
  }
  formula[[3L]] <- if (has_blocks) call("|", sum[[2L]], formula[[2L]][[3L]]) else sum[[2L]]
  formula[[2L]] <- sum[[3L]]
  formula
}

# `x` is the group, and `y` the response.
correlated_variables <- function(x, y, x_code, y_code, weights) {
  require_arguments(x = missing(x))
  if (inherits(x, "exactcomp_samples")) {
    return(unclass(x))
  }
  if (is_count_table(x)) {
    if (!missing(y)) reject_second(y, "y", "a table", "method = \"kendall\"")
    variables <- table_variables(x, code_text(x_code), weights, "~ ordered(x) + ordered(y)")
    group <- variables$group
    variables$group <- table_values(levels(group), nlevels(group))[group]
    return(variables)
  }
  if (missing(y)) {
    reject_censored(x, "x")
    stop_input(
      "`y` is missing, so there is nothing to correlate `x` with.",
      advice = "Give two variables, a formula `~ x + y`, or for a matrix of counts as.table(x)."
    )
  }
  reject_piped_formula(y)
  vector_variables(y, x, c("y", "x"), paste(code_text(x_code), "and", code_text(y_code)), weights)
}

# `freedom` is the number of pairs less that of the blocks. In perfect agreement the delta method
# sees no error; as many pairs may then be reversed as could be missed by chance.
correlation_interval <- function(observed, freedom, own, alternative, conf.level) {
  r <- observed$correlation
  if (is.na(r)) {
    return(NULL)
  }
  outside <- (1 - conf.level) / if (alternative == "two.sided") 2 else 1
  limits <- if (freedom <= own$lost) {
    c(-1, 1)
  } else if (abs(r) > 1 - 1e-12) {
    sort(sign(r) * c(1, 2 * outside^(1 / freedom) - 1))
  } else {
    se <- max(observed$correlation_error / (1 - r^2), sqrt(own$variance / (freedom - own$lost)))
    tanh(atanh(r) + c(1, -1) * stats::qt(outside, freedom - 1) * se)
  }
  if (alternative == "less") limits[1L] <- -1
  if (alternative == "greater") limits[2L] <- 1
  `attr<-`(limits, "conf.level", conf.level)
}
