# Selection, Dunnett's test and the multivariate t, which reach every routine of bindings_maxt.cpp.

# Of any rank, and from nearly diagonal to nearly constant.
some_covariances <- function(count) {
  factors <- matrix(stats::rnorm(count * one_of(1L, 2L, count)), count)
  tcrossprod(factors) + diag(one_of(0, 1, magnitude(1e-14, 1e3)), count)
}

some_error_df <- function() option(10, Inf, magnitude(1e-3, 1e12))

# One of the analyses of means, on the data in `...`.
selection_call <- function(...) {
  reference <- one_of(list(control = option("1", 2, c("1", "2"))), list(standard = option(0)))
  options <- one_of(
    list("rselect", best = option("largest", "smallest"), successive = flag()),
    c("rselect", reference, list(method = option("hsu", "sitek"), n.good = option(NULL, 1))),
    c("dunnett.test", reference, list(alternative = option("two", "less"), step.down = flag())),
    list("tukey.test"),
    list("contrast.test", contrasts = option("williams", c(-1, 0, 1), t(stats::contr.poly(3L))))
  )
  level <- option(0.95, 0.5001, 1 - 1e-15)
  common <- list(conf.level = level, var.equal = mostly(NULL, flag(), 0.5))
  do.call(call_of, c(options[1L], list(...), options[-1L], common), quote = TRUE)
}

# No limit is NaN, and selecting the best keeps at least one.
sound_selection <- function(result) {
  table <- as.data.frame(result)
  best <- inherits(result, "rselect") && is.na(result$p.value)
  !any(is.nan(c(table$conf.low, table$conf.high))) && (!best || any(table$selected))
}

target("selection pmaxt", function() {
  count <- one_of(1L, 2L, 3L, 6L, 15L)
  lambda <- mostly(stats::runif(count, -1, 1), 1 - magnitude(1e-17, 1, count), 0.3)
  law <- one_of(
    list(dim = option(1, 5, 1e4), rho = option(0, 1, stats::runif(1L), 1 - magnitude(1e-17, 1))),
    list(lambda = maybe_damaged(lambda)),
    list(corr = maybe_damaged_matrix(stats::cov2cor(some_covariances(count))))
  )
  arguments <- c("maxt", law, list(df = some_error_df(), two.sided = flag()))
  do.call(distribution_call, arguments, quote = TRUE)
}, sound_distribution)

target("selection samples", function() {
  count <- one_of(3L, 12L, 40L)
  one_of(
    selection_call(
      maybe_damaged(measurements(count)), maybe_damaged(group_codes(count, 3L)),
      by = mostly(NULL, maybe_damaged(group_codes(count, 2L)), 0.3)
    ),
    selection_call(replicate(3L, maybe_damaged(measurements(count)), FALSE))
  )
}, sound_selection)

target("selection summaries", function() {
  count <- one_of(2L, 3L, 6L)
  means <- maybe_damaged(measurements(count))
  spread <- function(low, high) maybe_damaged(magnitude(low, high, one_of(1L, count)))
  one_of(
    selection_call(means,
      n = mostly(spread(2, 50), spread(1e-3, 1e12)),
      sd = mostly(spread(1, 3), spread(1e-300, 1e300)), df = mostly(NULL, some_error_df(), 0.3),
      by = mostly(NULL, maybe_damaged(group_codes(count, 2L)))
    ),
    selection_call(means,
      vcov = maybe_damaged_matrix(some_covariances(count)), df = some_error_df()
    )
  )
}, sound_selection)

target("selection formulas", function() {
  selection_call(
    some_formula("y1 ~ a", "y1 ~ a | b", "y1 ~ a | c / b", "y1 ~ a:c", "y1 ~ a:c | b"),
    data = mostly(trial_frame(), junk(), 0.03), subset = option(NULL, NULL, quote(y2 > -1)),
    by = option(NULL, NULL, "c")
  )
}, sound_selection)

target("selection fits", function() {
  fit <- some_fit("y1 ~ a", "y1 ~ a + b", "y1 ~ a * c + y2", "y1 ~ a + c / b", "y1 ~ a + Error(b)")
  which <- mostly("a", option("a:c", NULL), 0.2)
  selection_call(fit, which = which, by = mostly(NULL, option("c"), 0.2))
}, sound_selection)

target("selection planning", function() {
  given <- function(...) replace(list(...), sample.int(3L, 1L), list(NULL))
  n <- option(2, 10, magnitude(1, 1e12))
  delta <- option(1, 0, magnitude(1e-6, 1e6), magnitude(1e-300, 1e300))
  arguments <- one_of(
    c("power.rselect", given(n = n, delta = delta, size = option(1.5, 1 + 1e-12))),
    c("power.dunnett", given(n = n, delta = delta, power = option(0.9, 0.01, 1 - 1e-12)))
  )
  common <- list(k = option(2, 5, 300), df = mostly(NULL, some_error_df(), 0.3))
  do.call(call_of, c(arguments, common), quote = TRUE)
}, function(plan) all(is.finite(c(plan$n, plan$delta, plan[["power"]], plan[["size"]]))))
