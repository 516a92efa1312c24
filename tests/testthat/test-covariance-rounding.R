rounding_warnings <- function(code) {
  messages <- character()
  withCallingHandlers(code, exactcomp_warning_rounding = function(warning) {
    messages <<- c(messages, conditionMessage(warning))
    invokeRestart("muffleWarning")
  })
  messages
}

# Each test of covariance, on three groups.
every_test <- function(y) {
  g <- gl(3L, 1L, nrow(y))
  list(
    function() manova.exact(manova(y ~ g)), function() boxm.test(y, g),
    function() boxm.test(lm(y ~ g + sin(seq_along(g)))),
    function() roy.test(y[g == 1L, ], y[g != 1L, ]),
    function() wilks.test(y), function() sphericity.test(y),
    function() manova.exact(lm(y ~ g, weights = 1e4 * as.integer(g)))
  )
}

test_that("shares that sum to 1 but for rounding are named once, by every test", {
  set.seed(18)
  shares <- prop.table(matrix(rgamma(90L, 5), 30L, dimnames = list(NULL, c("a", "b", "c"))), 1L)
  single <- readBin(writeBin(c(shares), raw(), size = 4L), 0, 90L, size = 4L)
  saved <- list(round(shares, 3L), round(100 * shares, 1L), signif(shares, 4L), round(shares, 5L))
  for (y in saved) {
    for (test in every_test(cbind(other = rnorm(30L), y))) {
      messages <- rounding_warnings(test())
      expect_length(messages, 1L)
      expect_match(messages, "`c` is collinear with `a`, `b` but for rounding")
    }
  }
  expect_length(rounding_warnings(wilks.test(matrix(single, 30L))), 1L)
})

test_that("the rounding of a file is found where only the whole sample can show it", {
  i <- 1:24
  shares <- prop.table(cbind(10 + (i * 7) %% 11, 12 + (i * 5) %% 13, 9 + (i * 3) %% 7), 1L)
  warned <- function(code) {
    expect_warning(code, "`V3`.*`V1`, `V2`", class = "exactcomp_warning_input")
  }
  warned(manova.exact(manova(round(shares, 7L) ~ gl(3L, 8L))))
  warned(boxm.test(round(shares, 6L), gl(3L, 8L)))
  set.seed(19)
  shares <- round(prop.table(matrix(rgamma(60L, 5), 20L), 1L), 3L)
  warned(boxm.test(shares, rep(1:2, 10L)))
  # Without the rows, a relation must be very tight, or within the rounding of the matrix itself.
  total <- cbind(normal_rows(40, 2), 0)
  total[, 3L] <- total[, 1L] + total[, 2L]
  colnames(total) <- NULL
  warned(wilks.test(cov(round(total, 4L)), n = 40))
  warned(manova.exact(lm(round(total, 4L) ~ gl(2L, 20L), model = FALSE)))
  warned(wilks.test(round(cov(total), 3L) + diag(c(0, 0, 0.001)), n = 40))
})

test_that("close relations that rounding does not explain pass in silence", {
  set.seed(20)
  y <- normal_rows(30, 3)
  y[, 3L] <- y[, 1L] + y[, 2L] + 1e-5 * y[, 3L]
  dose <- cbind(1:30, 1:30 + rnorm(30L, sd = 0.1), rnorm(30L))
  for (data in list(y, round(y, 8L), dose, as.matrix(iris[1:4]))) {
    for (test in every_test(data)) expect_length(rounding_warnings(test()), 0L)
  }
  for (data in list(longley, women, trees, mtcars)) expect_silent(wilks.test(data))
  expect_silent(wilks.test(matrix(c(1, 0.99, 0.99, 1), 2L), n = 50))
  # So few coarse rows often lie near a plane by chance.
  tiny <- replicate(200L, round(normal_rows(5, 4), 2L), simplify = FALSE)
  expect_length(rounding_warnings(lapply(tiny, wilks.test)), 0L)
})
