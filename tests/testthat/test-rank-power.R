test_that("under the null hypothesis the power is the exact size", {
  set.seed(1)
  settings <- list(
    list(test = "haga"), list(test = "haga", statistic = "A+B"), list(test = "lepage"),
    list(test = "ansari", alternative = "greater"), list(test = "klotz", tsmethod = "abs")
  )
  for (setting in settings) {
    result <- do.call(power.rank.test, c(list(6, 9, B = 2e4), setting))
    expect_lte(result$size, 0.05)
    expect_lt(abs(result$power - result$size), 3.5 * result$se)
  }
})

test_that("the power is that of the test itself, also on tied data", {
  set.seed(2)
  counts <- function(n) rpois(n, 3)
  result <- expect_silent(power.rank.test(10, 12, 1, distribution = counts, B = 1500))
  expect_warning(
    power.rank.test(10, 12, 0.5, distribution = counts, B = 10),
    "`distribution` is discrete", class = "exactcomp_warning_input"
  )
  direct <- replicate(600, rankscore.test(counts(10) + 1, counts(12), "wilcoxon")$p.value <= 0.05)
  expect_lt(abs(result$power - mean(direct)), 3.5 * sqrt(result$se^2 + var(direct) / 600))
  expect_s3_class(result, "power.htest")
  expect_gt(
    power.rank.test(15, ratio = 3, test = "ansari", alternative = "greater", B = 500)$power, 0.5
  )
})

test_that("the sample size found reaches the power, and the one before does not", {
  power_of <- function(...) {
    set.seed(3)
    power.rank.test(..., shift = 1, test = "wilcoxon", B = 4000)
  }
  found <- power_of(power = 0.8)
  expect_gte(found$power, 0.8)
  expect_lt(power_of(m = found$m - 1)$power, 0.8)
  expect_equal(found$m, power.t.test(delta = 1, power = 0.8)$n * pi / 3, tolerance = 0.1)
  expect_identical(power_of(n = 40, power = 0.8)$n, 40)
})

test_that("an impossible request is refused", {
  expect_input_error(power.rank.test(), "Exactly one")
  expect_input_error(power.rank.test(power = 0.8), "null hypothesis")
  expect_input_error(power.rank.test(5, distribution = "uniform"), "`distribution` must be one of")
  expect_limit_error(power.rank.test(1e6, B = 1e6), "limit")
  expect_limit_error(power.rank.test(1e9, distribution = diag(2), B = 1), "one data set")
  expect_limit_error(power.rank.test(ratio = 2, power = 0.8, B = 1e9), "`B` times")
  expect_limit_error(power.rank.test(5, shift = 1:1001), "1,000 groups")
  expect_input_error(power.rank.test(20, shift = 1, ratio = 1.1), "`test` must be given")
  expect_match(power.rank.test(5, shift = 1, B = 10)$method, "Wilcoxon")
  expect_match(power.rank.test(5, ratio = 2, B = 10)$method, "Klotz")
  expect_input_error(power.rank.test(9, 8, 1, paired = TRUE), "`n` is for")
  expect_input_error(power.rank.test(9, test = "haga", paired = TRUE), "no form for pairs")
  expect_input_error(power.rank.test(9, shift = 1:3, ratio = 1:2), "one for each group")
  expect_input_error(power.rank.test(shift = c(1, 1, 1), power = 0.8), "null hypothesis")
  even <- rbind(c(0.5, 0.5), c(0.5, 0.5))
  expect_input_error(power.rank.test(distribution = even, power = 0.8), "null hypothesis")
  expect_input_error(power.rank.test(9, distribution = 2 * even), "adds up to 2")
  expect_input_error(power.rank.test(9, shift = 1, distribution = even), "left out")
})

test_that("the power of pairs, groups and categories is that of the test itself", {
  skip_on_cran()
  set.seed(4)
  chances <- rbind(c(0.1, 0.3, 0.6), c(0.4, 0.4, 0.2), c(0.3, 0.3, 0.4))
  rated <- function(rows) lapply(rows, function(g) sample(3, 8, TRUE, chances[g, ]))
  steps <- function(n) sample(-2:4, n, TRUE)
  cases <- list(
    list(list(12, shift = 0.6, paired = TRUE), function() rankscore.test(rnorm(12, 0.6))),
    list(list(12, distribution = steps, paired = TRUE), function() rankscore.test(steps(12))),
    list(
      list(9, shift = 0.8, paired = TRUE, test = "data"),
      function() rankscore.test(rnorm(9, 0.8), scores = "data")
    ),
    list(
      list(4, shift = c(0, 1, 2), test = "wilcoxon"),
      function() rankscore.test(lapply(0:2, rnorm, n = 4))
    ),
    list(
      list(12, ratio = 2.5, test = "fligner"),
      function() rankscore.test(rnorm(12, 0, 2.5), rnorm(12), "fligner")
    ),
    list(
      list(6, shift = 1, test = "data"), function() rankscore.test(rnorm(6, 1), rnorm(6), "data")
    ),
    list(list(8, distribution = chances[1:2, ]), function() rankscore.test(rated(1:2))),
    list(list(8, distribution = chances), function() rankscore.test(rated(1:3)))
  )
  for (case in cases) {
    result <- do.call(power.rank.test, c(case[[1]], B = 1500))
    direct <- replicate(500, case[[2]]()$p.value <= 0.05)
    expect_lt(abs(result$power - mean(direct)), 3.5 * sqrt(result$se^2 + var(direct) / 500))
  }
})

test_that("screening by chi-squared gives the verdicts of the tests themselves", {
  set.seed(5)
  data <- matrix(sample(4, 400 * 18, TRUE), 400)
  data[, 1:6] <- pmin(data[, 1:6] + 1, 4)
  p <- function(rows, ...) rowwise.test(data[rows, ], gl(3, 6), "wilcoxon", ...)$p.value
  verdicts <- function(rows) p(rows) <= 0.05
  approximate <- p(1:400, exact = FALSE)
  expect_identical(screened_rejections(approximate, verdicts, 0.05), verdicts(1:400))
  # Copies of the replicates nearest to the level do not end the search.
  copies <- rep(1:400, 50)
  own <- verdicts(1:400)[copies]
  expect_identical(screened_rejections(approximate[copies], function(rows) own[rows], 0.05), own)
})

test_that("rough p-values give the verdicts of the tests themselves", {
  skip_on_cran()
  set.seed(8)
  data <- matrix(sample(6, 2000 * 120, TRUE, 6:1), 2000)
  data[, 1:60] <- sample(6, 2000 * 60, TRUE, 10:5)
  study <- list(shift = c(0, 0), test = "normal", level = 0.05)
  own <- rowwise.test(data, gl(2, 60), "normal")$p.value <= 0.05
  expect_identical(own_rejections(study, data, rep(1:2, each = 60)), own)
})

test_that("the power for categories is the sum over all tables", {
  chances <- rbind(c(0.8, 0.2), c(0.5, 0.5), c(0.2, 0.8))
  tables <- as.matrix(expand.grid(0:6, 0:6, 0:6))
  rejects <- apply(tables, 1, function(k) rankscore.test(as.table(cbind(6 - k, k)))$p.value <= 0.05)
  power <- sum(rejects * apply(tables, 1, function(k) prod(dbinom(k, 6, chances[, 2]))))
  set.seed(9)
  result <- power.rank.test(6, distribution = chances, B = 2e4)
  expect_lt(abs(result$power - power), 3.5 * result$se)
  expect_identical(result$n, 6)
})

test_that("every paired test's power rises from its size to 1 with the shift", {
  for (name in signed_scores) {
    power <- vapply(c(0, 0.5, 1, 2, 5), function(shift) {
      set.seed(6)
      power.rank.test(10, shift = shift, test = name, paired = TRUE, B = 400)$power
    }, 0)
    expect_lt(power[1], 0.05 + 3 * sqrt(0.05 / 400))
    expect_false(is.unsorted(power))
    expect_identical(power[5], 1)
  }
})

test_that("workers get what a distribution names, and their warnings come back", {
  skip_on_cran()
  cl <- parallel::makePSOCKcluster(1L)
  on.exit(parallel::stopCluster(cl))
  parallel::clusterCall(cl, function(paths) invisible(.libPaths(paths)), .libPaths())
  workspace <- c("spread_of_draws", "scaled_draws")
  on.exit(rm(list = workspace, envir = globalenv()), add = TRUE)
  evalq(
    {
      spread_of_draws <- 2
      scaled_draws <- function(n) spread_of_draws * rnorm(n)
    },
    globalenv()
  )
  draw <- evalq(function(n) {
    warning("from the draws")
    scaled_draws(n)
  }, globalenv())
  power <- function(cl) {
    set.seed(7)
    expect_warning(
      result <- power.rank.test(8, ratio = 3, distribution = draw, B = 300, cl = cl), "the draws"
    )
    result$power
  }
  expect_identical(power(cl), power(NULL))
})

test_that("our streams keep the session's choice of newer algorithms", {
  expect_identical(stream_state(1L, session = 10403L)[1], 10407L)
  expect_identical(stream_state(1L, session = 110403L)[1], 110407L)
})

test_that("a large size is predicted from fewer replicates, to within 2%", {
  skip_on_cran()
  set.seed(22)
  found <- power.rank.test(shift = 0.25, power = 0.9)
  # For normal data, Wilcoxon's test has 3 / pi of the efficiency of the t test.
  expect_equal(found$m, power.t.test(delta = 0.25, power = 0.9)$n * pi / 3, tolerance = 0.02)
  expect_gte(found$power, 0.9)
  expect_match(found$note, "20,000 simulated data sets, with m = ")
})
