estimates_of <- function(result, levels) unname(selection_column(result, "estimate")[levels])

test_that("complete blocks give plain means with the residual variance", {
  fit <- lm(decrease ~ factor(rowpos) + treatment, OrchardSprays)
  means <- tapply(OrchardSprays$decrease, OrchardSprays$treatment, mean)
  expected <- rselect(means, n = 8, sd = sigma(fit), df = 49)
  blocked <- rselect(decrease ~ treatment | rowpos, OrchardSprays)
  for (result in list(rselect(fit, "treatment"), blocked)) {
    expect_equal(result$table, expected$table, tolerance = 1e-10)
    expect_match(result$method, "exact")
  }
  expect_identical(nrow(rselect(fit, "rowpos")$table), 8L)
})

test_that("balanced incomplete blocks are exact, with the textbook standard error", {
  set.seed(1L)
  plots <- data.frame(variety = factor(outer(c(0, 1, 3), 0:6, `+`) %% 7), block = gl(7L, 3L))
  plots$y <- rnorm(21L)
  result <- rselect(y ~ variety | block, plots)
  # Seven varieties in blocks of three, each pair together once: the effective n is 7 / 3.
  expected <- rselect(selection_column(result, "estimate"), n = 7 / 3, sd = result$sd, df = 8)
  expect_relative(result$table$p.value, expected$table$p.value, 1e-9)
  expect_match(result$method, "exact")
})

test_that("the formula with blocks is the linear model, also with lost plots", {
  gappy <- subset(OrchardSprays, treatment %in% c("A", "B", "C"))
  gappy$decrease[c(1L, 5L, 12L)] <- NA
  blocked <- rselect(decrease ~ treatment | rowpos, gappy)
  fitted <- rselect(lm(decrease ~ factor(rowpos) + treatment, gappy), "treatment")
  expect_equal(blocked$table, fitted$table, tolerance = 1e-10)
  expect_identical(blocked$n.missing, 3L)
  expect_input_error(rselect(rowpos / 3 ~ treatment | rowpos, OrchardSprays), "zero variance")
})

test_that("adjusted means average the predictions over the other factors", {
  cars <- transform(mtcars, cyl = ordered(cyl), am = am == 1, gear = as.character(gear))
  grid <- expand.grid(
    cyl = sort(unique(cars$cyl)), am = c(FALSE, TRUE), gear = unique(cars$gear),
    wt = mean(cars$wt), stringsAsFactors = FALSE
  )
  fits <- list(
    lm(mpg ~ cyl * am + wt, cars),
    lm(mpg ~ 0 + gear + cyl * wt, cars, weights = hp * (carb < 8)),
    lm(mpg ~ am + cyl + offset(wt), cars, contrasts = list(cyl = "contr.sum")),
    aov(mpg ~ am * cyl, cars)
  )
  for (fit in fits) {
    expected <- tapply(predict(fit, grid), grid$cyl, mean)
    expect_relative(estimates_of(rselect(fit, "cyl"), names(expected)), expected, 1e-10)
  }
  expect_match(rselect(fits[[1L]], "cyl")$note, "interact with am", all = FALSE)
})

test_that("a weighted fit with a curved covariate has the model's own t test", {
  cars <- mtcars
  cars$`gear box` <- factor(cars$am, labels = c("automatic", "manual"))
  fit <- lm(mpg ~ `gear box` + poly(wt, 2L), cars, weights = 1 / hp)
  result <- rselect(fit, "gear box", control = "automatic")
  expect_relative(result$p.value, pt(coef(summary(fit))[2L, "t value"], 28), 1e-9)
})

test_that("unevenly nested blocks give the same differences, however they are written", {
  set.seed(2L)
  plots <- data.frame(variety = gl(3L, 1L, 15L), block = gl(5L, 3L), y = rnorm(15L))
  plots$site <- factor(plots$block %in% 1:2)
  expected <- rselect(y ~ variety | block, plots)$table[-2L]
  expect_equal(rselect(lm(y ~ site / block + variety, plots), "variety")$table[-2L], expected)
  expect_equal(rselect(lm(y ~ site + block + variety, plots), "variety")$table[-2L], expected)
})

test_that("a split plot takes each factor's error from its own stratum", {
  skip_if_not_installed("MASS")
  oats <- MASS::oats
  fit <- aov(Y ~ N * V + Error(B / V), oats)
  whole_plots <- aggregate(Y ~ B + V, oats, mean)
  p <- function(result) result$table$p.value
  expect_relative(p(rselect(fit, "V")), p(rselect(Y ~ V | B, whole_plots)), 1e-9)
  expect_relative(p(rselect(fit, "N")), p(rselect(lm(Y ~ B * V + N * V, oats), "N")), 1e-9)
})

test_that("subsamples within plots count as one plot mean each", {
  plants <- data.frame(y = sin(1:18), variety = gl(3L, 6L), plot = gl(9L, 2L))
  nested <- rselect(aov(y ~ variety + Error(plot), plants))
  plots <- rselect(y ~ variety, aggregate(y ~ plot + variety, plants, mean))
  expect_equal(nested$table[-3L], plots$table[-3L], tolerance = 1e-9)
})

test_that("a model that cannot be served is refused, with the way out", {
  split <- data.frame(y = c(1, 2, 4, 3, 7, 5, 6, 9), block = gl(2L, 4L), variety = gl(4L, 2L))
  expect_input_error(rselect(y ~ variety | block, split), "not estimable")
  cells <- lm(mpg ~ factor(cyl) * factor(gear), mtcars)
  expect_input_error(rselect(cells, "gear", control = 4), "not one of the groups") |>
    expect_warning("means of \"4\" are not estimable")
  expect_input_error(rselect(cells), "factors are \"cyl\", \"gear\"")
  expect_input_error(rselect(lm(mpg ~ cyl, mtcars), "cyl"), "as factor")
  expect_input_error(rselect(aov(yield ~ N + Error(block), npk[-1L, ])), "refit with lm")
  uneven <- data.frame(y = sin(1:12), variety = gl(2L, 6L), plot = factor(rep(1:4, c(2, 4, 3, 3))))
  expect_input_error(rselect(aov(y ~ variety + Error(plot), uneven)), "units of equal size")
  expect_input_error(rselect(aov(yield ~ Error(block), npk)), "`x`")
  expect_input_error(rselect(lm(cbind(mpg, hp) ~ factor(am), mtcars)), "several responses")
})

test_that("product form is found exactly where it exists", {
  correlation <- function(lambda) tcrossprod(lambda) + diag(1 - lambda^2, length(lambda))
  forms <- list(0, c(0.9, -0.9), c(0.2, 0.9, -0.5, 0.7), c(0, 0.6, 0, 0.6), c(1, 0.3, 0.4), c(0, 0))
  for (lambda in forms) {
    expect_equal(correlation(maxt_product_form(correlation(lambda))), correlation(lambda))
  }
  nearly <- correlation(c(0.2, 0.9, 0.5, 0.7))
  nearly[1L, 3L] <- nearly[3L, 1L] <- 0.1 + 1e-7
  expect_length(maxt_product_form(nearly), 0L)
  expect_length(maxt_product_form(diag(1.2, 3L) - 0.2), 0L)
  expect_length(maxt_product_form(correlation(c(1.1, 0.3, 0.4))), 0L)
})

test_that("comparisons with a control agree with multcomp's Dunnett test", {
  skip_if_not_installed("multcomp")
  skip_if_not_installed("MASS")
  set.seed(3L)
  fits <- list(
    feed = lm(weight ~ feed, chickwts), group = lm(weight ~ group, PlantGrowth),
    Var = lm(Y1 ~ Loc + Var, MASS::immer), N = aov(yield ~ block + N + K, npk),
    block = aov(yield ~ block + N + K, npk), Var = lm(Y2 ~ Y1 + Var, MASS::immer)
  )
  for (i in seq_along(fits)) {
    levels <- fits[[i]]$xlevels[[names(fits)[i]]]
    contrasts <- do.call(multcomp::mcp, setNames(list("Dunnett"), names(fits)[i]))
    peer <- multcomp::glht(fits[[i]], contrasts, alternative = "less")
    p <- summary(peer, test = multcomp::adjusted(abseps = 2e-4, maxpts = 1e6))$test$pvalues
    result <- rselect(fits[[i]], names(fits)[i], control = levels[1L])
    ours <- result$table[match(levels[-1L], result$table$population), ]
    expect_lte(max(abs(ours$p.value - p)), 2 * 2e-4 + result$p.error)
    expect_relative(ours$conf.high, coef(peer) + ours$critical * sqrt(diag(vcov(peer))), 1e-9)
  }
})

test_that("a constant logical term and a column of another frame are read as lm() reads them", {
  manual <- lm(mpg ~ factor(cyl) + I(am == 1), mtcars, subset = am == 1)
  pooled <- rselect(mpg ~ cyl, mtcars, am == 1, var.equal = TRUE)
  expect_equal(rselect(manual, which = "cyl")$table, pooled$table)
  expect_input_error(rselect(manual, "I(am == 1)"), "not a factor of the model")
  chicks <- transform(chickwts, odd = gl(2, 1, 71))
  expect_equal(
    rselect(lm(weight ~ odd + feed, chicks), "odd")$table,
    rselect(lm(weight ~ odd + chickwts$feed, chicks), "odd")$table
  )
})

test_that("a fit without its data is refused once they have changed", {
  peas <- npk
  fits <- list(lm(yield ~ N, peas, model = FALSE), aov(yield ~ N + Error(block), peas))
  for (fit in fits) expect_equal(rselect(fit)$table$difference[1L], 5.616667, tolerance = 1e-6)
  peas$N <- rev(peas$N)
  for (fit in fits) expect_input_error(rselect(fit), "changed since it was fitted")
})

test_that("a response of dates is compared in days", {
  plants <- transform(PlantGrowth, day = as.Date("2020-05-01") + round(10 * weight))
  days <- rselect(lm(as.double(day) ~ group, plants))
  expect_equal(rselect(lm(day ~ group, plants))$table, days$table)
})

test_that("a fit without a numeric response is refused", {
  codes <- suppressWarnings(lm(factor(weight) ~ feed, chickwts))
  expect_input_error(suppressWarnings(rselect(codes)), "`x`")
  expect_input_error(rselect(lm(~0, chickwts)), "must name the factor")
})

test_that("a fit to dates gives the table of the raw dates, and one to a factor is refused", {
  sown <- transform(PlantGrowth, date = as.Date("2020-01-01") + round(10 * weight))
  for (pooled in c(TRUE, FALSE)) {
    expect_equal(
      rselect(lm(date ~ group, sown), var.equal = pooled)$table,
      rselect(date ~ group, sown, var.equal = pooled)$table
    )
  }
  coded <- suppressWarnings(lm(factor(weight) ~ group, PlantGrowth))
  expect_input_error(rselect(coded), "is a factor, and the fit took its codes")
})
