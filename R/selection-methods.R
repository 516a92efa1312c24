#' Show, plot and extract comparisons of means
#'
#' Methods for the results of [rselect()], [dunnett.test()], [tukey.test()] and [contrast.test()].
#'
#' `plot()` draws each simultaneous interval, in the order of the table, and a dashed line at the
#' null value. A selection's intervals are for the distance from the best of the others, or from the
#' control. Selected populations and significant comparisons have a filled point, a strong colour
#' and a bold label. An arrow marks the open end of a one-sided interval. Many rows are set in
#' columns: with `max.rows = Inf`, a square of 7 inches labels about 300. Past that, only every few
#' rows are labelled. Long labels are wrapped or shortened. For all pairs, see also [plot.tukey()].
#'
#' `tidy()` and `glance()` are available once the broom package is loaded.
#'
#' @param x,object Such a result.
#' @param digits The number of significant digits.
#' @param max.rows The most rows to show: the best populations, or the comparisons with the smallest
#'   p-values.
#' @param col The colours of the selected or significant rows, and of the others.
#' @param main,xlab,xlim The title, and the label and range of the horizontal axis.
#' @param parm The rows wanted, as labels or numbers; by default all. The intervals remain
#'   simultaneous for all.
#' @param level,conf.level The confidence level; by default that of `x`.
#' @param conf.int If `FALSE`, `tidy()` leaves out the limits.
#' @param row.names,optional As in [as.data.frame()].
#' @param ... For `plot()`, further arguments of [title()]. Otherwise not used.
#' @return `print()` and `plot()` return `x`, invisibly. `confint()` gives a matrix with the columns
#'   `lower` and `upper` and a row for each comparison. `as.data.frame()` gives the table, with a
#'   column `group` after `successive = TRUE`. `tidy()` has broom's columns for multiple
#'   comparisons, where `estimate` is the difference and `adj.p.value` its p-value, and then
#'   whichever of `population`, `selected` and `group` apply. `glance()` gives one row in all.
#' @examples
#' feeds <- rselect(weight ~ feed, chickwts)
#' plot(feeds)
#' confint(feeds, level = 0.99)
#' as.data.frame(dunnett.test(weight ~ feed, chickwts, control = "soybean"))
#' @name contrast-methods
#' @aliases rselect-methods plot.rselect confint.rselect dunnett-methods print.dunnett plot.dunnett
#'   confint.dunnett
#' @rawNamespace S3method(print, dunnett, print.exactcomp_contrasts)
#' S3method(plot, dunnett, plot.exactcomp_contrasts)
#' S3method(plot, rselect, plot.exactcomp_contrasts)
#' S3method(confint, dunnett, confint.exactcomp_contrasts)
#' S3method(confint, rselect, confint.exactcomp_contrasts)
#' S3method(as.data.frame, dunnett, as.data.frame.exactcomp_contrasts)
#' S3method(as.data.frame, rselect, as.data.frame.exactcomp_contrasts)
#' S3method(broom::tidy, dunnett, tidy.exactcomp_contrasts)
#' S3method(broom::tidy, rselect, tidy.exactcomp_contrasts)
#' S3method(broom::glance, dunnett, glance.exactcomp_contrasts)
#' S3method(broom::glance, rselect, glance.exactcomp_contrasts)
NULL

#' @rdname contrast-methods
#' @export
as.data.frame.exactcomp_contrasts <- function(x, row.names = NULL, optional = FALSE, ...) {
  table <- x$table
  if (isTRUE(x$rule$successive)) {
    group <- rep(seq_along(x$groups), lengths(x$groups))
    table$group <- group[match(table$population, unlist(x$groups))]
  }
  as.data.frame(table, row.names = row.names, optional = optional)
}

# The table, with each row's label as `population`, what is tested as `difference`, its `log_p`, and
# whether it is `marked` as selected or significant. That is NA for a control.
comparison_rows <- function(x) {
  table <- as.data.frame(stored_comparisons(x))
  if (inherits(x, "exactcomp_contrasts")) names(table)[1:2] <- c("population", "difference")
  table$marked <- if (inherits(x, "rselect")) table$selected else table$p.value <= 1 - x$conf.level
  table$log_p <- x$row.log.p
  table
}

# At most `most` of those rows, in their own order.
leading_rows <- function(table, most) {
  most <- check_number(most, "max.rows", "one number of rows, or Inf", function(x) x >= 1)
  first <- if (is.null(table[["selected"]])) order(table$log_p) else seq_len(nrow(table))
  table[sort(first[seq_along(first) <= most]), ]
}

#' @rdname contrast-methods
#' @export
plot.exactcomp_contrasts <- function(x, ..., max.rows = 100L, col = c("#0B5394", "grey45"),
                                     main = NULL, xlab = NULL, xlim = NULL) {
  table <- comparison_rows(x)
  table <- table[!is.na(table$marked), ]
  rows <- leading_rows(table, max.rows)
  words <- if (inherits(x, "rselect")) c("selected", "best") else c("significant", "strongest")
  limits <- paste(level_percent(x$conf.level), "simultaneous intervals")
  if (is.null(main)) main <- marked_title(table$marked, nrow(rows), limits, words)
  if (is.null(xlab)) xlab <- axis_words(difference_words(x, longest_axis_name))
  plot_intervals(rows, c(x$rule$mu, 0)[1L], variable_name(x, "group"), col, main, xlab, xlim, ...)
  invisible(x)
}

# The result, or the same analysis at another confidence level.
at_confidence <- function(x, level, name) {
  if (check_selection_level(level, name) == x$conf.level) {
    return(x)
  }
  x$rule$conf.level <- level
  analyse <- switch(class(x)[1L],
    rselect = selection_result, dunnett = dunnett_result, tukey = tukey_result, contrast_result
  )
  analyse(x$means, x$rule)
}

#' @rdname contrast-methods
#' @export
confint.exactcomp_contrasts <- function(object, parm = NULL, level = object$conf.level, ...) {
  reject_dots(...)
  table <- at_confidence(object, level, "level")$table
  chosen_limits(table, table[[1L]], if (is.null(parm)) which(!is.na(table$conf.low)) else parm)
}

# In the columns of broom's tidy() for multcomp::glht().
#' @rdname contrast-methods
#' @method tidy exactcomp_contrasts
#' @rawNamespace S3method(broom::tidy, exactcomp_contrasts)
tidy.exactcomp_contrasts <- function(x, conf.int = TRUE, conf.level = x$conf.level, ...) {
  reject_dots(...)
  table <- comparison_rows(at_confidence(x, conf.level, "conf.level"))
  table <- table[!is.na(table$marked), ]
  has_reference <- !inherits(x, "exactcomp_contrasts")
  other <- if (length(x$rule[["control"]]) == 1L) x$rule$control else reference_words(x)
  columns <- c(
    list(
      term = variable_name(x, "group"),
      contrast = paste0(table$population, if (has_reference) paste(" -", other)),
      null.value = c(x$rule$mu, 0)[1L], estimate = table$difference, std.error = table$se
    ),
    if (check_flag(conf.int, "conf.int")) table[c("conf.low", "conf.high")],
    list(statistic = table[["statistic"]], adj.p.value = table$p.value),
    if (has_reference) table[intersect(c("population", "selected", "group"), names(table))]
  )
  as_broom_table(data.frame(columns[lengths(columns) > 0L], row.names = NULL))
}

#' @rdname contrast-methods
#' @method glance exactcomp_contrasts
#' @rawNamespace S3method(broom::glance, exactcomp_contrasts)
glance.exactcomp_contrasts <- function(x, ...) {
  reject_dots(...)
  marked <- comparison_rows(x)$marked
  counts <- if (inherits(x, "rselect")) {
    list(n.populations = length(marked), n.selected = length(x$selected))
  } else {
    list(n.comparisons = length(marked), n.significant = sum(marked), alternative = x$alternative)
  }
  as_broom_table(data.frame(
    counts, conf.level = x$conf.level, sigma = c(x[["sd"]], NA_real_)[1L], df = x$parameter[["df"]],
    p.value = x$p.value, p.error = x$p.error, nobs = sum(x$means$n), method = x$method
  ))
}

# broom's methods return tibbles, and broom has loaded their methods.
as_broom_table <- function(table) structure(table, class = c("tbl_df", "tbl", "data.frame"))
