#' Which groups differ: rank tests for pairs of groups
#'
#' Applies any two-sample rank test to all pairs of groups, or to each group against a control, and
#' adjusts the p-values for their number.
#'
#' Each pair is ranked and permuted by itself, so its p-value holds whatever the other groups do. In
#' the table, the group of the row is the first sample: `alternative = "greater"` means that it lies
#' higher, or is more dispersed, than the group of the column.
#'
#' With `response ~ group | block`, each pair is compared within blocks. Where each cell has one
#' value, as in Friedman's test, that is the sign test, or with `paired = TRUE` the signed-rank
#' test. A pair that shares no block gets `NA`.
#'
#' @param x The responses: numbers, dates, times, an ordered factor or censored times. Or a list of
#'   samples, or a table of counts with a row for each group.
#' @param g The group of each response.
#' @param test A name of `scores` in [rankscore.test()], or scores of your own as a function of `N`;
#'   or `"haga"`, `"lepage"` or `"lepage.sq"`. So that all pairs get one test, Klotz's and the other
#'   scores that assume one centre need `center`. For censored times: `"logrank"` (the default),
#'   `"gehan"` or `"peto"`; their censoring is checked once, in all the groups together.
#' @param ... Options of that test, such as `alternative`, `exact` or `center`; for a formula, also
#'   those of the default method. Known centres are one for all groups, or one for each.
#' @param control The label of a group with which each of the others is compared. `NULL` compares
#'   all pairs.
#' @param p.adjust.method One of [stats::p.adjust.methods].
#' @param weights How often each value occurs, as in [rankscore.test()].
#' @param formula `response ~ group`, or for linear scores `response ~ group | block`.
#' @param data,subset,na.action As in [stats::model.frame()].
#' @return An object of class `"pairwise.htest"`, as from [stats::pairwise.wilcox.test()]. `p.value`
#'   is the table of adjusted p-values, and `method` names the test and the routes taken. Tables of
#'   the same shape hold `p.error`, a safe estimate of the absolute error of `p.value`; and each
#'   pair's `statistic`, `p.unadjusted` and `route`. `n.missing` counts the values left out.
#' @seealso [rankscore.test()] and [lepage.test()], for one test of all the groups.
#' @examples
#' pairwise.rank.test(weight ~ feed, chickwts)
#' pairwise.rank.test(InsectSprays$count, InsectSprays$spray, "lepage", control = "A")
#' @export
pairwise.rank.test <- function(x, ...) UseMethod("pairwise.rank.test", dispatched_on(x, ...))

#' @rdname pairwise.rank.test
#' @export
pairwise.rank.test.default <- function(x, g, test = "wilcoxon", ..., control = NULL,
                                       p.adjust.method = "holm", weights = NULL) {
  samples <- pairwise_samples(x, g, substitute(x), substitute(g), weights)
  censored <- !is.null(samples$censored)
  options <- named_test(if (censored) "data" else test, list(...), c("adjustment", "route"))
  if (censored) {
    options <- censored_options(options, if (!missing(test)) test, name = "test")
    options$route <- censored_route(options$route, rank_row(samples))
  }
  require_stated_centre(options)
  p.adjust.method <- match_option(p.adjust.method, stats::p.adjust.methods, "p.adjust.method")
  if (!is.null(samples$blocks) && options$procedure$test != "rankscore") {
    stop_input(
      "`test` is ", quoted_list(test), ", which has no form within blocks.",
      advice = "Use linear scores, such as \"wilcoxon\", or leave the blocks out."
    )
  }
  procedure <- options$procedure
  check_blocks(if (procedure$family != "signed") list(blocks = samples$blocks[1:2]), procedure)
  labels <- names(samples$values)
  pairs <- compared_pairs(labels, control)
  options$route$tests <- length(pairs$row)
  adjustment <- for_labels(options$adjustment, labels)
  if (procedure$kind == "scale") {
    row <- rank_row(samples)
    if (!is.null(adjustment$is_open)) adjustment <- chosen_centre(row, procedure, adjustment)
    warn_unsafe_centres(row, procedure, adjustment)
  }
  results <- Map(function(row, column) {
    pair <- samples
    for (part in c("values", "blocks", "weights")) pair[[part]] <- samples[[part]][c(row, column)]
    if (is.numeric(adjustment$center)) adjustment$center <- adjustment$center[c(row, column)]
    if (is.null(pair$blocks) || compares_within_blocks(pair)) {
      if (procedure$family == "signed") pair <- blocks_as_pairs(pair)
      found <- tester_of(procedure)(rank_row(pair), procedure, adjustment, options$route)
      c(found$p, statistic = reported_statistics(procedure, found$observed, found$p$is_upper))
    }
  }, pairs$row, pairs$column)
  tested <- lengths(results) > 0L
  if (!any(tested)) {
    stop_input("No block holds both `control` and another group.", advice = "Pick another control.")
  }
  p <- worded(joined(results), procedure, options$route, adjustment)
  pairwise_result(p, tested, pairs, samples, p.adjust.method, pairwise_title(samples, procedure))
}

#' @rdname pairwise.rank.test
#' @export
pairwise.rank.test.formula <- function(formula, data, subset, na.action, ..., weights = NULL) {
  samples <- rank_formula_samples(formula, match.call(), parent.frame(), linear = TRUE)
  pairwise.rank.test.default(samples, NULL, ...)
}

pairwise_samples <- function(x, g, x_code, g_code, weights) {
  if (inherits(x, "exactcomp_samples")) {
    if (has_differences(x)) stop_input("`formula` has no groups: write `response ~ group`.")
    return(unclass(x))
  }
  if (missing(g) && is_count_table(x)) {
    reject_table_weights(weights)
    return(table_samples(x, code_text(x_code)))
  }
  if (!is.list(x) || inherits(x, "POSIXlt")) {
    if (missing(g)) reject_plain_matrix(x)
    require_arguments(g = missing(g))
    data_name <- paste(code_text(x_code), "and", code_text(g_code))
    samples <- grouped_samples(coded_response(x, "x"), g, c("x", "g"), data_name, TRUE, weights)
    return(c(samples, if (is_censored(x)) list(censored = TRUE)))
  }
  if (!missing(g)) reject_second(g, "g", "a list of samples", "test = \"klotz\"")
  if (holds_censored(x)) {
    return(censored_list_samples(x, code_text(x_code), weights))
  }
  list_samples(x, "x", code_text(x_code), ranked = TRUE, weights)
}

# The numbers of the two groups of each pair, in the table's `row` and `column`.
compared_pairs <- function(labels, control) {
  k <- length(labels)
  if (!is.null(control)) {
    control <- match_label(control, labels, "control")
    return(list(row = seq_len(k)[-control], column = rep(control, k - 1L)))
  }
  check_limit(choose(k, 2), "pairs", "The number of pairs of groups")
  list(row = sequence((k - 1L):1L, 2:k), column = rep(seq_len(k - 1L), (k - 1L):1L))
}

pairwise_title <- function(samples, procedure) {
  if (is.null(samples$blocks) || procedure$family == "signed") {
    return(procedure$title)
  }
  largest_cell <- max(unlist(lapply(samples$blocks, tabulate)), unlist(samples$weights))
  title <- if (is_sign_test(procedure, 2L * largest_cell)) "Sign test" else procedure$title
  paste0(title, block_words(procedure))
}

# `p` is the record of the pairs that could be `tested`.
pairwise_result <- function(p, tested, pairs, samples, p.adjust.method, title) {
  table <- function(values) {
    margins <- lapply(pairs, unique)
    labels <- lapply(unname(margins), function(at) names(samples$values)[at])
    cells <- do.call(cbind, Map(match, pairs, margins))[tested, , drop = FALSE]
    replace(array(values[NA_integer_], lengths(labels), labels), cells, values)
  }
  # Every adjustment rises with each p-value, so their errors bound its own.
  adjusted <- function(p) stats::p.adjust(pmin(pmax(p, 0), 1), p.adjust.method)
  value <- adjusted(p$value)
  error <- pmax(adjusted(p$value + p$error) - value, value - adjusted(p$value - p$error))
  structure(
    list(
      method = paste0(title, " (", paste(unique(p$words), collapse = ", "), ")"),
      data.name = samples$data_name, p.value = table(value),
      p.adjust.method = p.adjust.method, p.error = table(error), p.unadjusted = table(p$value),
      statistic = table(p$statistic), route = table(p$words), n.missing = samples$n_missing,
      levels = samples$levels
    ),
    class = c("exactcomp_pairwise", "pairwise.htest")
  )
}

#' @export
print.exactcomp_pairwise <- function(x, ...) {
  NextMethod()
  writeLines(strwrap(exdent = 2L, c(
    "groups: x = that of the row, y = that of the column",
    if (!is.null(x[["levels"]])) paste("levels:", level_order(x$levels)),
    if (x$n.missing > 0L) paste0("(", count_of(x$n.missing, "observation"), " dropped as missing)")
  )))
  invisible(x)
}
