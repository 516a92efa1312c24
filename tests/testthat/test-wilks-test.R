test_that("the intelligence scores give the known lambda and p-value", {
  wais <- diag(4)
  wais[lower.tri(wais)] <- c(0.45, -0.19, 0.43, -0.02, 0.62, -0.29)
  wais <- wais + t(wais) - diag(4)
  result <- wilks.test(wais, c(2, 2), n = 933)
  expect_relative(c(result$statistic, result$p.value), c(0.549679, 4.60576e-119), 2e-6)
  expect_relative(qwilks(0.05, 2, 2, 930), 0.989845, 1e-6)
})

test_that("two variables give cor.test, and one against many the regression's F test", {
  expect_relative(
    wilks.test(mtcars[c("qsec", "wt")])$p.value, cor.test(mtcars$qsec, mtcars$wt)$p.value, 1e-10
  )
  f_test <- anova(lm(mpg ~ 1, mtcars), lm(mpg ~ wt + hp, mtcars))
  expect_relative(wilks.test(mpg ~ wt + hp, mtcars)$p.value, f_test[2L, "Pr(>F)"], 1e-10)
})

test_that("complete independence uses the determinant of the correlations", {
  x <- genuine_notes()
  expect_relative(wilks.test(x)$statistic, det(cor(x)), 1e-12)
  expect_identical(wilks.test(~., x)$p.value, wilks.test(x)$p.value)
  bartlett <- -(99 - (2 * 6 + 5) / 6) * log(det(cor(x)))
  expected <- pchisq(bartlett, 15, lower.tail = FALSE)
  expect_relative(wilks.test(x, exact = FALSE)$p.value, expected, 1e-10)
})

test_that("every way to give blocks agrees, in any order", {
  x <- genuine_notes()
  s <- cov(x)
  lambda <- det(s) / (s[1L, 1L] * det(s[2:3, 2:3]) * det(s[4:6, 4:6]))
  results <- list(
    wilks.test(x, c(1, 2, 3)), wilks.test(x, c("z", "b", "b", "a", "a", "a")),
    wilks.test(cbind(x, note = "text"), list(6:4, "Length", c("Right", "Left"))),
    wilks.test(s, list(2:3, 4:6, 1), n = 100),
    wilks.test(~ Length + cbind(Left, Right) + cbind(Bottom, Top, Diagonal), x[100:1, ])
  )
  for (result in results) {
    expect_relative(result$statistic, lambda, 1e-12)
    expect_relative(result$p.value, results[[1L]]$p.value, 1e-10)
  }
  expect_identical(results[[4L]]$blocks, list(names(x)[2:3], names(x)[4:6], "Length"))
})

test_that("a factor on the right gives the one-way MANOVA", {
  data <- iris
  data$Species[3L] <- NA
  data$Petal.Width[60L] <- NA
  theirs <- summary(manova(as.matrix(data[1:4]) ~ Species, data), test = "Wilks")$stats
  result <- wilks.test(. ~ Species, data)
  expect_relative(c(result$statistic, result$p.value), theirs[1L, c(2L, 6L)], 1e-9)
  expect_identical(result$n.missing, 2L)
  expect_identical(result$parameter, c(dim = 4, blocks = 2, df = 145, df.hypothesis = 2))
})

test_that("a fit is tested as its formula is", {
  model <- cbind(mpg, hp) ~ wt + factor(cyl)
  for (exact in c(TRUE, FALSE)) {
    result <- wilks.test(manova(model, mtcars), exact = exact)
    expect_equal(result, wilks.test(model, mtcars, exact = exact), tolerance = 1e-10)
    expect_relative(result$p.value, wilks.test(model, mtcars, exact = exact)$p.value, 1e-10)
  }
  data <- transform(mtcars, w = c(0, 1:31), twice = 2 * wt)
  for (model in c(mpg ~ wt + twice + am, qsec ~ 0 + wt + am)) {
    fit <- lm(model, data, weights = w)
    f <- summary(fit)$fstatistic
    expect_relative(wilks.test(fit)$p.value, pf(f[1L], f[2L], f[3L], lower.tail = FALSE), 1e-10)
  }
})

test_that("the right side is read as lm() reads it, and a predictor may lie far from 0", {
  model <- cbind(mpg, hp) ~ wt * factor(am) + poly(disp, 2) + offset(qsec)
  expect_relative(wilks.test(model, mtcars)$p.value, wilks.test(lm(model, mtcars))$p.value, 1e-10)
  p <- wilks.test(mpg ~ hp, mtcars)$p.value
  expect_relative(wilks.test(mpg ~ I(hp + 1e12), mtcars)$p.value, p, 1e-9)
  expect_relative(wilks.test(mpg ~ . - wt, mtcars[c("mpg", "hp", "wt")])$p.value, p, 1e-9)
  expect_output(print(wilks.test(trees, c(2, 1))), "blocks are \\(Girth, Height\\), \\(Volume\\)")
})

test_that("with blocks, or without predictors, a fit's residuals are tested", {
  fit <- lm(cbind(mpg, hp, qsec) ~ factor(cyl) + wt, mtcars)
  partial <- summary(lm(qsec ~ factor(cyl) + wt + mpg, mtcars))$coefficients["mpg", 4L]
  expect_relative(wilks.test(fit, list("qsec", "mpg"))$p.value, partial, 1e-10)
  x <- as.matrix(genuine_notes())
  expect_relative(wilks.test(lm(x ~ 1))$p.value, wilks.test(x)$p.value, 1e-10)
  expect_input_error(wilks.test(fit, list("qsec", "wt")), "not one column")
  expect_input_error(wilks.test(glm(am ~ wt, binomial, mtcars)), "linear model")
})

test_that("p is uniform for independent blocks in tiny samples", {
  set.seed(10)
  p <- replicate(600L, wilks.test(normal_rows(8, 6), c(2, 1, 3))$p.value)
  expect_gt(ks.test(p, "punif")$p.value, 0.01)
})

test_that("blocks that do not divide the variables are refused", {
  x <- genuine_notes()
  expect_input_error(wilks.test(x, c(2, 2)), "add up to the 6 columns")
  expect_input_error(wilks.test(x, 6), "two or more blocks")
  expect_input_error(wilks.test(x, list(1:2, 2:3)), "`Left` twice")
  expect_input_error(wilks.test(x, list(1, "top")), "\"top\".*The columns are")
  expect_input_error(wilks.test(x, list(1, 7)), "7, which is not one column")
  expect_input_error(wilks.test(~ Left * Top, x), "only variables")
  expect_input_error(wilks.test(Left ~ id, cbind(x, id = paste0("n", 1:100))), "too few rows")
  expect_input_error(wilks.test(Left ~ one, cbind(x, one = 1)), "no predictor that varies")
})
