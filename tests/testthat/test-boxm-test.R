test_that("the reaction times and the bank notes give the known M and p-values", {
  matrices <- list(matrix(c(4.32, 1.88, 1.88, 9.18), 2L), matrix(c(2.52, 1.9, 1.9, 10.06), 2L))
  exact <- boxm.test(matrices, n = 32)
  approximate <- boxm.test(matrices, n = c(32, 32), exact = FALSE)
  expect_relative(c(exact$statistic, exact$p.value), c(2.819805, 0.436623), 2e-6)
  expect_relative(c(approximate$parameter, approximate$p.value), c(2.721263, 3, 0.436626), 2e-6)
  expect_match(exact$method, "exact")
  expect_match(approximate$method, "asymptotic")
  expect_identical(approximate$p.error, NA_real_)

  notes <- boxm.test(. ~ Status, banknotes, exact = TRUE)
  expect_relative(c(notes$statistic, notes$p.value), c(125.94274, 3.28765e-16), 2e-6)
  expect_lt(notes$p.error, 1e-8 * notes$p.value)
  expect_relative(boxm.test(. ~ Status, banknotes, exact = FALSE)$p.value, 3.19834e-16, 2e-6)
})

test_that("M is its definition, with unequal groups in any form", {
  data <- iris[-c(1:30, 140:150), ]
  groups <- split(data[1:4], data$Species)
  df <- sapply(groups, nrow) - 1
  matrices <- lapply(groups, cov)
  logs <- log(sapply(c(matrices, list(Reduce(`+`, Map(`*`, matrices, df / sum(df))))), det))
  results <- list(
    boxm.test(data[1:4], data$Species), boxm.test(. ~ Species, data), boxm.test(groups),
    boxm.test(matrices, n = rev(table(data$Species))),
    boxm.test(simplify2array(matrices), n = unname(df) + 1)
  )
  for (result in results) {
    expect_relative(result$statistic, sum(df * (logs[4L] - logs[1:3])), 1e-11)
    expect_relative(result$log.determinants, logs, 1e-11)
    expect_identical(result$n, df + 1)
  }
})

test_that("with one variable it is Bartlett's test, made exact", {
  ours <- boxm.test(count ~ spray, InsectSprays)
  correction <- 1 + (6 / 11 - 1 / 66) / 15
  theirs <- bartlett.test(count ~ spray, InsectSprays)
  expect_relative(ours$statistic / correction, theirs$statistic, 1e-12)
  two <- var.test(Bottom ~ Status, banknotes)$p.value
  expect_relative(boxm.test(Bottom ~ Status, banknotes, exact = TRUE)$p.value, two, 1e-7)
})

test_that("identical groups give M = 0 and p = 1", {
  for (rows in list(genuine_notes(), genuine_notes()$Top)) {
    result <- boxm.test(list(rows, rows, rows))
    expect_identical(c(result$statistic, result$p.value), c(M = 0, 1))
  }
})

test_that("p is uniform in tiny normal samples", {
  skip_on_cran()
  set.seed(8)
  g <- rep(1:3, c(5, 6, 9))
  p <- replicate(600L, boxm.test(normal_rows(20, 4), g, exact = TRUE)$p.value)
  expect_true(all(p > 0 & p <= 1))
  expect_gt(ks.test(p, "punif")$p.value, 0.01)
})

test_that("crossed factors give a group for each cell that occurs", {
  data <- transform(mtcars, gears = ifelse(gear > 3, "many", "few"), am = replace(am, 1L, NA))
  cells <- split(data[c("mpg", "hp")], data[c("gears", "am")], drop = TRUE)
  df <- sapply(cells, nrow) - 1
  pooled <- Reduce(`+`, Map(`*`, lapply(cells, cov), df / sum(df)))
  m <- sum(df * log(det(pooled) / sapply(cells, function(cell) det(cov(cell)))))
  data <- data[data$gears == "many" | data$am %in% 0, ]
  results <- list(
    boxm.test(cbind(mpg, hp) ~ am * gears, data), boxm.test(cbind(mpg, hp) ~ am:gears, data),
    boxm.test(cbind(mpg, hp) ~ am * (gears + am), data),
    boxm.test(manova(cbind(mpg, hp) ~ factor(am) * gears, data)),
    boxm.test(lm(cbind(mpg, hp) ~ factor(am) + gears, data))
  )
  for (result in results) {
    expect_relative(result$statistic, m, 1e-11)
    expect_identical(result$n, c("0:few" = 15, "0:many" = 4, "1:many" = 12))
    expect_identical(result$n.missing, 1L)
  }
  alike <- data.frame(y = sin(1:12), a = rep(c("x:y", "x"), each = 6L), b = c("z", "y:z"))
  expect_length(boxm.test(y ~ a * b, alike)$n, 4L)
})

test_that("a fit gives the test of its formula, by every route", {
  fit <- lm(cbind(mpg, hp) ~ factor(cyl), mtcars)
  routes <- list(list(exact = TRUE), list(exact = FALSE), list(simulate.p.value = TRUE, B = 99))
  for (options in routes) {
    run <- function(...) {
      set.seed(2)
      do.call(boxm.test, c(list(...), options))
    }
    expect_identical(run(fit), run(cbind(mpg, hp) ~ factor(cyl), mtcars))
  }
  expected <- boxm.test(mpg ~ factor(cyl), mtcars, exact = TRUE)
  expect_identical(boxm.test(aov(mpg ~ factor(cyl), mtcars)), expected)
})

test_that("covariates, weights and offsets are fitted within each group", {
  data <- transform(mtcars, w = c(0, 1:31))
  model <- cbind(mpg, hp) ~ wt + offset(qsec)
  fits <- lapply(split(data, data$cyl), function(cell) lm(model, cell, weights = w))
  df <- sapply(fits, df.residual)
  matrices <- Map(`/`, lapply(lapply(fits, weighted.residuals), crossprod), df)
  fit <- lm(update(model, ~ . + factor(cyl)), data, weights = w)
  result <- boxm.test(fit)
  expect_relative(result$p.value, boxm.test(matrices, n = df + 1)$p.value, 1e-10)
  expect_identical(result$n, df + 2)
  expect_match(result$data.name, "adjusted within each group for wt")
  expect_input_error(boxm.test(fit, simulate.p.value = TRUE), "fit with covariates")

  set.seed(21)
  g <- gl(2L, 6L)
  z <- (1:12)^2
  p <- replicate(300L, boxm.test(lm(normal_rows(12, 3) + z ~ g + z))$p.value)
  expect_gt(ks.test(p, "punif")$p.value, 0.01)
})

test_that("fits without usable groups are refused", {
  expect_input_error(boxm.test(lm(cbind(mpg, hp) ~ cyl, mtcars)), "inside factor\\(\\)")
  expect_input_error(boxm.test(lm(cbind(mpg, hp) ~ 1, mtcars)), "no factor")
  expect_input_error(boxm.test(glm(am ~ factor(cyl), binomial, mtcars)), "linear model")
  expect_input_error(boxm.test(lm(yield ~ N, npk, model = FALSE)), "does not hold its data")
  expect_input_error(boxm.test(aov(yield ~ N + Error(block), npk)), "does not hold its data")
  expect_input_error(boxm.test(lm(yield ~ N, npk), npk$P), "unnamed argument")
  expect_input_error(boxm.test(cbind(mpg, hp) ~ vs * cyl, mtcars), "\"0:4\".*too few rows")
})

test_that("options that contradict each other are refused", {
  simulated <- function(...) boxm.test(..., simulate.p.value = TRUE)
  expect_input_error(simulated(list(1, 2), n = 9), "only covariance matrices")
  expect_input_error(simulated(. ~ Species, iris, exact = TRUE), "both TRUE")
  expect_limit_error(simulated(. ~ Species, iris, B = 1e8), "past the limit of 10,000,000")
  expect_input_error(boxm.test(diag(2), diag(2), n = 9), "as one list")
  expect_input_error(boxm.test(. ~ Species, iris, n = 50), "no use with a formula")
  expect_input_error(boxm.test(. ~ Species, iris, g = iris$Species), "Unknown argument `g`")
  expect_input_error(boxm.test(iris[1:4]), "`g` is missing")
})
