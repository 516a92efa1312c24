upper_tail <- function(q, df, case, ...) {
  pmaxt(q, df = df, corr = case$corr, lower.tail = FALSE, ...)
}

# From p = 0.5 to 1e-12: within `promise`, and within the stated error.
expect_case <- function(case, df, two_sided, route, promise) {
  p <- c(0.5, 0.05, 1e-4, 1e-12)
  law <- correlated_law(case$corr, two_sided)
  q <- maxt_quantile(law, log(p), df, FALSE)
  miss <- abs(p / case_tails(case, q, df, two_sided) - 1)
  stated <- maxt_relative_error(law, q, df)
  expect_identical(maxt_route(law), maxt_routes[[route]])
  expect_true(all(miss <= stated & stated <= promise))
}

test_that("near product form, the series is within its error", {
  expect_case(clustered_case(c(6, 4, 6, 4), 0.45, c(0.06, 0.1)), 12.5, FALSE, "series", 2e-3)
  expect_case(clustered_case(rep(8, 40L), 0.5, 0.04, mixed = TRUE), Inf, TRUE, "series", 2e-3)
  expect_case(clustered_case(rep(10, 200L), 0.5, 0.03), Inf, FALSE, "series", 2e-3)
  expect_case(serial_case(30L, -0.15), Inf, FALSE, "series", 2e-3)
})

test_that("far from product form, sampling is within its error", {
  skip_on_cran()
  expect_case(serial_case(40L, 0.8), Inf, FALSE, "sampling", 1e-2)
  expect_case(serial_case(12L, -0.9), Inf, TRUE, "sampling", 1e-2)
  expect_case(clustered_case(c(30, 5, 30, 5), 0.2, c(0.6, 0.4)), 0.7, FALSE, "sampling", 1e-2)
  expect_case(clustered_case(c(9, 9), 0, 0.7, mixed = TRUE), 30, FALSE, "sampling", 1e-2)
})

test_that("singular matrices are served, also with copies and opposites", {
  expect_case(rank_two_case(c(0, 0, 0.3, 1, 1 + pi, 2.5, 4)), 5, FALSE, "sampling", 1e-2)
  expect_case(rank_two_case(c(0, 1e-6, 1e-3, 1, 1 + pi, 2.5)), Inf, TRUE, "sampling", 1e-2)
  tukey <- upper_tail(3, 20, range_case(5L), two.sided = TRUE)
  expect_lte(abs(tukey - ptukey(3 * sqrt(2), 5, 20, lower.tail = FALSE)), attr(tukey, "error"))
  expect_relative(pmaxt(1, df = 3, corr = matrix(1, 3L, 3L)), pt(1, 3), 1e-9)
  opposite <- pmaxt(c(-1, 0, 1), df = 3, corr = matrix(c(1, -1, -1, 1), 2L))
  expect_true(all(abs(opposite - c(0, 0, 2 * pt(1, 3) - 1)) <= attr(opposite, "error")))
})

test_that("a matrix of product form gets quadrature", {
  lambda <- c(0.9, -0.3, 0.5, 0.7)
  p <- pmaxt(c(-1, 2, 30), df = 9, corr = tcrossprod(lambda) + diag(1 - lambda^2))
  expect_relative(p, pmaxt(c(-1, 2, 30), df = 9, lambda = lambda), 1e-9)
  expect_identical(attr(p, "method"), "exact multivariate t")
  expect_true(all(attr(p, "error") <= 1e-9))
})

test_that("on random matrices the routes agree with each other and with Miwa's recursion", {
  skip_if_not_installed("mvtnorm")
  set.seed(1L)
  for (case in seq_len(6L)) {
    corr <- cov2cor(crossprod(matrix(rnorm(5L * c(6L, 150L)[case %% 2L + 1L]), ncol = 5L)) + 8)
    q <- c(-0.5, 1, 2.5)
    expected <- vapply(q, function(q) {
      1 - mvtnorm::pmvnorm(upper = rep(q, 5L), corr = corr, algorithm = mvtnorm::Miwa(1024L))[1L]
    }, 0)
    for (routes in list(maxt_routes, maxt_routes["sampling"])) {
      law <- correlated_law(corr, routes = routes)
      miss <- abs(exp(maxt_log_tail(law, q, Inf, FALSE)) / expected - 1)
      expect_true(all(miss <= maxt_relative_error(law, q, Inf)))
    }
  }
})

test_that("each route gives one increasing function, which the quantiles invert", {
  q <- seq(-2, 9, by = 0.11)
  for (rho in c(0.1, 0.7)) {
    for (two_sided in c(FALSE, TRUE)) {
      law <- correlated_law(serial_case(15L, rho)$corr, two_sided)
      upper <- maxt_log_tail(law, q, 8.5, FALSE)
      lower <- maxt_log_tail(law, q, 8.5, TRUE)
      expect_true(all(diff(upper) <= 0 & upper[-1L] <= 0))
      expect_true(all(lower[q > 0 | !two_sided] > -Inf))
      expect_lt(max(abs(exp(upper) + exp(lower) - 1)), 1e-4)
      expect_relative(maxt_quantile(law, upper[q > 1], 8.5, FALSE), q[q > 1], 1e-4)
    }
  }
})

test_that("the answer is the same every time, whatever else is asked, and uses no seed", {
  case <- serial_case(8L, 0.7)
  set.seed(1L)
  first <- upper_tail(c(1, 3), c(4, 9), case)
  rm(".Random.seed", envir = globalenv())
  expect_identical(c(upper_tail(3, 9, case)), c(first)[2L])
  expect_false(exists(".Random.seed", globalenv()))
})

test_that("the errors of quantiles and logarithms follow from that of the tail", {
  case <- serial_case(8L, 0.7)
  q <- qmaxt(0.95, df = Inf, corr = case$corr)
  ends <- case_tails(case, q + c(-1, 1) * attr(q, "error"), Inf)
  expect_true(ends[1L] > 0.05 && ends[2L] < 0.05 && attr(q, "error") < 0.005)
  plain <- upper_tail(2, 5, case)
  logged <- upper_tail(2, 5, case, log.p = TRUE)
  expect_relative(attr(logged, "error"), attr(plain, "error") / plain, 0.01)
  expect_identical(attr(upper_tail(c(-Inf, Inf, NA), 5, case), "error"), c(0, 0, NA))
})

test_that("a tail whose error passes the promise warns", {
  close <- rank_two_case(c(0, 0.01, 0.02, 0.03, 0.04))
  expect_warning(p <- upper_tail(100, Inf, close, log.p = TRUE), "relative error")
  expect_lt(abs(p - pnorm(-100, log.p = TRUE)), log(5))
})

test_that("what is no correlation matrix is refused", {
  corr <- serial_case(3L, 0.5)$corr
  refused <- function(corr, pattern) expect_input_error(pmaxt(1, df = 3, corr = corr), pattern)
  refused(c(1, 0.5), "must be square")
  refused(2 * corr, "cov2cor")
  refused(replace(corr, 2L, 0.1), "symmetric")
  refused(replace(corr, c(2L, 4L), NA), "missing")
  refused(diag(1.6, 3L) - 0.6, "negative variance")
  refused(matrix(c(1, 1, 1, 1, 1, 0, 1, 0, 1), 3L), "negative variance")
  expect_input_error(pmaxt(1, 3, 3, corr = corr), "`corr` takes the place of `dim`")
  expect_input_error(qmaxt(0.5, df = 3, lambda = 0.5, corr = corr), "`lambda` was given too")
  expect_limit_error(pmaxt(1, df = 3, corr = diag(2001L)), "limit of 2,000")
})

test_that("many variables in few dimensions keep their accuracy", {
  # Evenly spread on a circle, the largest passes q where the radius passes q / cos(angle).
  q <- c(0.5, 3, 9)
  angles <- pi / 500 * (1:200 - 0.5) / 200
  circle <- pmaxt(q, df = Inf, corr = cos(outer(1:500, 1:500, `-`) * pi / 250), lower.tail = FALSE)
  exact <- rowMeans(exp(-outer(q, cos(angles), `/`)^2 / 2))
  expect_true(all(abs(circle - exact) <= attr(circle, "error")))
  expect_lt(max(attr(circle, "error") / exact), 0.01)
  # All pairs of 17 means are 136 variables in 16 dimensions.
  pairs <- combn(17L, 2L, function(pair) replace(numeric(17L), pair, c(-1, 1)))
  q <- c(2, 3, 4.5)
  range <- pmaxt(q, df = 30, corr = crossprod(pairs) / 2, two.sided = TRUE, lower.tail = FALSE)
  exact <- ptukey(q * sqrt(2), 17, 30, lower.tail = FALSE)
  expect_true(all(abs(range - exact) <= attr(range, "error")))
})
