# The plots of rank-test results.

plot_null <- function(model, result, ...) {
  plot <- switch(model$family,
    haga = plot_haga, quadratic = plot_lepage, several = plot_several,
    bilinear = , concordance = plot_association, plot_score_sum
  )
  plot(model, result, ...)
}

plot_score_sum <- function(model, result, ...) {
  model$scores <- model$sign * model$scores
  model$folded <- FALSE
  upper <- switch(result$alternative, greater = model$sign > 0, less = model$sign < 0)
  plot_density(model, result, upper, reach = 4.5, ...)
}

# Of many observations, the series is quicker than a sample of tables.
plot_association <- function(model, result, ...) {
  null <- if (sum(model$samples) > 2000) {
    null_distribution(model, rank_route(tol = 0.1), 50)
  } else {
    pictured_null(model)
  }
  upper <- switch(result$alternative, greater = TRUE, less = FALSE)
  plot_density(model, result, upper, reach = 4.5, ..., null = null)
}

plot_haga <- function(model, result, ...) {
  if (names(result$statistic) == "A'+B'") model$samples <- rev(model$samples)
  model$paired_tails <- FALSE
  upper <- model$statistic == "A+B" || result$alternative == "greater"
  if (!upper && result$alternative == "two.sided") upper <- NULL
  plot_density(model, result, upper, smooth = FALSE, ...)
}

plot_lepage <- function(model, result, ..., sig.level = 0.05) {
  null <- plotted_null(model, tails_per_quantile)
  on.exit(null$release())
  radius <- sqrt(null$last_above(log(check_level(sig.level, "sig.level")), TRUE)$at)
  usual <- sqrt(stats::qchisq(sig.level, 2, lower.tail = FALSE))
  limits <- c(-1, 1) * max(1.5 * c(radius, usual), 1.15 * abs(result$components))
  open_plot(list(
    xlim = limits, ylim = limits, asp = 1, main = plot_title(result), sub = plot_caption(result),
    xlab = "location (x higher to the right)", ylab = "scale (x more dispersed upwards)"
  ), ...)
  circle <- exp(1i * seq(0, 2 * pi, length.out = 361L))
  graphics::polygon(radius * circle, col = plot_colours[["body"]], border = "grey40")
  graphics::lines(usual * circle, col = plot_colours[["approximation"]], lty = 2, lwd = 2)
  graphics::abline(h = 0, v = 0, col = "grey60")
  graphics::points(
    result$components[[1L]], result$components[[2L]],
    pch = 19, cex = 1.5, col = plot_colours[["tail"]]
  )
  graphics::legend(
    if (result$components[[2L]] > 0) "bottomleft" else "topleft",
    c(paste("not rejected at", sig.level), "observed", "asymptotic chi-squared"),
    col = plot_colours, pch = c(15, 19, NA), lty = c(NA, NA, 2), lwd = 2, bty = "n", cex = 0.8
  )
}

# The eye needs fewer digits than a p-value does.
plotted_null <- function(model, queries) null_distribution(model, rank_route(tol = 0.01), queries)

# The distribution in bins, to `reach` standard deviations, with the `upper` tail shaded, or the
# lower; if that is NULL, the nearer. The approximation is drawn over it, `smooth` or in those bins.
plot_density <- function(model, x, upper, ..., reach = 6, smooth = TRUE, bins = 50,
                         null = plotted_null(model, bins)) {
  observed <- unname(x$statistic)
  on.exit(null$release())
  approximation <- null_distribution(model, asymptotic_route)
  if (is.null(upper)) upper <- observed >= null$support[["mean"]]
  edges <- bin_edges(null$support, observed, upper, reach, bins)
  density <- function(null, edges) -diff(null$tail(edges, TRUE)$value) / diff(edges)
  heights <- density(null, edges)
  fine <- if (smooth) seq(edges[1L], edges[length(edges)], length.out = 6L * bins) else edges
  curve <- density(approximation, fine)

  open_plot(list(
    xlim = range(edges, observed),
    ylim = c(0, 1.3 * max(heights, min(max(curve), 2 * max(heights)))),
    xlab = names(x$statistic), ylab = "density", las = 0L, main = plot_title(x),
    sub = plot_caption(x)
  ), ...)
  middles <- function(edges) edges[-1L] - diff(edges) / 2
  in_tail <- if (upper) middles(edges) >= observed else middles(edges) <= observed
  fill <- plot_colours[ifelse(in_tail, "tail", "body")]
  graphics::rect(edges[-length(edges)], 0, edges[-1L], heights, col = fill, border = "white")
  graphics::lines(middles(fine), curve, col = plot_colours[["approximation"]], lwd = 2)
  graphics::abline(v = observed, col = plot_colours[["tail"]], lty = 2)
  labels <- c(
    "permutation distribution", "observed value and its tail",
    asymptotic_words(model$family)
  )
  side <- if (observed > mean(range(edges))) "topleft" else "topright"
  graphics::legend(side, labels, col = plot_colours, lwd = c(8, 8, 2), bty = "n", cex = 0.8)
}

# One edge lies just inside the observed value, so that the tail is whole bins.
bin_edges <- function(support, observed, upper, reach, bins) {
  reach <- reach * support[["sd"]]
  from <- max(support[["lowest"]], support[["mean"]] - reach)
  to <- min(support[["highest"]], support[["mean"]] + reach)
  span <- support[["span"]]
  if (from == to) span <- 1
  width <- if (span > 0) span * max(1, round((to - from) / bins / span)) else (to - from) / bins
  anchor <- observed + (if (upper) -1 else 1) * if (span > 0) span / 2 else width / 1e6
  anchor + width * seq(floor((from - anchor) / width), ceiling((to - anchor) / width))
}
