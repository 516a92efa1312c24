scale_scores <- c("klotz", "capon", "ansari", "mood", "siegel-tukey")

test_that("samples with one centre get the classical exact test", {
  set.seed(1)
  x <- rnorm(12)
  y <- rnorm(9, sd = 3)
  for (scores in scale_scores) {
    expect_identical(rankscore.test(x, y, scores), rankscore.test(x, y, scores, center = "none"))
  }
})

test_that("a shift is not taken for a difference in spread, nor hides one", {
  x <- qnorm(ppoints(15))
  y <- qnorm(ppoints(45))
  for (scores in scale_scores) {
    shifted <- rankscore.test(x + 2, y, scores)
    expect_gt(shifted$p.value, 0.5)
    expect_match(shifted$method, "approximate: centred at sample medians")
    expect_identical(shifted$p.value, rankscore.test(x + 2, y, scores, center = "median")$p.value)
    expect_lt(rankscore.test(y / 4 + 10, y, scores)$p.value, 1e-6)
  }
  expect_equal(klotz.test(weight ~ feed, chickwts)$p.value, 0.6, tolerance = 0.03)
  expect_lt(klotz.test(weight ~ feed, chickwts, center = "none")$p.value, 0.01)
  expect_match(klotz.test(len ~ supp | dose, ToothGrowth)$method, "approximate")
  expect_match(klotz.test(x + 2, y, mu = 2, exact = TRUE)$method, "(exact)", fixed = TRUE)
})

test_that("without a safe centre there is no p-value, and the warning names another test", {
  skewed <- qexp(ppoints(50))
  ratings <- rep(1:5, c(5, 10, 30, 10, 5))
  calls <- expression(
    skewed = capon.test(skewed + 0.5, skewed), skewed = klotz.test(-skewed, c(-skewed - 1, Inf)),
    tied = klotz.test(Petal.Length ~ Species, iris, Species != "versicolor"),
    tied = klotz.test(ratings + 1, ratings),
    tied = klotz.test(1:5, 2:6, weights = rep(c(5, 10, 30, 10, 5), 2)),
    few = klotz.test(sin(1:40) + 5 * (1:40 %% 2) ~ gl(2, 1, 40) | gl(10, 4))
  )
  for (i in seq_along(calls)) {
    expect_warning(
      result <- eval(calls[[i]]), paste0(names(calls)[i], ".*Brown-Forsythe"),
      class = "exactcomp_warning_input"
    )
    expect_identical(result$p.value, NA_real_)
    expect_output(print(result), "p-value = NA")
  }
})

test_that("the Brown-Forsythe test permutes the distances from the medians", {
  x <- c(3.1, 9.4, 4.2, 20, 5.5)
  y <- c(31, 32.5, 30.2, 34, 31.9, 33.3)
  distances <- lapply(list(x, y), function(values) abs(values - median(values)))
  expected <- brute_linear(distances[[1]], distances[[2]], sort(unlist(distances)))
  for (alternative in names(expected)) {
    result <- rankscore.test(x, y, "brown-forsythe", alternative)
    expect_relative(result$p.value, expected[[alternative]], 1e-12)
  }
  expect_match(result$method, "Brown-Forsythe.*approximate")
  distance <- with(InsectSprays, abs(count - ave(count, spray, FUN = median)))
  expect_equal(
    rankscore.test(count ~ spray, InsectSprays, scores = "brown-forsythe")$statistic[[1]],
    71 * summary(lm(distance ~ InsectSprays$spray))$r.squared
  )
  expect_input_error(rankscore.test(x, y, "brown-forsythe", conf.int = TRUE), "fligner")
})

test_that("Conover's test leaves the means where they mislead", {
  centre_for <- function(x) {
    sub(".*centred at sample (\\w+).*", "\\1", rankscore.test(x + 1, x, "conover")$method)
  }
  expect_identical(centre_for(qnorm(ppoints(20))), "means")
  expect_identical(centre_for(qexp(ppoints(20))), "medians")
  expect_identical(centre_for(rep(1:5, c(2, 5, 9, 5, 2))), "medians")
  expect_match(rowwise.test(rbind(sin(1:12)), gl(2, 6), "conover")$method, "medians")
})

test_that("a centre that the user chose is kept, with a warning where it is plainly unsafe", {
  set.seed(4)
  ratings <- sample(6, 400, TRUE, c(1, 3, 4, 9, 10, 5))
  expect_warning(klotz.test(ratings ~ gl(2, 200), center = "median"), "tied at the.*brown-forsythe")
  expect_warning(kept <- klotz.test(rexp(60), rexp(60), center = "median"), "skewed")
  expect_false(is.na(kept$p.value))
  expect_warning(rankscore.test(rexp(60), rexp(60), "conover", center = "mean"), "means")
  for (scores in c("fligner", "brown-forsythe", "conover")) {
    expect_silent(rankscore.test(ratings ~ gl(2, 200), scores = scores))
    expect_silent(rankscore.test(rexp(60), rexp(60), scores))
  }
  expect_silent(klotz.test(rt(60, 2), rt(60, 2), center = "median"))
  expect_silent(klotz.test(ratings ~ gl(2, 200), center = 4))
})

test_that("a table of many tests holds one test", {
  rows <- t(iris[1:100, 1:4])
  for (scores in scale_scores) {
    expect_input_error(rowwise.test(rows, gl(2, 50), scores), "`center` must be given")
    expect_input_error(pairwise.rank.test(weight ~ feed, chickwts, test = scores), "`center` must")
  }
  expect_identical(rowwise.test(rows, gl(2, 50)), rowwise.test(rows, gl(2, 50), "wilcoxon"))
  expect_input_error(rowwise.test(rows, gl(2, 50), center = "median"), "remove the differences")
})

test_that("the L-skewness is that of its definition", {
  set.seed(5)
  x <- sort(rexp(30))
  u <- (1:30 - 0.5) / 30
  third <- mean(x * (6 * u^2 - 6 * u + 1 + 1 / (2 * 30^2)))
  expect_equal(l_skewness(rev(x), rep(1, 30))$skewness, third / mean(x * (2 * u - 1)))
})

test_that("a few values that lie apart from many are not centred at their own median", {
  for (few in list(100.5, c(10.5, 80.5, 200.5))) {
    expect_warning(result <- klotz.test(few, seq_len(30000)), "rests on few values")
    expect_identical(result$p.value, NA_real_)
  }
})
