test_that("the bank notes give the known roots, combinations and p-values", {
  result <- roy.test(. ~ Status, banknotes)
  roots <- c(6.222501, 1.674464, 1.051597, 0.900305, 0.545462, 0.283902)
  expect_lt(max(abs(result$roots - roots)), 5e-7)
  combinations <- cbind(
    c(-0.9751, -0.7054, -0.4192, 2.2562, 1.5528, 1.0667),
    c(0.3961, 1.1741, 0.3740, 0.5121, 0.8418, -0.5866)
  )
  expect_lt(max(abs(result$combinations - combinations)), 5e-5)
  expect_identical(rownames(result$combinations), names(banknotes)[-1L])
  expect_identical(colnames(result$combinations), c("largest", "smallest"))
  one_sided <- function(side) roy.test(. ~ Status, banknotes, alternative = side)$normal.p.value
  expect_relative(c(one_sided("greater"), one_sided("less")), c(6.96133e-13, 7.64264e-6), 1e-6)
  points <- c(qroy(0.025, 6, 99, 99, "smallest"), qroy(0.975, 6, 99, 99))
  expect_lt(max(abs(points - c(0.432501, 2.312131))), 5e-7)
  expect_relative(proy.between(points[1L], points[2L], 6, 99, 99, outside = TRUE), 0.049557, 1e-5)
})

test_that("the combinations have variance 1 in y and their root in x", {
  result <- roy.test(counterfeit_notes(), genuine_notes())
  variances <- function(rows) diag(var(as.matrix(rows) %*% result$combinations))
  expect_relative(variances(genuine_notes()), c(1, 1), 1e-11)
  expect_relative(variances(counterfeit_notes()), result$roots[c(1L, 6L)], 1e-11)
  expect_relative(diag(var(result$scores$x)), result$roots[c(1L, 6L)], 1e-11)
})

test_that("with one variable the test is var.test", {
  for (alternative in c("two.sided", "less", "greater")) {
    for (name in c("Length", "Left", "Bottom")) {
      x <- counterfeit_notes()[1:37, name]
      y <- genuine_notes()[[name]]
      ours <- roy.test(x, y, alternative, conf.level = 0.9, exact = TRUE)
      theirs <- var.test(x, y, alternative = alternative, conf.level = 0.9)
      for (field in c("statistic", "p.value", "conf.int", "estimate")) {
        expect_relative(ours[[field]], theirs[[field]], 1e-9)
      }
    }
  }
  p <- sapply(banknotes[c(2L, 3L, 5L)], function(y) roy.test(y ~ banknotes$Status)$normal.p.value)
  expect_relative(p, c(0.34139, 4.7049e-4, 4.3424e-8), 2e-5)
})

test_that("two identical groups give roots of 1 and p = 1", {
  for (columns in list(1L, 1:2, 1:6)) {
    result <- roy.test(genuine_notes()[columns], genuine_notes()[columns], exact = TRUE)
    expect_relative(result$roots, rep(1, length(columns)), 1e-14)
    expect_identical(result$p.value, 1)
  }
})

test_that("the two-sided p is uniform under the null hypothesis", {
  skip_on_cran()
  set.seed(4)
  p <- replicate(600L, roy.test(normal_rows(6, 3), normal_rows(15, 3), exact = TRUE)$p.value)
  levels <- c(0.05, 0.2, 0.5, 0.8)
  expect_lt(max(abs(ecdf(p)(levels) - levels) / sqrt(levels * (1 - levels) / 600)), 3)
})

test_that("the band has equal tails, and the bounds touch 1 at the level of the p-value", {
  set.seed(5)
  x <- normal_rows(12, 3) * 1.5
  y <- normal_rows(25, 3)
  band <- roy.test(x, y, conf.level = 0.9)$critical
  expect_relative(proy.between(band[1L], band[2L], 3, 11, 24), 0.9, 1e-10)
  expect_relative(proy(band[1L], 3, 11, 24, "smallest"), 1 - proy(band[2L], 3, 11, 24), 1e-9)
  for (alternative in c("two.sided", "greater")) {
    level <- 1 - roy.test(x, y, alternative, exact = TRUE)$p.value
    expect_relative(roy.test(x, y, alternative, conf.level = level)$bounds[1L, "lower"], 1, 1e-8)
  }
})

test_that("swapping the samples mirrors the test, and linear maps change nothing", {
  set.seed(6)
  p_of <- function(...) roy.test(..., exact = TRUE)$p.value
  for (dim in c(2, 3, 7)) {
    x <- normal_rows(dim + 4, dim)
    y <- normal_rows(30, dim)
    map <- matrix(rnorm(dim^2), dim)
    p <- p_of(x, y)
    expect_relative(p_of(y, x), p, 1e-9)
    expect_relative(p_of(y, x, "less"), p_of(x, y, "greater"), 1e-9)
    expect_relative(p_of(x %*% map + 5, y[30:1, ] %*% map), p, 1e-8)
    expect_relative(p_of(cov(x), cov(y), n = c(dim + 4, 30)), p, 1e-9)
  }
})

test_that("roots far apart keep their digits, and p goes on below the smallest double", {
  y <- as.matrix(genuine_notes())
  rotated <- scale(y, scale = FALSE) %*% solve(chol(cov(y)))
  result <- roy.test(rotated %*% diag(10^c(40, 30, 30, -30, -30, -40)), rotated, exact = TRUE)
  expect_relative(result$roots[c(1L, 6L)], c(1e80, 1e-80), 1e-9)
  expect_identical(result$p.value, 0)
  one_tail <- proy(1e80, 6, 99, 99, lower.tail = FALSE, log.p = TRUE)
  expect_relative(result$log.p.value, log(2) + one_tail, 1e-10)
})

test_that("roy.test says what was probably meant", {
  expect_input_error(roy.test(banknotes[-1L], banknotes$Status), "looks like group labels")
  expect_input_error(roy.test(banknotes[-1L]), "`y` is missing")
  expect_input_error(roy.test(. ~ Species, iris), "3 groups.*boxm.test")
  expect_input_error(roy.test(diag(3), diag(3)), "give its sample size as `n =`")
  expect_input_error(roy.test(. ~ Status, banknotes, conf = 0.9), "Did you mean `conf.level`")
  expect_input_error(roy.test(1:5 * 1e200, 1:5 * 1e-200), "same units")
  expect_limit_error(roy.test(diag(201), diag(201), n = 300), "limit.* 200")
})

test_that("the plot draws raw data, covariance matrices and one variable", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  results <- list(
    roy.test(. ~ Status, banknotes), roy.test(Top ~ Status, banknotes, alternative = "less"),
    roy.test(diag(2:3), diag(2), "greater", n = 20), roy.test(2, 3, n = 20)
  )
  for (result in results) {
    expect_identical(plot_roy(result, main = "Title"), result)
    expect_identical(par("mfrow"), c(1L, 1L))
    plot_roy(result, which = 1L)
    expect_true(all(log10(result$roots) > par("usr")[3L] & log10(result$roots) < par("usr")[4L]))
  }
  par(mfrow = c(2L, 2L))
  plot(results[[1L]])
  expect_identical(par("mfg"), c(1L, 2L, 2L, 2L))
  expect_input_error(plot_roy(result, which = 3), "`which` must be")
})

test_that("a legend stays within its panel, however long the labels", {
  grDevices::pdf(NULL, 3.5, 5)
  on.exit(grDevices::dev.off())
  plot(0:1, 0:1)
  box <- fitted_legend("topright", c("setosa", strrep("versicolor ", 4L)), lty = 1:2)$rect
  expect_gte(box$left, par("usr")[1L])
})
