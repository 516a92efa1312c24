# How often the 95% interval for the superiority holds the true value. Takes about 3 minutes.

set.seed(20261402L)
replicates <- 2000L

# Quantile functions, for a shift and a spread.
shapes <- list(
  Normal = function(p, shift, spread) stats::qnorm(p, shift, spread),
  Exponential = function(p, shift, spread) shift + spread * stats::qexp(p),
  `Ratings, 1 to 5` = function(p, shift, spread) {
    pmin(5, pmax(1, round(stats::qnorm(p, 3 + shift, spread))))
  },
  `Mostly zeros` = function(p, shift, spread) pmax(stats::qnorm(p, shift - 0.8, spread), 0)
)

covers <- function(result, truth) {
  limits <- result$superiority.conf.int
  limits[1L] <= truth && truth <= limits[2L]
}

true_superiority <- function(shape, shift, spread) {
  grid <- stats::ppoints(1e5)
  x <- shape(grid, shift, spread)
  y <- shape(grid, 0, 1)
  mean(findInterval(x, y) + findInterval(x, y, left.open = TRUE)) / (2 * length(y))
}

coverage_row <- function(data, sizes, coverage) {
  shown <- sprintf("%.1f%%", 100 * c(min(coverage), stats::median(coverage)))
  table_row(data, sizes, length(coverage), shown)
}

table_head(
  paste0("Coverage of the 95% interval for the superiority (", replicates, " data sets a setting)"),
  "Data", "Sizes", "Settings", "Lowest", "Median"
)

# The first sample has 1, 3 or 10 times the spread, and leads by 0 to 2 standard deviations of a
# difference.
settings <- expand.grid(spread = c(1, 3, 10), effect = c(0, 0.5, 1, 2))
for (name in names(shapes)) {
  shape <- shapes[[name]]
  coverage <- lapply(list(c(10, 10), c(10, 50), c(50, 10), c(40, 40)), function(n) {
    mapply(function(spread, effect) {
      shift <- effect * sqrt(1 + spread^2)
      truth <- true_superiority(shape, shift, spread)
      mean(replicate(replicates, {
        x <- shape(stats::runif(n[1L]), shift, spread)
        covers(rankscore.test(x, shape(stats::runif(n[2L]), 0, 1), exact = FALSE), truth)
      }))
    }, settings$spread, settings$effect)
  })
  coverage_row(name, "10 + 10, 10 + 50, 50 + 10, 40 + 40", unlist(coverage))
}

# Ratings whose first sample has three times the spread. Every second block has the larger shift.
designs <- list(
  `2 blocks of 5 + 5` = list(m = c(5, 5), n = c(5, 5)),
  `10 blocks of 1 + 3` = list(m = rep(1, 10L), n = rep(3, 10L)),
  `Blocks of 4 + 20, 15 + 3 and 1 + 1` = list(m = c(4, 15, 1), n = c(20, 3, 1))
)
for (name in names(designs)) {
  design <- designs[[name]]
  blocks <- seq_along(design$m)
  block <- c(rep(blocks, design$m), rep(blocks, design$n))
  is_y <- rep(c(FALSE, TRUE), c(sum(design$m), sum(design$n)))
  coverage <- vapply(list(c(0, 0), c(2, 2), c(0, 3)), function(shifts) {
    shift <- rep_len(shifts, length(blocks))
    truths <- vapply(shift, true_superiority, 0, shape = shapes[[3L]], spread = 3)
    truth <- stats::weighted.mean(truths, design$m * design$n)
    mean(replicate(replicates, {
      y <- shapes[[3L]](stats::runif(length(block)), shift[block] * !is_y, ifelse(is_y, 1, 3))
      covers(rankscore.test(y ~ is_y | block, exact = FALSE), truth)
    }))
  }, 0)
  coverage_row("Ratings in blocks", name, coverage)
}

# For pairs the interval depends on the counts of the three signs, so coverage is a finite sum.
chances <- expand.grid(zero = c(0, 0.1, 0.3, 0.5, 0.7, 0.9), positive = seq(0.5, 0.99, 0.01))
coverage <- lapply(c(10, 12, 15, 20, 30, 50), function(n) {
  counts <- expand.grid(up = 0:n, tied = 0:n)
  counts <- counts[rowSums(counts) <= n, ]
  results <- Map(function(up, tied) {
    rankscore.test(rep(1:-1, c(up, tied, n - up - tied)), exact = FALSE)
  }, counts$up, counts$tied)
  mapply(function(zero, positive) {
    chance <- stats::dbinom(counts$tied, n, zero) *
      stats::dbinom(counts$up, n - counts$tied, positive)
    sum(chance[vapply(results, covers, NA, zero / 2 + (1 - zero) * positive)])
  }, chances$zero, chances$positive)
})
coverage_row("Pairs, up to 90% tied (not simulated)", "10 to 50", unlist(coverage))
