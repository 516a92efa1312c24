skip_if_not_installed("survival")
times <- survival::Surv
aml <- survival::aml
veteran <- survival::veteran

test_that("the exact tests of censored times are coin's", {
  skip_if_not_installed("coin")
  types <- c(logrank = "logrank", gehan = "Gehan-Breslow", peto = "Peto-Peto")
  for (scores in names(types)) {
    theirs <- coin::logrank_test(
      times(time, status) ~ x, aml, type = types[[scores]], distribution = "exact"
    )
    ours <- rankscore.test(times(time, status) ~ x, aml, scores = scores, tsmethod = "abs")
    expect_match(ours$method, "(exact)", fixed = TRUE)
    expect_relative(ours$p.value, coin::pvalue(theirs), 1e-9)
  }
})

test_that("the approximation is survdiff()'s, with strata and several groups", {
  strata <- survival::strata
  for (rho in 0:1) {
    scores <- c("logrank", "peto")[rho + 1L]
    ours <- rankscore.test(
      times(time, status) ~ celltype | trt, veteran, scores = scores, exact = FALSE
    )
    theirs <- survival::survdiff(times(time, status) ~ celltype + strata(trt), veteran, rho = rho)
    expect_equal(unname(c(ours$statistic, ours$parameter)), c(theirs$chisq, 3))
    expect_match(ours$method, "approximate")
  }
  theirs <- survival::survdiff(times(time, status) ~ x, aml)
  ours <- rankscore.test(times(time, status) ~ x, aml, alternative = "greater", exact = FALSE)
  expect_equal(unname(ours$statistic), (theirs$exp - theirs$obs)[1L])
  expect_equal(ours$p.value, pchisq(theirs$chisq, 1, lower.tail = FALSE) / 2)
  cox <- survival::coxph(times(time, status) ~ karno, veteran, ties = "exact")
  trend <- ranktrend.test(
    times(time, status) ~ karno, veteran, alternative = "greater", exact = FALSE
  )
  expect_relative(trend$p.value, pchisq(cox$score, 1, lower.tail = FALSE) / 2, 1e-8)
})

test_that("without censoring, the scores are Savage's and Wilcoxon's", {
  x <- c(3, 9, 14, 20, 31)
  y <- c(1, 2, 5, 8, 11, 12, 25)
  p <- function(x, y, scores) rankscore.test(x, y, scores, "greater")$p.value
  expect_equal(p(times(x), times(y), "logrank"), p(x, y, "savage"))
  expect_equal(p(times(x), times(y), "gehan"), p(x, y, "wilcoxon"))
  expect_equal(
    ranktrend.test(times(c(x, y)), rep(1:3, 4L), scores = "gehan")$p.value,
    ranktrend.test(c(x, y), rep(1:3, 4L), "linear")$p.value
  )
})

test_that("unequal follow-up turns the default to the conditional variance", {
  set.seed(1)
  life <- rexp(60L)
  end <- rep(c(Inf, 0.3), c(12L, 48L))
  data <- data.frame(time = pmin(life, end), status = life < end, g = rep(1:2, c(12L, 48L)))
  test <- function(...) rankscore.test(times(time, status) ~ g, data, ...)
  expect_match(test()$note, "censored differently")
  expect_identical(test()$p.value, test(exact = FALSE)$p.value)
  expect_identical(test()$p.error, NA_real_)
  expect_no_match(test(tol = 0.01)$method, "approximate")
  expect_match(pairwise.rank.test(times(time, status) ~ g, data)$method, "approximate")
  expect_match(ranktrend.test(times(time, status) ~ g, data)$method, "approximate")
})

test_that("without an event that tells anything, the p-value is 1", {
  for (exact in c(TRUE, FALSE)) {
    result <- rankscore.test(times(1:3, c(0, 0, 0)), times(4:5, 0:1), exact = exact)
    expect_identical(result$p.value, 1)
    expect_identical(ranktrend.test(times(1:6, numeric(6L)), 1:6, exact = exact)$p.value, 1)
  }
})

test_that("every form of the data gives one answer", {
  p <- rankscore.test(times(time, status) ~ x, aml)$p.value
  response <- times(aml$time, aml$status)
  samples <- split(response, aml$x)
  expect_identical(rankscore.test(samples)$p.value, p)
  expect_identical(rankscore.test(samples[[1L]], samples[[2L]])$p.value, p)
  expect_equal(pairwise.rank.test(response, aml$x)$p.value[1L], p)
  expect_equal(pairwise.rank.test(samples)$p.value[1L], p)
  expect_equal(ranktrend.test(samples)$p.value, p)
  counted <- aggregate(n ~ time + status + x, cbind(aml, n = 1), sum)
  expect_equal(rankscore.test(times(time, status) ~ x, counted, weights = n)$p.value, p)
  more <- rbind(aml, data.frame(time = c(NA, 4), status = c(1, NA), x = "Maintained"))
  result <- rankscore.test(times(time, status) ~ x, more)
  expect_identical(c(result$p.value, result$n.missing), c(p, 2))
  expect_null(result[["superiority"]])

  pairs <- pairwise.rank.test(
    times(time, status) ~ celltype | trt, veteran, test = "peto", tol = 1e-4
  )
  one <- rankscore.test(
    times(time, status) ~ celltype | trt, veteran, celltype %in% c("adeno", "large"),
    scores = "peto", tol = 1e-4
  )
  expect_relative(pairs$p.unadjusted["large", "adeno"], one$p.value, 2e-4)
})

test_that("what has no form for censored times is refused by name", {
  test <- function(...) rankscore.test(times(time, status) ~ x, aml, ...)
  expect_input_error(test(scores = "wilcoxon"), "censored times.*\n.*gehan")
  expect_input_error(test(conf.int = TRUE), "`conf.int` has no form for censored")
  expect_input_error(confint(test()), "no single parameter")
  expect_input_error(test(mu = 1), "`mu` has no form for censored")
  expect_input_error(klotz.test(times(time, status) ~ x, aml), "censored times")
  expect_input_error(haga.test(times(time, status) ~ x, aml), "censored times")
  expect_input_error(rankscore.test(times(time, status) ~ 1, aml), "censored times")
  expect_input_error(rankscore.test(times(time, status, type = "left") ~ x, aml), "\"left\"")
  expect_input_error(rankscore.test(times(time - 1, time, status) ~ x, aml), "\"counting\"")
  expect_input_error(rankscore.test(times(1:3), 4:6), "`y` does not")
  expect_input_error(rankscore.test(time ~ x, aml, scores = "logrank"), "not a Surv")
  expect_input_error(rankcor.test(times(aml$time), aml$status), "censored times")
  expect_input_error(
    ranktrend.test(times(time, status) ~ karno, veteran, method = "jonckheere"), "censored times"
  )
})

test_that("strata may be written as in the survival package", {
  skip_if_not_installed("survival")
  strata <- survival::strata
  formula <- survival::Surv(time, status) ~ celltype + strata(trt, prior)
  expect_equal(
    unname(rankscore.test(formula, survival::veteran, exact = FALSE)$statistic),
    survival::survdiff(formula, survival::veteran)$chisq
  )
})
