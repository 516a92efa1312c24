test_that("all pairs agree with pairwise.wilcox.test", {
  set.seed(1)
  y <- rnorm(26, rep(1:4, c(5, 6, 7, 8)) / 2)
  g <- rep(letters[1:4], c(5, 6, 7, 8))
  for (alternative in c("two.sided", "greater")) {
    for (adjustment in c("holm", "BH", "none")) {
      ours <- pairwise.rank.test(y, g, alternative = alternative, p.adjust.method = adjustment)
      theirs <- pairwise.wilcox.test(y, g, adjustment, alternative = alternative)
      expect_equal(ours$p.value, theirs$p.value, tolerance = 1e-12)
    }
  }
  expect_s3_class(ours, "pairwise.htest")
  expect_identical(ours$method, "Wilcoxon rank sum test (exact)")
  expect_identical(ours$p.error, 0 * ours$p.value)
  expect_output(print(ours), "Pairwise comparisons using Wilcoxon")
  expect_identical(pairwise.rank.test(split(y, g))$p.value, pairwise.rank.test(y ~ g)$p.value)
})

test_that("each test compares each group with a control", {
  samples <- split(chickwts$weight, chickwts$feed)
  others <- setdiff(names(samples), "linseed")
  tests <- list(wilcoxon = rankscore.test, haga = haga.test, lepage = lepage.test)
  for (name in names(tests)) {
    result <- pairwise.rank.test(weight ~ feed, chickwts, test = name, control = "linseed")
    each <- sapply(others, function(feed) tests[[name]](samples[[feed]], samples$linseed)$p.value)
    expect_identical(dimnames(result$p.value), list(others, "linseed"))
    expect_identical(result$p.unadjusted[, 1], each)
    expect_identical(result$p.value[, 1], p.adjust(each))
  }
})

test_that("centres, blocks, errors and missing values reach the pairs", {
  set.seed(2)
  data <- shifted_groups(c(6, 7, 8), 3)
  centred <- pairwise.rank.test(y ~ g, data, test = "mood", center = c(3, 6, 9))
  shifted <- pairwise.rank.test(y - 3 * g ~ g, data, test = "mood", center = "none")
  expect_equal(centred$p.value, shifted$p.value)
  expect_identical(pairwise.rank.test(c(NA, data$y[-1]), data$g)$n.missing, 1L)

  data <- shifted_groups(rep(1, 3), 0.7, 20)
  data <- data[data$g != ifelse(data$block <= 10, 1, 3), ]
  blocked <- pairwise.rank.test(y ~ g | block, data)
  wins <- with(subset(data, block > 10), sum(y[g == 2] > y[g == 1]))
  expect_relative(blocked$p.unadjusted["2", "1"], binom.test(wins, 10)$p.value, 1e-12)
  expect_identical(blocked$p.value["3", "1"], NA_real_)
  expect_identical(blocked$method, "Sign test within blocks (exact)")

  inverted <- pairwise.rank.test(y ~ g, shifted_groups(rep(80, 3), 0.2), test = "normal")
  expect_true(all(inverted$p.error <= 1e-4 * inverted$p.value, na.rm = TRUE))
  expect_gt(max(inverted$p.error, na.rm = TRUE), 0)
})

test_that("bad requests for pairs are explained", {
  with_chicks <- function(...) pairwise.rank.test(weight ~ feed, chickwts, ...)
  expect_input_error(with_chicks(control = "corn"), "`control`")
  expect_input_error(with_chicks(p.adjust.method = "tukey"), "`p.adjust.method`")
  expect_input_error(with_chicks(test = "t"), "`test`")
  expect_input_error(with_chicks(conf.int = TRUE), "conf.int")
  expect_input_error(pairwise.rank.test(1:6), "`g` must be given")
  expect_input_error(pairwise.rank.test(list(1:3, 4:6), "klotz"), "left out")
  expect_input_error(pairwise.rank.test(len ~ dose | supp, ToothGrowth, test = "haga"), "blocks")
  expect_limit_error(pairwise.rank.test(sin(1:1000), rep(1:500, 2)), "pairs")
})

test_that("pairs tidy", {
  skip_if_not_installed("broom")
  result <- pairwise.rank.test(weight ~ group, PlantGrowth)
  expect_identical(broom::tidy(result)$p.value, result$p.value[!is.na(result$p.value)])
})
