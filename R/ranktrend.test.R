#' Tests of trend: Jonckheere, Cuzick, Page and Cochran-Armitage
#'
#' Permutation tests of whether a response rises or falls across ordered groups, such as doses: with
#' ties, in blocks or not, from values, counts or right-censored times.
#'
#' `"jonckheere"` uses only the order of the groups. Its statistic `S` is the number of pairs from
#' two groups that rise, less the number that fall. `"linear"` adds up dose times score as `T`, and
#' so takes the doses' spacing into account. The result's `method` has the usual name:
#'
#' | Data | Test |
#' |---|---|
#' | Wilcoxon scores | Cuzick |
#' | The same, with one value of each group in each block | Page |
#' | Two outcomes, scored 0 and 1 | Cochran-Armitage |
#' | `Surv(time, status)` | Log-rank test of trend |
#'
#' With `response ~ group | block`, values are ranked and permuted within each block, and the
#' blocks' sums are added. A two-sided p-value is twice the smaller tail. [rankcor.test()] describes
#' the routes and their accuracy. For censored times, `"greater"` means that survival lengthens with
#' the dose; see "Censored times" in [rankscore.test()].
#'
#' @param x The responses: numbers, dates, times, logical values, an ordered factor, or a `Surv`
#'   object. Or a list of samples, or a [table] of counts with a row for each group and a column for
#'   each value; groups whose labels are not numbers are taken in the order given.
#' @param g The group of each response: numbers, or an ordered factor.
#' @param method `"jonckheere"` or `"linear"`. The second is the default for censored times, and
#'   where `scores` or `doses` are given.
#' @param alternative `"two.sided"`, `"less"` or `"greater"`, which means a rising response.
#' @param ... For a formula, the options of the default method. Any other argument is an error.
#' @param scores For the linear test: scores of location as in [rankscore.test()], or your own. For
#'   censored times, `"logrank"` (the default), `"gehan"` or `"peto"`.
#' @param doses A number for each group, by name or in the order of the levels. By default it is the
#'   group's own number or, where the labels are not numbers, its position.
#' @param exact,simulate.p.value,B,tol How the p-value is found, as in [rankscore.test()].
#' @param weights How often each value occurs, as in [rankscore.test()].
#' @param formula `response ~ group`, or `response ~ group | block`.
#' @param data,subset,na.action As in [stats::model.frame()].
#' @return An object of class `c("exactcomp_test", "htest")`, with the fields on the p-value that
#'   [rankscore.test()] describes. The `estimate` shows the direction: Kendall's tau-b of dose and
#'   response, or for the linear test the correlation of dose and score. For Jonckheere's test, `U`
#'   is his count: the pairs that rise, and half of those that are tied. For the linear test,
#'   `doses` holds those that were used.
#' @references
#' Armitage, P. (1955). Tests for linear trends in proportions and frequencies. *Biometrics* 11,
#' 375-386.
#'
#' Cuzick, J. (1985). A Wilcoxon-type test for trend. *Statistics in Medicine* 4, 87-90.
#'
#' Jonckheere, A. R. (1954). A distribution-free k-sample test against ordered alternatives.
#' *Biometrika* 41, 133-145.
#'
#' Page, E. B. (1963). Ordered hypotheses for multiple treatments: a significance test for linear
#' ranks. *Journal of the American Statistical Association* 58, 216-230.
#' @seealso [pairwise.rank.test()] with a `control`, for each dose's effect and a figure of the
#'   data; [rankcor.test()]; [contrast.test()] for Williams' test of means.
#' @examples
#' ranktrend.test(len ~ dose | supp, ToothGrowth, alternative = "greater")
#' ranktrend.test(uptake ~ conc | Plant, CO2, method = "linear")
#' tumours <- as.table(cbind(no = c(49, 47, 44, 40), yes = c(1, 3, 6, 10)))
#' ranktrend.test(tumours, doses = c(0, 10, 30, 100))
#' @export
ranktrend.test <- function(x, ...) UseMethod("ranktrend.test", dispatched_on(x, ...))

#' @rdname ranktrend.test
#' @export
ranktrend.test.default <- function(x, g, method = c("jonckheere", "linear"),
                                   alternative = c("two.sided", "less", "greater"), ...,
                                   scores = "wilcoxon", doses = NULL, exact = NULL,
                                   simulate.p.value = FALSE, B = 9999, tol = NULL, weights = NULL) {
  variables <- trend_variables(x, g, substitute(x), substitute(g), weights)
  reject_dots(...)
  route <- rank_route(exact, simulate.p.value, B, tol)
  if (missing(scores)) scores <- NULL
  needs_linear <- !is.null(scores) || variables$censored
  if (missing(method) && (needs_linear || !is.null(doses))) method <- "linear"
  is_linear <- match_option(method, c("jonckheere", "linear"), "method") == "linear"
  if (!is_linear && needs_linear) {
    stop_input(
      "Jonckheere's test takes no ",
      if (variables$censored) "censored times (Surv)." else "`scores`.",
      advice = "Use `method = \"linear\"`."
    )
  }
  groups <- group_doses(variables, doses)
  rows <- dosed_rows(variables, groups$dose)
  if (!is.null(groups$labels)) {
    rows$data_name <- paste0(rows$data_name, " (", level_order(groups$labels), ")")
  }
  row <- dosed_row(rows)
  check_compared_doses(rows)
  if (is_linear) check_multiplied(rows$dose, if (is.null(doses)) rows$names[[2L]] else "doses")
  has_two_outcomes <- is_linear && !needs_linear && length(unique(rows$response)) == 2L
  if (has_two_outcomes) row$matrix$x <- as.double(row$matrix$x == max(row$matrix$x))
  procedure <- association_procedure(
    trend_procedure(row, scores, alternative, variables$censored, is_linear, has_two_outcomes),
    "ranktrend", if (is_linear) "bilinear" else "concordance", row$doses, !is_linear
  )
  run_association_test(rows, row, procedure, route, function(observed) {
    list(
      null.value = c(trend = 0), levels = variables$levels, doses = if (is_linear) row$doses,
      estimate = `names<-`(observed$correlation, if (is_linear) "cor(dose, score)" else "tau"),
      U = if (!is_linear) (observed$upper + observed$pairs) / 2
    )
  })
}

#' @rdname ranktrend.test
#' @export
ranktrend.test.formula <- function(formula, data, subset, na.action, ..., weights = NULL) {
  ranktrend.test.default(handed_variables(formula, match.call(), parent.frame()), NULL, ...)
}

# With the response as numbers, and whether it is `censored`.
trend_variables <- function(x, g, x_code, g_code, weights) {
  require_arguments(x = missing(x))
  variables <- if (inherits(x, "exactcomp_samples")) {
    unclass(x)
  } else if (is_count_table(x)) {
    if (!missing(g)) reject_second(g, "g", "a table", "method = \"linear\"")
    table_variables(x, code_text(x_code), weights, "ordered(value) ~ ordered(group)")
  } else if (is_sample_list(x)) {
    if (!missing(g)) reject_second(g, "g", "a list of samples", "method = \"linear\"")
    list_variables(x, code_text(x_code), weights)
  } else {
    if (missing(g) && !is_censored(x)) reject_plain_matrix(x)
    require_arguments(g = missing(g))
    vector_variables(x, g, c("x", "g"), paste(code_text(x_code), "by", code_text(g_code)), weights)
  }
  response <- variables$response
  name <- variables$names[[1L]]
  variables$censored <- !is.null(variables$censored) || is_censored(response)
  if (is.ordered(response)) variables$levels <- levels(response)
  variables$response <- as_response(coded_response(response, name), name, ranked = TRUE)
  variables
}

check_compared_doses <- function(rows) {
  first <- if (is.null(rows$block)) 1L else match(rows$block, rows$block)
  if (all(rows$dose == rows$dose[first])) {
    stop_input(
      "`", rows$names[[2L]], "` has one dose with data", if (!is.null(rows$block)) " in each block",
      ", but a trend needs two or more.",
      advice = "Check `subset` and the order in `response ~ group | block`."
    )
  }
}

jonckheere_title <- "Jonckheere-Terpstra test of trend"

# That of the response's `scores`, which are NULL for the default, with the test's title.
trend_procedure <- function(row, scores, alternative, censored, is_linear, has_two_outcomes) {
  if (censored) {
    procedure <- censored_procedure(linear_procedure("data", alternative), scores)
    return(replace(procedure, "title", paste(procedure$title, "of trend")))
  }
  if (is.null(scores)) scores <- if (has_two_outcomes) "data" else "wilcoxon"
  procedure <- linear_procedure(scores, alternative)
  name <- procedure$rules[[1L]]$name
  if (procedure$kind == "scale") {
    stop_input(
      "`scores` \"", name, "\" compare spreads, but this is a test of trend in location.",
      advice = "Use \"wilcoxon\", \"normal\", \"savage\", \"median\" or \"data\"."
    )
  }
  if (name == "data") check_multiplied(row$matrix$x, "x")
  procedure$title <- if (!is_linear) {
    jonckheere_title
  } else if (has_two_outcomes) {
    "Cochran-Armitage test of trend"
  } else if (name != "wilcoxon") {
    paste0("Linear test of trend in ", if (name == "data") "the values" else paste(name, "scores"))
  } else {
    paste(if (has_complete_blocks(row)) "Page" else "Cuzick", "test of trend")
  }
  procedure
}

# With one value of each sample in each.
has_complete_blocks <- function(row) {
  columns <- row$columns
  !is.null(columns$block) && all(row$sizes == max(columns$block) + 1L) &&
    length(columns$block) == sum(row$sizes) &&
    !anyDuplicated(as.double(length(row$sizes)) * columns$block + columns$sample)
}
