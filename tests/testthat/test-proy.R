test_that("qroy gives every point of the table of the largest root", {
  table <- read_fixture("roy-critical.csv")
  expect_relative(with(table, qroy(0.025, dim, df1, df2, lower.tail = FALSE)), table$exact, 1e-9)
})

test_that("proy and proy.between match multiple-precision values", {
  for (root in c("largest", "smallest")) {
    rows <- precise_covariance_rows(c(largest = "roy_max", smallest = "roy_min")[[root]])
    expect_relative(with(rows, mapply(proy, q, dim, df1, df2, root, lower_tail)), rows$p, 1e-11)
  }
  rows <- precise_covariance_rows("roy_all")
  actual <- with(rows, mapply(proy.between, q_low, q, dim, df1, df2, outside = !lower_tail))
  expect_relative(actual, rows$p, 1e-11)
})

test_that("high dimensions, huge df and far tails stay within the claimed error", {
  expect_extreme_rows("roy", function(row, df) {
    cpp_roy_inside(row$q_low, row$q, row$dim, df[1L], df[2L])
  })
})

test_that("with one variable, either root has the F distribution", {
  cases <- expand.grid(q = c(1e-9, 0.3, 1, 1.01, 8, 1e9), df1 = c(1, 2.5, 40), df2 = c(1, 7, 30))
  for (lower in c(TRUE, FALSE)) {
    expected <- with(cases, pf(q, df1, df2, lower.tail = lower))
    for (root in c("largest", "smallest")) {
      expect_relative(with(cases, proy(q, 1, df1, df2, root, lower)), expected, 1e-11)
    }
  }
})

test_that("with one hypothesis df, the largest root is Hotelling's T-squared", {
  q <- c(0.01, 5, 60, 1e4)
  for (dim in c(2, 7, 500)) {
    expected <- pf(q * (600 - dim + 1) / (600 * dim), dim, 600 - dim + 1, log.p = TRUE)
    expect_relative(proy(q, dim, 1, 600, log.p = TRUE), expected, 1e-9)
  }
})

test_that("with df2 = dim + 1, the largest root is a power of a uniform variable", {
  q <- c(1e-200, 0.5, 30, 1e4, 1e40)
  for (dim in c(2, 9, 100, 200)) {
    for (df1 in c(dim + 6, 1e6)) {
      expected <- -dim * df1 / 2 * log1p((dim + 1) / (df1 * q))
      expect_relative(proy(q, dim, df1, dim + 1, log.p = TRUE), expected, 1e-9)
    }
  }
})

test_that("simulated Wishart matrices follow proy, also with df1 < dim", {
  set.seed(1)
  for (df1 in c(2, 6)) {
    largest <- replicate(2000L, {
      ratio <- solve(crossprod(normal_rows(9, 4)) / 9, crossprod(normal_rows(df1, 4)) / df1)
      max(Re(eigen(ratio, symmetric = FALSE, only.values = TRUE)$values))
    })
    expect_gt(ks.test(proy(largest, 4, df1, 9), "punif")$p.value, 0.01)
  }
})

test_that("qroy inverts proy", {
  set.seed(2)
  for (dim in c(1, 2, 5, 12)) {
    df <- dim + round(10^runif(2L, -1, 6))
    for (root in c("largest", "smallest")) {
      expect_quantile_inverts(
        function(q, ...) proy(q, dim, df[1L], df[2L], root, ...),
        function(p, ...) qroy(p, dim, df[1L], df[2L], root, ...)
      )
    }
  }
  far <- qroy(-5000, 6, 99, 99, lower.tail = FALSE, log.p = TRUE)
  expect_relative(proy(far, 6, 99, 99, lower.tail = FALSE, log.p = TRUE), -5000, 1e-12)
})

test_that("a narrow interval's probability scales as a power of its width", {
  logs <- proy.between(1.5, 1.5 + 2^-c(40, 41), 5, 20, 30, log.p = TRUE)
  expect_equal(logs[1L] - logs[2L], 5 * 6 / 2 * log(2), tolerance = 1e-10)
})

test_that("with df1 < dim the smallest root is 0", {
  expect_identical(proy(c(-1, 0, 2), 4, 2, 9, "smallest"), c(0, 1, 1))
  expect_identical(qroy(0.5, 4, 2, 9, "smallest"), 0)
  expect_identical(proy.between(c(1e-9, 0), 5, 4, 2, 9), c(0, proy(5, 4, 2, 9)))
})

test_that("Roy's functions follow R's habits", {
  expect_identical(proy(c(-Inf, 0, Inf, NA, NaN), 3, 9, 9), c(0, 0, 1, NA, NaN))
  expect_identical(proy(c(-Inf, 0, Inf), 3, 9, 9, "smallest", lower.tail = FALSE), c(1, 1, 0))
  expect_identical(qroy(c(0, 1, NA), 3, 9, 9), c(0, Inf, NA))
  expect_identical(proy.between(c(0, 2, 3, Inf), c(Inf, 2, 1, Inf), 3, 9, 9), c(1, 0, 0, 0))
  expect_identical(proy(numeric(), 3, 9, 9), numeric())
  expect_identical(proy(c(a = 2, b = 2), 2:3, 9, 9), c(a = proy(2, 2, 9, 9), b = proy(2, 3, 9, 9)))
  expect_warning(invalid <- proy(2, c(0, 2.5, 10, 3, 3), c(9, 9, 12, 1.5, Inf), 9), "NaNs produced")
  expect_identical(invalid, rep(NaN, 5L))
  expect_warning(expect_identical(qroy(1.1, 3, 9, 9), NaN), "NaNs produced")
  expect_input_error(proy("2", 3, 9, 9), "`q` must be numeric")
  expect_input_error(proy(2, 3, 9, 9, "middle"), "`root` must be one of")
})

test_that("Roy's limits are stated", {
  expect_limit_error(proy(2, 201, 300, 300), "201, past the limit of 200 roots")
  expect_limit_error(qroy(0.5, 2, 5, 2e9), "limit of 1,000,000,000")
})
