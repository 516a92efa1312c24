select_roses <- function(...) {
  trial <- exactcomp::roses
  rselect(trial$mean, trial$variety, n = trial$n, sd = trial$sd, ...)
}

# A column of a selection's table, named by population.
selection_column <- function(result, column) {
  stats::setNames(result$table[[column]], result$table$population)
}

printed <- function(x, ...) {
  gsub("\\s+", " ", paste(utils::capture.output(print(x, ...)), collapse = " "))
}

# Rows of contrasts: each of k means minus the average of the `controls`.
control_contrasts <- function(k, controls) {
  contrasts <- diag(k)[-controls, , drop = FALSE]
  contrasts[, controls] <- -1 / length(controls)
  contrasts
}

# Hsu's table from its definition, for any covariance matrix, and a matrix of df or one for all.
hsu_from_covariances <- function(x, vcov, df, level = 0.95) {
  k <- seq_along(x)
  df <- array(df, dim(vcov))
  error <- sqrt(outer(diag(vcov), diag(vcov), `+`) - 2 * vcov)
  critical <- array(NA_real_, dim(vcov))
  p <- numeric(length(x))
  for (i in k) {
    contrasts <- control_contrasts(length(x), i)
    corr <- stats::cov2cor(contrasts %*% vcov %*% t(contrasts))
    critical[i, -i] <- qmaxt(level, df = df[i, -i], corr = corr)
    statistics <- (x - x[i])[-i] / error[i, -i]
    p[i] <- min(pmaxt(statistics, df = df[i, -i], corr = corr, lower.tail = FALSE))
  }
  high <- vapply(k, function(i) max(0, min((x[i] - x + critical[i, ] * error[i, ])[-i])), 0)
  low <- vapply(k, function(i) {
    min(0, (x[i] - x - critical[, i] * error[i, ])[high > 0 & k != i])
  }, 0)
  data.frame(p.value = p, conf.low = low, conf.high = high)[order(-x), ]
}

expect_hsu_table <- function(result, expected, tolerance) {
  for (column in names(expected)) {
    expect_relative(result$table[[column]], expected[[column]], tolerance)
  }
}

# A tail of the largest t variable by plain sums on a dense grid, which shares no code with pmaxt().
# `count` variables have each lambda. `log_s` and `z` are equally spaced, and must hold the mass.
gridded_maxt <- function(q, lambda, count, df, two_sided, lower, log_s, z) {
  normal_tail <- function(x) {
    log_inside <- 0
    for (i in seq_along(lambda)) {
      centre <- if (two_sided) abs(lambda[i] * z) else lambda[i] * z
      standard <- function(limit) (limit - centre) / sqrt(1 - lambda[i]^2)
      term <- stats::pnorm(standard(x), log.p = TRUE)
      if (two_sided) term <- term + log1p(-exp(stats::pnorm(standard(-x), log.p = TRUE) - term))
      log_inside <- log_inside + count[i] * term
    }
    sum(stats::dnorm(z) * if (lower) exp(log_inside) else -expm1(log_inside)) * (z[2L] - z[1L])
  }
  if (df == Inf) {
    return(normal_tail(q))
  }
  squares <- df * exp(2 * log_s)
  weights <- 2 * squares * stats::dchisq(squares, df) * (log_s[2L] - log_s[1L])
  sum(weights * vapply(q * exp(log_s), normal_tail, 0))
}

# The labels and titles that `code` draws, in their order.
drawn_text <- function(code) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  force(code)
  calls <- lapply(grDevices::recordPlot()[[1L]], function(step) as.list(step[[2L]]))
  unlist(lapply(calls, function(call) {
    switch(c(call[[1L]]$name, "")[1L], C_text = call[[3L]], C_title = unlist(call[2:5]))
  }), use.names = FALSE)
}

# Which groups have a letter in common.
share_letters <- function(shown) {
  symbols <- unname(regmatches(shown, gregexpr("[a-zA-Z][0-9]*", shown)))
  outer(symbols, symbols, Vectorize(function(a, b) any(a %in% b)))
}

# The upper tail of the studentised range over sqrt(2), by plain sums on a dense grid. The
# difference of two powers is factored, so that nothing cancels.
gridded_range <- function(q, k, df) {
  normal_tail <- function(x) {
    z <- x / sqrt(2) + seq(-9, 9, by = 0.1)
    below <- stats::pnorm(z)
    far <- stats::pnorm(z - sqrt(2) * x)
    powers <- outer(below, 0:(k - 2), `^`) * outer(below - far, (k - 2):0, `^`)
    0.1 * k * sum(stats::dnorm(z) * far * rowSums(powers))
  }
  if (df == Inf) {
    return(normal_tail(q))
  }
  log_s <- seq(-40 / df - 8 / sqrt(df), 6 / sqrt(df), length.out = 600L) - log1p(q^2 / df) / 2
  squares <- df * exp(2 * log_s)
  weights <- 2 * squares * stats::dchisq(squares, df) * (log_s[2L] - log_s[1L])
  sum(weights * vapply(q * exp(log_s), normal_tail, 0))
}

# The same for all pairs of means with any covariances, from plain draws: the tails and their
# standard errors.
simulated_pairs <- function(q, vcov, df, draws) {
  x <- matrix(stats::rnorm(draws * nrow(vcov)), draws) %*% chol(vcov)
  largest <- numeric(draws)
  for (pair in utils::combn(nrow(vcov), 2L, simplify = FALSE)) {
    error <- sqrt(sum(vcov[pair, pair] * c(1, -1, -1, 1)))
    largest <- pmax(largest, abs(x[, pair[1L]] - x[, pair[2L]]) / error)
  }
  vapply(q, function(q) {
    chances <- stats::pchisq(df * (largest / q)^2, df)
    c(p = mean(chances), se = stats::sd(chances) / sqrt(draws))
  }, c(p = 0, se = 0))
}
