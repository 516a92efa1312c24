feeds <- rselect(weight ~ feed, chickwts)$table
by_feed <- function(f) tapply(chickwts$weight, chickwts$feed, f)

test_that("every form of input gives the same table", {
  fit <- lm(weight ~ 0 + feed, chickwts)
  samples <- split(chickwts$weight, chickwts$feed)
  padded <- as.data.frame(lapply(samples, `[`, 1:14))
  results <- list(
    rselect(chickwts$weight, as.character(chickwts$feed)),
    rselect(as.matrix(chickwts["weight"]), chickwts["feed"]),
    rselect(as.difftime(chickwts$weight, units = "days"), chickwts$feed),
    rselect(samples),
    rselect(padded),
    rselect(by_feed(mean), n = table(chickwts$feed), sd = by_feed(sd)),
    rselect(by_feed(mean), n = rev(by_feed(length)), sd = sigma(fit)),
    rselect(coef(fit), names(samples), vcov = vcov(fit), df = 65, n = lengths(samples)),
    rselect(fit),
    rselect(aov(weight ~ feed, chickwts), "feed")
  )
  for (result in results) expect_equal(result$table, feeds, tolerance = 1e-10)
})

test_that("a covariance matrix is matched to the estimates by name", {
  vcov <- diag(c(1, 4, 9))
  dimnames(vcov) <- rep(list(c("a", "b", "c")), 2L)
  in_order <- rselect(c(3, 2, 0), vcov = vcov, df = Inf)
  expect_equal(rselect(c(c = 0, a = 3, b = 2), vcov = vcov, df = Inf)$table, in_order$table)
  expect_input_error(rselect(c(a = 3, b = 2, d = 0), vcov = vcov, df = 5), "lack \"d\"")
})

test_that("missing values are dropped and counted; subset and unused levels work", {
  gappy <- rbind(chickwts, data.frame(weight = c(NA, 100, NA), feed = c("casein", NA, NA)))
  for (result in list(rselect(weight ~ feed, gappy), rselect(lm(weight ~ feed, gappy)))) {
    expect_equal(result$table, feeds)
    expect_output(print(result), "3 observations dropped as missing")
  }
  expect_identical(nrow(rselect(weight ~ feed, chickwts, feed != "casein")$table), 5L)
  summary <- rselect(c(a = 1, b = NA, c = 2), n = c(4, 0, 5), sd = c(1, NA, 2))
  expect_equal(summary$table, rselect(c(a = 1, c = 2), n = 4:5, sd = 1:2)$table)
  expect_identical(summary$n.missing, 1L)
})

test_that("named groups, and named levels of `by`, follow the names of the response", {
  y <- setNames(warpbreaks$breaks, paste0("loom", 1:54))
  named <- lapply(warpbreaks[-1L], function(x) rev(setNames(x, names(y))))
  expect_equal(
    as.data.frame(rselect(y, named$tension, by = named$wool)),
    as.data.frame(rselect(breaks ~ tension, warpbreaks, by = "wool"))
  )
})

test_that("a numeric control is a label, not a position", {
  result <- rselect(len ~ dose, ToothGrowth, control = 2)
  expect_identical(result$table$population[is.na(result$table$selected)], "2")
})

test_that("a group of one borrows the variance of the others", {
  samples <- list(a = 9, b = c(1, 2, 3), c = c(6, 8))
  raw <- rselect(samples)
  expect_equal(c(raw$sd, raw$parameter), c(sqrt(4 / 3), df = 3))
  summary <- rselect(sapply(samples, mean), n = lengths(samples), sd = sapply(samples, sd))
  expect_equal(summary$table, raw$table)
})

test_that("no variance, or no degrees of freedom, is a clear error", {
  flat <- data.frame(y = rep(c(0.1, 0.7), each = 3L), g = rep(c("a", "b"), each = 3L))
  expect_input_error(rselect(y ~ g, flat), "zero variance")
  expect_input_error(suppressWarnings(rselect(lm(y ~ g, flat))), "zero variance")
  expect_input_error(rselect(list(c(0.3, 0.1 + 0.2), c(1, 1))), "zero variance")
  expect_input_error(rselect(list(1, 2, 3)), "no degrees of freedom")
  expect_input_error(rselect(lm(y ~ g, flat[3:4, ])), "no degrees of freedom")
  expect_input_error(rselect(lm(y ~ g, flat[3:4, ]), var.equal = FALSE), "no degrees of freedom")
  expect_input_error(rselect(1:3, n = 1, sd = 2), "no degrees of freedom")
  expect_input_error(rselect(1:3, n = 4, sd = 0), "`sd` must be one positive")
})

test_that("plainly unequal variances are pointed out where they are pooled", {
  by_spray <- function(f) tapply(InsectSprays$count, InsectSprays$spray, f)
  results <- list(
    rselect(count ~ spray, InsectSprays, var.equal = TRUE),
    rselect(by_spray(mean), n = 12, sd = by_spray(sd))
  )
  for (result in results) expect_match(result$note, "from 1.73 \\(E\\) to 6.21 \\(F\\)")
  expect_output(print(results[[1L]]), "assumes one variance")
  expect_null(rselect(sqrt(count) ~ spray, InsectSprays, var.equal = TRUE)$note)
  expect_null(rselect(list(c(1, 1), c(2, 3), c(4, 6)), var.equal = TRUE)$note)
})

test_that("the note on variances begins where Bartlett's p passes 0.01", {
  spread <- function(ratio) list(1:8, ratio * 1:6, 1:5)
  edge <- uniroot(function(ratio) bartlett.test(spread(ratio))$p.value - 0.01, c(1, 9))$root
  expect_null(rselect(spread(0.99 * edge), var.equal = TRUE)$note)
  expect_match(rselect(spread(1.01 * edge), var.equal = TRUE)$note, "plainly differ")
})

test_that("ambiguous input is refused or pointed out, with the way out", {
  expect_input_error(rselect(chickwts), "column `feed` holds labels")
  expect_input_error(chickwts |> rselect(weight ~ feed), "formula must come first")
  expect_input_error(rselect(1:5), "does not say what to compare")
  expect_input_error(rselect(mean ~ variety, roses, n = n, sd = sd), "table of means")
  expect_input_error(rselect(c("4,2", "3,9"), 1:2), "row 1 is")
  expect_input_error(rselect(c(1, Inf, 2), c(1, 1, 2)), "row 2 is Inf")
  expect_input_error(rselect(weight ~ feed, chickwts, feed == "casein"), "two or more")
  expect_warning(rselect(1:6, rep(c("Ctrl", "ctrl ", "new"), 2L)), "differ only by case")
  expect_warning(rselect(mtcars$mpg, mtcars$wt), "looks like measurements")
})

test_that("an incomplete or impossible summary is refused", {
  expect_input_error(rselect(1:3, n = 4), "`sd` is missing")
  expect_input_error(rselect(1:3, n = 4:5, sd = 1), "2 values for 3 populations")
  expect_input_error(rselect(1:3, n = c(4, 0, 4), sd = 1), "for \"2\" it is 0")
  expect_input_error(rselect(1:3, n = 4, sd = c(1, NA, 2)), "for \"2\" it is NA")
  expect_input_error(rselect(c(a = 1, a = 2), n = 4, sd = 1), "occurs twice")
  expect_input_error(rselect(c(a = 1, 2), n = 4, sd = 1), "has no label")
  expect_input_error(rselect(1:3, vcov = diag(3L)), "needs `df`")
  expect_input_error(rselect(1:3, vcov = diag(3L), df = 4:6), "give the model as `x`")
  expect_input_error(rselect(1:3, vcov = diag(2L), df = 4), "3 by 3 matrix")
  expect_input_error(rselect(c(1, NA, 3), vcov = diag(3L), df = 4), "finite estimate")
  expect_input_error(rselect(1:2, vcov = matrix(c(2, 1, 0, 2), 2L), df = 4), "not symmetric")
  expect_input_error(rselect(1:3, vcov = matrix(1, 3L, 3L), df = 4), "zero or negative")
})

test_that("data that come through do.call() get a short name", {
  expect_lt(nchar(do.call(rselect, list(sin(1:3000), rep(1:3, 1000)))$data.name), 500L)
})

test_that("no advice drops the covariances of a model's estimates", {
  expect_input_error(rselect(1:3, n = 4), "give the model as `x`, or their full covariance")
})

test_that("too many labels are refused, but labels without data do not count", {
  many <- seq_len(10001L)
  expect_limit_error(rselect(sin(many), many), "`many` is 10,001")
  expect_limit_error(rselect(sin(many) ~ many), "`many` is 10,001")
  expect_limit_error(rselect(as.list(many)), "`x` is 10,001")
  unobserved <- data.frame(weight = NA, feed = paste("feed", many))
  expect_identical(
    suppressWarnings(rselect(weight ~ feed, rbind(chickwts, unobserved)))$table,
    rselect(weight ~ feed, chickwts)$table
  )
})

test_that("a covariance matrix with only column names is matched by them", {
  x <- c(a = 1, b = 2, c = 4)
  reversed <- data.frame(c = c(3, 0, 0), b = c(0, 2, 0), a = c(0, 0, 1))
  expect_identical(
    rselect(x, vcov = reversed, df = 9)$table, rselect(x, vcov = diag(1:3), df = 9)$table
  )
})
