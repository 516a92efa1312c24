# Neighbouring estimates are correlated, which leaves no product form.
serial <- 0.6^abs(outer(1:5, 1:5, `-`))
select_serial <- function(x = c(2.5, 0, 1, -1, 2), ..., df = 12) {
  rselect(x, vcov = serial, df = df, ...)
}

test_that("the result names its route, and its error covers a deterministic value", {
  skip_if_not_installed("mvtnorm")
  x <- c(2.5, 0, 1, -1, 2)
  result <- select_serial(x, df = Inf)
  expect_match(result$method, "Monte Carlo")
  expect_no_match(result$method, "exact")
  expect_lt(result$p.error, 2e-3)
  for (i in 1:5) {
    contrasts <- control_contrasts(5L, i)
    vcov <- contrasts %*% serial %*% t(contrasts)
    tail <- function(q) {
      1 - mvtnorm::pmvnorm(upper = rep(q, 4L), corr = cov2cor(vcov), algorithm = mvtnorm::Miwa())
    }
    row <- result$table[result$table$population == i, ]
    expect_lte(abs(row$p.value - tail(max(contrasts %*% x / sqrt(diag(vcov))))), result$p.error)
    expect_relative(tail(row$critical), 0.05, 2e-3)
  }
  expect_identical(result$table$selected, result$table$p.value > 0.05)
})

test_that("the answer ignores the order of the estimates, and the user's random numbers", {
  set.seed(1L)
  seed <- .Random.seed
  first <- select_serial(df = 12.7)
  expect_identical(.Random.seed, seed)
  expect_identical(first$parameter, c(df = 12.7))
  order <- c(3L, 1L, 5L, 2L, 4L)
  x <- c(2.5, 0, 1, -1, 2)[order]
  expect_equal(rselect(x, order, vcov = serial[order, order], df = 12.7)$table, first$table)
  against <- function(result) selection_column(result, "p.value")[as.character(2:5)]
  expect_equal(
    against(dunnett.test(x, order, vcov = serial[order, order], df = 9, control = 1)),
    against(dunnett.test(x[order(order)], vcov = serial, df = 9, control = 1))
  )
})

test_that("n.good and successive groups work with correlated estimates", {
  critical <- function(...) max(select_serial(control = 1, ...)$table$critical, na.rm = TRUE)
  expect_relative(critical(n.good = 1), qt(0.95, 12), 1e-10)
  expect_true(critical(n.good = 2) > qt(0.95, 12) && critical(n.good = 2) < critical())
  groups <- select_serial(c(0, 20, 0.1, 20.1, 10), successive = TRUE)$groups
  expect_identical(groups, list(c("4", "2"), "5", c("3", "1")))
})

test_that("real trials take the series, and follow the definition", {
  skip_if_not_installed("agridat")
  nin <- subset(agridat::stroup.nin, !is.na(yield))[-c(10L, 80L), ]
  lost <- rselect(yield ~ gen | rep, nin)
  expect_match(lost$method, "by a series")
  expect_lt(lost$p.error, 1e-5)
  expect_equal(rselect(yield ~ gen | rep, nin[rev(seq_len(nrow(nin))), ])$table, lost$table)
  alpha <- rselect(yield ~ gen | rep / block, agridat::john.alpha)
  expect_match(alpha$method, "by a series")
  fit <- lm(yield ~ 0 + gen + rep / block, agridat::john.alpha)
  expect_hsu_table(alpha, hsu_from_covariances(coef(fit)[1:24], vcov(fit)[1:24, 1:24], 31), 1e-5)
})

test_that("a candidate of a real trial is kept 95% of the time at equal means", {
  skip_if_not_installed("agridat")
  set.seed(2L)
  fit <- lm(yield ~ gen + factor(row) + factor(col), agridat::burgueno.rowcol)
  test <- dunnett.test(fit, "gen", control = "G01", alternative = "greater")
  draws <- 5e4
  z <- matrix(rnorm(63 * draws), draws) %*% chol(cov2cor(vcov(fit)[2:64, 2:64]))
  largest <- z[cbind(seq_len(draws), max.col(z, "first"))]
  kept <- pchisq(fit$df.residual * (pmax(largest, 0) / test$critical[1L])^2, fit$df.residual,
    lower.tail = FALSE
  )
  expect_lt(abs(mean(kept) - 0.95), 4 * sd(kept) / sqrt(draws))
})

test_that("what correlated estimates rule out is refused", {
  expect_input_error(select_serial(method = "sitek"), "needs uncorrelated means")
  large <- function(k) rselect(seq_len(k), vcov = 0.9^abs(outer(1:k, 1:k, `-`)), df = 9)
  expect_limit_error(large(301L), "need Monte Carlo is 301")
  expect_limit_error(large(1001L), "limit of 1,000")
})
