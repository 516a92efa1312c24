# Inversion against counting.

expect_inverted <- function(test, accuracy) {
  counted <- test(exact = TRUE)
  inverted <- by_method("inversion", test(tol = accuracy))
  expect_match(inverted$method, "numerical inversion")
  error <- abs(expm1(inverted$log.p.value - counted$log.p.value))
  expect_lte(error, accuracy)
  expect_lte(error * counted$p.value, inverted$p.error)
}

test_that("one score is inverted to 1e-6 for untied samples of 50 + 50", {
  set.seed(1)
  for (ratio in c(1, 0.4, 5)) {
    x <- rnorm(50, sd = ratio)
    y <- rnorm(50)
    for (scores in c("klotz", "capon", "mood", "ansari")) {
      expect_inverted(function(...) rankscore.test(x, y, scores, score.digits = 3, ...), 1e-6)
    }
  }
})

test_that("real scores are inverted to 1e-4, balanced or not", {
  set.seed(2)
  for (sizes in list(c(25, 25), c(14, 50), c(3, 6000))) {
    x <- rnorm(sizes[1], sd = 1.1)
    y <- rnorm(sizes[2])
    expect_inverted(function(...) klotz.test(x, y, ...), 1e-4)
  }
})

test_that("lattices and near-lattices get no smooth answer", {
  set.seed(3)
  x <- rnorm(150, 1.5)
  y <- rnorm(140)
  expect_inverted(function(...) rankscore.test(x, y, "wilcoxon", ...), 1e-8)
  # One tie makes the lattice one of halves, on which half the points are nearly empty.
  x[which.max(x)] <- sort(x, TRUE)[2]
  expect_inverted(function(...) rankscore.test(x, y, "wilcoxon", ...), 1e-8)

  # Scores a hair off the ranks: the tail lies between those at and past the observed rank sum.
  # Given that sum, the hairs add up to a nearly normal one, which places it.
  x <- rnorm(60, 0.5)
  y <- rnorm(60)
  hairs <- rnorm(120)
  nearly <- function() rankscore.test(x, y, 1:120 + 1e-9 * hairs, "greater", tol = 0.012)
  ranks <- rank(c(x, y))[1:60]
  bracket <- pwilcox(sum(ranks) - 1830 - 0:1, 60, 60, lower.tail = FALSE)
  own <- residuals(lm(hairs ~ seq_len(120)))
  share <- pnorm(sum(own[ranks]), sd = sqrt(30 * var(own)), lower.tail = FALSE)
  for (result in list(by_method("inversion", nearly()), by_method("sampling", nearly()))) {
    expect_lte(abs(result$p.value - bracket[1] - share * diff(bracket)), result$p.error)
    expect_lte(result$p.error, 0.012 * result$p.value)
  }
  expect_gte(by_method("inversion", nearly())$p.error, diff(bracket) / 2.01)
})

test_that("the search for a fine lattice ends where one wide gap leads many narrow ones", {
  set.seed(1)
  values <- c(numeric(15042), seq_len(10372))
  first <- sample(length(values), 3558)
  inverted <- by_method("inversion", {
    rankscore.test(values[first], values[-first], "savage", "greater")
  })
  expect_lte(inverted$p.error, 1e-4 * inverted$p.value)
  expect_relative(inverted$p.value, 0.00771114, 1e-3) # by a tilted Edgeworth series of order 6
})

test_that("heavy ties are counted, or inverted to 1e-4", {
  set.seed(4)
  x <- sample(5, 900, TRUE, c(3, 2, 2, 2, 3))
  y <- sample(5, 1100, TRUE)
  expect_match(klotz.test(x, y)$method, "exact")
  expect_inverted(function(...) klotz.test(x, y, ...), 1e-4)
  zeros <- function(size, share) rexp(size) * (runif(size) < share)
  x <- zeros(300, 0.3)
  y <- zeros(300, 0.15)
  expect_inverted(function(...) rankscore.test(x, y, "wilcoxon", ...), 1e-4)
})

test_that("one or two values against tens of thousands are counted", {
  y <- seq_len(30000)
  scores <- qnorm(seq_len(30001) / 30002)^2
  expect_relative(
    klotz.test(100.5, y, "greater", center = "none")$p.value, mean(scores >= scores[101] - 1e-12),
    1e-12
  )
  pair <- klotz.test(c(10.5, 29000.5), y, "greater")
  scores <- sort(qnorm(seq_len(30002) / 30003)^2)
  partners <- 30002 - findInterval(
    pair$statistic - 1e-12 - scores, scores
  ) - (2 * scores >= pair$statistic)
  expect_relative(pair$p.value, sum(partners) / (30002 * 30001), 1e-12)
  expect_identical(pair$p.error, 0)
})

test_that("the end of the support is counted at any size", {
  result <- klotz.test(c(1:500, 1501:2000), 501:1500, "greater")
  expect_match(result$method, "exact")
  expect_relative(result$log.p.value, -lchoose(2000, 1000), 1e-13)
  # The five draws within 3 of the greatest rank sum, and beyond them, are partitions of 0 to 4.
  near <- rankscore.test(c(4997, 5002:10000), c(1:4996, 4998:5001), "wilcoxon", "greater")
  expect_relative(near$log.p.value, log(1 + 1 + 2 + 3 + 5) - lchoose(10000, 5000), 1e-13)
  # The lowest ten and the highest ten are equally extreme.
  expect_relative(lepage.sq.test(1:10, 11:3000)$log.p.value, log(2) - lchoose(3000, 10), 1e-13)
})

test_that("two scores are inverted to 1e-3", {
  set.seed(5)
  for (shift in c(0, 0.8, 1.6)) {
    x <- rnorm(26, shift, 1.3)
    y <- rnorm(27)
    expect_inverted(function(...) lepage.sq.test(x, y, ...), 1e-3)
    x <- round(rnorm(110, shift, 1.3), 2)
    y <- round(rnorm(130), 2)
    expect_inverted(function(...) lepage.test(x, y, ...), 1e-3)
  }
  x <- rnorm(300, 1)
  y <- rnorm(250, sd = 2)
  expect_inverted(function(...) lepage.test(x, y, ...), 1e-3)
})

test_that("an atom of all-zero draws on the circle counts in full", {
  x <- numeric(80)
  y <- c(numeric(537), 1:45)
  expect_inverted(function(...) lepage.sq.test(x, y, ...), 1e-2)
})

test_that("Lepage's test with few drawn agrees with the product of two Wilcoxon counts", {
  m <- 4
  half <- 300
  standard <- function(scores) scale(scores)[, 1] / sqrt(m * (2 * half - m) / (2 * half))
  rank <- standard(seq_len(2 * half))
  depth <- standard(c(1:half, half:1))
  side <- function(k, first) {
    steps <- 0:(k * (half - k))
    sums <- function(scores) sum(scores[first + seq_len(k)]) + steps * diff(scores[first + 1:2])
    list(x = sums(rank), y = sums(depth), p = if (k > 0) dwilcox(steps, k, half - k) else 1)
  }
  tail <- sum(vapply(0:m, function(k) {
    low <- side(k, 0)
    high <- side(m - k, half)
    outside <- outer(low$x, high$x, "+")^2 + outer(low$y, high$y, "+")^2 > 9
    dhyper(k, half, half, m) * drop(low$p %*% outside %*% high$p)
  }, 0))
  expect_relative(plepage(9, m, 2 * half - m, lower.tail = FALSE), tail, 1e-12)
})

test_that("large samples approach the asymptotic law, and deep tails stay finite", {
  set.seed(6)
  x <- rnorm(40000, sd = 1.01)
  y <- rnorm(40000)
  for (test in list(capon.test, lepage.test, lepage.sq.test)) {
    expect_relative(test(x, y)$p.value, test(x, y, exact = FALSE)$p.value, 5e-3)
    deep <- test(3 * x, y)
    expect_lt(deep$log.p.value, -3000)
    expect_gt(deep$log.p.value, -lchoose(80000, 40000))
  }
})

test_that("merged scores at very large sizes agree with the Edgeworth series of the rank sum", {
  m <- 60000
  sd <- sqrt(m * m * (2 * m + 1) / 12)
  excess_kurtosis <- -1.2 * (3 * m^2 + 2 * m) / (m^2 * (2 * m + 1))
  set.seed(9)
  x <- rnorm(m, 0.025)
  y <- rnorm(m)
  result <- rankscore.test(x, y, "wilcoxon", "greater")
  z <- (result$statistic[[1]] - 0.5 - m * (2 * m + 1) / 2) / sd
  series <- pnorm(-z) + dnorm(z) * excess_kurtosis / 24 * (z^3 - 3 * z)
  expect_gt(z, 3)
  expect_relative(result$p.value, series, 1e-6)
  merged <- by_method("inversion", rankscore.test(x, y, "wilcoxon", "greater", tol = 1e-5))
  expect_lte(abs(merged$p.value - series), merged$p.error)
})

test_that("tails are monotone in the statistic across changes of route", {
  scores <- sort(qnorm(1:80 / 81)^2)
  top <- sum(scores[41:80])
  q <- top - c(30, 20, 10, 5, 3, 2, 1.5, 1.2, 1, 0.8, 0.6, 0.4, 0.2, 0.1, 0)
  log_p <- pklotz(q, 40, 40, lower.tail = FALSE, log.p = TRUE, inclusive = TRUE)
  expect_true(all(diff(log_p) < 0))
  expect_relative(log_p[15], -lchoose(80, 40), 1e-13)
  expect_true(all(diff(plepagesq(c(1, 5, 20, 40, 56, 58, 59), 40, 40, FALSE, TRUE)) < 0))
})

test_that("counting past the limit is refused, and an option raises the limit", {
  set.seed(7)
  x <- rnorm(60)
  y <- rnorm(60)
  expect_limit_error(klotz.test(x, y, exact = TRUE), "exact = NULL")
  expect_limit_error(lepage.sq.test(x, y, exact = TRUE), "past the limit")
  expect_limit_error(with_work_limit(1000, rankscore.test(x, y, "mood", exact = TRUE)), "limit")
  expect_identical(rankscore.test(x, y, "mood", exact = TRUE)$p.error, 0)
  expect_input_error(with_work_limit("much", klotz.test(x, y)), "exactcomp.max.work")
})

test_that("the print shows an error only where it misses the aim in a printed digit", {
  kept <- rankscore.test(weight ~ feed, chickwts)
  expect_gt(kept$p.error, 1e-3 * kept$p.value)
  expect_false(any(grepl("error", capture.output(kept))))
  p <- list(value = 0.1179, log = log(0.1179), route = routes[["inverted"]], goal = 1e-4)
  note <- function(p) worded(p, NULL, rank_route(), list(center = "none"))$note
  expect_identical(note(c(p, relative = 1.2e-4)), NA_character_)
  expect_match(note(c(p, relative = 1e-3)), "relative error may reach 0.001")
  deep <- modifyList(p, list(value = 0, log = -900, relative = 4.9, goal = 2.7))
  expect_match(note(deep), "error of log(p) may reach 4.9", fixed = TRUE)

  result <- klotz.test(1:4, 2:9)
  expect_false(any(grepl("error", capture.output(result))))
  result$p.error <- 0.002
  expect_output(print(result), "error up to 0.002")
})
