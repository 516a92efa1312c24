# Each test of covariance, on three groups.
every_test <- function(y) {
  g <- gl(3L, 1L, nrow(y))
  list(
    function() manova.exact(manova(y ~ g)), function() boxm.test(y, g, exact = TRUE),
    function() boxm.test(lm(y ~ g + sin(seq_along(g)))),
    function() roy.test(y[g == 1L, ], y[g != 1L, ], exact = TRUE),
    function() wilks.test(y), function() wilks.test(y ~ g), function() sphericity.test(y),
    function() manova.exact(lm(y ~ g, weights = 1e4 * as.integer(g)))
  )
}

test_that("shares that sum to 1 or 100 but for rounding are refused by every test", {
  set.seed(18)
  shares <- prop.table(matrix(rgamma(180L, 5), 60L, dimnames = list(NULL, c("a", "b", "c"))), 1L)
  single <- shares
  single[] <- readBin(writeBin(c(shares), raw(), size = 4L), 0, 180L, size = 4L)
  saved <- list(
    round(shares, 3L), round(100 * shares, 1L), signif(shares, 4L), round(shares, 6L),
    round(100 * shares), 100 * round(shares, 2L), single
  )
  for (y in saved) {
    for (test in every_test(cbind(other = rnorm(60L), y))) {
      expect_input_error(test(), "`a`, `b`, `c` add up to 10?0? in each row|`c` is collinear")
    }
  }
})

test_that("whole percents are found in few rows, among many parts, and beside a trace", {
  set.seed(3)
  for (shapes in list(c(6, 6, 6), rep(3, 8L), c(30, 20, 10, 0.3), c(0.3, 30, 20, 10))) {
    for (i in 1:10) {
      percent <- round(100 * prop.table(t(replicate(24L, rgamma(length(shapes), shapes))), 1L))
      expect_input_error(manova.exact(lm(percent ~ gl(2L, 12L))), "add up to 100|singular")
    }
  }
})

test_that("a rounded total, or another fixed sum, gets one warning", {
  set.seed(19)
  parts <- normal_rows(60, 2)
  hours <- 24 * prop.table(matrix(rgamma(180L, 5), 60L, dimnames = list(NULL, letters[1:3])), 1L)
  for (y in list(round(cbind(parts, c = rowSums(parts)), 2L), round(hours, 1L))) {
    for (test in every_test(y)) {
      warnings <- capture_warnings(test())
      expect_length(warnings, 1L)
      expect_match(warnings, "`a`, `b`, `c` is constant but for rounding")
    }
  }
})

test_that("instruments that agree, and relations that rounding does not explain, pass in silence", {
  set.seed(20)
  y <- normal_rows(30, 3)
  y[, 3L] <- y[, 1L] + y[, 2L] + 1e-5 * y[, 3L]
  dose <- cbind(1:30, 1:30 + rnorm(30L, sd = 0.1), rnorm(30L))
  scales <- round(rnorm(60L, 70, 10) + 0.06 * normal_rows(60, 4), 1L)
  for (data in list(y, round(y, 8L), dose, scales, scales[, 1:2], as.matrix(iris[1:4]))) {
    for (test in every_test(data)) expect_silent(test())
  }
  for (data in list(longley, women, trees, mtcars, attitude)) expect_silent(wilks.test(data))
  # So few coarse rows often lie near a plane by chance.
  expect_silent(replicate(200L, wilks.test(round(normal_rows(5, 4), 2L))))
  expect_silent(replicate(200L, wilks.test(matrix(sample(5L, 36L, TRUE), 12L))))
})
