#' Plot the result of a test
#'
#' For a rank test: the permutation distribution, with the tail beyond the observed value shaded and
#' the usual approximation drawn over it. For a two-sample Lepage test: the plane of the two
#' components, with the circle beyond which the test rejects. For three or more groups, the
#' distribution is drawn from random splits on a fixed stream, and beside it are the groups' sizes
#' and mean scores. For [roy.test()], see its help page.
#'
#' @param x The result of a rank test or of [roy.test()].
#' @param ... Graphical parameters, such as `main`, for [graphics::plot.default()]. For the Lepage
#'   tests, also `sig.level`, the level of the circle (0.05 by default).
#' @return `x`, invisibly.
#' @examples
#' plot(klotz.test(weight ~ feed, chickwts, feed %in% c("casein", "horsebean")))
#' plot(lepage.sq.test(weight ~ feed, chickwts, feed %in% c("casein", "linseed")))
#' plot(rankscore.test(weight ~ group, PlantGrowth, scores = "wilcoxon"))
#' @export
plot.exactcomp_test <- function(x, ...) {
  if (x$test == "roy") {
    plot_roy(x, ...)
  } else if (is.null(x[["null.model"]])) {
    stop_input("`x` has no plot: only the rank tests and roy.test() have one.")
  } else {
    plot_null(stored_model(x$null.model), x, ...)
  }
  invisible(x)
}

# Sets up the axes; the user's parameters in `...` replace the `defaults`.
open_plot <- function(defaults, ...) {
  settings <- utils::modifyList(c(list(x = NA, y = NA, las = 1L), defaults), list(...))
  do.call(graphics::plot.default, settings)
}

plot_title <- function(x) {
  paste0(sub(" \\(.*", "", x$method), "\np = ", format_probability(x$p.value, x$log.p.value, 3L))
}

# What was compared, to stand under a plot.
plot_caption <- function(x) {
  labels <- names(x[["sample.sizes"]])
  paste(c(
    x$data.name, if (length(labels) == 2L && labels[1L] != "x") group_words(labels),
    if (!is.null(x[["members"]])) member_words(x$members),
    if (!is.null(x[["levels"]])) level_order(x$levels)
  ), collapse = "; ")
}

plot_colours <- c(body = "grey85", tail = "#D55E00", approximation = "#0072B2")
