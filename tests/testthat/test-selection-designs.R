# Three varieties at two doses, in two replicates at each of three sites.
set.seed(1L)
trial <- expand.grid(
  variety = factor(c("a", "b", "c")), dose = factor(1:2), rep = factor(1:2), site = factor(1:3)
)
trial$y <- rnorm(36L) + as.integer(trial$variety) + as.integer(trial$site)

test_that("combinations of factors are one factor, however they are written", {
  expected <- rselect(y ~ interaction(variety, dose, sep = ":") | site, trial)$table
  fit <- lm(y ~ site + variety * dose, trial)
  results <- list(
    rselect(y ~ variety:dose | site, trial), rselect(y ~ variety * dose | site, trial),
    rselect(fit, c("variety", "dose")), rselect(fit, "variety:dose"), rselect(fit, ~ variety * dose)
  )
  for (result in results) expect_equal(result$table, expected, tolerance = 1e-9)
  fit <- lm(qsec ~ factor(cyl) * factor(gear), mtcars)
  expect_warning(cars <- rselect(fit, "cyl:gear"), "\"8:4\" are not estimable")
  pooled <- rselect(qsec ~ cyl:gear, mtcars, var.equal = TRUE)
  expect_equal(cars$table, pooled$table, tolerance = 1e-9)
})

test_that("the combinations of an additive model have a singular covariance matrix", {
  fit <- lm(y ~ variety + dose, trial)
  cells <- unique(trial[1:2])
  rows <- model.matrix(~ variety + dose, cells)
  expected <- hsu_from_covariances(predict(fit, cells), rows %*% vcov(fit) %*% t(rows), 32)
  expect_hsu_table(rselect(fit, "variety:dose"), expected, 1e-2)
})

test_that("nested blocks are the combinations of their factors", {
  gappy <- trial[-c(2L, 20L), ]
  result <- rselect(y ~ variety | site / rep, gappy)
  expect_equal(result$table, rselect(lm(y ~ site / rep + variety, gappy), "variety")$table)
  expect_identical(result$data.name, "y by variety within site:rep")
  expect_input_error(rselect(y ~ variety | site + rep, trial), "`y ~ variety \\| site \\+ rep`")
  expect_input_error(rselect(y ~ variety | site / plot, trial), "`y ~ variety \\| site/plot`")
  expect_input_error(rselect(y ~ site | site, trial), "also the blocks")
})

test_that("an interaction with the blocks is pointed out, with its F test and the model to use", {
  crossing <- transform(trial, y = y + 4 * (as.integer(variety) == as.integer(site)))[-5L, ]
  words <- function(additive) {
    fit <- lm(additive, crossing)
    test <- anova(fit, lm(update(additive, . ~ . + site:variety), crossing))[2L, ]
    paste0("with site (F = ", signif(test$F, 3L), " on ", test$Df, " and ", test$Res.Df, " df")
  }
  nested <- y ~ variety + site / rep
  expect_match(rselect(y ~ variety | site, crossing)$note, words(y ~ variety + site), fixed = TRUE)
  note <- rselect(y ~ variety | site / rep, crossing)$note
  expect_match(note, words(nested), fixed = TRUE)
  model <- "lmer(y ~ variety + (1 | site) + (1 | site:rep) + (1 | site:variety))"
  expect_match(note, model, fixed = TRUE)
  expect_null(rselect(y ~ variety | site / rep, trial)$note)
})

test_that("`by` gives each level's analysis, on the pooled error", {
  gappy <- trial[-c(2L, 20L), ]
  fit <- lm(y ~ site * variety, gappy)
  cells <- aggregate(y ~ variety + site, gappy, function(y) c(mean(y), length(y), sd(y)))
  results <- list(
    rselect(y ~ variety, gappy, by = "site", var.equal = TRUE), rselect(fit, by = ~site),
    rselect(gappy$y, gappy$variety, by = gappy$site, var.equal = TRUE),
    with(cells, rselect(y[, 1L], variety, n = y[, 2L], sd = y[, 3L], by = site))
  )
  for (level in levels(trial$site)) {
    own <- cells[cells$site == level, ]
    expected <- rselect(own$y[, 1L], own$variety, n = own$y[, 2L], sd = sigma(fit), df = 25)
    for (result in results) expect_equal(result[[level]]$table, expected$table, tolerance = 1e-9)
  }
  for (result in results) expect_identical(names(as.data.frame(result))[1L], "site")
  expect_equal(
    as.data.frame(rselect(y ~ variety | rep, gappy, by = "site")),
    as.data.frame(rselect(lm(y ~ site * (rep + variety), gappy), "variety", by = "site"))
  )
})

test_that("results by level print, plot and tidy, and name the level in an error", {
  result <- dunnett.test(y ~ variety, trial, control = "a", by = c("site", "dose"))
  expect_named(result, c("1:1", "1:2", "2:1", "2:2", "3:1", "3:2"))
  expect_match(printed(result), "for site:dose = 1:1 .* for site:dose = 3:2 .* family of its own")
  expect_identical(confint(result, level = 0.9)$`2:1`, confint(result$`2:1`, level = 0.9))
  pdf(NULL)
  on.exit(dev.off())
  before <- par("mfrow", "mar")
  expect_identical(plot(result), result)
  expect_identical(par("mfrow", "mar"), before)
  no_control <- subset(trial, variety != "a" | site != 2)
  expect_input_error(rselect(y ~ variety, no_control, by = "site", control = "a"), "For site = 2")
  lonely <- subset(trial, variety == "a" | site != 2)
  expect_input_error(rselect(y ~ variety | rep, lonely, by = "site"), "`site = 2` holds 1")
  expect_input_error(rselect(y ~ variety, trial, by = site), "in quotes")
  expect_match(rselect(lm(y ~ variety + site, trial), by = "site")[[1L]]$note, "same differences")
  skip_if_not_installed("broom")
  expect_identical(broom::tidy(result)$`site:dose`, as.data.frame(result)$`site:dose`)
})

test_that("unequal variances give Welch's test for two groups", {
  x <- c(5.1, 6.3, 4.8, 7.7, 9.2)
  y <- c(4.9, 4.2, 5.5)
  welch <- t.test(y, x, "less")
  result <- rselect(list(x = x, y = y), var.equal = FALSE)
  expect_relative(result$table$p.value[2L], welch$p.value, 1e-9)
  expect_relative(c(result$parameter, result$table$se[2L]), c(welch$parameter, welch$stderr), 1e-12)
  expect_match(result$method, "approximate")
  expect_no_match(result$method, "exact")
})

test_that("with unequal variances each pair has its own df, from every input", {
  set.seed(2L)
  group <- factor(rep(1:33, 30:62))
  y <- rnorm(length(group), as.integer(group) / 30, exp(rnorm(33L, sd = 0.2))[group])
  n <- tabulate(group)
  v <- c(tapply(y, group, var)) / n
  df <- outer(v, v, `+`)^2 / outer(v^2 / (n - 1), v^2 / (n - 1), `+`)
  means <- c(tapply(y, group, mean))
  result <- rselect(y, group, var.equal = FALSE)
  expect_hsu_table(result, hsu_from_covariances(means, diag(v), df), 1e-5)
  expect_identical(result$table$selected, result$table$p.value > 0.05)
  few <- function(...) rselect(..., var.equal = FALSE, successive = TRUE)[c("table", "groups")]
  by_spray <- function(f) tapply(InsectSprays$count, InsectSprays$spray, f)
  expected <- few(count ~ spray, InsectSprays)
  expect_identical(expected$groups[[1L]], c("F", "B", "A"))
  expect_equal(few(lm(count ~ spray, InsectSprays)), expected)
  expect_equal(few(by_spray(mean), n = 12, sd = by_spray(sd)), expected)
})

test_that("many small groups beside a precise control keep their error rate", {
  set.seed(3L)
  n <- c(50, rep(5, 19L))
  variance <- 1 / n
  test <- dunnett.test(numeric(20L), n = n, sd = rep(1, 20L), control = 1, var.equal = FALSE)
  plain <- qmaxt(0.95, 19, test$df[1L], rho = 1 / 11, two.sided = TRUE)
  expect_gt(test$critical[1L], 1.1 * plain)
  edge <- c(0, test$critical[1L] * sqrt(sum(variance[1:2])), numeric(18L))
  at_edge <- dunnett.test(edge, n = n, sd = rep(1, 20L), control = 1, var.equal = FALSE)
  expect_relative(at_edge$p.value, 0.05, 1e-8)
  errs <- replicate(400L, {
    x <- rnorm(20L, sd = sqrt(variance))
    sd <- sqrt(rchisq(20L, n - 1) / (n - 1))
    welch <- (x[-1L] - x[1L]) / sqrt(sd[-1L]^2 / 5 + sd[1L]^2 / 50)
    max(welch) > 3 && dunnett.test(x,
      n = n, sd = sd, control = 1, alternative = "greater", var.equal = FALSE
    )$p.value <= 0.05
  })
  expect_lte(sum(errs), qbinom(0.95, 400L, 0.06))
})

test_that("unequal variances are refused where they cannot be estimated", {
  unequal <- function(...) rselect(..., var.equal = FALSE)
  expect_input_error(unequal(list(a = 1, b = 2:3)), "only one observation in \"a\"")
  expect_input_error(unequal(list(a = c(1, 1), b = 2:3)), "no variation in \"a\"")
  expect_input_error(unequal(y ~ variety | site, trial), "varIdent")
  expect_input_error(unequal(lm(y ~ variety + site, trial), "variety"), "varIdent")
  expect_input_error(unequal(1:3, n = 4, sd = 1), "each group's own `sd`")
  expect_input_error(unequal(y ~ variety, trial, method = "sitek"), "one variance")
})

test_that("a standard is a control without error", {
  known <- rselect(weight ~ feed, chickwts, standard = 300, best = "smallest")
  fit <- lm(I(weight - 300) ~ 0 + feed, chickwts)
  t <- coef(summary(fit))[paste0("feed", known$table$population), "t value"]
  expect_relative(known$table$p.value, pmaxt(t, 6, 65, rho = 0, lower.tail = FALSE), 1e-9)
  expect_identical(known$selected, known$table$population[t < qmaxt(0.95, 6, 65, rho = 0)])
  expect_match(printed(known), "as good as the standard 300")
  expect_input_error(rselect(weight ~ feed, chickwts, standard = "casein"), "use `control`")
  expect_input_error(rselect(weight ~ feed, chickwts, standard = 1, control = "casein"), "both")
})

test_that("against a standard, adjusted means have their own covariances", {
  balanced <- data.frame(variety = factor(outer(c(0, 1, 3), 0:6, `+`) %% 7), site = gl(7L, 3L))
  for (plots in list(trial[-c(2L, 20L, 23L), ], transform(balanced, y = sin(1:21)))) {
    fit <- lm(y ~ 0 + variety + site, plots, contrasts = list(site = "contr.sum"))
    k <- seq_len(nlevels(plots$variety))
    t <- coef(summary(fit))[k, "t value"]
    corr <- cov2cor(vcov(fit)[k, k])
    p <- pmaxt(abs(t), df = fit$df.residual, corr = corr, two.sided = TRUE, lower.tail = FALSE)
    results <- list(
      dunnett.test(y ~ variety | site, plots, standard = 0),
      dunnett.test(lm(y ~ site + variety, plots), "variety", standard = 0)
    )
    for (result in results) {
      expect_relative(result$table$statistic, t, 1e-9)
      expect_relative(result$table$p.value, p, 1e-6)
    }
  }
})

test_that("levels of `by` whose errors plainly differ are pointed out", {
  uneven <- transform(trial, y = y * ifelse(site == 3, 20, 1))
  expect_match(rselect(y ~ variety | rep, uneven, by = "site")[[1L]]$note, "to [0-9.]+ \\(3\\)")
  expect_null(rselect(y ~ variety | rep, trial, by = "site")[[1L]]$note)
})

test_that("a block of one plot is pointed out, and changes no comparison", {
  plots <- data.frame(y = npk$yield, g = npk$N:npk$P, b = as.character(npk$block))
  plots$b[1L] <- "one"
  result <- rselect(y ~ g | b, plots)
  expect_match(result$note, "one plot.*\"one\"", all = FALSE)
  expect_relative(result$table$p.value, rselect(y ~ g | b, plots[-1L, ])$table$p.value, 1e-9)
})

test_that("successive groups with unequal variances are repeated selections", {
  x <- c(a = 9, b = 8.5, c = 7, d = 4, e = 3.8, f = 0)
  sd <- c(a = 1, b = 0.5, c = 4, d = 1, e = 2, f = 0.3)
  run <- function(left, ...) rselect(x[left], n = 8, sd = sd[left], var.equal = FALSE, ...)
  left <- names(x)
  for (group in run(left, successive = TRUE)$groups) {
    expect_identical(group, if (length(left) == 1L) left else run(left)$selected)
    left <- setdiff(left, group)
  }
  expect_length(left, 0L)
})
