# Accuracy of pmaxt(), and whether rselect() and power.rselect() keep their promises.

require_peers("mvtnorm", "multcomp", "MASS")
source("tests/testthat/helper-selection.R", local = TRUE)
trials <- 1e5
decimals <- function(x) sprintf("%.4f", x)

# Accuracy ----------------------------------------------------------------------------------------

tabled_errors <- function() {
  cases <- utils::read.csv("tests/testthat/fixtures/maxt-precise.csv")
  vapply(split(cases, seq_len(nrow(cases))), function(case) {
    n <- as.numeric(strsplit(case$n, ";")[[1L]])
    p <- pmaxt(case$q,
      df = case$df, lambda = sqrt(n / (n + case$n0)), two.sided = case$sides == 2L,
      lower.tail = case$lower_tail
    )
    p / case$p - 1
  }, 0)
}

# The quantile of a random distribution, put back through sums on a dense grid.
gridded_error <- function(df, two_sided, lower, p) {
  lambda <- stats::runif(2L, c(-0.5, 0.5), 0.98)
  count <- sample(c(1, 8, 100, if (!lower) 5000), 2L, TRUE)
  q <- qmaxt(p, df = df, lambda = rep(lambda, count), two.sided = two_sided, lower.tail = lower)
  centre <- if (lower && q > 0) 0.5 else -log1p(q^2 / df) / 2
  log_s <- centre + seq(-40 / df - 1, 2.5, by = 0.04)
  z <- if (df == Inf) seq(-36, 36, by = 0.005) else seq(-18, 18, by = 0.015)
  gridded_maxt(q, lambda, count, df, two_sided, lower, log_s, z) / p - 1
}

table_head("Accuracy of pmaxt", "Reference", "Cases", "Largest relative error")
errors <- tabled_errors()
table_row("15-digit values, tails down to 1e-30", length(errors), signif(max(abs(errors)), 2L))
cases <- expand.grid(
  df = c(8, 30, Inf), two_sided = c(FALSE, TRUE), lower = c(FALSE, TRUE), p = c(0.05, 1e-20, 1e-100)
)
# The grid's difference of two normal tails is too coarse for tiny two-sided lower tails.
cases <- cases[!(cases$two_sided & cases$lower & cases$p < 0.05), ]
errors <- do.call(mapply, c(list(gridded_error), cases))
table_row("Dense grid, tails down to 1e-100", length(errors), signif(max(abs(errors)), 2L))

# Probability of correct selection ----------------------------------------------------------------

one_way <- function(n) data.frame(variety = factor(rep(seq_along(n), n)))
complete <- expand.grid(variety = factor(1:8), block = factor(1:3))
designs <- list(
  "6 groups of 5" = one_way(rep(5, 6L)),
  "Groups of 2, 2, 2, 50" = one_way(c(2, 2, 2, 50)),
  "Groups of 5, 10, 20, 40" = one_way(c(5, 10, 20, 40)),
  "19 groups of 3, one of 200" = one_way(c(rep(3, 19L), 200)),
  "8 varieties, 3 complete blocks" = complete,
  "The same, 4 plots lost" = complete[-c(1L, 2L, 11L, 20L), ],
  "7 varieties, balanced blocks of 3" = data.frame(
    variety = factor(outer(c(0, 1, 3), 0:6, `+`) %% 7 + 1), block = gl(7L, 3L)
  )
)

design_fit <- function(design, means) {
  design$y <- means[design$variety] + stats::rnorm(nrow(design))
  if (!is.null(design$block)) design$y <- design$y + as.integer(design$block)
  stats::lm(if (is.null(design$block)) y ~ 0 + variety else y ~ 0 + variety + block, design)
}

# How often each variety is kept, under either method. The critical values depend on the design
# alone, so they come from one call; estimates and s are drawn from their joint distribution.
kept_shares <- function(design, means, sitek = FALSE) {
  fit <- design_fit(design, means)
  k <- seq_along(means)
  vcov <- summary(fit)$cov.unscaled[k, k]
  error <- sqrt(outer(diag(vcov), diag(vcov), `+`) - 2 * vcov)
  x <- MASS::mvrnorm(trials, means, vcov)
  s <- sqrt(stats::rchisq(trials, fit$df.residual) / fit$df.residual)
  if (sitek) {
    leading <- function(i) rselect(+(k == i), n = 1 / diag(vcov), sd = 1, method = "sitek")
    critical <- vapply(k, function(i) leading(i)$table$critical[1L], 0)
    top <- max.col(x, "first")
    return(colMeans(x >= x[cbind(seq_len(trials), top)] - critical[top] * s * error[top, ]))
  }
  critical <- selection_column(rselect(fit, "variety"), "critical")[as.character(k)]
  vapply(k, function(i) mean(rowSums(x - x[, i] > critical[i] * outer(s, error[i, ])) == 0), 0)
}

# Equal means are the worst case, and there any variety can be called the best.
table_head(
  "Probability of keeping the best, for 0.95 (standard error 0.0007)", "Design",
  "Equal means: lowest", "highest", "Lead of 0.25 sd: lowest", "Sitek's rule, equal means: lowest"
)
for (name in names(designs)) {
  design <- designs[[name]]
  k <- seq_len(nlevels(design$variety))
  ahead <- vapply(unique(c(utils::head(k, 7L), max(k))), function(i) {
    kept_shares(design, 0.25 * (k == i))[i]
  }, 0)
  sitek <- if (is.null(design$block)) decimals(min(kept_shares(design, 0 * k, TRUE))) else ""
  table_row(name, decimals(c(range(kept_shares(design, 0 * k)), min(ahead))), sitek)
}

table_head(
  "Whole calls on 2,000 simulated data sets (standard error 0.005)", "Design",
  "Best is kept", "All intervals cover"
)
for (name in names(designs)[c(2L, 7L)]) {
  k <- seq_len(nlevels(designs[[name]]$variety))
  means <- 0.01 * k
  distance <- vapply(k, function(i) means[i] - max(means[-i]), 0)
  hits <- replicate(2000L, {
    result <- rselect(design_fit(designs[[name]], means), "variety")
    limits <- stats::confint(result, as.character(k))
    c(max(k) %in% result$selected, all(limits[, 1L] <= distance & distance <= limits[, 2L]))
  })
  table_row(name, decimals(rowMeans(hits)))
}

# power.rselect -----------------------------------------------------------------------------------

table_head(
  "power.rselect beside simulation", "Design, with means spread over 1.5 sd", "P(correct)",
  "simulated", "Expected size", "simulated", "Largest gap, in standard errors"
)
for (name in names(designs)[1:4]) {
  n <- tabulate(designs[[name]]$variety)
  means <- seq(1.5, 0, length.out = length(n))
  plan <- power.rselect(means = means, n = n)
  kept <- kept_shares(designs[[name]], means)
  gap <- abs(kept - plan$p.selected) / sqrt(plan$p.selected * (1 - plan$p.selected) / trials)
  table_row(name, decimals(c(plan$p.correct, kept[1L], plan$size, sum(kept))), round(max(gap), 1L))
}

# multcomp ----------------------------------------------------------------------------------------

table_head(
  "One-sided Dunnett p-values beside multcomp", "Data", "Largest difference", "multcomp's error"
)
fits <- list(
  chickwts = stats::lm(weight ~ feed, chickwts),
  PlantGrowth = stats::lm(weight ~ group, PlantGrowth),
  immer = stats::lm(Y1 ~ Var + Loc, MASS::immer),
  npk = stats::lm(yield ~ N + block + K, npk)
)
for (name in names(fits)) {
  levels <- fits[[name]]$xlevels[1L]
  contrasts <- do.call(multcomp::mcp, lapply(levels, function(...) "Dunnett"))
  peer <- summary(multcomp::glht(fits[[name]], contrasts, alternative = "less"))$test$pvalues
  ours <- rselect(fits[[name]], names(levels), control = levels[[1L]][1L])
  difference <- selection_column(ours, "p.value")[levels[[1L]][-1L]] - peer
  table_row(name, signif(c(max(abs(difference)), attr(peer, "error")), 2L))
}
