#' Show, plot and extract comparisons of means
#'
#' Methods for the results of [dunnett.test()], [tukey.test()] and [contrast.test()].
#'
#' `plot()` draws each comparison's simultaneous interval, in the order of the table, and a dashed
#' line at `mu`. Those whose p-value is at most `1 - conf.level` have a filled point, a strong
#' colour and a bold label. Many rows and long labels are handled as in [plot.rselect()]. For all
#' pairs, see also [plot.tukey()].
#'
#' `tidy()` and `glance()` are available once the broom package is loaded.
#'
#' @inheritParams rselect-methods
#' @param x,object Such a result.
#' @param max.rows The most comparisons to show. If there are more, those with the smallest p-values
#'   are shown.
#' @param col The colours of the significant comparisons and of the others.
#' @return `print()` and `plot()` return `x`, invisibly. `confint()` gives a matrix with the columns
#'   `lower` and `upper` and a row for each comparison. `as.data.frame()` gives the table. `tidy()`
#'   has broom's columns for multiple comparisons, where `estimate` is the difference and
#'   `adj.p.value` its p-value. `glance()` gives one row for the whole analysis.
#' @examples
#' feeds <- dunnett.test(weight ~ feed, chickwts, control = "soybean")
#' plot(feeds)
#' confint(feeds, level = 0.99)
#' as.data.frame(feeds)
#' @name contrast-methods
#' @aliases dunnett-methods print.dunnett plot.dunnett confint.dunnett
#' @rawNamespace S3method(print, dunnett, print.exactcomp_contrasts)
#' S3method(plot, dunnett, plot.exactcomp_contrasts)
#' S3method(confint, dunnett, confint.exactcomp_contrasts)
#' S3method(as.data.frame, dunnett, as.data.frame.exactcomp_contrasts)
#' S3method(broom::tidy, dunnett, tidy.exactcomp_contrasts)
#' S3method(broom::glance, dunnett, glance.exactcomp_contrasts)
NULL

#' @rdname contrast-methods
#' @export
print.exactcomp_contrasts <- function(x, digits = max(3L, getOption("digits") - 3L),
                                      max.rows = 50L, ...) {
  rows <- strongest_rows(x, max.rows)
  print_means_heading(x, digits)
  relation <- c(two.sided = "not equal to", less = "less than", greater = "greater than")
  print_wrapped(
    "alternative hypothesis: a ", difference_words(x), " is ", relation[[x$alternative]], " ",
    format(x$rule$mu),
    exdent = 2L
  )
  cat("\n")
  table <- difference_table(x)[rows, ]
  shown <- report_columns(table, x$row.log.p[rows], digits)
  first <- seq_len(match("se", colnames(shown)))
  shown <- cbind(shown[, first, drop = FALSE],
    t = sprintf("%.2f", table$statistic),
    df = if (length(unique(x$df)) > 1L) sprintf("%.1f", x$df[rows]), shown[, -first, drop = FALSE]
  )
  print_report(shown, nrow(x$table))
  if (inherits(x, "tukey")) print_letters(x, digits)
  print_wrapped(
    if (!is.null(x[["control"]])) {
      control_mean <- format_to_error(x$control.mean, min(table$se), digits)
      c("Differences are from ", reference_words(x), " (", control_mean, "). ")
    },
    "The p-values are adjusted for ", count_of(nrow(x$table), "comparison"),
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

#' @rdname contrast-methods
#' @export
plot.exactcomp_contrasts <- function(x, ..., max.rows = 100L, col = c("#0B5394", "grey45"),
                                     main = NULL, xlab = NULL, xlim = NULL) {
  table <- difference_table(x)
  table$marked <- table$p.value <= 1 - x$conf.level
  rows <- table[strongest_rows(x, max.rows), ]
  if (is.null(main)) {
    main <- interval_title(table$marked, "significant", x$conf.level, nrow(rows), "strongest")
  }
  if (is.null(xlab)) xlab <- axis_words(difference_words(x, longest_axis_name))
  plot_intervals(rows, x$rule$mu, col, main, xlab, xlim, ...)
  invisible(x)
}

#' @rdname contrast-methods
#' @export
confint.exactcomp_contrasts <- function(object, parm, level = object$conf.level, ...) {
  reject_dots(...)
  table_limits(at_confidence(object, level, "level")$table, if (!missing(parm)) parm)
}

#' @rdname contrast-methods
#' @export
as.data.frame.exactcomp_contrasts <- function(x, row.names = NULL, optional = FALSE, ...) {
  as.data.frame(x$table, row.names = row.names, optional = optional)
}

#' @rdname contrast-methods
#' @method tidy exactcomp_contrasts
#' @rawNamespace S3method(broom::tidy, exactcomp_contrasts)
tidy.exactcomp_contrasts <- function(x, conf.int = TRUE, conf.level = x$conf.level, ...) {
  reject_dots(...)
  x <- at_confidence(x, conf.level, "conf.level")
  tidy_comparisons(x, difference_table(x), conf.int)
}

#' @rdname contrast-methods
#' @method glance exactcomp_contrasts
#' @rawNamespace S3method(broom::glance, exactcomp_contrasts)
glance.exactcomp_contrasts <- function(x, ...) {
  reject_dots(...)
  as_broom_table(data.frame(
    n.comparisons = nrow(x$table), n.significant = sum(x$table$p.value <= 1 - x$conf.level),
    alternative = x$alternative, analysis_overview(x)
  ))
}
