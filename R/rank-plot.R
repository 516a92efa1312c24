# The plots of rank-test results.

# The eye needs fewer digits than a p-value does.
plotted_null <- function(model, queries) permutation_null(model, rank_route(tol = 0.01), queries)

# The distribution in bins, to `reach` standard deviations, with the `upper` tail shaded, or the
# lower; if that is NULL, the nearer. The approximation is drawn over it, `smooth` or in those bins.
plot_density <- function(model, x, upper, ..., reach = 6, smooth = TRUE, bins = 50,
                         null = plotted_null(model, bins)) {
  observed <- unname(x$statistic)
  on.exit(null$release())
  approximation <- asymptotic_null(model)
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
    paste("asymptotic", limit_law(model, null$support)$name)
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
