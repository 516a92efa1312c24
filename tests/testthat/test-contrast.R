test_that("Dunnett's contrasts give Dunnett's test", {
  n <- c(40, 5, 4, 6, 5, 4, 5)
  for (pooled in c(TRUE, FALSE)) {
    for (controls in list(1L, 1:2)) {
      options <- list(
        sin(1:7), n = n, sd = 1 + 1:7 / 10, var.equal = pooled, alternative = "greater", mu = -0.2
      )
      ours <- do.call(contrast.test, c(options, list(contrasts = control_contrasts(7L, controls))))
      dunnett <- do.call(dunnett.test, c(options, list(control = controls)))
      expect_equal(ours$table[-(1:2)], dunnett$table[-(1:3)], tolerance = 1e-8)
      expect_equal(ours$df, dunnett$df)
    }
  }
})

test_that("all pairs as contrasts give Tukey's test", {
  tukey <- tukey.test(count ~ spray, InsectSprays)
  pairs <- t(combn(6L, 2L, function(pair) replace(numeric(6L), pair, c(-1, 1))))
  ours <- contrast.test(count ~ spray, InsectSprays, contrasts = pairs)
  expect_equal(ours$table[1:4], tukey$table[1:4])
  expect_lte(max(abs(ours$table$p.value - tukey$table$p.value)), ours$p.error + tukey$p.error)
})

test_that("one contrast is the model's own t test, at any scale", {
  fit <- lm(breaks ~ wool + ordered(tension), warpbreaks[-c(1L, 2L, 30L), ])
  linear <- coef(summary(fit))[3L, ]
  for (size in c(1, 1e-200, 1e200)) {
    table <- contrast.test(fit, "tension", contrasts = size * contr.poly(3L)[, 1L])$table
    expect_relative(unlist(table[2:5]), linear * c(size, size, 1, 1), 1e-9)
  }
})

test_that("Williams' contrasts agree with multcomp, also with a covariate", {
  skip_if_not_installed("multcomp")
  set.seed(1L)
  fit <- lm(weight ~ dose + gesttime + number, multcomp::litter)
  peer <- multcomp::glht(fit, multcomp::mcp(dose = "Williams"), alternative = "less")
  test <- summary(peer, test = multcomp::adjusted(abseps = 1e-5, maxpts = 1e6))$test
  ours <- contrast.test(fit, "dose", contrasts = "williams", alternative = "less")
  expect_relative(ours$table$statistic, test$tstat, 1e-9)
  expect_lte(max(abs(ours$table$p.value - test$pvalues)), 3e-5 + ours$p.error)
  expect_identical(ours$table$contrast, c("500 - 0", "mean(50 to 500) - 0", "mean(5 to 500) - 0"))
  expect_match(printed(ours), "contrast of mean weight is less than 0 .* order 0, 5, 50, 500")
})

test_that("doses that the alphabet may have ordered are pointed out", {
  williams <- function(doses) contrast.test(sin(1:12), rep(doses, 4L), contrasts = "williams")
  for (doses in list(c("control", "low", "high"), c("0", "5", "10"), c("placebo", "1mg", "2mg"))) {
    expect_warning(williams(doses), "order of the alphabet")
    expect_silent(williams(factor(doses, doses)))
  }
  for (doses in list(c(0, 5, 10), c("ctrl", "trt1", "trt2"), LETTERS[1:3])) {
    expect_silent(williams(doses))
  }
})

test_that("a contrast in a mixed model has its own df, also at another level", {
  skip_if_not_installed("MASS")
  fit <- aov(Y ~ V * N + Error(B / V), MASS::oats)
  contrasts <- rbind(within = c(-1, 1, numeric(10L)), between = rep(c(-1, 1, 0), each = 4L) / 4)
  ours <- contrast.test(fit, "V:N", contrasts = contrasts)
  expect_relative(ours$df, c(45, 10), 1e-8)
  expect_equal(
    confint(ours, level = 0.9),
    confint(contrast.test(fit, "V:N", contrasts = contrasts, conf.level = 0.9))
  )
})

test_that("columns are matched by name, and rows get names", {
  test <- function(contrasts) contrast.test(weight ~ feed, chickwts, contrasts = contrasts)
  named <- test(c(soybean = -0.5, casein = 1, linseed = -0.5))
  expect_identical(named$table, test(c(1, 0, -0.5, 0, -0.5, 0))$table)
  expect_identical(named$table$contrast, "casein - 0.5 * linseed - 0.5 * soybean")
  expect_identical(drawn_text(plot(test(rbind(mine = c(casein = 1, linseed = -1)))))[1L], "mine")
})

test_that("what is no family of contrasts is refused", {
  test <- function(...) contrast.test(weight ~ group, PlantGrowth, ...)
  expect_input_error(test(), "`contrasts` must be given")
  expect_input_error(test(contrasts = "helmert"), "williams")
  expect_input_error(test(contrasts = c(1, NA, -1)), "finite numbers")
  expect_input_error(test(contrasts = c(1, -0.33, -0.66)), "sums to 0.01")
  expect_input_error(test(contrasts = contr.poly(3L)), "with t\\(\\)")
  expect_input_error(test(contrasts = numeric(3L)), "all zeros")
  expect_input_error(test(contrasts = c(1, -1)), "2 columns for 3 groups")
  expect_input_error(test(contrasts = c(ctrl = 1, trt3 = -1)), "not one of the groups")
  expect_input_error(test(contrasts = c(ctrl = 1, ctrl = -1)), "twice")
  additive <- lm(yield ~ N + P, npk)
  expect_input_error(contrast.test(additive, "N:P", contrasts = c(1, -1, -1, 1)), "fixes the")
})
