# Three or more groups past counting: the series and the sampler against counts, against samplers
# written apart from the package, and against Fourier inversion. SEED and SCALE in the environment
# give other cases, and more or fewer of them.

compiled <- new.env()
Rcpp::sourceCpp("bench/reference-several.cpp", env = compiled)

repeated <- function(count, case) {
  set.seed(as.integer(Sys.getenv("SEED", "7411")))
  do.call(rbind, lapply(seq_len(count * as.numeric(Sys.getenv("SCALE", "1"))), function(i) case()))
}

with_options <- function(settings, code) {
  old <- options(settings)
  on.exit(options(old))
  tryCatch(code, exactcomp_error_limit = function(e) NULL)
}

promise <- function(log_p) {
  ifelse(log_p >= log(1e-3), 2e-2, ifelse(log_p >= log(1e-20), 0.1, -3e-3 * log_p))
}
claimed <- function(result) c(result$log.p.error, result$p.error / result$p.value)[1L]

# What the default does where it cannot count.
uncounted <- function(test) {
  result <- with_options(list(exactcomp.only.method = "series"), test())
  if (!is.null(result) && claimed(result) <= promise(result$log.p.value)) {
    return(result)
  }
  with_options(list(exactcomp.only.method = "annealing"), test())
}

log_uniform <- function(count, low, high) round(exp(stats::runif(count, log(low), log(high))))
one_of <- function(...) sample(list(...), 1L)[[1L]]

# Groups of sizes `n` whose differences are worth about `distance` standard errors in all. With
# `levels`, the values are cut into so many classes of uneven frequency.
some_data <- function(n, distance, levels = 0, blocks = 1L) {
  g <- factor(rep(rep(seq_along(n), n), blocks))
  effect <- stats::rnorm(length(n))
  effect <- distance * effect / sqrt(sum(effect^2) * n * blocks)
  y <- stats::rnorm(length(g), effect[g], exp(effect[g] / 2))
  if (levels > 0) y <- findInterval(y, stats::qnorm(sort(stats::runif(levels - 1L, 0.02, 0.98))))
  data.frame(y = y, g = g, block = rep(seq_len(blocks), each = sum(n)))
}

some_test <- function(data, scores) {
  formula <- if (max(data$block) > 1L) y ~ g | block else y ~ g
  function(...) {
    if (scores == "lepage") {
      return(lepage.test(formula, data, ...))
    }
    rankscore.test(formula, data, scores = scores, ...)
  }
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
      stats::ave(a - mean(a), match(y, y))
    })
    if (max(abs(a)) < 1e-9) 0 * a else a / sqrt(sum(a^2) / (nrow(data) - max(data$block)))
  }, numeric(nrow(data)))
}

# `reference` is the log of the p-value and its standard error.
compared <- function(data, seconds, result, reference) {
  data.frame(
    groups = nlevels(data$g), size = nrow(data), seconds = seconds,
    series = grepl("series", result$method), log_p = reference[[1L]], se = reference[[2L]],
    off = result$log.p.value - reference[[1L]], claimed = claimed(result)
  )
}

timed_case <- function(data, route, reference) {
  seconds <- system.time(result <- route(), gcFirst = FALSE)[["user.self"]]
  if (result$p.error == 0 && grepl("exact", result$method)) {
    return(NULL)
  }
  compared(data, seconds, result, reference(result))
}

mean_of_logs <- function(logs) {
  ratios <- exp(logs - max(logs))
  c(max(logs) + log(mean(ratios)), stats::sd(ratios) / mean(ratios) / sqrt(length(logs)))
}

counted_case <- function() {
  data <- switch(sample(5L, 1L),
    some_data(log_uniform(3L, 3, 16), stats::runif(1L, 0, 7), one_of(0, 5, 10)),
    some_data(log_uniform(sample(4:6, 1L), 2, 9), stats::runif(1L, 0, 7), one_of(2, 3, 4)),
    some_data(log_uniform(3L, 10, 150), stats::runif(1L, 0, 16), one_of(2, 3)),
    some_data(c(log_uniform(2L, 3, 60), log_uniform(1L, 1e3, 1e5)), stats::runif(1L, 0, 16), 3),
    some_data(
      rep(1L, sample(3:5, 1L)), stats::runif(1L, 0, 14), one_of(0, 4), log_uniform(1L, 6, 80)
    )
  )
  other <- if (max(data$block) > 1L) "normal" else "lepage"
  test <- some_test(data, one_of("wilcoxon", "wilcoxon", "klotz", "savage", other))
  count <- with_options(list(exactcomp.max.work = 1e8), test(exact = TRUE))
  if (is.null(count) || count$p.value == 1) {
    return(counted_case())
  }
  timed_case(data, function() uncounted(test), function(result) c(count$log.p.value, 0))
}

# The series answers few of those, so its own error is tried on designs just small enough to count,
# whether or not it meets the promise there.
series_case <- function() {
  k <- sample(3:5, 1L)
  blocks <- one_of(1L, 1L, log_uniform(1L, 8, 400 / k^2))
  n <- if (blocks > 1L) rep(1L, k) else log_uniform(k, 8 - k, 40 / k)
  data <- some_data(n, stats::runif(1L, 0, 4), one_of(0, 0, 4, 8, 20), blocks)
  test <- some_test(data, one_of("wilcoxon", "wilcoxon", "wilcoxon", "klotz", "savage"))
  count <- with_options(list(exactcomp.max.work = 5e7), test(exact = TRUE))
  result <- if (!is.null(count)) with_options(list(exactcomp.only.method = "series"), test())
  if (is.null(result) || result$p.error == 0) {
    return(series_case())
  }
  compared(data, NA, result, c(count$log.p.value, 0))
}

split_case <- function() {
  k <- log_uniform(1L, 3, 50)
  blocks <- if (k <= 12L && stats::runif(1L) < 0.3) log_uniform(1L, 8, 200 / k) else 1L
  n <- if (blocks > 1L) rep(1L, k) else log_uniform(k, 2, 20 + 300 / k^1.2)
  data <- some_data(n, stats::runif(1L, 0, 4)^2, one_of(0, 0, 5, 12), blocks)
  scores <- one_of("wilcoxon", "klotz", "savage", if (blocks > 1L) "normal" else "lepage")
  timed_case(data, some_test(data, scores), function(result) {
    a <- standard_scores(data, scores)
    size <- min(max(5e7 / nrow(data) / max(1, -result$log.p.value) / 10, 500), 2e4)
    mean_of_logs(replicate(10L, compiled$splitting_log_p(
      a, as.integer(data$g) - 1L, 1 / (n * blocks), sum(n), result$statistic, size
    )))
  })
}

# The tilt is normal, and a deal's weight is shared out among the tilts that could have made it, as
# they would have if the sums were normal. Any way of sharing leaves the estimate unbiased.
steered_log_p <- function(a, n, q, deals) {
  df <- length(n) - 1
  spread <- max(q / df - 1, 0.1)
  unit <- sqrt(n / sum(n))
  a <- sample(a)
  mean_of_logs(replicate(deals, {
    tilt <- stats::rnorm(length(n), sd = sqrt(spread))
    tilt <- tilt - sum(tilt * unit) * unit
    deal <- compiled$steered_deal(a, n, tilt / sqrt(n))
    sums <- deal[seq_along(n)] / sqrt(n)
    shrink <- spread / (1 + spread)
    share <- sum(tilt^2) / spread - sum((tilt - shrink * sums)^2) / shrink + df * log1p(spread)
    if (sum(sums^2) >= q - 1e-7) deal[length(deal)] + share / 2 else -Inf
  }))
}

large_case <- function() {
  k <- log_uniform(1L, 3, 50)
  shares <- exp(stats::runif(k, 0, 2.5))
  n <- round(log_uniform(1L, 600 * k, 1e5) * shares / sum(shares))
  data <- some_data(n, stats::runif(1L, 0, 4)^2, one_of(0, 0, 5, 12))
  scores <- one_of("wilcoxon", "normal", "savage", "klotz")
  timed_case(data, some_test(data, scores), function(result) {
    deals <- min(max(2e9 / nrow(data) / (8 + k), 1000), 2e4)
    steered_log_p(standard_scores(data, scores)[, 1L], n, result$statistic, deals)
  })
}

# P(Q < r^2) is the integral of r J1(r t) times the characteristic function's mean on the circle of
# radius t. Lumps lie far beyond where it is cut off, so this is the smooth law.
inverted_log_p <- function(a, n, q, reach = 9, radii = 48L, angles = 24L) {
  plane <- qr.Q(qr(cbind(sqrt(n), diag(3L))))[, 2:3] / sqrt(n)
  step <- reach / radii
  t <- step * (seq_len(radii) - 0.5)
  means <- vapply(t, function(radius) {
    mean(vapply(pi * seq_len(angles) / angles, function(angle) {
      z <- radius * drop(plane %*% c(cos(angle), sin(angle)))
      compiled$three_group_cf(a, n[1L], n[2L], z[1L] - z[3L], z[2L] - z[3L])
    }, 0))
  }, 0)
  # Less the normal law's, the integrand starts as t^5, and the midpoint rule is accurate.
  vapply(sqrt(q), function(r) {
    log(exp(-r^2 / 2) - step * sum(r * besselJ(r * t, 1) * (means - exp(-t^2 / 2))))
  }, 0)
}

fifty_case <- function() {
  n <- one_of(rep(50, 3L), c(50, sample(50:60, 1L), log_uniform(1L, 50, 200)))
  scores <- one_of("wilcoxon", "normal", "savage", "klotz")
  samples <- replicate(8L, some_data(n, stats::runif(1L, 0, 4)), simplify = FALSE)
  results <- lapply(samples, function(data) some_test(data, scores)())
  statistics <- vapply(results, `[[`, 0, "statistic")
  log_p <- inverted_log_p(standard_scores(samples[[1L]], scores)[, 1L], n, pmin(statistics, 20))
  cases <- do.call(rbind, Map(compared, samples, NA, results, lapply(log_p, c, 0)))
  cases[statistics < 20 & log_p > log(1e-3), ]
}

report <- function(name, cases) {
  depths <- c("below 1e-20", "1e-20 to 1e-3", "above 1e-3")
  cases$depth <- cut(cases$log_p, log(c(0, 1e-20, 1e-3, 2)), depths)
  for (part in rev(split(cases, cases$depth, drop = TRUE))) {
    deep <- part$depth[1L] == depths[1L]
    error <- abs(if (deep) part$off else expm1(part$off))
    shown <- if (deep) function(x) -x / part$log_p else identity
    own <- ifelse(deep & part$log_p > log(1e-300), log1p(part$claimed), part$claimed)
    table_row(
      name, as.character(part$depth[1L]), nrow(part), sum(part$series), max(part$groups),
      format(max(part$size), big.mark = ","), signif(stats::median(shown(part$se)), 2L),
      signif(max(shown(error)), 2L), sum(error <= promise(part$log_p) + 3 * part$se),
      sum(abs(expm1(-part$off)) <= sqrt(part$claimed^2 + 9 * part$se^2)),
      sum(own <= promise(part$log_p + part$off) * 1.001),
      if (anyNA(part$seconds)) "" else format_seconds(max(part$seconds))
    )
  }
}

table_head(
  "Three or more groups, past counting", "Reference", "p", "Cases", "By series", "Most groups",
  "Largest N", "Reference's standard error", "Worst error", "Within the promise",
  "Within `p.error`", "`p.error` within the promise", "Longest time"
)
report("Count", repeated(120L, counted_case))
report("Count, series forced", repeated(150L, series_case))
report("Splitting", repeated(24L, split_case))
report("Steered deals", repeated(12L, large_case))
report("Inversion", repeated(8L, fifty_case))
