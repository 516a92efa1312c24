# The plot of a test of several groups.

# Results of format 1 have no `groups`. The two panels share one figure of the user's layout.
plot_several <- function(model, result, ...) {
  if (is.null(result[["groups"]])) {
    return(plot_density(model, result, TRUE, ..., null = pictured_null(model)))
  }
  border <- 0.55 # of the figure's width
  region <- graphics::par("plt")
  saved <- graphics::par(mar = graphics::par("mar"), cex.main = 1)
  on.exit(graphics::par(saved))
  graphics::par(plt = replace(region, 2L, max(border, region[1L] + 0.1)))
  plot_density(model, result, TRUE, ..., null = pictured_null(model))
  plot_groups(result$groups, replace(region, 1L, min(border, region[2L] - 0.1)))
}

# Fifty tails would each take a route of their own. One sample of splits draws them all.
pictured_null <- function(model, steps = 3e8) {
  draws <- sort(cpp_shuffled_statistics(model, steps))
  list(
    support = null_support(model), release = function() NULL,
    tail = function(t, upper) {
      list(value = 1 - findInterval(t, draws, left.open = TRUE) / length(draws))
    }
  )
}

# Each group's mean scores, joined to what the null hypothesis expects of them, in that `region` of
# the present figure.
plot_groups <- function(groups, region) {
  means <- as.matrix(groups[startsWith(names(groups), "mean")])
  expected <- as.matrix(groups[startsWith(names(groups), "expected")])
  two <- ncol(means) == 2L
  if (two) means <- means / expected
  if (two) expected[] <- 1
  labels <- paste0(strtrim(encodeString(groups$group), 16L), " (", groups$size, ")")
  width <- max(graphics::strwidth(paste0(labels, "MM"), "figure", cex = 0.8))
  region[1L] <- min(region[1L] + width, mean(region[c(1L, 2L, 2L)]))
  graphics::par(plt = region, new = TRUE)
  rows <- rev(seq_along(labels))
  open_plot(list(
    xlim = range(means, expected), ylim = c(0.5, length(rows) + if (two) 1.2 else 0.5), yaxt = "n",
    xlab = if (two) "mean / expected score" else "mean score", ylab = "", main = "Groups (sizes)"
  ))
  graphics::axis(2L, rows, labels, las = 1L, tick = FALSE, cex.axis = 0.8, line = -0.5)
  heights <- outer(rows, if (two) c(0.12, -0.12) else 0, `+`)
  colours <- plot_colours[c("tail", "approximation")][col(means)]
  graphics::segments(expected, heights, means, heights, col = "grey60")
  graphics::segments(expected, rows - 0.5, expected, rows + 0.5, col = "grey40", lty = 3)
  graphics::points(means, heights, pch = c(19, 17)[col(means)], col = colours)
  if (two) {
    graphics::legend(
      "top", c("location", "scale"), pch = c(19, 17), col = unique(colours), horiz = TRUE,
      bty = "n", cex = 0.8
    )
  }
}
