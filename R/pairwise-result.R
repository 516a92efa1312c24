# The result of pairwise.rank.test(), and its methods.

pairwise_result <- function(tests, effects, samples, pairs, options, rule) {
  procedure <- options$procedure
  labels <- names(samples$values)
  sides <- pairs[c("row", "column")]
  margins <- lapply(sides, unique)
  cells <- do.call(cbind, Map(match, sides, margins))[pairs$tested, , drop = FALSE]
  table <- function(values) {
    names <- lapply(unname(margins), function(at) labels[at])
    replace(array(values[NA_integer_], lengths(names), names), cells, values)
  }
  title <- if (permutes_all(rule)) joint_title(samples, rule) else own_title(samples, procedure)
  result <- list(
    method = paste0(title, " (", paste(unique(tests$words), collapse = ", "), ")"),
    data.name = samples$data_name, p.value = table(tests$value), p.adjust.method = rule$adjust,
    p.error = table(tests$error), p.unadjusted = table(tests$unadjusted),
    statistic = table(tests$statistic), route = table(tests$words), n.missing = samples$n_missing,
    levels = samples$levels, conf.level = rule$conf.level, groups = group_quartiles(samples),
    alternative = if (procedure$kind == "both") "two.sided" else procedure$alternative
  )
  # Censored times have come this far as codes, which only keep their order.
  is_censored <- procedure$kind == "survival"
  if (is_censored) result$groups <- result$groups[c("group", "n")]
  for (effect in colnames(effects)) result[[effect]] <- table(effects[, effect])
  if (rule$conf.int) result$estimand <- estimate_name(oriented_for_interval(procedure, samples))
  if (!rule$has_control && result$alternative == "two.sided") {
    differ <- matrix(FALSE, length(labels), length(labels), dimnames = list(labels, labels))
    differ[do.call(cbind, sides)[pairs$tested, , drop = FALSE]] <-
      tests$value <= 1 - rule$conf.level + level_fuzz
    highest <- if (is_censored) seq_along(labels) else order(-result$groups$median)
    result$letters <- group_letters(differ | t(differ), highest)
    result$groups$letters <- unname(result$letters)
  }
  if (!is_censored) result$values <- drawn_values(samples, sum(result$groups$n))
  result$note <- tests$notes
  structure(result, class = c("exactcomp_pairwise", "pairwise.htest"))
}

own_title <- function(samples, procedure) {
  if (is.null(samples$blocks) || procedure$family == "signed") {
    return(procedure$title)
  }
  is_sign <- is_sign_test(procedure, 2L * largest_cell(samples))
  paste0(if (is_sign) "Sign test" else procedure$title, block_words(procedure))
}

# As quantile() of type 2, whose median is the usual one, from values and how often each occurs.
group_quartiles <- function(samples) {
  labels <- names(samples$values)
  rows <- vapply(seq_along(labels), function(j) {
    values <- samples$values[[j]]
    at <- order(values)
    ends <- if (is.null(samples$weights)) seq_along(at) else cumsum(samples$weights[[j]][at])
    places <- max(ends) * c(0.5, 0.25, 0.75)
    beside <- function(open) values[at[findInterval(places, ends, left.open = open) + 1L]]
    c(max(ends), beside(TRUE) / 2 + beside(FALSE) / 2)
  }, numeric(4L))
  list2DF(list(
    group = factor(labels, labels, exclude = NULL), n = as.integer(rows[1L, ]), median = rows[2L, ],
    lower.quartile = rows[3L, ], upper.quartile = rows[4L, ]
  ))
}

# More dots than this would only fill the plot, and the result.
most_drawn_values <- 5000

drawn_values <- function(samples, total) {
  if (total <= most_drawn_values) {
    if (is.null(samples$weights)) samples$values else Map(rep, samples$values, samples$weights)
  }
}

#' The table and the plots of pairwise rank tests
#'
#' `as.data.frame()` lists the pairs. `plot()` draws the groups, with their medians, quartiles and
#' letters; or each pair's effect with its limits.
#'
#' The plot of the groups ignores any blocks, which the tests allow for. That of the differences
#' shows the shift or ratio if the result has one, and otherwise the superiority.
#'
#' @param x A result of [pairwise.rank.test()].
#' @param row.names,optional As in [as.data.frame()].
#' @param type What to draw.
#' @param ... For the plot, further arguments of [title()].
#' @param sort If `TRUE`, the largest median or effect is on top. By default the order is kept.
#' @param max.rows The most pairs to draw: those with the least p-values.
#' @param col Two colours: for the groups and the pairs that differ, and for the other pairs.
#' @param main,xlab,xlim As in [plot.default()].
#' @return `as.data.frame()` gives a row for each pair that was tested: `group1` (the first sample)
#'   and `group2`; their sizes `n1` and `n2`; the adjusted `p.value` and its `p.error`;
#'   `p.unadjusted`, `statistic` and `route`; with `conf.int = TRUE`, the `estimate` between
#'   `conf.low` and `conf.high`; and the `superiority` with its limits, unless the test is Haga's or
#'   the samples were centred or censored. `plot()` gives `x`, invisibly.
#' @seealso [confint(), tidy() and glance()][exactcomp-tidy].
#' @examples
#' sprays <- pairwise.rank.test(count ~ spray, InsectSprays, conf.int = TRUE)
#' sprays$groups
#' head(as.data.frame(sprays))
#' plot(sprays)
#' plot(sprays, "differences")
#' @name pairwise-methods
NULL

#' @rdname pairwise-methods
#' @export
as.data.frame.exactcomp_pairwise <- function(x, row.names = NULL, optional = FALSE, ...) {
  cells <- which(!is.na(x$p.value), arr.ind = TRUE)
  cells <- unname(cells[order(cells[, 1L]), , drop = FALSE])
  groups <- list(
    group1 = rownames(x$p.value)[cells[, 1L]], group2 = colnames(x$p.value)[cells[, 2L]]
  )
  sizes <- lapply(groups, function(labels) x[["groups"]]$n[match(labels, x[["groups"]]$group)])
  fields <- intersect(c(
    "p.value", "p.error", "p.unadjusted", "statistic", "route", "estimate", "conf.low", "conf.high",
    "superiority", "superiority.conf.low", "superiority.conf.high"
  ), names(x))
  columns <- c(groups, stats::setNames(sizes, c("n1", "n2")), lapply(x[fields], `[`, cells))
  data.frame(columns[lengths(columns) > 0L], row.names = row.names)
}

is_ratio_estimate <- function(x) identical(x[["estimand"]], "ratio of scales")

pair_labels <- function(x, table) {
  if (is.null(x[["estimate"]])) {
    return(paste0("P(", table$group1, " > ", table$group2, ")"))
  }
  paste(table$group1, if (is_ratio_estimate(x)) "/" else "-", table$group2)
}

limit_words <- function(x) {
  is_joint <- x$p.adjust.method != "none" && sum(!is.na(x$p.value)) > 1L
  paste(c(level_percent(x$conf.level), if (is_joint) "simultaneous", "limits"), collapse = " ")
}

#' @export
print.exactcomp_pairwise <- function(x, digits = max(1L, getOption("digits") - 5L), ...) {
  NextMethod()
  writeLines(strwrap(exdent = 2L, c(
    "groups: x = that of the row, y = that of the column",
    if (isTRUE(x[["alternative"]] != "two.sided")) paste("alternative hypothesis:", x$alternative),
    if (!is.null(x[["levels"]])) paste("levels:", level_order(x$levels)),
    if (x$n.missing > 0L) paste0("(", count_of(x$n.missing, "observation"), " dropped as missing)"),
    if (!is.null(x[["note"]])) paste("note:", x$note)
  )))
  if (!is.null(x[["estimate"]])) print_pair_estimates(x, digits + 2L)
  if (!is.null(x[["letters"]])) print_rank_letters(x, digits + 2L)
  invisible(x)
}

print_pair_estimates <- function(x, digits) {
  table <- as.data.frame(x)
  cat("\n", x$estimand, ", with ", limit_words(x), ":\n", sep = "")
  shown <- as.matrix(table[c("estimate", "conf.low", "conf.high")])
  print(`dimnames<-`(shown, list(pair_labels(x, table), c("estimate", "lower", "upper"))), digits)
  if (x$alternative == "two.sided" && any(is.infinite(shown[, -1L]))) {
    print_wrapped(
      "An infinite limit means that the pair has too few values for this level. ",
      "With p.adjust.method = \"none\", each pair has limits by itself."
    )
  }
}

print_rank_letters <- function(x, digits) {
  groups <- x$groups
  median <- if (!is.null(groups[["median"]])) format(groups$median, digits = digits)
  if (!is.null(x[["levels"]])) {
    low <- x$levels[floor(groups$median)]
    high <- x$levels[ceiling(groups$median)]
    median <- ifelse(low == high, low, paste(low, "to", high))
  }
  cat("\n")
  shown <- cbind(median, n = groups$n, letters = format(groups$letters, width = nchar("letters")))
  print_report(`rownames<-`(shown, groups$group), nrow(groups))
  is_untested <- anyNA(x$p.value[lower.tri(x$p.value, diag = TRUE)])
  print_wrapped(letters_legend(x), if (is_untested) ", or share no block", ".")
}

#' @rdname pairwise-methods
#' @export
plot.exactcomp_pairwise <- function(x, type = c("groups", "differences"), ..., sort = FALSE,
                                    max.rows = 100L, col = c("#0B5394", "grey45"), main = NULL,
                                    xlab = NULL, xlim = NULL) {
  if (is.null(x[["groups"]][["median"]])) {
    stop_input(
      "`x` has no plot: its times are censored, or it is from an earlier release.",
      advice = "For censored times, plot survival::survfit(); otherwise repeat the test."
    )
  }
  is_groups <- match_option(type, c("groups", "differences"), "type") == "groups"
  figure <- if (is_groups) groups_figure(x) else differences_figure(x, max.rows)
  rows <- figure$rows
  if (!any(is.finite(c(rows$difference, unlist(rows[["values"]]))))) {
    stop_input("`x` has no finite values to draw.")
  }
  if (check_flag(sort, "sort")) rows <- rows[order(-rows$difference), ]
  if (is.null(main)) main <- figure$main
  if (is.null(xlab)) xlab <- figure$xlab
  if (is.null(xlim)) xlim <- figure$xlim
  plot_intervals(rows, figure$null, NULL, col, main, xlab, xlim, ..., ticks = figure$ticks)
  invisible(x)
}

# Each figure has the `rows` of plot_intervals(), and its other arguments.
groups_figure <- function(x) {
  groups <- x$groups
  rows <- data.frame(
    population = as.character(groups$group), difference = groups$median, marked = TRUE,
    conf.low = groups$lower.quartile, conf.high = groups$upper.quartile
  )
  rows$tag <- groups[["letters"]]
  rows$values <- x[["values"]]
  ticks <- x[["levels"]]
  # Dots on a few levels would hide one another.
  if (!is.null(ticks) && !is.null(rows[["values"]])) {
    rows$values <- lapply(rows$values, function(at) at + (seq_along(at) * sqrt(2)) %% 1 / 4 - 1 / 8)
  }
  list(
    rows = rows, xlab = paste0(x$data.name, ": median and quartiles"), ticks = ticks,
    main = if (!is.null(x[["letters"]])) sub("do not", "\ndo not", letters_legend(x)),
    xlim = if (!is.null(ticks)) c(0.7, length(ticks) + 0.3)
  )
}

differences_figure <- function(x, max.rows) {
  table <- as.data.frame(x)
  has_estimate <- !is.null(x[["estimate"]])
  if (!has_estimate && is.null(x[["superiority"]])) {
    stop_input("`x` has no effects to draw.", advice = "Repeat the test with `conf.int = TRUE`.")
  }
  columns <- if (has_estimate) {
    c("estimate", "conf.low", "conf.high")
  } else {
    paste0("superiority", c("", ".conf.low", ".conf.high"))
  }
  rows <- data.frame(
    stats::setNames(table[columns], c("difference", "conf.low", "conf.high")),
    population = pair_labels(x, table),
    marked = table$p.value <= 1 - x$conf.level + level_fuzz, log_p = log(table$p.value)
  )
  shown <- leading_rows(rows, max.rows)
  list(
    rows = shown, null = if (has_estimate) as.double(is_ratio_estimate(x)) else 0.5,
    xlab = paste0(x$data.name, ": ", if (has_estimate) x$estimand else "superiority"),
    main = paste0(
      sum(rows$marked), " of ", nrow(rows), " significant (filled points)\n", limit_words(x),
      if (nrow(shown) < nrow(rows)) paste("\nstrongest", nrow(shown), "shown")
    )
  )
}
