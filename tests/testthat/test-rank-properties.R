random_pair <- function(i) {
  draw <- function(size) round(rnorm(size, i %% 2, 1 + i %% 3), c(0, 1, 9)[1 + i %% 3])
  sizes <- sample(if (i %% 4 == 0) 45:70 else 2:14, 2, TRUE)
  list(x = draw(sizes[1]), y = draw(sizes[2]))
}

test_that("p is in (0, 1], and ignores the order of rows and increasing transformations", {
  set.seed(1)
  for (i in 1:12) {
    pair <- random_pair(i)
    for (test in all_rank_tests) {
      result <- test(pair$x, pair$y)
      expect_true(result$p.value > 0 && result$p.value <= 1)
      expect_relative(exp(result$log.p.value), result$p.value, 1e-12)
      expect_identical(test(exp(rev(pair$x)), exp(sample(pair$y)))$p.value, result$p.value)
    }
  }
})

test_that("swapping the samples mirrors the alternative", {
  set.seed(2)
  for (i in 1:12) {
    pair <- random_pair(i)
    for (name in names(all_rank_tests)) {
      test <- all_rank_tests[[name]]
      directed <- !startsWith(name, "lepage")
      one <- if (directed) test(pair$x, pair$y, "less") else test(pair$x, pair$y)
      other <- if (directed) test(pair$y, pair$x, "greater") else test(pair$y, pair$x)
      expect_relative(one$p.value, other$p.value, if (one$p.error == 0) 1e-12 else 1e-6)
    }
  }
})

test_that("enumerated sizes never exceed alpha", {
  for (pooled in list(1:10, c(1, 1, 2, 3, 3, 3, 4, 5, 5, 6))) {
    splits <- t(combn(10, 4, function(i) c(pooled[i], pooled[-i])))
    for (test in c(named_scores, "haga", "lepage", "lepage.sq")) {
      p <- classical_rows(splits, rep(1:2, c(4, 6)), test)$p.value
      expect_true(all(ecdf(p)(p) <= p * (1 + 1e-12)))
    }
  }
})

test_that("no default call touches the random number generator", {
  if (exists(".Random.seed", globalenv())) rm(".Random.seed", envir = globalenv())
  for (test in all_rank_tests) test(len ~ supp, ToothGrowth)
  haga.test(len ~ supp, ToothGrowth, conf.int = TRUE)
  rowwise.test(t(iris[1:100, 1:4]), iris$Species[1:100])
  qklotz(0.3, 40, 40)
  expect_false(exists(".Random.seed", globalenv()))
})

test_that("simulation agrees with counting, and follows set.seed()", {
  x <- c(1, 4, 4, 9, 12, 15, 17, 17, 20)
  y <- c(4, 6, 7, 8, 9, 10, 11)
  abs_klotz <- function(...) klotz.test(..., tsmethod = "abs")
  haga_sum <- function(...) haga.test(..., statistic = "A+B")
  for (test in c(all_rank_tests, abs_klotz, haga_sum)) {
    set.seed(3)
    simulated <- test(x, y, simulate.p.value = TRUE, B = 19999)
    expect_match(simulated$method, "Monte Carlo")
    expect_lte(abs(simulated$p.value - test(x, y)$p.value), simulated$p.error)
    expect_lt(simulated$p.error, 0.02)
    expect_equal(simulated$p.value * 20000, round(simulated$p.value * 20000))
    set.seed(3)
    expect_identical(test(x, y, simulate.p.value = TRUE, B = 19999), simulated)
  }
  expect_identical(haga.test(31:60, 1:30, "greater", simulate.p.value = TRUE, B = 99)$p.value, 0.01)
})

test_that("the approximations are those of R's own tests", {
  set.seed(4)
  x <- rnorm(30)
  y <- rnorm(25, sd = 2)
  expect_relative(
    rankscore.test(x, y, "mood", exact = FALSE)$p.value, mood.test(x, y)$p.value, 1e-12
  )
  ansari <- rankscore.test(x, y, "ansari", "less", exact = FALSE)
  expect_relative(ansari$p.value, ansari.test(x, y, "less", exact = FALSE)$p.value, 1e-12)
  expect_identical(ansari$p.error, NA_real_)
  lepage <- lepage.test(x, y, exact = FALSE)
  expect_match(lepage$method, "asymptotic")
  expect_relative(lepage$p.value, exp(-lepage$statistic / 2), 1e-12)
  expect_identical(klotz.test(c(1, 1), c(1, 1, 1), exact = FALSE)$p.value, 1)
  big <- rnorm(4000)
  for (statistic in c("H", "A+B", "E")) {
    for (side in c("less", "greater")) {
      both <- function(exact) {
        haga.test(big[1:1000] + 0.3, big[-(1:1000)], side, statistic = statistic, exact = exact)
      }
      expect_relative(both(FALSE)$p.value, both(TRUE)$p.value, 0.02)
    }
  }
})

test_that("the Lepage components are signed, and their squares add up to the statistic", {
  result <- lepage.sq.test(c(20, 25, 31, 40, 2), 11:18)
  expect_equal(sum(result$components^2), unname(result$statistic))
  expect_true(all(result$components > 0))
  expect_equal(result$components[["scale"]], mood.test(c(20, 25, 31, 40, 2), 11:18)$statistic[[1]])
  expect_gt(lepage.test(c(1, 2, 30, 31), 11:18)$components[["scale"]], 0)
  expect_output(print(result), "standardised components")
})

test_that("centres, shifts and ratios are applied to x", {
  x <- c(1.1, 2.3, 4.2, 7.5, 9.1, 3.3)
  y <- c(2.3, 3.1, 4.4, 5.2, 4.9)
  expect_identical(haga.test(x + 0.7, y, mu = 0.7)$p.value, haga.test(x, y)$p.value)
  expect_identical(
    klotz.test(x + 100, y - 7, center = c(100, -7))$p.value, klotz.test(x, y)$p.value
  )
  expect_identical(
    klotz.test(4 + 3 * (x - 4), y, center = 4, ratio = 3)$p.value, klotz.test(x, y)$p.value
  )
  centred <- klotz.test(x, y, center = "median")
  expect_identical(centred$p.value, klotz.test(x - median(x), y - median(y))$p.value)
  expect_match(centred$method, "approximate")
  expect_false(grepl("exact", centred$method))
  expect_identical(centred$p.error, NA_real_)
  expect_input_error(klotz.test(x, y, ratio = 2), "needs `center`")
})

test_that("only rounding error makes a tie", {
  statistic <- function(x, y, ...) unname(rankscore.test(x, y, "wilcoxon", ...)$statistic)
  expect_identical(statistic(0.1 + 0.2, 0.3), 1.5)
  expect_identical(statistic(1000.3, 0.3, mu = 1000), 1.5)
  expect_identical(statistic(1.7e9 + 0.001, 1.7e9), 2)
  expect_identical(statistic(1.7e15 + 1, 1.7e15), 2)
  expect_identical(statistic(2e-300, c(1e-300, 1)), 2)
  expect_identical(statistic(1.234, 1.231, digits.rank = 3), 1.5)
  expect_identical(unname(haga.test(0.1 + 0.2, 0.3)$statistic), 0)
})

test_that("a result is plain data that tidies, and plots after it is stored", {
  skip_if_not_installed("broom")
  file <- tempfile()
  pdf(NULL)
  on.exit(dev.off())
  results <- c(
    lapply(all_rank_tests, function(test) test(len ~ supp, ToothGrowth[c(1:12, 31:42), ])),
    list(
      haga.test(1:5, 3:9, statistic = "A+B"), klotz.test(c(1, 1), c(1, 1)),
      rankscore.test(len ~ supp | dose, ToothGrowth, scores = "ansari"),
      lepage.test(weight ~ group, PlantGrowth)
    )
  )
  for (result in results) {
    saveRDS(result, file)
    expect_identical(plot(readRDS(file), main = "stored"), result)
    expect_s3_class(result, c("exactcomp_test", "htest"), exact = TRUE)
    expect_identical(broom::tidy(result)$p.value, result$p.value)
  }
  expect_input_error(plot(boxm.test(iris[1:2], iris$Species)), "no plot")
})
