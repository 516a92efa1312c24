#' Show, plot and extract a selection
#'
#' Methods for the result of [rselect()].
#'
#' `plot()` draws each population's simultaneous interval for its distance from the best of the
#' others (or from the control), best on top. Selected populations have a filled point, a strong
#' colour and a bold label. An arrow marks the open end of a one-sided interval. Many populations
#' are set in columns: with `max.rows = Inf`, a square of 7 inches labels about 300. Past that, only
#' every few rows are labelled. Long labels are wrapped, or lose their middle.
#'
#' `tidy()` and `glance()` are available once the broom package is loaded.
#'
#' @param x,object A result of [rselect()].
#' @param digits The number of significant digits.
#' @param max.rows The most populations to show, from the best.
#' @param col The colours of the selected populations and of the others.
#' @param main,xlab,xlim The title, and the label and range of the horizontal axis.
#' @param parm The populations wanted, as labels or as rows of the table; by default all. The
#'   intervals remain simultaneous for all.
#' @param level,conf.level The confidence level; by default that of `x`.
#' @param conf.int If `FALSE`, `tidy()` leaves out the limits.
#' @param row.names,optional As in [as.data.frame()].
#' @param ... For `plot()`, further arguments of [title()]. Otherwise not used.
#' @return `print()` and `plot()` return `x`, invisibly. `confint()` gives a matrix with the columns
#'   `lower` and `upper` and a row for each population but the control. `as.data.frame()` gives the
#'   table, with a column `group` after `successive = TRUE`. `tidy()` has broom's columns for
#'   multiple comparisons, where `estimate` is the difference and `adj.p.value` its p-value, and
#'   then `population`, `selected` and `group`. `glance()` gives one row for the whole analysis.
#' @examples
#' feeds <- rselect(weight ~ feed, chickwts)
#' plot(feeds)
#' confint(feeds, level = 0.99)
#' as.data.frame(feeds)
#' @name rselect-methods
NULL

#' @rdname rselect-methods
#' @export
plot.rselect <- function(x, ..., max.rows = 100L, col = c("#0B5394", "grey45"), main = NULL,
                         xlab = NULL, xlim = NULL) {
  table <- full_table(x)
  table <- table[!is.na(table$selected), ]
  table$marked <- table$selected
  rows <- table[seq_len(min(nrow(table), check_row_count(max.rows))), ]
  if (is.null(main)) {
    main <- interval_title(table$marked, "selected", x$conf.level, nrow(rows), "best")
  }
  if (is.null(xlab)) xlab <- axis_words(difference_words(x, longest_axis_name))
  plot_intervals(rows, 0, col, main, xlab, xlim, ...)
  invisible(x)
}

# Results stored by version 0.1.0 lack the differences.
full_table <- function(x) {
  table <- x$table
  if (is.null(table[["se"]])) {
    rows <- seq_len(nrow(table))
    other <- if (is.null(x$rule$control)) 1L + (rows == 1L) else which(is.na(table$selected))
    place <- match(table$population, x$means$label)
    others <- unique(other)
    errors <- pair_errors(x$means, place, place[others])
    table$difference <- table$estimate - table$estimate[other]
    table$se <- x$means$scale * errors[cbind(rows, match(other, others))]
  }
  table
}

#' @rdname rselect-methods
#' @export
confint.rselect <- function(object, parm, level = object$conf.level, ...) {
  reject_dots(...)
  table_limits(at_confidence(object, level, "level")$table, if (!missing(parm)) parm)
}

#' @rdname rselect-methods
#' @export
as.data.frame.rselect <- function(x, row.names = NULL, optional = FALSE, ...) {
  table <- x$table
  if (!is.null(x[["groups"]])) {
    group <- rep(seq_along(x$groups), lengths(x$groups))
    table$group <- group[match(table$population, unlist(x$groups))]
  }
  as.data.frame(table, row.names = row.names, optional = optional)
}

#' @rdname rselect-methods
#' @method tidy rselect
#' @rawNamespace S3method(broom::tidy, rselect)
tidy.rselect <- function(x, conf.int = TRUE, conf.level = x$conf.level, ...) {
  reject_dots(...)
  x <- at_confidence(x, conf.level, "conf.level")
  x$table <- full_table(x)
  table <- as.data.frame(x)[!is.na(x$table$selected), ]
  tidy_comparisons(x, table, conf.int)
}

#' @rdname rselect-methods
#' @method glance rselect
#' @rawNamespace S3method(broom::glance, rselect)
glance.rselect <- function(x, ...) {
  reject_dots(...)
  as_broom_table(data.frame(
    n.populations = nrow(x$table), n.selected = length(x$selected), analysis_overview(x)
  ))
}
