pair_scores <- function(x, y) (sign(outer(x, y, `-`)) + 1) / 2

# From the list of all pairs: the variance is the squared share less the mean product of the pairs
# that have no value in common, which is unbiased whatever the distributions.
listed_interval <- function(x, y, x_block = 0 * x, y_block = 0 * y, level = 0.95) {
  at <- which(outer(x_block, y_block, `==`), arr.ind = TRUE)
  scores <- pair_scores(x, y)[at]
  share <- mean(scores)
  apart <- outer(at[, 1L], at[, 1L], `!=`) & outer(at[, 2L], at[, 2L], `!=`)
  products <- tcrossprod(scores - share)
  variance <- max(-mean(products[apart]), 0)
  cells <- table(c(x_block, y_block), rep(1:2, c(length(x), length(y))))
  fewest <- length(scores)^2 / sum(cells[, 1L] * cells[, 2L] * apply(cells, 1L, max))
  trials <- (share * (1 - share) + 0.5 / fewest) / (variance + 0.5 / fewest^2)
  z <- qnorm((1 + level) / 2)
  centre <- (share * trials + z^2 / 2) / (trials + z^2)
  pmin(pmax(centre + c(-z, z) * sqrt(centre * (1 - centre) / (trials + z^2)), 0), 1)
}

limits_of <- function(...) c(rankscore.test(...)$superiority.conf.int)

test_that("the interval follows from the list of all pairs, with ties and unequal blocks", {
  set.seed(1L)
  for (case in 1:20) {
    x <- round(rnorm(sample(4:14, 1L), 0.5, 3), case %% 2L)
    y <- round(rnorm(sample(8:20, 1L)), case %% 2L)
    expect_equal(limits_of(x, y, conf.level = 0.9), listed_interval(x, y, level = 0.9))
    block <- sample(4L, length(c(x, y)), TRUE)
    group <- rep(1:2, c(length(x), length(y)))
    expected <- listed_interval(x, y, block[group == 1L], block[group == 2L])
    for (ranks in c("within", "pooled", "aligned")) {
      expect_equal(limits_of(c(x, y) ~ group | block, block.ranks = ranks), expected)
    }
  }
})

test_that("pairs are blocks of two, whatever the scores and the rule for zeros", {
  x <- c(3, 4, 2, 5, 5, 1, 4, 4, 3, 2, 5)
  y <- c(2, 4, 3, 3, 1, 1, 2, 3, 1, 4, 4)
  expected <- listed_interval(x, y, seq_along(x), seq_along(y))
  expect_equal(limits_of(x, y, paired = TRUE), expected)
  expect_equal(limits_of(x - y, scores = "sign", zero.method = "wilcoxon"), expected)
  expect_equal(limits_of(c(x, y) ~ gl(2L, 11L) | rep(1:11, 2L)), expected)
})

test_that("large samples get Brunner and Munzel's interval, also from counts", {
  counts <- rbind(c(900, 100, 200, 300, 1500), c(100, 300, 500, 200, 50))
  values <- lapply(1:2, function(i) rep(1:5, counts[i, ]))
  scores <- pair_scores(values[[1L]], values[[2L]])
  error <- sqrt(var(rowMeans(scores)) / nrow(scores) + var(colMeans(scores)) / ncol(scores))
  limits <- limits_of(as.table(counts))
  expect_equal(limits, limits_of(values))
  expect_relative(diff(limits), 2 * qnorm(0.975) * error, 0.005)
  expect_lt(abs(mean(limits) - mean(scores)), 0.05 * error)
})

test_that("samples that lie apart, are all tied or hold one value get an interval with a width", {
  apart <- limits_of(11:20, 1:10)
  expect_equal(apart[2L], 1)
  expect_gt(apart[1L], 0.5)
  expect_lt(apart[1L], 0.05^(1 / 10)) # a chance this high gives ten successes once in twenty
  expect_equal(limits_of(1:10, 11:20), 1 - rev(apart))
  expect_gt(diff(limits_of(rep(3, 10L), rep(3, 10L))), 0.2)
  expect_gt(diff(limits_of(5, 1:20)), 0.8)
})

test_that("the interval follows `mu` and the side of a test of location", {
  x <- ToothGrowth$len[31:60]
  y <- ToothGrowth$len[1:30]
  expect_equal(limits_of(x, y, mu = 2.05), limits_of(x - 2.05, y))
  both <- limits_of(x, y, conf.level = 0.9)
  expect_equal(limits_of(x, y, alternative = "greater"), c(both[1L], 1))
  expect_equal(limits_of(x, y, alternative = "less"), c(0, both[2L]))
  expect_equal(limits_of(x, y, "mood", "less", center = "none"), limits_of(x, y))
  expect_null(limits_of(x, y, "brown-forsythe"))
  expect_output(print(rankscore.test(x, y)), "superiority = 0.6394 \\(95% interval 0.4\\d+ to 0.7")
})

test_that("the effect size is the ranks' R squared, or Kendall's W", {
  sprays <- rankscore.test(count ~ spray, InsectSprays)
  squared <- summary(lm(rank(count) ~ spray, InsectSprays))$r.squared
  expect_equal(sprays$effect.size, c(`epsilon squared` = squared))
  expect_output(print(sprays), "epsilon squared = 0.77")
  ranks <- t(apply(xtabs(decrease ~ rowpos + treatment, OrchardSprays), 1L, rank))
  w <- sum((colSums(ranks) - 36)^2) / (8 * sum((ranks - 4.5)^2))
  orchard <- rankscore.test(decrease ~ treatment | rowpos, OrchardSprays)
  expect_equal(orchard$effect.size, c(`Kendall's W` = w))
  expect_equal(rankscore.test(rep(1:3, 4L) ~ gl(3L, 1L, 12L) | gl(4L, 3L))$effect.size[[1L]], 1)
  expect_named(rankscore.test(breaks ~ tension | wool, warpbreaks)$effect.size, "epsilon squared")
  expect_null(lepage.test(weight ~ group, PlantGrowth)$effect.size)
})

test_that("tidy has the effects", {
  skip_if_not_installed("broom")
  result <- rankscore.test(len ~ supp, ToothGrowth)
  limits <- broom::tidy(result)[c("superiority.conf.low", "superiority.conf.high")]
  expect_equal(unlist(limits, use.names = FALSE), c(result$superiority.conf.int))
  result <- rankscore.test(weight ~ group, PlantGrowth)
  expect_identical(broom::tidy(result)$effect.size, unname(result$effect.size))
})
