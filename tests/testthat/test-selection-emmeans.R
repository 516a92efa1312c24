for (package in c("lme4", "MASS", "nlme", "pbkrtest")) skip_if_not_installed(package)

oats <- MASS::oats
quietly <- function(...) suppressMessages(emmeans::emmeans(...))

# Hsu's table from emmeans' own differences, each with its df.
hsu_from_grid <- function(grid) {
  df <- vcov(grid)
  df[lower.tri(df)] <- summary(pairs(grid), adjust = "none")$df
  df[upper.tri(df)] <- t(df)[upper.tri(df)]
  hsu_from_covariances(summary(grid)$emmean, vcov(grid), df)
}

test_that("a balanced mixed model gives the analysis by strata", {
  models <- list(
    lme4::lmer(Y ~ V * N + (1 | B / V), oats), nlme::lme(Y ~ V * N, oats, ~ 1 | B / V)
  )
  strata <- aov(Y ~ V * N + Error(B / V), oats)
  for (model in models) {
    for (factor in c("V", "N")) {
      result <- rselect(model, which = factor)
      expect_equal(result$table, rselect(strata, factor)$table, tolerance = 1e-4)
      expect_match(result$method, "approximate")
      expect_no_match(result$method, "exact")
      expect_match(result$note, "interact with")
    }
  }
})

test_that("combinations in a split plot have the errors and df of their strata", {
  fit <- aov(Y ~ V * N + Error(B / V), oats)
  whole <- sum(fit$`B:V`$residuals^2) / 10
  within <- sum(fit$Within$residuals^2) / 45
  result <- dunnett.test(fit, "V:N", control = "Golden.rain:0.0cwt")
  across <- !startsWith(result$table$population, "Golden")
  expect_relative(result$table$se, sqrt(ifelse(across, (whole + 3 * within) / 4, within) / 3), 1e-8)
  df <- (whole + 3 * within)^2 / (whole^2 / 10 + (3 * within)^2 / 45)
  expect_relative(result$df, ifelse(across, df, 45), 1e-8)
  expect_match(printed(result), "df = 30.23 to 45")
  expect_match(rselect(fit, "V:N")$method, "approximate")
  expect_equal(rselect(fit, "N", by = "V")$Victory$parameter, c(df = 45))
})

test_that("an unbalanced mixed model follows the definition, with each pair's df", {
  model <- lme4::lmer(Y ~ V + N + (1 | B / V), oats[-c(1:3, 30L, 50L, 51L), ])
  grid <- quietly(model, "N")
  result <- rselect(model, "N")
  expect_hsu_table(result, hsu_from_grid(grid), 1e-6)
  expect_equal(rselect(grid)$table, result$table)
  stored <- unserialize(serialize(result, NULL))
  expect_false(any(rapply(stored, is.function)))
  expect_equal(confint(stored, level = 0.9), confint(rselect(grid, conf.level = 0.9)))
})

test_that("of many pairs, each has nearly its own df", {
  skip_on_cran()
  set.seed(1L)
  plots <- expand.grid(entry = gl(34L, 1L), block = gl(3L, 1L))[-sample(102L, 12L), ]
  plots$part <- interaction(plots$block, sample(5L, nrow(plots), TRUE))
  plots$y <- rnorm(nrow(plots)) + rnorm(15L)[plots$part] + rnorm(34L, sd = 2)[plots$entry]
  grid <- quietly(lme4::lmer(y ~ entry + (1 | part), plots), "entry")
  expect_hsu_table(rselect(grid), hsu_from_grid(grid), 1e-2)
})

test_that("many pairs whose standard errors say nothing of their df are all asked", {
  skip_on_cran()
  set.seed(2L)
  n <- rep(c(4L, 20L), 17L)
  group <- factor(rep(seq_along(n), n))
  plots <- data.frame(group, y = rnorm(sum(n), sd = sqrt(n)[group]))
  fit <- nlme::gls(y ~ group, plots, weights = nlme::varIdent(form = ~ 1 | group))
  grid <- emmeans::emmeans(fit, "group", data = plots)
  expect_equal(tukey.test(grid)$df, summary(pairs(grid), adjust = "none")$df)
})

test_that("a multi-site trial keeps the varieties that its mixed model keeps", {
  skip_if_not_installed("agridat")
  model <- lme4::lmer(
    yield ~ gen + (1 | county) + (1 | county:rep) + (1 | county:gen), agridat::besag.met
  )
  result <- rselect(model, "gen")
  expect_length(result$selected, 40L)
  expect_relative(result$parameter, 315, 1e-3)
})

test_that("gls with a variance for each group is Welch's analysis, and leaves the seed alone", {
  model <- nlme::gls(count ~ spray, InsectSprays, weights = nlme::varIdent(form = ~ 1 | spray))
  set.seed(2L)
  seed <- .Random.seed
  result <- rselect(model)
  expect_identical(.Random.seed, seed)
  welch <- rselect(count ~ spray, InsectSprays, var.equal = FALSE)
  expect_relative(result$table$se, welch$table$se, 1e-4)
  expect_relative(result$table$critical, welch$table$critical, 1e-2)
})

test_that("dunnett.test agrees with emmeans' adjust = \"mvt\"", {
  set.seed(3L)
  grids <- list(
    quietly(lme4::lmer(Y ~ V + N + (1 | B / V), oats[-c(1:3, 30L), ]), "V"),
    quietly(glm(count ~ spray, poisson, InsectSprays), "spray"),
    quietly(lm(Y2 ~ Y1 + Var, MASS::immer), "Var")
  )
  for (grid in grids) {
    peer <- summary(emmeans::contrast(grid, "trt.vs.ctrl"), infer = TRUE, adjust = "mvt")
    ours <- dunnett.test(grid, control = grid@grid[1L, 1L])
    expect_relative(ours$table$difference, peer$estimate, 1e-9)
    expect_relative(c(ours$table$se, ours$df), c(peer$SE, peer$df), 1e-9)
    # mvtnorm aims at 1e-3, and emmeans rounds the df down for it.
    rounded <- pmaxt(abs(ours$table$statistic), nrow(peer), floor(ours$df + 0.25), two.sided = TRUE)
    unrounded <- pmaxt(abs(ours$table$statistic), nrow(peer), ours$df, two.sided = TRUE)
    expect_true(all(abs(ours$table$p.value - peer$p.value) <= 1e-3 + abs(rounded - unrounded)))
  }
})

test_that("a grid of a linear model is exact, and brings its `by`", {
  fit <- lm(breaks ~ wool * tension, warpbreaks[-1L, ])
  result <- rselect(quietly(fit, ~ tension | wool))
  expect_equal(as.data.frame(result), as.data.frame(rselect(fit, "tension", by = "wool")))
  expect_match(result$A$method, "exact")
  averaged <- rselect(fit, "tension")$table
  expect_equal(rselect(quietly(fit, ~ tension * wool), "tension")$table, averaged)
  expect_equal(rselect(quietly(fit, pairwise ~ tension))$table, averaged)
  logged <- quietly(lm(log(weight) ~ feed, chickwts), "feed")
  expect_match(rselect(emmeans::regrid(logged))$method, "approximate")
})

test_that("a transformed scale is named, and the largest response stays the best", {
  counts <- rselect(glm(count ~ spray, poisson, InsectSprays))
  expect_match(counts$note, "log scale")
  expect_identical(counts$parameter, c(df = Inf))
  expect_relative(counts$table$estimate[1L], log(50 / 3), 1e-8)
  inverse <- rselect(glm(weight ~ feed, Gamma, chickwts))
  expect_identical(inverse$table$population, rselect(weight ~ feed, chickwts)$table$population)
  expect_match(inverse$note, "inverse scale, negated")
})

test_that("means that cannot be estimated are left out, and nested ones are found", {
  model <- glm(qsec ~ factor(cyl) * factor(gear), data = mtcars)
  expect_warning(result <- rselect(model, "cyl:gear"), "\"8:4\" are not estimable")
  expect_equal(result$table, rselect(qsec ~ cyl:gear, mtcars, var.equal = TRUE)$table)
  expect_match(result$note, "left out")
  chicks <- transform(chickwts, animal = feed %in% c("casein", "meatmeal"))
  nested <- rselect(glm(weight ~ animal / feed, data = chicks), "feed")
  expect_equal(nested$table, rselect(weight ~ feed, chickwts)$table)
  expect_null(nested$note)
})

test_that("a model that cannot be served is refused, with the way out", {
  model <- glm(breaks ~ wool + tension, poisson, warpbreaks)
  expect_input_error(rselect(model), "factors are \"wool\", \"tension\"")
  expect_input_error(rselect(model, "loom"), "not a factor of the model")
  expect_input_error(rselect(model, "wool", by = "wool"), "both name")
  expect_input_error(rselect(model, "wool", var.equal = FALSE), "more than a mean")
  expect_input_error(dunnett.test(model, "wool", df = 3, control = "A"), "belongs to a table")
  expect_input_error(rselect(loess(mpg ~ wt, mtcars)), "could not read `x`.*loess")
})

test_that("one model gives one answer, as lm(), glm() or a grid", {
  cars <- transform(mtcars, cyl = factor(cyl))
  for (formula in c(mpg ~ cyl * log(hp), mpg ~ cyl * am, log(mpg) ~ cyl + poly(wt, 2L))) {
    fit <- lm(formula, cars)
    grid <- quietly(fit, "cyl")
    results <- lapply(list(fit, glm(formula, data = cars), grid), dunnett.test, "cyl", control = 4)
    for (result in results) {
      expect_relative(result$table$estimate, summary(grid)$emmean[-1L], 1e-10)
      expect_equal(result[c("table", "method", "sd")], results[[1L]][c("table", "method", "sd")])
    }
  }
  halves <- transform(chickwts, half = feed %in% c("casein", "horsebean", "linseed"))
  means <- tapply(halves$weight, halves$feed, mean)
  expect_relative(
    rselect(lm(weight ~ half / feed, halves), "half")$table$estimate,
    c(mean(means[4:6]), mean(means[1:3])), 1e-10
  )
})

test_that("factors that only add to the compared one change no difference", {
  set.seed(4L)
  plots <- data.frame(
    entry = gl(12L, 1L, 144L), row = gl(12L, 12L), column = sample(gl(12L, 12L)), y = rnorm(144L)
  )
  plots$site <- factor(plots$row %in% 1:5)
  plots$year <- factor(plots$row %in% 1:2)
  formulas <- c(y ~ entry + row + column, y ~ entry + site + row + column, y ~ entry + site * year)
  for (formula in formulas) {
    fit <- lm(formula, plots)
    table <- dunnett.test(fit, "entry", control = 1)$table
    expect_relative(c(table$difference, table$se), coef(summary(fit))[2:12, 1:2], 1e-9)
  }
})

test_that("data that changed after the fit are refused, unless the fit holds what it needs", {
  plants <- transform(PlantGrowth, pot = gl(5L, 1L, 30L), size = 1:30, code = as.integer(group))
  fits <- list(
    nlme::gls(weight ~ group + size, plants), nlme::lme(weight ~ group + size, plants, ~ 1 | pot),
    lm(weight ~ group + log(size), plants, contrasts = list(group = "contr.sum"))
  )
  kept <- list(lm(weight ~ group + size, plants), lm(weight ~ factor(code) + size, plants))
  before <- lapply(c(kept, fits), rselect)
  changes <- list(
    transform(plants, group = relevel(group, "trt2")), transform(plants, size = 2 * size),
    transform(plants, group = rev(group), code = rev(code))
  )
  for (plants in changes) {
    for (fit in fits) expect_input_error(rselect(fit), "changed since it was fitted")
    expect_identical(lapply(kept, rselect), before[1:2])
  }
})

test_that("an infinite estimate is refused, and its group named", {
  dose <- gl(3L, 1L, labels = c("none", "low", "high"))
  events <- cbind(c(0, 10, 18), c(20, 10, 2))
  for (link in c("logit", "probit")) {
    fit <- glm(events ~ dose, binomial(link))
    expect_input_error(dunnett.test(fit, control = "low"), "no finite estimate for \"none\",")
  }
  sprays <- transform(InsectSprays, count = count * (spray != "C"))
  fit <- glm(count ~ spray, quasipoisson, sprays)
  for (x in list(fit, quietly(fit, "spray"))) expect_input_error(rselect(x), "for \"C\",")
})

test_that("the degrees of freedom are the user's, or those of the estimated dispersion", {
  grid <- quietly(lm(weight ~ group, PlantGrowth), "group", df = 3)
  result <- dunnett.test(grid, control = "ctrl")
  expect_equal(result$table$p.value, c(0.416, 0.272), tolerance = 2e-3)
  expect_match(result$method, "approximate")
  looms <- warpbreaks[c(1:3, 10:12, 19:21), ]
  for (family in c("quasipoisson", "inverse.gaussian")) {
    fit <- eval(bquote(glm(breaks ~ tension, .(as.name(family)), looms)))
    for (x in list(fit, quietly(fit, "tension"))) {
      expect_equal(dunnett.test(x, control = "L")$df, c(6, 6))
    }
  }
})

test_that("a large mixed model keeps the few degrees of freedom of its clusters", {
  skip_if_not_installed("lmerTest")
  set.seed(1L)
  pupils <- data.frame(cluster = gl(6L, 501L), g = gl(3L, 1002L))
  pupils$y <- rnorm(6L)[pupils$cluster] + rnorm(3006L)
  fit <- lme4::lmer(y ~ g + (1 | cluster), pupils)
  expect_silent(result <- dunnett.test(fit, control = 1))
  clusters <- dunnett.test(lm(y ~ g, aggregate(y ~ cluster + g, pupils, mean)), control = 1)
  expect_equal(result$table, clusters$table, tolerance = 1e-3)
})

test_that("degrees of freedom that ignore the random effects are pointed out", {
  herds <- lme4::glmer(incidence ~ period + (1 | herd), lme4::cbpp, poisson)
  expect_match(rselect(herds)$note, "do not allow for the random effects", all = FALSE)
  expect_length(rselect(quietly(herds, "period", df = 14))$note, 1L)
})

test_that("a function in the formula is part of the response", {
  expect_silent(result <- rselect(lm(1 / log(weight / 10 + 1) ~ feed, chickwts)))
  expect_identical(result$selected, "horsebean")
  expect_null(result$note)
})

test_that("the best arm of a survival model is the one that survives longest", {
  skip_if_not_installed("survival")
  cox <- survival::coxph(survival::Surv(time, status) ~ celltype, survival::veteran)
  for (x in list(cox, quietly(cox, "celltype"))) {
    expect_identical(rselect(x)$selected, c("squamous", "large"))
    expect_match(rselect(x)$note, "log hazard scale, negated so that they rise with survival")
  }
  weibull <- survival::survreg(survival::Surv(time, status) ~ celltype, survival::veteran)
  expect_identical(rselect(weibull)$selected, c("squamous", "large"))
})

test_that("a grid with other covariances is not exact, and its sizes are counts", {
  skip_if_not_installed("sandwich")
  fit <- lm(breaks ~ tension, warpbreaks)
  for (type in c("HC1", "HC3")) {
    grid <- quietly(fit, "tension", vcov. = sandwich::vcovHC(fit, type))
    expect_no_match(dunnett.test(grid, control = "L")$method, "exact")
  }
  cars <- transform(mtcars, cyl = factor(cyl))
  grid <- quietly(lm(mpg ~ cyl + wt, cars), "cyl", at = list(wt = 2:4))
  expect_identical(rselect(grid)$table$n, c(11, 7, 14))
  expect_identical(rselect(lm(mpg ~ cyl, cars, weights = gear))$table$n, c(11, 7, 14))
})

test_that("a model is not averaged over the categories of its response", {
  skip_if_not_installed("nnet")
  cars <- transform(mtcars, gear = factor(gear), am = factor(am))
  fit <- nnet::multinom(gear ~ am + wt, cars, trace = FALSE)
  grid <- suppressWarnings(quietly(fit, "am"))
  for (x in list(fit, grid)) expect_input_error(rselect(x, "am"), "unordered")
})
