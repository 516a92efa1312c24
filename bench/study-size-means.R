# The real size of the 5% tests of means under default settings, on normal data with equal means.
# The first group is the control, and counts as the best. Takes about 3 minutes.

set.seed(20261301L)
replicates <- 4000L

# No adjusted p-value is below that of the plain t test, pooled or Welch's. So only the data in
# which one of those is significant need the package.
size_row <- function(n, sd) {
  group <- factor(rep(seq_along(n), n))
  rejects <- replicate(replicates, {
    y <- stats::rnorm(sum(n), sd = sd[group])
    means <- tapply(y, group, mean)
    variances <- tapply(y, group, stats::var)
    pooled <- sum((n - 1) * variances) / sum(n - 1)
    error <- sqrt(pmin(outer(variances / n, variances / n, `+`), pooled * outer(1 / n, 1 / n, `+`)))
    t <- outer(means, means, `-`) / error
    least <- stats::qt(c(0.975, 0.95), sum(n - 1))
    c(
      max(abs(t[, 1L])) > least[1L] && dunnett.test(y, group, control = 1)$p.value <= 0.05,
      max(t[, 1L]) > least[2L] && !"1" %in% rselect(y, group)$selected
    )
  })
  table_row(toString(n), toString(sd), sprintf("%.1f%%", 100 * rowMeans(rejects)))
}

table_head(
  paste0("Real size of a 5% test of means (", replicates, " data sets; standard error 0.4%)"),
  "Sizes", "Standard deviations", "`dunnett.test`", "`rselect` loses the best"
)
size_row(c(5, 5, 5), c(1, 1, 1))
size_row(c(5, 5, 5), c(2, 1, 1))
size_row(c(5, 5, 5, 5, 5), c(2, 1, 1, 1, 1))
size_row(c(5, 5, 5, 5, 5), c(1, 2, 2, 2, 2))
size_row(c(8, 8, 8, 8, 8), c(1.5, 1, 1, 1, 1))
size_row(c(20, 20, 20, 20), c(2, 1, 1, 1))
size_row(c(10, 15, 15), c(2, 1, 1))
size_row(c(10, 15, 15, 15, 15), c(1.5, 1, 1, 1, 1))
size_row(c(15, 10, 15, 15), c(1, 2, 1, 1))
size_row(c(5, 15, 15, 15), c(2, 1, 1, 1))
size_row(c(20, 5, 5, 5, 5), c(1, 2, 2, 2, 2))
size_row(c(5, 20, 10, 5, 20), c(1, 1, 1, 1, 1))
size_row(c(5, 5, 5, 5, 5), c(1.7, 1, 1, 1, 1))
size_row(c(10, 10, 15, 15, 15), c(1.5, 1, 1, 1, 1))
