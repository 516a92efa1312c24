test_that("equal means are each kept with probability conf.level, whatever the sizes", {
  plan <- power.rselect(n = c(2, 3, 10, 200), delta = 0, conf.level = 0.9)
  expect_s3_class(plan, "power.htest")
  expect_relative(plan$p.selected, rep(0.9, 4L), 1e-9)
  expect_relative(power.rselect(1000, 3, 0)$size, 950, 1e-9)
})

test_that("two populations give the power of the one-sided t test", {
  plan <- power.rselect(2, n = 7, delta = 1.5, sd = 2)
  power <- function(delta) pt(qt(0.95, 12), 12, delta / 2 / sqrt(2 / 7), lower.tail = FALSE)
  expect_relative(plan$p.correct, 1 - power(-1.5), 1e-9)
  expect_relative(plan$size, 2 - power(-1.5) - power(1.5), 1e-9)
})

test_that("unequal means and sizes agree with simulated trials", {
  set.seed(1L)
  means <- c(a = 0, b = 0.8, c = 1, d = -0.5)
  n <- c(3, 12, 2, 30)
  trials <- 1e5
  critical <- selection_column(rselect(means, n = n, sd = 1), "critical")[names(means)]
  x <- matrix(rnorm(4 * trials, means, 1 / sqrt(n)), 4L)
  s <- rep(sqrt(rchisq(trials, 43) / 43), each = 4L)
  kept <- vapply(1:4, function(i) {
    mean(colSums(x - rep(x[i, ], each = 4L) > critical[i] * s * sqrt(1 / n + 1 / n[i])) == 0)
  }, 0)
  plan <- power.rselect(means = means, n = n)
  expect_lt(max(abs(plan$p.selected - kept) / sqrt(kept * (1 - kept) / trials)), 4)
  expect_identical(plan$p.correct, plan$p.selected[["c"]])
  expect_identical(plan$size, sum(plan$p.selected))
})

test_that("the sample size is the smallest that meets the target", {
  size_at <- function(n) power.rselect(10, n, delta = 5, sd = 6.87)$size
  plan <- power.rselect(10, delta = 5, sd = 6.87, size = 2)
  expect_true(size_at(plan$n) <= 2 && size_at(plan$n - 1) > 2)
  expect_identical(plan$size, size_at(plan$n))
  expect_identical(power.rselect(means = c(rep(30, 9L), 35), sd = 6.87, size = 2)$n, plan$n)
  expect_identical(power.rselect(3, delta = 100, size = 2)$n, 2)
})

test_that("the lead that is solved for gives the target size", {
  lead <- power.rselect(n = c(4, 6, 9), sd = 3, size = 1.5)$delta
  expect_relative(power.rselect(n = c(4, 6, 9), delta = lead, sd = 3)$size, 1.5, 1e-8)
})

test_that("a huge lead leaves the best alone", {
  expect_relative(unlist(power.rselect(5, 4, 1e300)[c("p.correct", "size")]), c(1, 1), 1e-10)
})

test_that("a plan that cannot be made is refused", {
  expect_input_error(power.rselect(3, delta = 1), "Exactly one")
  expect_input_error(power.rselect(3, 5, 1, size = 2), "Exactly one")
  expect_input_error(power.rselect(n = 5, delta = 1), "`k` is missing")
  expect_input_error(power.rselect(3, 5, 1, means = 1:3), "takes the place")
  expect_input_error(power.rselect(3, 1, 1), "no degree of freedom")
  expect_input_error(power.rselect(3, 5, -1), "`delta` must be")
  expect_input_error(power.rselect(3, delta = 1, size = 1), "above 1 and below 3")
  expect_input_error(power.rselect(means = c(1, 1, 0), size = 1.5), "out of reach")
  expect_input_error(power.rselect(3, 5, size = 2.9), "needs no difference")
  expect_input_error(power.rselect(3, 5, 1, power = 0.8), "Unknown argument `power`")
  expect_limit_error(power.rselect(means = 1:501, n = 3), "limit of 500")
})

test_that("df sets the degrees of freedom, also as a function of n", {
  plan <- power.rselect(2, n = 7, delta = 1.5, sd = 2, df = 6)
  paired <- power.t.test(7, 1.5, 2 * sqrt(2), type = "paired", alternative = "one.sided")
  expect_relative(plan$size - plan$p.correct, 1 - paired$power, 1e-8)
  expect_identical(power.rselect(4, 5, 1, df = 16)$size, power.rselect(4, 5, 1)$size)
  blocks <- function(n) 2 * (n - 1)
  plan <- power.rselect(3, delta = 2, size = 1.3, df = blocks)
  size_at <- function(n) power.rselect(3, n, 2, df = blocks(n))$size
  expect_true(size_at(plan$n) <= 1.3 && size_at(plan$n - 1) > 1.3)
  expect_identical(plan$df, blocks(plan$n))
  expect_relative(power.rselect(3, 1, 0, df = Inf)$size, 2.85, 1e-9)
  expect_input_error(power.rselect(3, 5, 1, df = 0), "`df` must be one positive")
})

test_that("many distinct means give what the plain integrals give", {
  means <- seq(0, -3, length.out = 60L)
  plan <- power.rselect(means = means, n = 4)
  for (i in c(1L, 20L, 60L)) {
    law <- product_law(rep(sqrt(0.5), 59L), 1, (means[-i] - means[i]) / sqrt(0.5), condense = FALSE)
    expected <- exp(maxt_log_tail(law, qmaxt(0.95, 59, 180), 180, TRUE))
    expect_relative(plan$p.selected[[i]], expected, 1e-9)
  }
})
