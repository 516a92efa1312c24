# The plot of a result of roy.test(). `...` goes to plot() for each panel.

plot_roy <- function(x, which = 1:2, col = c("#D55E00", "#0072B2"), ...) {
  if (!is.numeric(which) || length(which) == 0L || !all(which %in% 1:2)) {
    stop_argument(which, "which", "1 (the roots), 2 (the combinations) or both")
  }
  col <- rep_len(col, 2L)
  if (length(x$roots) == 1L) which <- 1L # one variable has no combinations
  if (all(1:2 %in% which) && all(graphics::par("mfrow") == 1L)) { # a layout of the user's stays
    old <- graphics::par(mfrow = c(1L, 2L))
    on.exit(graphics::par(old))
  }
  if (1L %in% which) plot_roy_roots(x, col, ...)
  if (2L %in% which) plot_roy_plane(x, col, ...)
  invisible(x)
}

plot_roy_roots <- function(x, col, ...) {
  index <- seq_along(x$roots)
  band <- x$critical
  limits <- range(x$roots, 1, band[band > 0 & band < Inf])
  open_plot(list(
    xlim = range(index) + c(-0.5, 0.5), ylim = limits * (limits[2L] / limits[1L])^c(-0.03, 0.15),
    log = "y", xaxt = "n", main = "Roots", sub = x$data.name, xlab = "Root, largest first",
    ylab = paste("Variance ratio,", paste(names(x$n), collapse = " / "))
  ), ...)
  graphics::axis(1L, intersect(pretty(index, 6L), index))
  frame <- graphics::par("usr")
  visible <- if (graphics::par("ylog")) 10^frame[3:4] else frame[3:4]
  shaded <- pmin(pmax(band, visible[1L]), visible[2L])
  graphics::rect(frame[1L], shaded[1L], frame[2L], shaded[2L], col = "grey90", border = NA)
  graphics::abline(h = 1, lty = 3L)
  # A root outside the band takes the colour of the group that varies more.
  fill <- ifelse(x$roots > band[2L], col[1L], ifelse(x$roots < band[1L], col[2L], "white"))
  graphics::points(index, x$roots, pch = 21L, bg = fill, cex = 1.4)
  level <- paste0(format(100 * attr(x$conf.int, "conf.level")), "% band for normal data")
  fitted_legend("topright", level, fill = "grey90")
  graphics::box()
}

# The two combinations are uncorrelated in both groups, so the ellipses lie along the axes.
plot_roy_plane <- function(x, col, ...) {
  angle <- seq(0, 2 * pi, length.out = 181L)
  circle <- sqrt(stats::qchisq(0.95, 2)) * cbind(cos(angle), sin(angle))
  ellipses <- list(circle %*% diag(sqrt(rev(range(x$roots)))), circle)
  reach <- apply(abs(do.call(rbind, c(ellipses, x$scores))), 2L, max)
  open_plot(list(
    xlim = c(-1, 1) * reach[1L], ylim = c(-1, 1.5) * reach[2L], main = "Extreme combinations",
    sub = x$data.name, xlab = "Largest ratio (centred)", ylab = "Smallest ratio (centred)"
  ), ...)
  for (i in 1:2) {
    if (!is.null(x$scores)) graphics::points(x$scores[[i]], col = col[i], pch = i, cex = 0.7)
    graphics::lines(ellipses[[i]], col = col[i], lty = i, lwd = 2)
  }
  symbols <- if (is.null(x$scores)) NA else 1:2
  fitted_legend("topright", names(x$n), col = col, pch = symbols, lty = 1:2)
}

# A legend, made smaller if it would be wider than the panel.
fitted_legend <- function(...) {
  width <- graphics::legend(..., plot = FALSE)$rect$w
  room <- diff(graphics::par("usr")[1:2])
  graphics::legend(..., bty = "n", cex = min(1, 0.95 * abs(room / width)))
}
