# The accuracy of tukey.test(), and its real size. Takes about 7 minutes.

source("tests/testthat/helper-selection.R", local = TRUE)
set.seed(20261503L)
replicates <- 3000L

errors <- replicate(60L, {
  k <- sample(3:60, 1L)
  df <- sample(c(3, 10, 40, 300, 5000, Inf), 1L)
  q <- stats::qt(10^-stats::runif(1L, 1, 54), df, lower.tail = FALSE)
  p <- tukey.test(c(q, numeric(k - 1L)), n = 2, sd = 1, df = df)$p.value
  c(p, abs(p / gridded_range(q, k, df) - 1))
})
table_head("Equal standard errors, beside a dense grid", "Cases", "Smallest p", "Largest error")
table_row(ncol(errors), signif(c(min(errors[1L, ]), max(errors[2L, ])), 2L))

# Plain simulation can judge 1% only where its own standard error is well below that.
gaps <- do.call(cbind, lapply(1:16, function(case) {
  k <- sample(3:10, 1L)
  sd <- exp(stats::rnorm(k, sd = 0.6))
  vcov <- tcrossprod(sd) * (if (case %% 2L == 0L) 0.7 else 0)^abs(outer(1:k, 1:k, `-`))
  result <- tukey.test(stats::rnorm(k, sd = 2.5), vcov = vcov, df = 12)
  rows <- utils::head(which(result$table$p.value > 0.002 & result$table$p.value < 0.98), 5L)
  plain <- simulated_pairs(abs(result$table$statistic[rows]), vcov, 12, 1e6)
  gap <- abs(result$table$p.value[rows] - plain["p", ])
  rbind(gap / plain["p", ], gap <= result$p.error + 2 * plain["se", ], plain["se", ] / plain["p", ])
}))
table_head(
  "Unequal standard errors, beside a million plain draws", "P-values", "Largest relative gap",
  "Within `p.error` and 2 standard errors", "Largest relative standard error of the draws"
)
table_row(ncol(gaps), signif(max(gaps[1L, ]), 2L), sum(gaps[2L, ]), signif(max(gaps[3L, ]), 2L))

table_head("Real size of the pooled 5% test, for one variance (200,000 draws)", "Sizes", "Size")
for (n in list(rep(5, 10L), c(3, 5, 10, 20), 2:13)) {
  critical <- tukey.test(seq_along(n), n = n, sd = 1)$critical[1L]
  size <- simulated_pairs(critical, diag(1 / n), sum(n - 1), 2e5)["p", ]
  table_row(toString(n), sprintf("%.2f%%", 100 * size))
}

# Data whose p-value from the range is above this, pooled and unpooled, are taken not to reject.
screening_level <- 0.12

size_row <- function(n, sd, var.equal) {
  k <- length(n)
  group <- factor(rep(seq_len(k), n))
  rejects <- replicate(replicates, {
    y <- stats::rnorm(sum(n), sd = rep_len(sd, k)[group])
    gaps <- c(stats::dist(tapply(y, group, mean)))
    v <- tapply(y, group, stats::var) / n
    sums <- function(x) outer(x, x, `+`)[lower.tri(diag(k))]
    range_p <- function(t, df) {
      top <- utils::head(order(stats::pt(-t, df)), 5L)
      min(stats::ptukey(sqrt(2) * t[top], k, rep_len(df, length(t))[top], lower.tail = FALSE))
    }
    welch <- range_p(gaps / sqrt(sums(v)), sums(v)^2 / sums(v^2 / (n - 1)))
    pooled <- range_p(gaps / sqrt(sums(1 / n) * sum(v * n * (n - 1)) / sum(n - 1)), sum(n - 1))
    near <- min(welch, if (is.null(var.equal)) pooled) < screening_level
    c(near && tukey.test(y, group, var.equal = var.equal)$p.value <= 0.05, welch <= 0.05)
  })
  sizes <- with(rle(n), toString(paste(lengths, "of", values)))
  table_row(sizes, toString(sd), deparse(var.equal), sprintf("%.1f%%", 100 * rowMeans(rejects)))
}

table_head(
  paste0("Real size of the 5% test of all pairs (", replicates, " normal data sets each)"),
  "Groups", "Standard deviations", "`var.equal`", "`tukey.test`", "Plain Games-Howell"
)
size_row(rep(5, 4L), c(1, 3), FALSE)
size_row(rep(4, 10L), 1, FALSE)
size_row(rep(5, 20L), 1, FALSE)
size_row(rep(c(4, 30), each = 5L), 1, FALSE)
size_row(c(50, rep(5, 9L)), 1, FALSE)
size_row(rep(5, 5L), c(2, 1, 1, 1, 1), NULL)
size_row(c(10, 15, 15, 15, 15), c(1.6, 1, 1, 1, 1), NULL)
size_row(c(5, 15, 15, 15), c(2, 1, 1, 1), NULL)
