# The quick route for Wilcoxon's tests of sparse rows, against counts.

# Each cluster of `sizes` against the rest; returns the share of the tests that it estimated.
expect_within_error <- function(values, sizes, alternative, block = NULL) {
  g <- rep(seq_len(length(sizes) + 1L), c(sizes, length(values) - sum(sizes)))
  screened <- function(...) {
    rowwise.test(rbind(values), g, versus = "rest", alternative = alternative, block = block, ...)
  }
  quick <- screened(tol = 1e-3)
  known <- suppressWarnings(screened(exact = TRUE))
  # Two or three large blocks are past a count.
  if (anyNA(known$p.value)) {
    known <- with_options(list(exactcomp.without.method = "sparse Wilcoxon"), screened(tol = 1e-6))
  }
  allowed <- quick$p.error + known$p.error + 1e-10 * known$p.value
  expect_true(all(abs(quick$p.value - known$p.value) <= allowed))
  expect_lte(max(quick$p.error / quick$p.value), 1e-3)
  mean(quick$p.error > 0)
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

test_that("sparse rows in blocks are within their stated error of a count", {
  set.seed(24)
  estimated <- replicate(30, {
    raised <- rep(c(sample(c(1, 3, 30), 1L), 1), c(60, 240))
    values <- round(rexp(300) * raised * sample(c(100, 10000), 1L))
    values <- values * (runif(300) < runif(1, 0.05, 0.9) * sqrt(raised))
    blocks <- sample(c(2, 3, 8, 20), 1L)
    expect_within_error(
      values, c(60, 3, 25), sample(c("two.sided", "less", "greater"), 1L),
      block = sample(blocks, 300, TRUE, runif(blocks, 0.2))
    )
  })
  expect_gt(mean(estimated), 0.2)
  expect_lt(mean(estimated), 0.9)
})

test_that("a marker that hardly another cell has is within its stated error", {
  set.seed(26)
  values <- c(rexp(3000) * (runif(3000) < 0.8), rexp(3010) * (seq_len(3010) <= 40))
  g <- rep(1:2, c(3000, 3010))
  test <- function(...) rankscore.test(values ~ g | rep_len(1:2, 6010), ...)
  known <- with_options(list(exactcomp.without.method = "sparse Wilcoxon"), test(tol = 1e-5))
  expect_lte(abs(test(tol = 1e-3)$log.p.value - known$log.p.value), 1e-3)
})

test_that("a block may be constant, lack a group, or have no zeros", {
  values <- c(0, 0, 0, 0, 2, 0, 5, 1, 1, 2, 3, 4, 0, 7, 0, 0, 0, 3)
  block <- rep(1:5, c(3, 5, 4, 2, 4))
  g <- c(1, 2, 2, 1, 1, 2, 1, 2, 2, 1, 2, 1, 2, 2, 1, 1, 2, 1)
  for (alternative in c("two.sided", "less", "greater")) {
    test <- function(...) rankscore.test(values ~ g | block, alternative = alternative, ...)
    quick <- by_method("sparse Wilcoxon", test())
    expect_identical(quick$algorithm, "sparse Wilcoxon")
    expect_equal(quick$p.value, test(exact = TRUE)$p.value, tolerance = 1e-12)
  }
})

test_that("a group of nearly all the cells has the p-value of the few that it leaves", {
  set.seed(25)
  values <- rbind(rexp(17000) * (runif(17000) < 0.6))
  g <- rep(1:2, c(25, 16975))
  result <- rowwise.test(values, g, versus = "rest", block = sample(3, 17000, TRUE), tol = 1e-3)
  expect_lte(abs(diff(result$p.value)), sum(result$p.error))
})

test_that("a tail whose square underflows has all its terms", {
  set.seed(27)
  values <- rexp(6000) * rep(c(8, 1), c(600, 5400)) * (runif(6000) < 0.94)
  test <- function(...) rankscore.test(values[1:600], values[-(1:600)], ...)
  known <- with_options(list(exactcomp.without.method = "sparse Wilcoxon"), test(tol = 1e-6))
  quick <- test(tol = 1e-3)
  expect_identical(quick$algorithm, "sparse Wilcoxon")
  expect_lt(known$p.value, 1e-170)
  expect_lte(abs(quick$p.value - known$p.value), quick$p.error + known$p.error)
})

# The screen's rows by the quick route alone, beside the general methods. Returns the `method`s.
expect_as_general <- function(values, g) {
  test <- function(tol) rowwise.test(rbind(values), g, versus = "rest", tol = tol, threads = 1L)
  quick <- by_method("sparse Wilcoxon", test(1e-3))
  known <- with_options(list(exactcomp.without.method = "sparse Wilcoxon"), test(2e-5))
  allowed <- quick$p.error + known$p.error + 1e-10 * known$p.value
  expect_false(any(abs(quick$p.value - known$p.value) > allowed, na.rm = TRUE))
  quick$method
}

test_that("raw counts are counted, bracketed or smooth, within their stated error", {
  set.seed(28)
  g <- rep(1:5, c(3, 150, 250, 400, 4197))
  methods <- lapply(c(0.01, 0.1, 0.4, 1, 4), function(mean) {
    expect_as_general(rnbinom(5000, 2, mu = mean), g)
  })
  expect_identical(unique(methods[[1L]]), "exact")
  expect_true("counted to within bounds" %in% methods[[3L]])
  expect_identical(methods[[5L]][-1L], rep("series", 4L))
})

test_that("bins of nearly equal frequency are not smoothed over", {
  set.seed(29)
  for (bins in c(7, 52, 58, 65)) {
    for (size in c(1508, 1727, 1922)) {
      expect_as_general(ceiling(sample(size) / size * bins), rep(1:3, c(300, 600, size - 900)))
    }
  }
})

test_that("a strong marker whose ties lie at one end needs no other route", {
  set.seed(30)
  g <- rep(1:2, c(250, 4750))
  for (factor in c(6, 1 / 6)) {
    depth <- round(1000 * exp(rnorm(5000, sd = 0.4)))
    counts <- rnbinom(5000, 2, mu = 3 * c(factor, 1)[g] * depth / 1000)
    expect_identical(expect_as_general(counts / depth, g), rep("series", 2L))
  }
})

test_that("the saddlepoint's own quadrature is within the error of a very deep tail", {
  set.seed(32)
  values <- rexp(3600) * rep(c(9, 1), c(1100, 2500)) * (runif(3600) < 0.86)
  test <- function(...) rankscore.test(values[1:1100], values[-(1:1100)], ...)
  known <- with_options(list(exactcomp.without.method = "sparse Wilcoxon"), test(tol = 1e-6))
  quick <- by_method("sparse Wilcoxon", test(tol = 1e-4))
  expect_lt(known$p.value, 1e-150)
  expect_lte(abs(quick$p.value - known$p.value), quick$p.error + known$p.error)
})
