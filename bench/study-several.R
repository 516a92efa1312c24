# Three or more groups past counting: the default route against counts, against samplers written
# apart from the package, and against Fourier inversion. In the environment, SEED and SCALE give
# other cases and more or fewer of them, PARTS is a pattern for the references to use, and CASES
# names a file that gets every case.

compiled <- new.env()
Rcpp::sourceCpp("bench/reference-several.cpp", env = compiled)
core <- asNamespace("exactcomp")

promise <- function(log_p) {
  ifelse(log_p >= log(1e-3), 2e-2, ifelse(log_p >= log(1e-20), 0.1, -3e-3 * log_p))
}

log_uniform <- function(count, low, high) round(exp(stats::runif(count, log(low), log(high))))
one_of <- function(...) sample(list(...), 1L)[[1L]]

# Effects, in standard errors, that put about a third of the cases in each range of p.
some_distance <- function(k, farthest = 30) {
  one_of(stats::runif(1L, 0, 3.5), stats::runif(1L, 4, 10), stats::runif(1L, 11, farthest)) *
    (1 + k / 60)
}

# Groups of sizes `n` whose differences are worth about `distance` standard errors in all. With
# `levels`, the values are cut into so many classes of uneven frequency.
some_data <- function(n, distance, levels = 0, blocks = 1L) {
  g <- factor(rep(rep(seq_along(n), n), blocks))
  effect <- stats::rnorm(length(n))
  effect <- distance * effect / sqrt(sum(effect^2) * n * blocks)
  y <- stats::rnorm(length(g), effect[g], exp(pmin(effect[g] / 2, 1)))
  if (levels > 0) y <- findInterval(y, stats::qnorm(sort(stats::runif(levels - 1L, 0.02, 0.98))))
  data.frame(y = y, g = g, block = rep(seq_len(blocks), each = sum(n)))
}

# The model and the statistic, without a p-value's work.
fitted_test <- function(data, scores) {
  formula <- if (max(data$block) > 1L) y ~ g | block else y ~ g
  if (scores == "lepage") {
    return(lepage.test(formula, data, exact = FALSE))
  }
  rankscore.test(formula, data, scores = scores, center = "none", exact = FALSE)
}

# What the default does where it cannot count, or with `steps`, a count within so many.
planned_tail <- function(fit, steps = NULL) {
  route <- core$rank_route(exact = if (!is.null(steps)) TRUE)
  without <- if (is.null(steps)) "count"
  settings <- list(exactcomp.max.work = steps, exactcomp.without.method = without)
  null <- with_options(
    settings, core$null_distribution(fit$null.model, route, length(fit$statistic))
  )
  on.exit(null$release())
  refused <- function(e) list(log = NA, relative = NA)
  seconds <- system.time(
    p <- tryCatch(null$tail(fit$statistic, TRUE), exactcomp_error_limit = refused), gcFirst = FALSE
  )
  c(p, seconds = seconds[["user.self"]])
}

# `reference` is the log of the p-value and its standard error.
compared <- function(data, scores, p, reference) {
  data.frame(
    groups = nlevels(data$g), size = nrow(data), blocks = max(data$block),
    values = length(unique(data$y)), scores = scores, by = p$by, seconds = p$seconds,
    log_p = reference[[1L]], se = reference[[2L]], off = p$log - reference[[1L]],
    claimed = p$relative, goal = p$goal
  )
}

mean_of_logs <- function(logs) {
  ratios <- exp(logs - max(logs))
  c(max(logs) + log(mean(ratios)), stats::sd(ratios) / mean(ratios) / sqrt(length(logs)))
}

# Each observation's scores, centred within blocks, with a pooled variance of 1.
standard_scores <- function(data, scores) {
  formulas <- list(
    wilcoxon = function(i, size) i, ansari = function(i, size) pmin(i, size + 1 - i),
    klotz = function(i, size) stats::qnorm(i / (size + 1))^2,
    normal = function(i, size) stats::qnorm(i / (size + 1)),
    savage = function(i, size) cumsum(1 / (size:1))[i]
  )
  vapply(if (scores == "lepage") c("wilcoxon", "ansari") else scores, function(name) {
    a <- stats::ave(data$y, data$block, FUN = function(y) {
      a <- formulas[[name]](rank(y, ties.method = "first"), length(y))
      tie <- match(y, unique(y))
      (rowsum(a - mean(a), tie) / tabulate(tie))[tie]
    })
    if (max(abs(a)) < 1e-9) 0 * a else a / sqrt(sum(a^2) / (nrow(data) - max(data$block)))
  }, numeric(nrow(data)))
}

# Counts ------------------------------------------------------------------------------------------

counted_case <- function() {
  data <- switch(sample(5L, 1L),
    some_data(log_uniform(3L, 4, 22), some_distance(3), one_of(0, 5, 10)),
    some_data(log_uniform(sample(4:6, 1L), 2, 12), some_distance(5), one_of(2, 3, 4)),
    some_data(log_uniform(3L, 20, 150), some_distance(3), one_of(2, 3)),
    some_data(c(log_uniform(2L, 3, 60), log_uniform(1L, 1e3, 1e5)), some_distance(3), 3),
    some_data(rep(1L, sample(3:5, 1L)), some_distance(4), one_of(0, 4), log_uniform(1L, 10, 200))
  )
  other <- if (max(data$block) > 1L) "normal" else "lepage"
  scores <- one_of("wilcoxon", "wilcoxon", "klotz", "savage", other)
  fit <- fitted_test(data, scores)
  count <- planned_tail(fit, 3e8)
  # A design that is counted in no time, or is at the very end of its range, is never past counting.
  if (!identical(count$relative, 0) || !is.na(planned_tail(fit, 1e6)$log)) {
    return(counted_case())
  }
  compared(data, scores, planned_tail(fit), c(count$log, 0))
}

# Untied data of one design share a distribution, so one long count serves several cases.
shared_cases <- function() {
  k <- one_of(3L, 3L, 4L)
  blocks <- if (k == 4L) sample(25:45, 1L) else one_of(1L, sample(100:400, 1L))
  n <- if (blocks > 1L) rep(1L, k) else sample(12:22, 3L, TRUE)
  samples <- replicate(5L, some_data(n, some_distance(k, 22), 0, blocks), simplify = FALSE)
  fits <- lapply(samples, fitted_test, "wilcoxon")
  all <- replace(fits[[1L]], "statistic", list(vapply(fits, `[[`, 0, "statistic")))
  do.call(rbind, Map(function(data, fit, count) {
    compared(data, "wilcoxon", planned_tail(fit), c(count, 0))
  }, samples, fits, planned_tail(all, 3e10)$log))
}

# Sizes are in the ratios 2 : 3 : 6, so that the statistic is a whole number in disguise.
binary_case <- function() {
  k <- log_uniform(1L, 3, 50)
  weights <- sample(3L, k, TRUE)
  n <- 6L / weights * log_uniform(1L, 5, 1e5 / 4 / k)
  ones <- min(log_uniform(1L, 30, 150), sum(n) %/% 3L)
  odds <- rep(exp(stats::rnorm(k) * min(some_distance(k, 20) / sqrt(ones), 2)), n)
  y <- numeric(sum(n))
  y[order(stats::rexp(sum(n)) / odds)[seq_len(ones)]] <- 1
  data <- data.frame(y = y, g = factor(rep(seq_len(k), n)), block = 1L)
  limit <- sum(weights * rowsum(y, data$g)^2)
  if (sum(n) > 1e5 || k * ones^2 * limit > 3e9) {
    return(binary_case())
  }
  count <- compiled$binary_tail(n, weights, ones, limit)
  compared(data, "wilcoxon", planned_tail(fitted_test(data, "wilcoxon")), c(log(count), 0))
}

# Samplers ----------------------------------------------------------------------------------------

# The generalised inverse of the sums' permutation covariance.
sum_weights <- function(data, a) {
  if (max(data$block) == 1L) {
    return(diag(1 / tabulate(data$g)))
  }
  MASS::ginv(Reduce(`+`, lapply(split(seq_len(nrow(data)), data$block), function(rows) {
    n <- tabulate(data$g[rows], nlevels(data$g))
    sum(a[rows]^2) / max(sum(n) - 1, 1) * (diag(n) - tcrossprod(n) / sum(n))
  })))
}

# Sparse and tied data are walked as a table, where that has fewer cells than they have values.
pulled_case <- function(data, scores, moves) {
  fit <- fitted_test(data, scores)
  a <- standard_scores(data, scores)
  w <- sum_weights(data, a)
  sums <- rowsum(a, data$g)
  q <- sum(sums * (w %*% sums)) * (1 - 1e-9)
  start <- if (fit$p.value < 0.01) max(sqrt(fit$parameter) - 2, 0) else NA
  first <- !duplicated(data$y)
  logs <- if (max(data$block) == 1L && 8 * sum(first) * nlevels(data$g) < nrow(data)) {
    ties <- tabulate(match(data$y, data$y[first]))
    compiled$pulled_tables(a[first, , drop = FALSE], w, q, ties, tabulate(data$g), start, moves / 2)
  } else {
    compiled$pulled_swaps(a, w, q, as.integer(data$g) - 1L, data$block, start, moves)
  }
  compared(data, scores, planned_tail(fit), mean_of_logs(logs))
}

some_scores <- function() one_of("wilcoxon", "wilcoxon", "normal", "klotz", "savage", "lepage")

swapped_case <- function() {
  k <- log_uniform(1L, 3, 50)
  n <- log_uniform(k, 2 + 40 / k, 15 + 500 / k)
  pulled_case(some_data(n, some_distance(k, 22), one_of(0, 0, 0, 12)), some_scores(), 6e7)
}

blocked_case <- function() {
  k <- log_uniform(1L, 3, 20)
  n <- one_of(rep(1L, k), rep(1L, k), sample(3L, k, TRUE))
  blocks <- log_uniform(1L, 100 / sum(n) + 3, 600 / sum(n))
  data <- some_data(n, some_distance(k, 22), one_of(0, 0, 5), blocks)
  if (stats::runif(1L) < 0.3) data <- data[stats::runif(nrow(data)) > 0.1, ]
  data$block <- match(data$block, unique(data$block))
  pulled_case(data, one_of("wilcoxon", "wilcoxon", "normal", "savage"), 6e7)
}

uneven_sizes <- function(k, least) {
  shares <- exp(stats::runif(k, 0, 2.5))
  size <- one_of(1e5, log_uniform(1L, least, 1e5), log_uniform(1L, least, 1e5))
  floor(size * shares / sum(shares))
}

table_case <- function() {
  k <- log_uniform(1L, 3, 50)
  levels <- log_uniform(1L, 3, 3 + 120 / k)
  n <- uneven_sizes(k, 20 * k * levels)
  data <- some_data(n, some_distance(k, 40), levels)
  # A quarter are mostly zero.
  if (stats::runif(1L) < 0.25) {
    y <- some_data(n, some_distance(k, 40))$y
    data$y <- findInterval(-rank(-y), -log_uniform(1L, 30, 300) * c(1, 0.2, 0.05))
  }
  pulled_case(data, some_scores(), 6e7)
}

# With skewed scores one group alone is often extreme. So a third of the directions (columns) are
# uniform on the sphere, and the others have a uniform cosine with one group's axis. `density` is
# over the uniform law's.
some_directions <- function(n, count) {
  k <- length(n)
  unit <- sqrt(n / sum(n))
  axes <- t((diag(k) - tcrossprod(unit)) / sqrt(1 - unit^2))
  scaled <- function(x, by) x * rep(by, each = k)
  across <- function(x, axis) {
    x <- x - scaled(axis, colSums(x * axis))
    scaled(x, 1 / sqrt(colSums(x^2)))
  }
  x <- across(matrix(stats::rnorm(k * count), k), unit)
  shares <- 1 / n / sum(1 / n)
  near <- stats::runif(count) > 1 / 3
  axis <- axes[, sample(k, sum(near), TRUE, shares)]
  cosine <- stats::runif(sum(near))
  x[, near] <- scaled(axis, cosine) + scaled(across(x[, near], axis), sqrt(1 - cosine^2))
  cosines <- crossprod(axes, x)
  uniform <- stats::dbeta((1 + cosines) / 2, k / 2 - 1, k / 2 - 1) / 2
  list(x = x, density = (1 + 2 * colSums((cosines > 0) * shares / uniform)) / 3)
}

# Splits are tilted in directions that are picked from many by Chernoff's bound. A draw's weight is
# shared out among the directions that could have made it, as it would be if the sums were normal.
# Any way of picking and of sharing leaves the estimate unbiased.
tilted_log_p <- function(a, n, q, draws, batches = 20L) {
  order <- (length(n) - 1) / 2 - 1
  radius <- sqrt(max(q - 2 * order, 0.01))
  log_mean_tilt <- function(x) {
    lgamma(order + 1) + order * log(2 / x) + x + log(besselI(x, order, expon.scaled = TRUE))
  }
  tilts <- seq(-1, 1, 0.01)
  means <- vapply(tilts, function(tilt) stats::weighted.mean(a, exp(tilt * a)), 0)
  rates <- tilts * means - vapply(tilts, function(tilt) log(mean(exp(tilt * a))), 0)
  tilt_for <- stats::approxfun(means, tilts, rule = 2L)
  rate_at <- stats::splinefunH(means, rates, tilts)
  a <- sample(a)
  tilted <- function(aim) {
    mean <- aim / sqrt(n)
    tilt <- tilt_for(mean)
    # With odds of 1 on average, no group fills early.
    draw <- compiled$tilted_split(a, n, tilt, exp(rate_at(mean) - tilt * mean))
    sums <- draw[seq_along(n)] / sqrt(n)
    share <- sum(aim * sums) - log_mean_tilt(radius * sqrt(sum(sums^2)))
    if (sum(sums^2) >= q) draw[length(draw)] + share else -Inf
  }
  mean_of_logs(replicate(batches, {
    drawn <- some_directions(n, 1e4)
    aims <- radius * drawn$x
    bounds <- -colSums(n * matrix(rate_at(aims / sqrt(n)), length(n)))
    logs <- bounds - log(drawn$density)
    picked <- sample(length(logs), draws / batches, TRUE, exp(logs - max(logs)))
    found <- apply(aims[, picked], 2L, tilted) - bounds[picked]
    if (any(found > -Inf)) mean_of_logs(logs)[1L] + mean_of_logs(found)[1L] else -Inf
  }))
}

untied_case <- function() {
  k <- log_uniform(1L, 3, 50)
  n <- uneven_sizes(k, 1000 * k)
  data <- some_data(n, some_distance(k, 16))
  scores <- one_of("wilcoxon", "normal", "savage", "klotz")
  fit <- fitted_test(data, scores)
  draws <- max(2e9 / nrow(data) / (8 + k), 500)
  reference <- tilted_log_p(standard_scores(data, scores)[, 1L], n, fit$statistic, draws)
  compared(data, scores, planned_tail(fit), reference)
}

# Mostly zeros ------------------------------------------------------------------------------------

# Counts alone cannot lead far into the tail of many ranks.
sparse_log_p <- function(data, q) {
  a <- standard_scores(data, "wilcoxon")[, 1L]
  n <- tabulate(data$g)
  rare <- a[data$y > 0] - min(a)
  if (length(rare) > 400L && stats::pchisq(q, length(n) - 1L, lower.tail = FALSE) < 1e-4) {
    return(tilted_log_p(a, n, q, 2e4))
  }
  mean_of_logs(compiled$spread_counts(rare, n, q * (1 - 1e-9), min(3e5, 1e8 / length(rare))))
}

sparse_case <- function() {
  k <- log_uniform(1L, 3, 12)
  nonzero <- log_uniform(1L, 5, 300)
  n <- one_of(rep(1, k), exp(stats::runif(k, 0, 2.5)))
  n <- ceiling(n / sum(n) * nonzero * log_uniform(1L, 8, 300))
  data <- some_data(n, 0)
  odds <- exp(stats::rnorm(k) * min(some_distance(k, 16) / sqrt(nonzero), 1.5))[data$g]
  data$y <- 0
  data$y[order(stats::rexp(sum(n)) / odds)[seq_len(nonzero)]] <-
    one_of(stats::runif(nonzero), 1 + stats::rpois(nonzero, 0.2))
  fit <- fitted_test(data, "wilcoxon")
  compared(data, "wilcoxon", planned_tail(fit), sparse_log_p(data, fit$statistic))
}

# Of a screen of simulated cells: rows that were not counted, with p below 1e-3 and above.
screen_cases <- function(k, values) {
  function() {
    g <- uneven_clusters(5000L, k)
    x <- values(count_matrix(300L, 5000L, clusters = g))
    seconds <- system.time(rows <- rowwise.test(x, g, threads = 1L))[["user.self"]]
    # The references cannot follow many ranks past 1e-30.
    in_reach <- rows$p.value > 1e-30 | Matrix::rowSums(x > 0) <= 400L
    estimated <- which(rows$p.error > 0 & in_reach)
    small <- rows$p.value[estimated] < 1e-3
    chosen <- c(utils::head(estimated[small], 8L), utils::head(estimated[!small], 17L))
    do.call(rbind, lapply(chosen, function(i) {
      data <- data.frame(y = x[i, ], g = g, block = 1L)
      log_p <- rows$log.p.value[i]
      p <- list(
        by = "", seconds = seconds / nrow(x), log = log_p,
        relative = rows$p.error[i] / rows$p.value[i],
        goal = if (log_p < log(1e-20)) expm1(promise(log_p)) else promise(log_p)
      )
      compared(data, "wilcoxon", p, sparse_log_p(data, fitted_test(data, "wilcoxon")$statistic))
    }))
  }
}

# Every group has 50 or more untied values --------------------------------------------------------

# Gauss's rule, from the squared off-diagonal of a symmetric law's Jacobi matrix.
gauss_rule <- function(squares) {
  jacobi <- diag(0, length(squares) + 1L)
  jacobi[row(jacobi) == col(jacobi) + 1L] <- sqrt(squares)
  parts <- eigen(jacobi, symmetric = TRUE)
  list(nodes = parts$values, weights = parts$vectors[1L, ]^2)
}

# A product rule for the mean of an even function on the sphere, exact to degree 2 * count - 1.
sphere_rule <- function(dimensions, count) {
  angles <- pi * seq_len(count) / count
  rule <- list(nodes = cbind(cos(angles), sin(angles)), weights = rep(1 / count, count))
  for (d in seq_len(dimensions)[-(1:2)]) {
    i <- seq_len(count - 1L)
    axis <- gauss_rule(i * (i + d - 3) / ((2 * i + d - 3)^2 - 1))
    heights <- rep(axis$nodes, each = nrow(rule$nodes))
    rule <- list(
      nodes = cbind(sqrt(1 - axis$nodes^2) %x% rule$nodes, heights, deparse.level = 0L),
      weights = axis$weights %x% rule$weights
    )
  }
  rule
}

# P(Q < r^2) is a Hankel transform of the characteristic function's mean on the sphere of radius t.
# Lumps lie far beyond where it is cut off, so this is the smooth law.
inverted_log_p <- function(a, n, q, coarser = 0L, reach = 8) {
  d <- length(n) - 1L
  step <- (if (d == 2L) 1 / 8 else 1 / 3) * (1 + coarser / 4)
  sphere <- (if (d < 4L) 10L else 6L) - coarser
  hermite <- (if (d < 4L) 7L else 5L) - coarser
  plane <- qr.Q(qr(cbind(sqrt(n), diag(d + 1L))))[, -1L] / sqrt(n)
  normal <- gauss_rule(seq_len(hermite - 1L))
  nodes <- as.matrix(expand.grid(rep(list(normal$nodes), d)))
  weights <- Reduce(`%x%`, rep(list(normal$weights), d)) * exp(rowSums(nodes^2) / 2)
  angles <- nodes %*% t(plane)
  cf <- function(z) compiled$group_cf(a, n / sum(n), plane %*% z, angles, weights)
  rule <- sphere_rule(d, sphere)
  t <- seq(step / 2, reach, step)
  means <- vapply(t, function(radius) sum(rule$weights * apply(radius * rule$nodes, 1L, cf)), 0)
  # Less the normal law's, the integrand starts as t^(d + 3), and the midpoint rule is accurate.
  excess <- means / cf(numeric(d)) - exp(-t^2 / 2)
  vapply(sqrt(q), function(r) {
    kernel <- r * (r * t / 2)^(d / 2 - 1) * besselJ(r * t, d / 2) / gamma(d / 2)
    log(stats::pchisq(r^2, d, lower.tail = FALSE) - step * sum(kernel * excess))
  }, 0)
}

# One design, at statistics whose chi-squared tails are `p`.
fifty_cases <- function(k, p, reference) {
  n <- one_of(rep(50L, k), c(50L, log_uniform(k - 1L, 50, 100)))
  scores <- one_of("wilcoxon", "normal", "savage", "klotz")
  data <- some_data(n, 0)
  fit <- fitted_test(data, scores)
  q <- stats::qchisq(p, k - 1L, lower.tail = FALSE)
  truth <- reference(standard_scores(data, scores)[, 1L], n, q)
  cases <- do.call(rbind, lapply(seq_along(q), function(i) {
    compared(data, scores, planned_tail(replace(fit, "statistic", q[i])), truth[i, ])
  }))
  cases[cases$log_p > log(1e-3), ]
}

# The largest change from coarser rules stands for three standard errors; any one may vanish.
inverted_cases <- function(k) {
  function() {
    fifty_cases(k, exp(stats::runif(6L, log(1e-3), 0)), function(a, n, q) {
      log_p <- inverted_log_p(a, n, q)
      cbind(log_p, max(abs(log_p - inverted_log_p(a, n, q, coarser = 1L))) / 3)
    })
  }
}

# Shuffles can tell an error of 1e-3 only in a large tail.
shuffled_cases <- function(k) {
  function() {
    fifty_cases(k, stats::runif(3L, 0.3, 0.9), function(a, n, q) {
      shuffles <- ceiling(4e9 / sum(n))
      hits <- compiled$shuffled_hits(a, n, q, shuffles)
      cbind(log(hits / shuffles), sqrt(1 / hits - 1 / shuffles))
    })
  }
}

# The report --------------------------------------------------------------------------------------

# Errors are relative, and below 1e-20 are those of the log. The reference may be off by three of
# its own standard errors.
judged <- function(cases, promised = promise(cases$log_p)) {
  depths <- c("below 1e-20", "1e-20 to 1e-3", "above 1e-3")
  cases$depth <- cut(cases$log_p, log(c(0, 1e-20, 1e-3, 2)), depths)
  deep <- cases$depth == depths[1L]
  error <- abs(ifelse(deep, cases$off, expm1(cases$off)))
  # Where p underflows, the claim is of the log. Elsewhere it is a share of the estimate.
  claimed <- ifelse(
    cases$log_p + cases$off < log(1e-300), cases$claimed,
    abs(log1p(pmax(-sign(cases$off) * cases$claimed, -1)))
  )
  unit <- ifelse(deep, -cases$log_p, 1)
  cbind(
    cases, error = error / unit, own = cases$se / unit, kept = error <= promised + 3 * cases$se,
    covered = abs(cases$off) <= sqrt(claimed^2 + 9 * cases$se^2) + 1e-12,
    said = cases$claimed <= cases$goal
  )
}

report <- function(title, label, cases, by) {
  table_head(
    title, label, "p", "Cases", "Groups", "Largest N", "Reference's standard error", "Worst error",
    "Within the promise", "Within `p.error`", "`p.error` meets the aim", "Longest time"
  )
  for (part in split(cases, list(-as.integer(cases$depth), by), drop = TRUE)) {
    table_row(
      as.character(by[match(rownames(part)[1L], rownames(cases))]), as.character(part$depth[1L]),
      nrow(part), paste(unique(range(part$groups)), collapse = " to "),
      format(max(part$size), big.mark = ","), signif(stats::median(part$own), 2L),
      signif(max(part$error), 2L), sum(part$kept), sum(part$covered), sum(part$said),
      format_seconds(max(part$seconds))
    )
  }
}

# Each part is a reference's name, a number of designs and a function that makes the cases of one.
run_parts <- function(...) {
  cases <- do.call(rbind, Map(function(part, offset) {
    count <- ceiling(part[[2L]] * as.numeric(Sys.getenv("SCALE", "1")))
    if (!grepl(Sys.getenv("PARTS"), part[[1L]])) count <- 0L
    do.call(rbind, lapply(seq_len(count), function(i) {
      seed <- 1e4 * as.integer(Sys.getenv("SEED", "90602")) + 500 * offset + i
      set.seed(seed)
      cbind(reference = part[[1L]], seed = seed, part[[3L]]())
    }))
  }, list(...), seq_len(...length())))
  if (!is.null(cases)) replace(cases, "reference", factor(cases$reference, unique(cases$reference)))
}

general <- run_parts(
  list("Count", 70L, counted_case), list("Count", 8L, shared_cases),
  list("Count, binary", 30L, binary_case),
  list("Markov chain", 36L, swapped_case), list("Markov chain, blocks", 16L, blocked_case),
  list("Markov chain, tables", 40L, table_case), list("Tilted splits", 10L, untied_case),
  list("Overdispersed counts", 60L, sparse_case)
)
fifty <- run_parts(
  list("Inversion", 8L, inverted_cases(3L)), list("Inversion", 8L, inverted_cases(4L)),
  list("Inversion", 3L, inverted_cases(5L)), list("Shuffles", 1L, shuffled_cases(8L)),
  list("Shuffles", 1L, shuffled_cases(20L)), list("Shuffles", 1L, shuffled_cases(50L))
)
screens <- run_parts(
  list("Screen, normalised", 1L, screen_cases(3L, normalised)),
  list("Screen, normalised", 1L, screen_cases(5L, normalised)),
  list("Screen, normalised", 1L, screen_cases(10L, normalised)),
  list("Screen, raw counts", 1L, screen_cases(5L, identity)),
  list("Screen, raw counts", 1L, screen_cases(10L, identity))
)
if (is.data.frame(general)) {
  general <- judged(general)
  report("Three or more groups, by the reference", "Reference", general, general$reference)
  methods <- factor(general$by, exclude = "")
  report("The same cases, by the method chosen", "Method", general, methods)
}
if (is.data.frame(fifty)) {
  fifty <- judged(replace(fifty, "goal", 1e-3), 1e-3)
  by <- paste0(fifty$reference, ", ", fifty$groups, " groups")
  report("50 or more untied values in each group", "Reference", fifty, factor(by, unique(by)))
}
if (is.data.frame(screens)) {
  screens <- judged(screens)
  report("Kruskal-Wallis rows; times are a screen's mean", "Matrix", screens, screens$reference)
}
if (nzchar(Sys.getenv("CASES"))) saveRDS(list(general, fifty, screens), Sys.getenv("CASES"))
