test_that("tails and quantiles match values computed to 15 digits", {
  cases <- read_fixture("maxt-precise.csv")
  expect_identical(nrow(cases), 20L)
  for (case in split(cases, seq_len(nrow(cases)))) {
    n <- as.numeric(strsplit(case$n, ";")[[1L]])
    law <- list(
      df = case$df, lambda = sqrt(n / (n + case$n0)), two.sided = case$sides == 2L,
      lower.tail = case$lower_tail
    )
    expect_relative(do.call(pmaxt, c(case$q, law)), case$p, 1e-11)
    expect_relative(do.call(qmaxt, c(case$p, law)), case$q, 1e-11)
  }
})

# The printed cells were transcribed by a model; `exact` is each cell recomputed.
test_that("Sitek's critical values are reproduced", {
  cells <- read_fixture("sitek-critical.csv")
  q <- qmaxt(cells$alpha, cells$p, cells$df, lower.tail = FALSE)
  expect_relative(q, cells$exact, 1e-9)
  expect_lte(max(abs(q - cells$printed), na.rm = TRUE), 0.01)
})

test_that("Sitek's corrections for unequal samples are reproduced", {
  cells <- read_fixture("sitek-corrections.csv")
  ratio <- unname(c("0" = 0, "1/4" = 1 / 4, "2/3" = 2 / 3)[cells$ratio])
  point <- function(rho) qmaxt(cells$alpha, cells$p, cells$df, rho, lower.tail = FALSE)
  correction <- 100 * (point(ratio / (1 + ratio)) / point(0.5) - 1) / (1 - ratio)
  expect_relative(correction, cells$exact, 1e-8)
  expect_identical(round(qmaxt(0.95, 4, 16, rho = 0.27 / 1.27), 6L), 2.420882)
})

test_that("one variable, or copies of one, have Student's distribution", {
  q <- c(-1e200, -1e8, -40, -2, -1e-6, 0, 0.3, 3, 30, 1e4, 1e100)
  for (df in c(0.01, 1, 7.5, 1e4, 1e12, Inf)) {
    for (lower in c(TRUE, FALSE)) {
      student <- pt(q, df, lower.tail = lower, log.p = TRUE)
      expect_relative(pmaxt(q, 1, df, lower.tail = lower, log.p = TRUE), student, 1e-10)
    }
  }
  expect_relative(pmaxt(q[3:9], 50, 6, rho = 1), pt(q[3:9], 6), 1e-10)
  expect_relative(pmaxt(c(1e-200, 1e-9, 2), 1, 1, two.sided = TRUE) * pi / 2,
    atan(c(1e-200, 1e-9, 2)), 1e-10
  )
})

test_that("independent normal variables multiply, in both tails", {
  q <- c(2.1, 3, 4, 8, 21, 50)
  log_inside <- 1e4 * pnorm(q, log.p = TRUE)
  expect_relative(pmaxt(q, 1e4, Inf, 0, log.p = TRUE), log_inside, 1e-10)
  expect_relative(pmaxt(q, 1e4, Inf, 0, lower.tail = FALSE), -expm1(log_inside), 1e-10)
  expect_relative(pmaxt(1e-5, 20, Inf, 0, two.sided = TRUE), pchisq(1e-10, 1)^20, 1e-10)
})

test_that("orthant probabilities have their closed forms", {
  dim <- c(2, 9, 100, 1e4)
  expect_relative(pmaxt(0, dim, 3), 1 / (dim + 1), 1e-10)
  expect_relative(pmaxt(1e-14, dim, 3), 1 / (dim + 1), 1e-10)
  for (lambda in list(c(0.3, -0.8, 0.6), c(1, 0.999999, 0.2), c(0.9999, -0.9999, 0))) {
    rho <- tcrossprod(lambda)[lower.tri(diag(3L))]
    expect_relative(pmaxt(0, df = 5, lambda = lambda), 1 / 8 + sum(asin(rho)) / (4 * pi), 1e-10)
  }
})

test_that("tails of 1e-100 agree with sums on a dense grid", {
  lambda <- c(-0.2, 0.7, 0.99)
  count <- c(2, 9000, 5)
  z <- seq(-35, 35, by = 0.01)
  for (two_sided in c(FALSE, TRUE)) {
    for (lower in c(TRUE, FALSE)) {
      q <- qmaxt(1e-100, df = Inf, lambda = rep(lambda, count), two.sided = two_sided,
        lower.tail = lower
      )
      expect_relative(gridded_maxt(q, lambda, count, Inf, two_sided, lower, NULL, z), 1e-100, 1e-9)
    }
  }
  q <- qmaxt(1e-100, 1e4, 30, lower.tail = FALSE)
  log_s <- log(5.5 / q) + seq(-2, 1.2, by = 0.02)
  z <- seq(-10, 20, by = 0.05)
  expect_relative(gridded_maxt(q, sqrt(0.5), 1e4, 30, FALSE, FALSE, log_s, z), 1e-100, 1e-9)
})

test_that("two variables agree with mvtnorm's bivariate t", {
  skip_if_not_installed("mvtnorm")
  for (rho in c(-0.9, 0.2, 0.9999)) {
    lambda <- sqrt(abs(rho)) * c(1, sign(rho))
    peer <- function(lower) mvtnorm::pmvt(lower, 1.7, df = 4, corr = diag(1 - rho, 2L) + rho)
    expect_relative(pmaxt(1.7, df = 4, lambda = lambda), peer(c(-Inf, -Inf)), 1e-10)
    both_sides <- pmaxt(1.7, df = 4, lambda = lambda, two.sided = TRUE)
    expect_relative(both_sides, peer(c(-1.7, -1.7)), 1e-10)
  }
})

test_that("q inverts p, the tails sum to 1, and the order of lambda does not matter", {
  set.seed(1L)
  for (case in seq_len(40L)) {
    lambda <- rep(tanh(rnorm(3L, 1, 1.5)), sample(c(1, 30), 3L, TRUE))
    law <- list(df = sample(c(0.7, 3, 40, 1e6, Inf), 1L), two.sided = case %% 2L == 0L)
    ask <- function(f, x, ..., order = lambda) do.call(f, c(list(x, lambda = order, ...), law))
    lower <- case %% 4L < 2L
    p <- c(1e-100, 1e-12, 0.03, 0.6)
    q <- ask(qmaxt, p, lower.tail = lower)
    expect_relative(ask(pmaxt, q, lower.tail = lower, order = rev(lambda)), p, 1e-9)
    expect_relative(ask(pmaxt, q, lower.tail = !lower), 1 - p, 1e-10)
  }
})

test_that("a value does not depend on the others in the call", {
  q <- c(9, 0.1, 2.5, -3)
  expect_identical(pmaxt(q, 7, 12), vapply(q, pmaxt, 0, dim = 7, df = 12))
})

test_that("logarithms go on below the smallest double, and keep their digits near 0", {
  log_p <- pmaxt(100, 5, Inf, lower.tail = FALSE, log.p = TRUE)
  expect_relative(log_p, log(5) + pnorm(-100, log.p = TRUE), 1e-14)
  expect_relative(qmaxt(log_p, 5, Inf, lower.tail = FALSE, log.p = TRUE), 100, 1e-12)
  expect_relative(pmaxt(30, 5, Inf, log.p = TRUE), -5 * pnorm(-30), 1e-10)
})

test_that("condensing many variables leaves the upper tail as it was", {
  set.seed(2L)
  q <- c(-1, 1, 3, 6, 12, 25)
  for (n in list(runif(60L, 5, 15), exp(runif(90L, -3, 4)), 10 + runif(30L) * 1e-9)) {
    log_tail <- function(condense) {
      maxt_log_tail(product_law(sqrt(n / (n + 4)), condense = condense), q, 300, FALSE)
    }
    expect_lt(max(abs(log_tail(TRUE) - log_tail(FALSE))), 1e-10)
  }
})

test_that("pmaxt and qmaxt follow R's habits", {
  expect_identical(pmaxt(c(-Inf, Inf, NA, NaN), 3, 5), c(0, 1, NA, NaN))
  expect_identical(pmaxt(c(-1, 0, Inf), 3, 5, two.sided = TRUE, lower.tail = FALSE), c(1, 1, 0))
  expect_identical(qmaxt(c(0, 1, NA), 3, 5), c(-Inf, Inf, NA))
  expect_identical(qmaxt(0:1, 3, 5, two.sided = TRUE), c(0, Inf))
  expect_identical(qmaxt(1e-300, 3, 0.1, lower.tail = FALSE), Inf)
  expect_identical(pmaxt(numeric(), 3, 5), numeric())
  expect_identical(pmaxt(1, 3, NA), NA_real_)
  expect_identical(pmaxt(2, 2:3, c(4, 9)), c(pmaxt(2, 2, 4), pmaxt(2, 3, 9)))
  expect_named(pmaxt(c(a = 1, b = 2), df = 3, lambda = 0.5), c("a", "b"))
  for (invalid in list(c(0, 5, 0.5), c(2.5, 5, 0.5), c(Inf, 5, 0.5), c(2, 0, 0.5), c(2, 5, -0.1))) {
    expect_warning(p <- pmaxt(1, invalid[1L], invalid[2L], invalid[3L]), "NaNs produced")
    expect_identical(p, NaN)
  }
  expect_warning(expect_identical(qmaxt(1.1, 3, 5), NaN), "NaNs produced")
})

test_that("a wrong description of the variables is refused", {
  expect_input_error(pmaxt(1, 10, lambda = c(0.5, 0.5)), "takes the place of `dim`")
  expect_input_error(pmaxt(1, df = 3, rho = 0.2, lambda = 0.5), "`rho` was given too")
  expect_input_error(pmaxt(1, df = 3), "`dim` must be given")
  expect_input_error(qmaxt(0.5, 3), "`df` must be given")
  expect_input_error(pmaxt(1, df = 3, lambda = c(0.5, 1.2)), "\"2\" it is 1.2")
  expect_input_error(pmaxt("1", 2, 3), "`q` must be numeric")
  expect_input_error(pmaxt(1, 2, 3, two.sided = NA), "`two.sided` must be TRUE or FALSE")
  expect_limit_error(pmaxt(1, 10001, 3), "limit of 10,000")
  expect_limit_error(qmaxt(0.5, df = 3, lambda = numeric(10001L)), "limit of 10,000")
})
