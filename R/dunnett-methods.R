#' Show, plot and extract comparisons with a control
#'
#' Methods for the result of [dunnett.test()].
#'
#' `plot()` draws each treatment's simultaneous interval for its difference from the control, in the
#' order of the levels, and a dashed line at `mu`. Treatments whose p-value is at most
#' `1 - conf.level` have a filled point, a strong colour and a bold label. Many rows and long labels
#' are handled as in [plot.rselect()].
#'
#' `tidy()` and `glance()` are available once the broom package is loaded.
#'
#' @inheritParams rselect-methods
#' @param x,object A result of [dunnett.test()].
#' @param max.rows The most treatments to show. If there are more, those with the smallest p-values
#'   are shown.
#' @param col The colours of the treatments that differ and of the others.
#' @return `print()` and `plot()` return `x`, invisibly. `confint()` gives a matrix with the columns
#'   `lower` and `upper` and a row for each treatment. `as.data.frame()` gives the table.
#'   `tidy()` has broom's columns for multiple comparisons, where `estimate` is the difference and
#'   `adj.p.value` its p-value. `glance()` gives one row for the whole analysis.
#' @examples
#' feeds <- dunnett.test(weight ~ feed, chickwts, control = "soybean")
#' plot(feeds)
#' confint(feeds, level = 0.99)
#' as.data.frame(feeds)
#' @name dunnett-methods
NULL

#' @rdname dunnett-methods
#' @export
print.dunnett <- function(x, digits = max(3L, getOption("digits") - 3L), max.rows = 50L, ...) {
  rows <- strongest_rows(x, max.rows)
  reference <- reference_words(x)
  print_means_heading(x, digits)
  relation <- c(two.sided = "not equal to", less = "less than", greater = "greater than")
  print_wrapped(
    "alternative hypothesis: a ", mean_words(x), " minus ",
    if (!is.null(x[["control"]])) "that of ", reference, " is ", relation[[x$alternative]], " ",
    format(x$rule$mu),
    exdent = 2L
  )
  cat("\n")
  table <- x$table[rows, ]
  shown <- report_columns(table, x$row.log.p[rows], digits)
  shown <- cbind(shown[, 1:3, drop = FALSE],
    t = sprintf("%.2f", table$statistic),
    df = if (length(unique(x$df)) > 1L) sprintf("%.1f", x$df[rows]), shown[, -(1:3), drop = FALSE]
  )
  print_report(shown, nrow(x$table))
  control_mean <- format_to_error(x$control.mean, min(table$se), digits)
  print_wrapped(
    "Differences are from ", reference, if (!is.null(x[["control"]])) c(" (", control_mean, ")"),
    ". The p-values are adjusted for ", count_of(nrow(x$table), "comparison"),
    ", and the limits hold together with ", level_percent(x$conf.level), " confidence."
  )
  step_note <- "The p-values are step-down; the limits are those of the single step."
  print_notes(x, if (x$rule$step.down) step_note)
  invisible(x)
}

# At most `most` rows of the table, in its own order.
strongest_rows <- function(x, most) {
  sort(utils::head(order(x$row.log.p), min(check_row_count(most), nrow(x$table))))
}

#' @rdname dunnett-methods
#' @export
plot.dunnett <- function(x, ..., max.rows = 100L, col = c("#0B5394", "grey45"), main = NULL,
                         xlab = NULL, xlim = NULL) {
  table <- x$table
  table$marked <- table$p.value <= 1 - x$conf.level
  rows <- table[strongest_rows(x, max.rows), ]
  if (is.null(main)) {
    main <- interval_title(table$marked, "significant", x$conf.level, nrow(rows), "strongest")
  }
  if (is.null(xlab)) xlab <- difference_words(x)
  plot_intervals(rows, x$rule$mu, col, main, xlab, xlim, ...)
  invisible(x)
}

#' @rdname dunnett-methods
#' @export
confint.dunnett <- function(object, parm, level = object$conf.level, ...) {
  reject_dots(...)
  table_limits(at_confidence(object, level, "level")$table, if (!missing(parm)) parm)
}

#' @rdname dunnett-methods
#' @export
as.data.frame.dunnett <- function(x, row.names = NULL, optional = FALSE, ...) {
  as.data.frame(x$table, row.names = row.names, optional = optional)
}

#' @rdname dunnett-methods
#' @method tidy dunnett
#' @rawNamespace S3method(broom::tidy, dunnett)
tidy.dunnett <- function(x, conf.int = TRUE, conf.level = x$conf.level, ...) {
  reject_dots(...)
  tidy_comparisons(x, at_confidence(x, conf.level, "conf.level")$table, conf.int, "population")
}

#' @rdname dunnett-methods
#' @method glance dunnett
#' @rawNamespace S3method(broom::glance, dunnett)
glance.dunnett <- function(x, ...) {
  reject_dots(...)
  as_broom_table(data.frame(
    n.comparisons = nrow(x$table), n.significant = sum(x$table$p.value <= 1 - x$conf.level),
    alternative = x$alternative, analysis_overview(x)
  ))
}
