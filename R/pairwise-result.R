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
    levels = samples$levels, conf.level = rule$conf.level,
    alternative = if (procedure$kind == "both") "two.sided" else procedure$alternative
  )
  result <- c(result, described_groups(samples))
  for (effect in colnames(effects)) result[[effect]] <- table(effects[, effect])
  if (rule$conf.int) result$estimand <- estimate_name(oriented_for_interval(procedure, samples))
  if (!rule$has_control && result$alternative == "two.sided") {
    differs <- which(pairs$tested)[tests$value <= 1 - rule$conf.level + level_fuzz]
    highest <- order(-result$groups$median, na.last = is.null(samples$censored))
    result$letters <- pair_letters(labels, do.call(cbind, lapply(sides, `[`, differs)), highest)
    result$groups$letters <- unname(result$letters)
  }
  if (tests$is_out_of_reach) result$out.of.reach <- TRUE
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

#' The table and the plots of pairwise rank tests
#'
#' `as.data.frame()` lists the pairs. `plot()` draws the groups, with their letters or their
#' p-values against the control; or each pair's effect with its limits.
#'
#' A group has its median and quartiles, over its observations as dots; for ratings, bars show each
#' value's share. Censored times have Kaplan and Meier's curves, with a tick for each censoring.
#' This plot ignores any blocks, which the tests allow for. That of the differences shows the shift
#' or ratio if the result has one, and otherwise the superiority.
#'
#' @param x A result of [pairwise.rank.test()].
#' @param row.names,optional As in [as.data.frame()].
#' @param type What to draw.
#' @param ... For the plot, further arguments of [title()].
#' @param sort If `TRUE`, the largest median or effect is on top. By default the order is kept.
#' @param max.rows The most pairs to draw: those with the least p-values.
#' @param col Two colours: for the groups and the pairs that differ, and for the other pairs.
#'   Survival curves take one for each group.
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
#' plot(pairwise.rank.test(ordered(gear) ~ cyl, mtcars))
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' plot(pairwise.rank.test(survival::Surv(time, status) ~ celltype | trt, survival::veteran))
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
  paste(c(level_percent(x$conf.level), if (is_joint) "simultaneous", "intervals"), collapse = " ")
}

#' @export
print.exactcomp_pairwise <- function(x, digits = max(1L, getOption("digits") - 5L), ...) {
  cat("\n\tPairwise comparisons using ", x$method, "\n\ndata:  ", x$data.name, "\n\n", sep = "")
  # Each by itself, so that a small one is neither hidden nor lends its decimals to the others.
  p <- vapply(x$p.value, format.pval, "", digits, .Machine$double.xmin, na.form = "-")
  print(array(p, dim(x$p.value), dimnames(x$p.value)), quote = FALSE, ...)
  writeLines(strwrap(exdent = 2L, c(
    "", paste("P value adjustment method:", x$p.adjust.method),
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
  median <- format(groups$median, digits = digits)
  if (!is.null(x[["curves"]])) median[is.na(groups$median)] <- "not reached"
  if (!is.null(x[["levels"]])) {
    low <- x$levels[floor(groups$median)]
    high <- x$levels[ceiling(groups$median)]
    median <- ifelse(low == high, low, paste(low, "to", high))
  }
  cat("\n")
  shown <- cbind(
    median, n = groups$n, events = groups[["events"]],
    letters = format(groups$letters, width = nchar("letters"))
  )
  print_report(`rownames<-`(shown, groups$group), nrow(groups))
  is_untested <- anyNA(x$p.value[lower.tri(x$p.value, diag = TRUE)])
  print_wrapped(letters_legend(x), if (is_untested) ", or share no block", ".")
}
