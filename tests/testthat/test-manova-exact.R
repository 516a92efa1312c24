statistic_names <- c(
  pillai = "Pillai", wilks = "Wilks", hotelling = "Hotelling-Lawley", roy = "Roy"
)

# Three responses in a 3 x 2 design with a covariate; `kept` rows of 36 leave it unbalanced.
two_way_data <- function(kept = 1:36) {
  set.seed(31)
  data <- data.frame(a = gl(3L, 12L), b = gl(2L, 6L, 36L), z = stats::rnorm(36L), w = 1:36)
  data$y <- normal_rows(36, 3) + 0.5 * as.integer(data$a)
  data[kept, ]
}

sum_coded <- function(code) {
  old <- options(contrasts = c("contr.sum", "contr.poly"))
  on.exit(options(old))
  code
}

# `table` is from car::Anova(), which prints its statistics but does not return them.
expect_car_statistics <- function(result, table) {
  expect_identical(result$term, table$terms)
  for (i in seq_along(table$terms)) {
    error <- if (table$repeated) table$SSPE[[i]] else table$SSPE
    r <- Re(eigen(solve(error, table$SSP[[i]]))$values)
    expected <- c(table$df[[i]], sum(r / (1 + r)), prod(1 / (1 + r)), sum(r), max(r))
    expect_relative(unlist(result[i, c("df", names(statistic_names))]), expected, 1e-9)
  }
}

test_that("all four statistics are summary.manova's, on balanced and unbalanced data", {
  for (data in list(two_way_data(), two_way_data(-c(1:4, 20, 35)))) {
    fit <- manova(y ~ z + a * b, data)
    result <- manova.exact(fit, intercept = TRUE)
    one_root <- result$df == 1L
    for (name in names(statistic_names)) {
      theirs <- summary(fit, test = statistic_names[[name]], intercept = TRUE)$stats[1:5, ]
      expect_identical(result$term, rownames(theirs))
      expect_relative(result[[name]], theirs[, 2L], 1e-10)
      expect_relative(result[[paste0(name, ".p.value")]][one_root], theirs[one_root, 6L], 1e-9)
    }
    upper <- function(p, q) p(q, 3, result$df, result$df.residual, lower.tail = FALSE)
    expect_relative(result$pillai.p.value, upper(ppillai, result$pillai), 1e-10)
    expect_relative(result$hotelling.p.value, upper(photelling, result$hotelling), 1e-10)
    expect_relative(exp(result$hotelling.log.p.value), result$hotelling.p.value, 1e-12)
    errors <- result$pillai.p.error / result$pillai.p.value
    expect_true(all(errors > 0 & errors < 1e-6))
  }
})

test_that("types II and III are car's, from the fit and from its table", {
  skip_if_not_installed("car")
  coding <- list(a = "contr.sum", b = contr.helmert)
  for (data in list(two_way_data(), two_way_data(-c(1:4, 20, 35)))) {
    for (model in c(y ~ z + a * b, y ~ a * b * z, y ~ a / b, y ~ 0 + a + b)) {
      fit <- lm(model, data, weights = w, contrasts = coding)
      for (type in c("II", "III")) {
        table <- car::Anova(fit, type = type)
        result <- manova.exact(fit, type = type, intercept = "(Intercept)" %in% table$terms)
        expect_car_statistics(result, table)
        if (type == "II" || !any(grepl(":", table$terms))) {
          from_table <- sum_coded(manova.exact(table))
          expect_relative(from_table$pillai.p.value, result$pillai.p.value, 1e-7)
        }
      }
    }
  }
  expect_identical(manova.exact(fit, type = 3), manova.exact(fit, type = "III"))
})

test_that("type II compares models, also with an empty cell or an error stratum", {
  data <- two_way_data(-(1:7))
  result <- manova.exact(lm(y ~ a * b, data), type = "II")
  last <- function(model) summary(manova(model, data))$stats[2:3, 1:2]
  expect_relative(cbind(result$df, result$pillai)[2:3, ], last(y ~ a * b), 1e-10)
  expect_relative(cbind(result$df, result$pillai)[c(1L, 3L), ], last(y ~ b * a), 1e-10)
  expect_input_error(manova.exact(lm(y ~ a * b, data), type = "III"), "aliased")

  stratum <- manova(cbind(yield, sin(1:24)) ~ N * P + Error(block), npk)$Within
  expect_relative(manova.exact(stratum, type = "II")$pillai, manova.exact(stratum)$pillai, 1e-10)
  expect_warning(manova.exact(stratum, type = "III"), "error stratum does not record")
})

test_that("type III is that of contrasts that sum to zero, however the fit was coded", {
  skip_if_not_installed("car")
  cars <- lm(cbind(mpg, hp) ~ am * vs, transform(mtcars, am = factor(am), vs = factor(vs)))
  expect_relative(manova.exact(cars, type = "III")$wilks.p.value[1L], 4.9e-5, 0.02)
  expect_input_error(manova.exact(car::Anova(cars, type = 3)), "Give the model itself")

  data <- transform(two_way_data(-(1:4)), w = replace(w, 3L, 0), text = letters[b])
  data$`is late` <- data$w %% 3 == 0
  for (model in c(y ~ a * b, y ~ z * `is late`, y ~ a, y ~ ordered(a) * text + offset(z))) {
    table <- sum_coded(car::Anova(lm(model, data, w > 0, weights = w), type = 3))
    for (coding in list(NULL, list(a = "contr.SAS"), list(a = cbind(c(1, -1, 0), c(1, 1, 0))))) {
      fit <- suppressWarnings(lm(model, data, weights = w, contrasts = coding))
      expect_car_statistics(manova.exact(fit, type = "III", intercept = TRUE), table)
    }
  }
  expect_input_error(manova.exact(lm(y ~ a * b, data, model = FALSE), type = 3), "model = FALSE")
})

test_that("the intercept alone gives Hotelling's one-sample test", {
  y <- two_way_data(1:12)$y
  t2 <- 12 * mahalanobis(colMeans(y), c(0, 0, 0), cov(y))
  for (type in 1:3) {
    result <- manova.exact(lm(y ~ 1), type = type, intercept = TRUE)
    expect_relative(11 * result$hotelling, t2, 1e-11)
    p <- unlist(result[paste0(names(statistic_names), ".p.value")])
    expect_relative(p, rep(pf(t2 * 9 / 33, 3, 9, lower.tail = FALSE), 4L), 1e-9)
  }
  expect_input_error(manova.exact(lm(y ~ 0 + seq(12)), intercept = TRUE), "no intercept")
  skip_if_not_installed("car")
  expect_relative(manova.exact(car::Anova(lm(y ~ 1), type = 3))$hotelling, t2 / 11, 1e-10)
})

test_that("repeated measures are tested from car's table", {
  skip_if_not_installed("car")
  curves <- matrix(CO2$uptake, ncol = 7L, byrow = TRUE)[, 1:6]
  within <- data.frame(half = gl(2L, 3L), step = gl(3L, 1L, 6L))
  group <- gl(3L, 5L, 12L)
  fit <- lm(curves ~ group, contrasts = list(group = "contr.sum"))
  for (type in c("II", "III")) {
    table <- car::Anova(fit, idata = within, idesign = ~ half * step, type = type)
    result <- sum_coded(manova.exact(table))
    expect_car_statistics(result, table)
  }
  expect_identical(result$dim, rep(1:2, each = 4L))
  changes <- curves[, 2:3] + curves[, 5:6] - curves[, 1L] - curves[, 4L]
  direct <- manova.exact(lm(changes ~ group))
  expect_relative(result$pillai.p.value[result$term == "group:step"], direct$pillai.p.value, 1e-9)
  expect_identical(sum_coded(manova.exact(table, intercept = FALSE))$term, result$term[-1L])
  expect_warning(manova.exact(table), "does not record", class = "exactcomp_warning_input")
  expect_input_error(manova.exact(table, type = "II"), "table of type III")
  expect_input_error(manova.exact(car::Anova(fit), intercept = TRUE), "no test of the intercept")
  few <- lm(curves[1:5, ] ~ 1)
  singular <- suppressWarnings(
    car::Anova(few, idata = data.frame(time = gl(6L, 1L)), idesign = ~time, type = 3)
  )
  expect_input_error(manova.exact(singular), "\"time\".*4 degrees of freedom for 5")
})

test_that("the print fits a console, and says what is not exact", {
  data <- two_way_data(-1L)
  data$y[1L, 1L] <- NA
  names(data)[1:2] <- c("treatment_group", "severity_class")
  result <- manova.exact(lm(y ~ treatment_group * severity_class, data), type = "II")
  lines <- capture.output(print(result))
  expect_lte(max(nchar(lines)), 80L)
  expect_length(grep("Pillai +Wilks +Hotelling +Roy", lines), 2L)
  expect_match(paste(lines, collapse = " "), "data:  y ~ .*Type II.*1 observation dropped")

  set.seed(5)
  g <- gl(801L, 2L)
  far <- manova.exact(lm(normal_rows(1602, 20) + 3 * normal_rows(801, 20)[g, ] ~ g))
  expect_identical(far$hotelling.method, "upper bound")
  expect_gte(far$hotelling.p.error, far$hotelling.p.value)
  lines <- capture.output(print(far))
  expect_match(paste(lines, collapse = " "), "< \\d.*Hotelling-Lawley for g: upper bound")
  expect_false(any(grepl("exact", lines)))
})

test_that("tidy gives a row for each term and statistic, also for the first release's columns", {
  skip_if_not_installed("broom")
  result <- manova.exact(lm(cbind(mpg, hp) ~ factor(cyl) + wt, mtcars))
  tidied <- broom::tidy(result)
  expect_identical(tidied$term, rep(result$term, each = 4L))
  expect_identical(tidied$test, rep(unname(statistic_names), 2L))
  expect_identical(tidied$statistic, c(t(result[names(statistic_names)])))
  expect_identical(tidied$p.value, c(t(result[paste0(names(statistic_names), ".p.value")])))
  expect_identical(broom::tidy(result[1:11])$test, rep(c("Wilks", "Roy"), 2L))
  expect_input_error(broom::tidy(result, conf.int = TRUE), "`conf.int`")
  expect_input_error(broom::tidy(result[1:2]), "lacks some of the columns")
})

test_that("Wilks' and Roy's p-values are summary.manova's where those are exact", {
  fit <- manova(cbind(mpg, hp, qsec) ~ wt + factor(cyl) + factor(carb), mtcars)
  result <- manova.exact(fit)
  wilks <- summary(fit, test = "Wilks")$stats[1:3, ]
  roy <- summary(fit, test = "Roy")$stats[1:3, ]
  expect_identical(result$term, rownames(wilks))
  expect_relative(c(result$df, result$wilks, result$roy), c(wilks[, 1:2], roy[, 2L]), 1e-10)
  expect_relative(result$wilks.p.value[1:2], wilks[1:2, 6L], 1e-9)
  expect_relative(result$roy.p.value[1L], roy[1L, 6L], 1e-9)
  expect_true(all(result$roy.p.value[2:3] > roy[2:3, 6L]))
  expect_relative(
    result$roy.p.value, proy(roy[, 2L] * 23 / roy[, 1L], 3, roy[, 1L], 23, lower.tail = FALSE), 1e-9
  )
})

test_that("weights, offsets, aliased terms and missing rows are respected", {
  data <- transform(mtcars, twice = 2 * wt, w = c(0, 1:31), hp = replace(hp, 5L, NA))
  fit <- lm(cbind(mpg, hp) ~ wt + twice + am + offset(qsec), data, weights = w)
  plain <- manova(cbind(mpg - qsec, hp - qsec) ~ wt + am, data[-c(1L, 5L), ], weights = w)
  result <- manova.exact(fit)
  expect_identical(result$term, c("wt", "am"))
  expect_relative(result$wilks.p.value, summary(plain, test = "Wilks")$stats[1:2, 6L], 1e-9)
})

test_that("one error stratum can be tested", {
  fit <- manova(cbind(yield, sin(1:24)) ~ N * P + Error(block), npk)
  expect_input_error(manova.exact(fit), "error strata")
  expected <- summary(fit, test = "Wilks")[["Error: Within"]]$stats[1:3, 6L]
  expect_relative(manova.exact(fit$Within)$wilks.p.value, expected, 1e-9)
})

test_that("the print shows a p-value below the smallest double, and survives subsetting", {
  set.seed(11)
  g <- gl(3L, 300L)
  result <- manova.exact(lm(normal_rows(900, 2) + 50 * as.integer(g) ~ g))
  expect_output(print(result), "\\de-1\\d{3}")
  expect_output(print(result[c("term", "roy")]), "term +roy")
})

test_that("fits that cannot be tested are refused with the cause", {
  expect_input_error(manova.exact(lm(mpg ~ wt, mtcars)), "several responses")
  expect_input_error(manova.exact(lm(cbind(mpg, hp) ~ 1, mtcars)), "no term.*`intercept = TRUE`")
  expect_input_error(manova.exact(lm(cbind(mpg, hp) ~ wt, mtcars), "II"), "unnamed argument")
  expect_input_error(manova.exact(lm(cbind(mpg, hp) ~ wt, mtcars), type = 4), "`type` must be")
  expect_input_error(manova.exact(lm(cbind(mpg, hp) ~ wt, mtcars, qr = FALSE)), "no QR")
  expect_input_error(manova.exact(lm(cbind(mpg, hp) ~ wt, mtcars[1:3, ])), "too few rows")
  expect_input_error(manova.exact(lm(cbind(mpg, cyl) ~ factor(cyl), mtcars)), "`cyl` is constant")
  expect_input_error(
    manova.exact(lm(cbind(mpg, hp, sum = mpg + hp) ~ wt, mtcars)), "`sum` is collinear"
  )
})
