is_pooled <- function(...) grepl("with one variance", rselect(...)$method)
spread_samples <- function(n, sd = 1) Map(function(n, sd) sd * c(scale(seq_len(n))), n, sd)

test_that("the textbook data keep their pooled values", {
  for (data in list(PlantGrowth, chickwts)) {
    x <- data[[1L]]
    g <- data[[2L]]
    expect_identical(rselect(x, g)$table, rselect(x, g, var.equal = TRUE)$table)
  }
  expect_true(is_pooled(roses$mean, n = roses$n, sd = roses$sd))
})

test_that("the default pools until Bartlett's p falls to 0.2", {
  samples <- function(ratio) spread_samples(c(8, 8, 8), c(1, ratio, 1))
  edge <- uniroot(function(ratio) bartlett.test(samples(ratio))$p.value - 0.2, c(1, 9))$root
  expect_true(is_pooled(samples(0.99 * edge)))
  own <- dunnett.test(samples(1.01 * edge), control = 1)
  expect_match(own$method, "approximate.*unequal variances")
  welch <- dunnett.test(samples(1.01 * edge), control = 1, var.equal = FALSE)
  expect_identical(own$table, welch$table)
})

test_that("unequal sizes are pooled only from 10, and within a ratio of 1.5", {
  sizes <- list(c(3, 3, 3), c(10, 15, 12), c(9, 10, 10), c(10, 16, 12))
  pooled <- vapply(sizes, function(n) is_pooled(spread_samples(n)), NA)
  expect_identical(pooled, c(TRUE, TRUE, FALSE, FALSE))
})

test_that("an assumption that is stated is taken as given", {
  expect_false(is_pooled(count ~ spray, InsectSprays))
  expect_true(is_pooled(count ~ spray, InsectSprays, var.equal = TRUE))
  expect_true(is_pooled(lm(count ~ spray, InsectSprays)))
  expect_true(is_pooled(count ~ spray | gl(12L, 1L, 72L), InsectSprays))
  expect_true(is_pooled(1:3, n = c(5, 9, 20), sd = c(1, 2, 9)))
  expect_match(rselect(count ~ spray, InsectSprays, method = "sitek")$method, "with one variance")
})

test_that("a group without a variance takes the pooled one, and the others keep theirs", {
  wide <- c(3, 40, 11, 29, 18, 55)
  narrow <- c(1, 2, 4, 3, 2, 3)
  for (lacking in list(7, numeric(6L))) {
    result <- dunnett.test(list(wide = wide, narrow = narrow, none = lacking), control = "wide")
    expect_relative(result$table$se[1L], t.test(narrow, wide)$stderr, 1e-12)
    pooled <- 5 * (var(wide) + var(narrow)) / (9 + length(lacking))
    expect_relative(result$table$se[2L], sqrt(var(wide) / 6 + pooled / length(lacking)), 1e-12)
    expect_match(result$note, "in \"none\"; the pooled variance stands in")
  }
})

test_that("a small control with twice the spread does not raise the error rate", {
  set.seed(1L)
  g <- factor(rep(1:4, c(5, 15, 15, 15)))
  p <- replicate(200L, dunnett.test(rnorm(50L, 0, c(2, 1, 1, 1)[g]), g, control = 1)$p.value)
  expect_lte(sum(p <= 0.05), qbinom(0.99, 200L, 0.06))
})
