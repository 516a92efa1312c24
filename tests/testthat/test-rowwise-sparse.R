# The quick route for Wilcoxon's tests of sparse rows, against counts.

# Each cluster of `sizes` against the rest; returns the share of the tests that it estimated.
expect_within_error <- function(values, sizes, alternative) {
  g <- rep(seq_len(length(sizes) + 1L), c(sizes, length(values) - sum(sizes)))
  screened <- function(...) {
    rowwise.test(rbind(values), g, versus = "rest", alternative = alternative, ...)
  }
  quick <- screened(tol = 1e-3)
  counted <- screened(exact = TRUE)
  expect_true(all(abs(quick$p.value - counted$p.value) <= quick$p.error + 1e-10 * counted$p.value))
  expect_lte(max(quick$p.error / quick$p.value), 1e-3)
  mean(quick$method == "series")
}

test_that("sparse rows with light ties are within their stated error of a count", {
  set.seed(22)
  estimated <- replicate(25, {
    raised <- rep(c(sample(c(1, 3, 30), 1L), 1), c(30, 370))
    values <- round(rexp(400) * raised * sample(c(100, 1000), 1L))
    values <- values * (runif(400) < runif(1, 0.05, 0.8) * sqrt(raised))
    expect_within_error(values, c(30, 3, 12), sample(c("two.sided", "less", "greater"), 1L))
  })
  expect_gt(mean(estimated), 0.2)
})

test_that("regular ties, which put the sums on a coarser lattice, are not smoothed over", {
  set.seed(23)
  for (ties in list(2, 3, c(1, 2), c(1, 3), c(2, 6), c(rep(1, 40), 15))) {
    values <- c(numeric(100), rep(1:200, rep_len(ties, 200))[1:200])
    for (i in 1:3) expect_within_error(sample(values), c(3, 10, 40), "two.sided")
  }
})

test_that("few values that are not zero are counted", {
  values <- c(0, 3, 0, 1, 1, 0, 0, 0, 2, 0, 0, 1)
  result <- by_method("sparse Wilcoxon", rankscore.test(values[1:5], values[-(1:5)]))
  expect_identical(result$algorithm, "sparse Wilcoxon")
  expect_identical(result$p.error, 0)
  expect_equal(result$p.value, brute_linear(values[1:5], values[-(1:5)], "wilcoxon")[["two.sided"]])
})
