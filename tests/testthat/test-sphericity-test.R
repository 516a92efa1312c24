uptake_curves <- function() matrix(CO2$uptake, ncol = 7L, byrow = TRUE)

test_that("W and the series are mauchly.test's, on balanced and unbalanced data", {
  y <- uptake_curves()
  for (g in list(gl(2L, 6L), gl(3L, 5L, 12L))) {
    fit <- lm(y ~ g)
    for (repeated in c(FALSE, TRUE)) {
      theirs <- mauchly.test(fit, X = if (repeated) ~1 else ~0)
      ours <- sphericity.test(fit, repeated = repeated, exact = FALSE)
      expect_relative(c(ours$statistic, ours$p.value), c(theirs$statistic, theirs$p.value), 1e-9)
      expect_match(ours$method, "asymptotic")
      expect_identical(ours$p.error, NA_real_)
    }
  }
  epsilon <- sub(".*: +", "", attr(anova(fit, X = ~1, test = "Spherical"), "heading"))
  expect_true(sprintf("%.4f", ours$estimate) %in% trimws(epsilon))
})

test_that("data, a formula, a fit and a covariance matrix agree", {
  data <- data.frame(uptake_curves()[, 1:4], g = gl(2L, 6L), z = sin(1:12))
  data$X2[3L] <- NA
  y <- as.matrix(data[1:4])
  for (repeated in c(FALSE, TRUE)) {
    test <- function(...) sphericity.test(..., repeated = repeated)
    one <- list(
      test(y), test(data[4:1]), test(. ~ 1, data[1:4]), test(lm(y ~ 1)), test(y * 1e200),
      test(cbind(X1, X2, X3, X4) ~ 1, data, na.action = na.omit), test(cov(y[-3L, ]), n = 11)
    )
    expect_relative(sapply(one, `[[`, "p.value"), rep(one[[1L]]$p.value, 7L), 1e-9)
    expect_identical(sapply(one, `[[`, "n.missing"), c(rep(1L, 6L), 0L))
    expect_identical(one[[1L]]$parameter, c(dim = 4 - repeated, df = 10))
    fit <- manova(y ~ g + z, data)
    adjusted <- list(
      test(fit), test(y ~ g + z, data), test(cbind(X1, X2, X3, X4) ~ ., data),
      test(estVar(fit), n = 9)
    )
    expect_relative(sapply(adjusted, `[[`, "p.value"), rep(adjusted[[1L]]$p.value, 4L), 1e-9)
  }
  expect_identical(sphericity.test(y ~ 1, data, g == 2)$parameter[["df"]], 5)
})

test_that("two and three variables have their closed forms, far into the tail", {
  for (ratio in c(1.01, 3, 1e4)) {
    result <- sphericity.test(diag(c(1, ratio)), n = 30)
    expect_relative(result$p.value, (4 * ratio / (1 + ratio)^2)^14, 1e-10)
    # W is a product of two beta variables.
    result <- sphericity.test(diag(c(1, 1, ratio)), n = 12)
    w <- result$statistic
    inner <- function(u) exp(u) * dbeta(exp(u), 5, 5 / 6) * pbeta(w / exp(u), 4.5, 5 / 3)
    expected <- pbeta(w, 5, 5 / 6) + integrate(inner, log(w), 0, rel.tol = 1e-10, abs.tol = 0)$value
    expect_relative(result$p.value, expected, 1e-8)
  }
  expect_identical(sphericity.test(3 * diag(4), n = 9)$p.value, 1)
  expect_identical(sphericity.test(diag(4) + 5, n = 9, repeated = TRUE)$p.value, 1)
})

test_that("p is uniform in tiny samples, whatever the subjects' own levels", {
  set.seed(17)
  p <- replicate(500L, {
    y <- normal_rows(7, 6)
    c(sphericity.test(y)$p.value, sphericity.test(y[-1L, ] + rexp(6L), repeated = TRUE)$p.value)
  })
  for (i in 1:2) expect_gt(ks.test(p[i, ], "punif")$p.value, 0.01)
})

test_that("repeated measures need only their differences to have full rank", {
  y <- uptake_curves()
  centred <- y - rowMeans(y)
  expected <- sphericity.test(y, repeated = TRUE)$p.value
  expect_relative(sphericity.test(centred, repeated = TRUE)$p.value, expected, 1e-9)
  expect_relative(sphericity.test(cov(centred), n = 12, repeated = TRUE)$p.value, expected, 1e-9)
  expect_input_error(sphericity.test(centred), "`V7` is collinear")
})

test_that("car's table gives the test of each within-subject term", {
  skip_if_not_installed("car")
  fit <- lm(uptake_curves()[, 1:6] ~ gl(2L, 6L))
  one <- car::Anova(fit, idata = data.frame(time = gl(6L, 1L)), idesign = ~time)
  fields <- c("statistic", "p.value", "estimate", "parameter")
  expect_equal(sphericity.test(one)[fields], sphericity.test(fit, repeated = TRUE)[fields])
  within <- data.frame(half = gl(2L, 3L), step = gl(3L, 1L, 6L))
  for (type in 2:3) {
    two <- car::Anova(fit, idata = within, idesign = ~ half * step, type = type)
    theirs <- suppressWarnings(summary(two, multivariate = FALSE))$sphericity.tests
    for (term in c("step", "half:step")) {
      ours <- sphericity.test(two, term = term, exact = FALSE)
      expect_relative(c(ours$statistic, ours$p.value), theirs[term, ], 1e-9)
    }
  }
  expect_input_error(sphericity.test(two), "`term` must be one of \"step\", \"half:step\"")
  expect_input_error(sphericity.test(car::Anova(fit)), "`idata`")
  expect_null(sphericity.test(fit)[["estimate"]])
})

test_that("what cannot be tested is refused with the cause", {
  y <- uptake_curves()
  expect_input_error(sphericity.test(y[, 1L]), "needs 2 or more variables, but there is 1")
  expect_input_error(sphericity.test(y[, 1:2], repeated = TRUE), "of differences needs 3")
  expect_input_error(sphericity.test(cov(y)), "give its sample size as `n =`")
  expect_input_error(sphericity.test(cov(y), n = 7), "`n` is 7")
  expect_input_error(sphericity.test(cbind(y, y[, 1L]), repeated = TRUE), "`V8 - V1` is constant")
  expect_input_error(sphericity.test(y, repeated = NA), "`repeated` must be")
  expect_input_error(sphericity.test(iris), "`x\\$Species` must be numeric")
  expect_input_error(sphericity.test(iris, . ~ Species), "formula must come first")
  expect_input_error(sphericity.test(~ mpg + hp, mtcars), "must be like `cbind")
  expect_input_error(sphericity.test(cbind(mpg, hp) ~ log(am), mtcars), "must be finite")
  expect_input_error(sphericity.test(. ~ Species, iris, Species == "setosa", n = 3), "no use")
  expect_input_error(sphericity.test(lm(mpg ~ wt, mtcars)), "several responses")
  expect_input_error(sphericity.test(aov(yield ~ N + Error(block), npk)), "error strata")
  expect_input_error(sphericity.test(y ~ gl(6L, 2L)), "6 degrees of freedom for 7")
})
