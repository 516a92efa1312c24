trace_functions <- list(
  pillai = list(p = ppillai, q = qpillai), hotelling = list(p = photelling, q = qhotelling)
)

test_that("one root has the beta and the F law, in both tails", {
  shapes <- rbind(c(1, 1, 1), c(1, 3, 10), c(7, 1, 9), c(1, 2.5, 1e6), c(1, 4e4, 3e5), c(1, 500, 2))
  for (i in seq_len(nrow(shapes))) {
    shape <- as.list(shapes[i, ])
    a <- shape[[1L]] * shape[[2L]]
    b <- shape[[3L]] - shape[[1L]] + 1
    for (lower in c(TRUE, FALSE)) {
      # These are only points to try. R 4.1's search for the farthest one warns.
      levels <- c(0.6, 0.05, 1e-7, 1e-15, 1e-60)
      x <- suppressWarnings(qbeta(levels, a / 2, b / 2, lower.tail = lower))
      x <- x[which(x < 1)]
      ours <- function(p, q) do.call(p, c(list(q), shape, lower.tail = lower))
      expect_relative(ours(ppillai, x), pbeta(x, a / 2, b / 2, lower.tail = lower), 1e-9)
      t <- x / (1 - x)
      expect_relative(ours(photelling, t), pf(t * b / a, a, b, lower.tail = lower), 1e-9)
    }
  }
})

test_that("one root keeps the digits of its log, far past underflow", {
  x <- c(0.3, 0.9)
  expected <- pbeta(x, 500, 5e4, lower.tail = FALSE, log.p = TRUE)
  expect_relative(ppillai(x, 1, 1000, 1e5, FALSE, TRUE), expected, 1e-12)
  expect_relative(photelling(x / (1 - x), 1, 1000, 1e5, FALSE, TRUE), expected, 1e-12)
})

test_that("two and three roots agree with quadrature", {
  skip_on_cran()
  shapes <- rbind(c(2, 2, 3), c(2, 5, 12), c(6, 2, 40), c(3, 3, 6), c(3, 6, 25), c(4, 3, 9))
  for (trace in names(trace_functions)) {
    law <- trace_functions[[trace]]
    for (i in seq_len(nrow(shapes))) {
      at <- function(f, x, ...) f(x, shapes[i, 1L], shapes[i, 2L], shapes[i, 3L], ...)
      q <- at(law$q, c(0.7, 0.01, 1e-15), lower.tail = FALSE)
      expected <- vapply(q, at, 0, f = quadrature_trace_tail, pillai = trace == "pillai")
      expect_relative(at(law$p, q, lower.tail = FALSE), expected, 1e-8)
    }
  }
})

test_that("Pillai's law is right at and beside its kinks, where they are sharpest", {
  for (dim in 2:3) {
    q <- c(1 + c(-1e-3, -1e-9, 0, 1e-9, 1e-3), dim - 1 + 1e-5)
    expected <- vapply(q, quadrature_trace_tail, 0, dim, dim, dim, pillai = TRUE)
    expect_relative(ppillai(q, dim, dim, dim, lower.tail = FALSE), expected, 1e-8)
  }
})

test_that("many roots agree with multiple precision, within the error that is claimed", {
  skip_on_cran()
  rows <- read_fixture("trace-precise.csv")
  expect_gt(nrow(rows), 150L)
  for (row in split(rows, seq_len(nrow(rows)))) {
    roots <- min(row$dim, row$df1)
    x <- if (row$trace == "pillai") log(row$q) - log(roots - row$q) else log(row$q)
    tails <- trace_tails(x, row$dim, row$df1, row$df2, row$trace == "pillai")
    excess <- tails[2L - row$lower_tail] - row$log_p
    if (tails[3L] == Inf) expect_gte(excess, 0) else expect_lte(abs(excess), tails[3L])
    if (roots <= 20 && row$log_p > log(0.99e-15)) expect_lte(tails[3L], 1e-6)
  }
})

test_that("simulated Wishart matrices follow both laws", {
  set.seed(15)
  for (shape in list(c(4, 4, 4), c(9, 6, 14), c(20, 22, 30))) {
    traces <- simulated_traces(2000L, shape[1L], shape[2L], shape[3L])
    for (trace in names(trace_functions)) {
      p <- trace_functions[[trace]]$p(traces[trace, ], shape[1L], shape[2L], shape[3L])
      expect_gt(ks.test(p, "punif")$p.value, 0.01 / 6) # 1% for the six together
    }
  }
})

test_that("the tails integrate to the known means", {
  mean_of <- function(p, end) integrate(p, 0, end, 7, 9, 30, FALSE, rel.tol = 1e-10)$value
  expect_relative(mean_of(ppillai, 7), 7 * 9 / 39, 1e-9)
  expect_relative(mean_of(photelling, Inf), 7 * 9 / 22, 1e-9)
})

test_that("random shapes keep the order, the exchange of dim and df1, and Roy's bound", {
  set.seed(16)
  for (i in 1:8) {
    dim <- sample(2:8, 1L)
    df1 <- sample(2:12, 1L)
    df2 <- dim + round(exp(runif(1L, -1, 8)))
    for (law in trace_functions) {
      q <- law$q(c(0.99, 0.5, 0.49, 10^-runif(1L, 1, 15)), dim, df1, df2, lower.tail = FALSE)
      upper <- law$p(q, dim, df1, df2, lower.tail = FALSE)
      expect_true(all(diff(q) > 0) && all(diff(upper) < 0))
      expect_relative(upper + law$p(q, dim, df1, df2), rep(1, 4L), 1e-14)
      expect_identical(law$p(q, df1, dim, df1 + df2 - dim, lower.tail = FALSE), upper)
      # A value does not depend on what else is asked.
      expect_identical(vapply(q, law$p, 0, dim, df1, df2, lower.tail = FALSE), upper)
    }
    expect_true(all(upper > proy(q * df2 / df1, dim, df1, df2, lower.tail = FALSE)))
  }
})

test_that("the quantiles invert the distributions", {
  for (law in trace_functions) {
    expect_quantile_inverts(
      function(x, ...) law$p(x, 5, 4, 30.5, ...), function(x, ...) law$q(x, 5, 4, 30.5, ...)
    )
    q <- law$q(-2000, 3, 5, 4000, lower.tail = FALSE, log.p = TRUE)
    expect_relative(law$p(q, 3, 5, 4000, lower.tail = FALSE, log.p = TRUE), -2000, 1e-11)
  }
})

test_that("the ends, missing values and invalid parameters follow R's habits", {
  expect_identical(ppillai(c(-1, 0, 2, 3, Inf, NA), 3, 2, 9), c(0, 0, 1, 1, 1, NA))
  expect_identical(photelling(c(-Inf, 0, Inf, NaN), 3, 2, 9, lower.tail = FALSE), c(1, 1, 0, NaN))
  expect_identical(qpillai(c(a = 0, b = 1), 3, 2, 9), c(a = 0, b = 2))
  expect_identical(qhotelling(c(0, 1), 3, 2, 9), c(0, Inf))
  for (law in trace_functions) {
    expect_warning(expect_identical(law$p(1, 3, c(1.5, 4), c(9, 2)), c(NaN, NaN)), "NaNs")
    expect_warning(expect_identical(law$q(1.1, 3, 2, 9), NaN), "NaNs")
    expect_input_error(law$p("1", 3, 2, 9), "`q` must be numeric")
    expect_limit_error(law$p(1, 201, 201, 300), "201, past the limit of 200 roots")
    # Near 0 the law is a power, of half the number of parameters that are tested.
    expect_relative(diff(law$p(c(1e-300, 1e-200), 3, 4, 9, log.p = TRUE)), 6 * log(1e100), 1e-12)
  }
  expect_limit_error(photelling(1, 3, 1e7, 9), "Hotelling-Lawley")
  expect_relative(diff(photelling(c(1e200, 1e300), 3, 4, 9, FALSE, TRUE)), -3.5 * log(1e100), 1e-12)
})

test_that("a value that misses the accuracy comes with a warning, and a bound is one", {
  warned <- function(code, pattern) {
    expect_warning(code, pattern, class = "exactcomp_warning_accuracy")
  }
  warned(bound <- photelling(1e4, 20, 1000, 1000, FALSE, TRUE), "only an upper bound")
  expect_gt(bound, proy(1e4, 20, 1000, 1000, lower.tail = FALSE, log.p = TRUE))
  expect_silent(photelling(1e4, 20, 1000, 1000))
  warned(ppillai(1.5001, 3, 1e9, 1e9, lower.tail = FALSE), "relative error of up to")
  warned(qpillai(0.01, 3, 1e9, 1e9), "relative error of up to")
  expect_match(trace_route(trace_tails(2e-4, 3, 1e9, 1e9, TRUE))$name, "numerical integration")
  warned(bound <- ppillai(1, 200, 200, 1e9, FALSE, TRUE), "only an upper bound")
  expect_gt(bound, proy(1e9 / 200 / 199, 200, 200, 1e9, "smallest", FALSE, TRUE))
})
