# The rows less their spatial median, in the metric of the pooled covariance matrix.
median_centred <- function(groups) {
  residuals <- do.call(rbind, lapply(groups, scale, scale = FALSE))
  whitening <- solve(chol(crossprod(residuals)))
  do.call(rbind, lapply(groups, function(x) {
    x <- x %*% whitening
    distance <- function(centre) sum(sqrt(colSums((t(x) - centre)^2)))
    t(t(x) - stats::optim(colMeans(x), distance, control = list(reltol = 1e-15))$par)
  }))
}

test_that("the default p-values are those of all splits, within their errors", {
  set.seed(41)
  splits <- combn(14L, 6L)
  checked <- 0L
  while (checked < 4L) {
    x <- matrix(rlnorm(12L), 6L)
    y <- matrix(rlnorm(16L), 8L) + 9
    box <- boxm.test(list(x, y))
    if (!grepl("permutations", box$method)) next
    checked <- checked + 1L
    rows <- median_centred(list(x, y))
    roots <- apply(splits, 2L, function(i) {
      range(eigen(solve(cov(rows[-i, ]), cov(rows[i, ])), FALSE, TRUE)$values)
    })
    m <- colSums(12 * log((5 * roots + 7) / 12) - 5 * log(roots))
    expect_lte(abs(box$p.value - mean(m >= m[1L])), box$p.error)
    one_sided <- cbind(less = rank(roots[1L, ]), greater = rank(-roots[2L, ])) / ncol(splits)
    smaller <- pmin(one_sided[, 1L], one_sided[, 2L])
    expected <- c(one_sided[1L, ], two.sided = mean(smaller <= smaller[1L]))
    for (alternative in names(expected)) {
      result <- roy.test(x, y, alternative)
      expect_lte(abs(result$p.value - expected[[alternative]]), result$p.error)
      expect_lt(result$p.error, 0.04)
    }
  }
})

test_that("simulation matches enumeration, with its ties and singular splits", {
  x <- c(1, 2, 7, 10, 10, 10, 11)
  centred <- x - rep(c(2, 10), 3:4)
  m <- apply(combn(7L, 3L), 2L, function(i) {
    variances <- c(var(centred[i]), var(centred[-i]))
    5 * log(sum(2:3 * variances) / 5) - sum(2:3 * log(variances))
  })
  simulated <- function(seed) {
    set.seed(seed)
    boxm.test(x, rep(1:2, 3:4), simulate.p.value = TRUE, B = 39999)
  }
  result <- simulated(9)
  expect_lte(abs(result$p.value - mean(m >= m[1L] - 1e-9)), result$p.error)
  expect_match(result$method, "approximate: Monte Carlo, 39,999 permutations")
  expect_identical(simulated(9), result)
  expect_false(simulated(10)$p.value == result$p.value)
})

test_that("the order of rows, groups and variables, and their units, change nothing", {
  set.seed(42)
  g <- rep(1:3, c(12, 20, 15))
  x <- matrix(rlnorm(141L), 47L)
  p <- boxm.test(x, g)$p.value
  expect_identical(boxm.test(x[, 3:1] * rep(c(1e9, -1, 3), each = 47L) + g, 4 - g)$p.value, p)
  expect_identical(
    roy.test(x[g == 1, ], x[g == 2, ], "less")$p.value,
    roy.test(x[g == 2, ], x[g == 1, ], "greater")$p.value
  )
  for (data in list(x, round(x), round(x[, 1L, drop = FALSE]))) {
    result <- boxm.test(data, g)
    expect_match(result$method, "permutations")
    for (order in replicate(3L, sample(47L), simplify = FALSE)) {
      expect_identical(boxm.test(data[order, ], g[order])$p.value, result$p.value)
    }
  }
})

test_that("a result says why it permuted, and holds the value for normal data", {
  for (test in list(boxm.test, roy.test)) {
    result <- test(. ~ Status, banknotes)
    exact <- test(. ~ Status, banknotes, exact = TRUE)
    expect_match(result$method, "approximate: Monte Carlo, 9,999 permutations")
    expect_lte(result$p.value, 2e-4)
    expect_identical(c(result$normal.p.value, exact$normal.p.value), rep(exact$p.value, 2L))
    printed <- paste(trimws(capture.output(result)), collapse = " ")
    expect_match(printed, "counterfeit.*genuine.*heavier than normal")
    expect_match(printed, format(exact$p.value, digits = 4L), fixed = TRUE)
  }
  expect_match(printed, "bounds and the critical band assume normal data")
  expect_identical(result$bounds, exact$bounds)
  expect_match(boxm.test(iris[1:4], iris$Species)$method, "permutations")
  expect_match(boxm.test(manova(as.matrix(iris[1:4]) ~ iris$Species))$method, "exact")
  expect_match(boxm.test(1:200, gl(2L, 1L, 200L))$note, "lighter than normal")
  expect_input_error(roy.test(. ~ Status, banknotes, exact = FALSE), "TRUE or NULL")
})

test_that("Mardia's kurtosis has its mean and variance, and normal data mostly stay exact", {
  set.seed(43)
  z <- replicate(2000L, {
    x <- normal_rows(9, 3)
    sums <- excess_kurtosis(list(x), chol(cov(x)))
    sums[["excess"]] / sqrt(sums[["variance"]])
  })
  expect_lt(max(abs(c(mean(z), sd(z) - 1))), 0.07)
  expect_match(boxm.test(c(1, 2, 4, 9), gl(2L, 2L))$method, "exact") # too few rows to tell
  kept <- function(n, ratio) {
    mean(replicate(300L, {
      samples <- list(values = list(a = ratio * normal_rows(n, 2), b = normal_rows(n, 2)))
      is.null(kurtosis_words(groups_from_samples(samples)))
    }))
  }
  expect_gt(min(kept(8, 1), kept(30, 1), kept(30, 10)), 0.75)
})

test_that("permutations hold their level in small skewed groups", {
  skip_on_cran()
  set.seed(44)
  p <- replicate(400L, {
    boxm.test(matrix(rlnorm(120L), 60L), gl(6L, 10L), simulate.p.value = TRUE, B = 99)$p.value
  })
  expect_lt(mean(p <= 0.05), 0.1)
})

test_that("a small group in far larger units is the most extreme split", {
  set.seed(45)
  for (ratio in c(1e3, 1e9, 1e100)) {
    expect_lt(boxm.test(list(ratio * normal_rows(10, 3), normal_rows(20, 3)^3))$p.value, 0.001)
  }
})

test_that("large data get fewer permutations, and the largest group costs none", {
  count <- function(n) affordable_permutations(list(n = n, values = list(diag(4))))
  expect_identical(c(count(c(50, 1e6)), count(c(1e4, 1e4)), count(c(1e6, 1e6))), c(9999, 1999, 99))
})
