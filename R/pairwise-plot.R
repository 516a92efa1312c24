# The figures of a pairwise rank test.

#' @rdname pairwise-methods
#' @export
plot.exactcomp_pairwise <- function(x, type = c("groups", "differences"), ..., sort = FALSE,
                                    max.rows = 100L, col = c("#0B5394", "grey45"), main = NULL,
                                    xlab = NULL, xlim = NULL) {
  if (is.null(x[["groups"]])) {
    stop_input("`x` has no plot: it is from an earlier release.", advice = "Repeat the test.")
  }
  is_groups <- match_option(type, c("groups", "differences"), "type") == "groups"
  if (is_groups && !is.null(x[["curves"]])) {
    if (missing(col)) col <- grDevices::hcl.colors(nrow(x$groups), "Dark 3")
    plot_survival(x, col, main, xlab, xlim, ...)
    return(invisible(x))
  }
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
  rows$tag <- group_tags(x)
  rows$values <- x[["values"]]
  ticks <- x[["levels"]]
  if (!is.null(x[["counts"]])) {
    at <- if (is.null(ticks)) as.double(colnames(x$counts)) else seq_along(ticks)
    rows$values <- list(at)
    rows$heights <- split(x$counts / groups$n / max(x$counts / groups$n), row(x$counts))
  }
  shares <- if (!is.null(x[["counts"]])) "shares, "
  list(
    rows = rows, ticks = ticks, main = tags_title(x),
    xlab = paste0(x$data.name, ": ", shares, "median and quartiles")
  )
}

# What stands beside each group: its letters, or its p-value against the control.
group_tags <- function(x) {
  if (!is.null(x[["letters"]]) || ncol(x$p.value) > 1L) {
    return(x$groups[["letters"]])
  }
  p <- x$p.value[match(x$groups$group, rownames(x$p.value))]
  ifelse(is.na(p), "", paste("p =", vapply(p, format, "", digits = 2L)))
}

tags_title <- function(x) {
  if (!is.null(x[["letters"]])) {
    letters_legend(x, "\n")
  } else if (ncol(x$p.value) == 1L) {
    paste0(if (x$p.adjust.method != "none") "Adjusted ", "p-values against ", colnames(x$p.value))
  }
}

longest_legend <- 25L

# The legend has a strip of its own, to the right of the curves.
plot_survival <- function(x, col, main, xlab, xlim, ..., ylab = "survival", cex.main = 1) {
  labels <- paste(x$groups$group, group_tags(x), sep = "  ")
  col <- rep_len(col, length(labels))
  dashes <- rep_len(1:3, length(labels))
  if (is.null(xlim)) xlim <- range(0, x$curves$time, finite = TRUE)
  key <- function(...) {
    columns <- ceiling(length(labels) / longest_legend)
    graphics::legend("topright", labels, col = col, lty = dashes, bty = "n", ncol = columns, ...)
  }
  graphics::plot.new()
  full <- key(plot = FALSE)$rect # in shares of the plot
  cex <- min(1, 1 / full$h, largest_label_share / full$w)
  graphics::plot.window(c(xlim[1L], xlim[1L] + diff(xlim) / (1 - cex * full$w)), 0:1)
  key(lwd = 2, cex = cex)
  graphics::axis(1L, Filter(function(at) at <= xlim[2L], graphics::axTicks(1L)))
  graphics::axis(2L, las = 1L)
  graphics::box()
  graphics::title(
    c(main, tags_title(x))[1L],
    xlab = c(xlab, x$data.name)[1L], ylab = ylab, cex.main = cex.main, ...
  )
  graphics::clip(graphics::par("usr")[1L], xlim[2L] + diff(xlim) / 100, -1, 2)
  for (i in seq_along(labels)) {
    own <- x$curves[as.integer(x$curves$group) == i, ]
    graphics::lines(
      c(min(0, own$time), own$time), c(1, own$survival),
      type = "s", col = col[i], lty = dashes[i], lwd = 2
    )
    is_censored <- own$at.risk - own$events > c(own$at.risk[-1L], 0)
    graphics::points(own[is_censored, c("time", "survival")], pch = 3L, col = col[i], cex = 0.7)
  }
}

differences_figure <- function(x, max.rows) {
  table <- as.data.frame(x)
  has_estimate <- !is.null(x[["estimate"]])
  if (!has_estimate && is.null(x[["superiority"]])) {
    stop_input("`x` has no effects to draw.", advice = if (is.null(x[["curves"]])) {
      "Repeat the test with `conf.int = TRUE`."
    } else {
      "For the hazard ratios of censored times, see survival::coxph()."
    })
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
    main = marked_title(rows$marked, nrow(shown), limit_words(x))
  )
}
