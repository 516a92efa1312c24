# The p-values of rankcor.test() against importance samplers that share no code with it. About five
# minutes.

samplers <- new.env()
Rcpp::sourceCpp("bench/reference-association.cpp", env = samplers)
first_seed <- as.integer(Sys.getenv("SEED", "960000"))
cases <- as.integer(Sys.getenv("CASES", "1000"))

kinds <- list(
  untied = identity, rounded = function(z) round(z * stats::runif(1L, 1.5, 10)),
  ratings = function(z) findInterval(z, sort(stats::rnorm(sample(2:6, 1L), 0, 0.8))),
  zeros = function(z) pmax(z - stats::runif(1L, 0, 1.2), 0)
)

# One case in ten is in nearly perfect agreement. Few are large, since their references are dear.
draw_case <- function() {
  is_close <- stats::runif(1L) < 0.1
  n <- round(8 * (if (is_close) 5 else 1250)^(stats::runif(1L)^1.6))
  z <- if (stats::runif(1L) < 0.5) stats::runif(1L, 0, 3.5) else stats::runif(1L, 3, 13)
  rho <- if (is_close) 1 - 10^-stats::runif(1L, 1, 3) else sqrt(-expm1(-z^2 / n))
  x <- stats::rnorm(n)
  y <- rho * x + sqrt(1 - rho^2) * stats::rnorm(n)
  kind <- rep_len(sample(names(kinds), sample(2L, 1L), TRUE, c(3, 3, 3, 1)), 2L)
  list(
    x = kinds[[kind[1L]]](x), y = kinds[[kind[2L]]](y), kind = paste(kind, collapse = ", "),
    method = sample(c("spearman", "kendall", "pearson"), 1L, prob = c(2, 2, 1))
  )
}

# The guide is the table that is tilted to the observed sum, over what later observations will take.
bilinear_sampler <- function(a, b) {
  least <- sum(a * b) - 1e-9
  a <- sort(a)
  bin <- if (length(unique(b)) <= 40L) rank(b) else rank(b) %/% (length(b) / 40)
  bin <- as.integer(factor(bin))
  sizes <- tabulate(bin)
  products <- outer(tapply(b, bin, mean), a)
  tops <- rep(pmax(products[1L, ], products[length(sizes), ]), each = length(sizes))
  tilted <- function(tilt) {
    kernel <- exp(tilt * (products - tops))
    scales <- sizes
    for (round in 1:200) {
      rows <- 1 / drop(scales %*% kernel)
      before <- scales
      scales <- sizes / drop(kernel %*% rows)
      if (max(abs(scales / before - 1)) < 1e-5) break
    }
    kernel * outer(scales, rows)
  }
  range <- c(1e-3 / sqrt(length(a)), 300 / diff(range(products)))
  for (round in 1:12) {
    middle <- sqrt(prod(range))
    range[1L + (sum(products * tilted(middle)) > least)] <- middle
  }
  cells <- tilted(range[1L]) + 1e-200
  guide <- cells / t(apply(cells, 1L, function(own) rev(cumsum(rev(own)))))
  function(draws) samplers$bilinear_draws(a, b, bin - 1L, guide, least, draws)
}

concordance_sampler <- function(x, y) {
  least <- sum(vapply(seq_along(x), function(i) sum(sign(y[x > x[i]] - y[i])), 0))
  x <- sort(as.integer(factor(rank(x)))) - 1L
  y <- sort(as.integer(factor(rank(y)))) - 1L
  range <- c(0.01 / length(x)^1.5, 12)
  for (round in 1:12) {
    middle <- sqrt(prod(range))
    hits <- samplers$concordance_draws(x, y, -middle, least, 30L, TRUE) >= least
    range[1L + (mean(hits) > 0.5)] <- middle
  }
  function(draws) samplers$concordance_draws(x, y, -middle, least, draws, FALSE)
}

# The log of the upper tail and its standard error, which is `wanted` unless that is too dear.
reference <- function(case, wanted) {
  standard <- function(z) drop(scale(if (case$method == "spearman") rank(z) else z))
  sampler <- if (case$method == "kendall") {
    concordance_sampler(case$x, case$y)
  } else {
    bilinear_sampler(standard(case$x), standard(case$y))
  }
  logs <- NULL
  repeat {
    logs <- c(logs, sampler(max(length(logs), 2000L)))
    weights <- exp(logs - max(logs))
    se <- stats::sd(weights) / mean(weights) / sqrt(length(logs))
    if (isTRUE(se <= wanted) || length(logs) * length(case$x) > 3e6) break
  }
  c(log(mean(weights)) + max(logs), max(se, 1 / length(logs))) # equal weights may hide a rare one
}

one_case <- function(seed) {
  set.seed(seed)
  repeat {
    case <- draw_case()
    if (stats::sd(case$x) * stats::sd(case$y) == 0) next
    if (rankcor.test(case$x, case$y, case$method, exact = FALSE)$estimate < 0) case$y <- -case$y
    seconds <- system.time(gcFirst = FALSE, {
      result <- rankcor.test(case$x, case$y, case$method, "greater")
    })[[1L]]
    if (result$p.value > 1e-40) break
  }
  log_p <- result$log.p.value
  promise <- c(expm1(-0.003 * log_p), 0.1, 0.02)[1L + findInterval(log_p, log(c(1e-20, 1e-3)))]
  known <- reference(case, promise / 5)
  data.frame(
    seed, case[c("method", "kind")], n = length(case$x), p = result$p.value, promise,
    route = sub(".*\\((.*)\\)", "\\1", result$method), seconds,
    claimed = result$p.error / result$p.value, error = expm1(known[1L] - log_p), se = known[2L]
  )
}

found <- do.call(rbind, lapply(first_seed + seq_len(cases), one_case))
if (nzchar(Sys.getenv("KEEP"))) saveRDS(found, Sys.getenv("KEEP"))
# An error counts where it is beyond doubt: by 3.5 standard errors of the reference.
sure <- abs(found$error) - 3.5 * found$se - 1e-9
sure[is.na(sure)] <- Inf # a tail that the reference never reached counts as a miss
table_head(
  "Correlation: the default route against the references", "Route", "Cases", "Within the promise",
  "Within `p.error`", "`p.error` within the promise", "Median error of the reference", "Longest"
)
for (route in c(unique(found$route), "all")) {
  own <- route == "all" | found$route == route
  table_row(
    route, sum(own), sum((sure <= found$promise)[own]), sum((sure <= found$claimed)[own]),
    sum((found$claimed <= found$promise)[own]),
    signif(stats::median(found$se[own], na.rm = TRUE), 2L), format_seconds(max(found$seconds[own]))
  )
}
