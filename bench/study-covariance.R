# Accuracy of the covariance distributions, and the real size of the tests at a nominal 5%.

require_peers("rstatix")

references <- utils::read.csv("tests/testthat/fixtures/covariance-extremes.csv")
df <- lapply(strsplit(references$df, ";", fixed = TRUE), as.numeric)
log_tail <- function(distribution, q_low, q, dim, df, lower) {
  switch(distribution,
    roy = proy.between(q_low, q, dim, df[1L], df[2L], outside = !lower, log.p = TRUE),
    wilks = pwilks(q, dim, df[1L], df[2L], lower, log.p = TRUE),
    boxm = pboxm(q, dim, df, lower, log.p = TRUE)
  )
}
columns <- unname(references[c("distribution", "q_low", "q", "dim")])
log_p <- do.call(mapply, c(log_tail, columns, list(df, references$lower_tail)))
references$error <- abs(log_p - references$log_p)
references$range <- ifelse(vapply(df, max, 0) <= 1e6, "up to 1e6", "1e9")

table_head(
  "Covariance: relative error against multiple precision",
  "Distribution", "df", "Cases", "Largest dimension", "Smallest p", "Largest error"
)
for (cases in split(references, references[c("range", "distribution")])) {
  table_row(
    cases$distribution[1L], cases$range[1L], nrow(cases), max(cases$dim),
    paste0("1e", round(min(cases$log_p) / log(10))), format(max(cases$error), digits = 2L)
  )
}

traces <- utils::read.csv("tests/testthat/fixtures/trace-precise.csv")
traces$roots <- pmin(traces$dim, traces$df1)
solved <- vapply(split(traces, seq_len(nrow(traces))), function(row) {
  p <- match.fun(paste0("p", row$trace))
  call <- function() p(row$q, row$dim, row$df1, row$df2, row$lower_tail, log.p = TRUE)
  tryCatch(call(), exactcomp_warning_accuracy = function(warning) NA_real_)
}, 0)
traces$error <- abs(solved - traces$log_p)
is_promised <- traces$roots <= 20 & traces$log_p > log(0.99e-15)
traces$range <- ifelse(is_promised, "up to 20 roots and 1e-15", "beyond")
table_head(
  "Covariance: relative error of the traces against multiple precision",
  "Trace", "Range", "Cases", "Most roots", "Smallest p", "With a warning", "Largest error without"
)
for (cases in rev(split(traces, traces[c("range", "trace")]))) {
  table_row(
    cases$trace[1L], cases$range[1L], nrow(cases), max(cases$roots),
    paste0("1e", round(min(cases$log_p) / log(10))), sum(is.na(cases$error)),
    format(max(cases$error, na.rm = TRUE), digits = 2L)
  )
}

percent <- function(share) sprintf("%.1f%%", 100 * share)
standard_error <- function(samples) sprintf("%.2f%%", 100 * sqrt(0.05 * 0.95 / samples))

# `p_values(x, g)` tests samples of independent normal variables.
size_row <- function(label, samples, dim, sizes, p_values) {
  g <- factor(rep(seq_along(sizes), sizes))
  p <- replicate(samples, p_values(matrix(stats::rnorm(length(g) * dim), ncol = dim), g))
  rates <- percent(rowMeans(rbind(p) <= 0.05))
  table_row(label, dim, toString(sizes), rates, standard_error(samples))
}

table_head(
  "Covariance: real size on normal data",
  "Test and peer", "Variables", "Groups", "exactcomp", "Peer", "Standard error at 5%"
)
box <- function(x, g) c(boxm.test(x, g, exact = TRUE)$p.value, rstatix::box_m(x, g)$p.value)
size_row("Box's M; `rstatix::box_m`", 3000L, 10L, c(15, 15, 15), box)
size_row("Box's M; `rstatix::box_m`", 3000L, 5L, c(6, 10, 30), box)
manova_roy <- function(x, g) {
  fit <- stats::manova(x ~ g)
  c(manova.exact(fit)$roy.p.value, summary(fit, test = "Roy")$stats[1L, "Pr(>F)"])
}
size_row("MANOVA, Roy; `summary.manova`", 3000L, 4L, rep(10, 5L), manova_roy)
size_row("Independence; chi-squared", 3000L, 8L, 10, function(x, g) {
  c(wilks.test(x)$p.value, wilks.test(x, exact = FALSE)$p.value)
})

set.seed(2L)
table_head(
  "Covariance: real size of the test of sphericity",
  "Test and peer", "Variables", "Rows", "exactcomp", "Peer", "Standard error at 5%"
)
mauchly <- function(x, g) {
  fit <- stats::lm(x ~ 1)
  c(sphericity.test(fit, repeated = TRUE)$p.value, stats::mauchly.test(fit, X = ~1)$p.value)
}
size_row("Differences; `mauchly.test`", 5000L, 6L, 7, mauchly)
size_row("Differences; `mauchly.test`", 5000L, 10L, 12, mauchly)

manova_tests <- c(pillai = "Pillai", wilks = "Wilks", hotelling = "Hotelling-Lawley", roy = "Roy")
table_head(
  "Covariance: real size of MANOVA, exact and by the F of `summary.manova`",
  "Variables", "Groups", manova_tests, "Standard error at 5%"
)
manova_sizes <- function(samples, dim, groups, size) {
  g <- gl(groups, size)
  p <- replicate(samples, {
    data <- list(y = matrix(stats::rnorm(length(g) * dim), ncol = dim), g = g)
    fit <- stats::manova(y ~ g, data)
    by_f <- function(test) summary(fit, test = test)$stats[1L, "Pr(>F)"]
    exact <- manova.exact(fit)[paste0(names(manova_tests), ".p.value")]
    cbind(unlist(exact), vapply(manova_tests, by_f, 0))
  })
  rates <- apply(p <= 0.05, 1:2, mean)
  table_row(
    dim, paste(groups, "of", size), paste(percent(rates[, 1L]), "/", percent(rates[, 2L])),
    standard_error(samples)
  )
}
manova_sizes(5000L, 3L, 3L, 3L)
manova_sizes(5000L, 6L, 4L, 3L)
