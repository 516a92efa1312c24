test_that("Wilcoxon scores give the interval and the estimate of wilcox.test()", {
  set.seed(1)
  for (i in 1:30) {
    x <- rnorm(sample(4:30, 1), 1)
    y <- rnorm(sample(4:30, 1))
    side <- c("two.sided", "less", "greater")[1 + i %% 3]
    level <- c(0.9, 0.95)[1 + i %% 2]
    ours <- rankscore.test(x, y, "wilcoxon", side, conf.int = TRUE, conf.level = level)
    theirs <- wilcox.test(x, y, side, conf.int = TRUE, conf.level = level)
    expect_equal(as.vector(ours$conf.int), as.vector(theirs$conf.int), tolerance = 1e-13)
    expect_equal(ours$estimate[[1]], theirs$estimate[[1]], tolerance = 1e-13)
  }
  result <- rankscore.test(rnorm(7), rnorm(9), "wilcoxon", conf.int = TRUE)
  expect_equal(attr(result$conf.int, "achieved"), 1 - 2 * pwilcox(qwilcox(0.025, 7, 9) - 1, 7, 9))
  expect_output(print(result), "95 percent confidence interval \\(achieved: 95")
})

# The least interval that holds every accepted value, trying one between each two jumps.
accepted_range <- function(p_at, jumps, ends, alpha) {
  edges <- c(ends[1], sort(unique(signif(jumps, 10))), ends[2])
  inner <- edges[-c(1, length(edges))]
  between <- c(
    inner[1] - if (ends[1] == 0) inner[1] / 2 else 1, inner[-1] - diff(inner) / 2, max(inner) + 1
  )
  accepted <- which(vapply(between, p_at, 0) >= alpha)
  c(edges[min(accepted)], edges[max(accepted) + 1])
}

test_that("a shift is in the interval if the test accepts it, tied or not", {
  set.seed(2)
  tests <- list(
    haga.test, function(...) haga.test(..., statistic = "A+B"),
    function(...) haga.test(..., statistic = "E"), function(...) haga.test(..., exact = FALSE),
    function(...) rankscore.test(..., scores = "normal"),
    function(...) rankscore.test(..., scores = "savage", tsmethod = "abs"),
    function(...) rankscore.test(..., scores = "wilcoxon", exact = FALSE),
    function(...) rankscore.test(..., scores = function(size) -sqrt(seq_len(size)))
  )
  for (i in 1:4) {
    x <- round(rnorm(7 + i, 1), c(1, 6)[1 + i %% 2])
    y <- round(rnorm(7), c(1, 6)[1 + i %% 2])
    for (test in tests) {
      expected <- accepted_range(
        function(mu) test(x, y, mu = mu)$p.value, outer(x, y, "-"), c(-Inf, Inf), 0.13
      )
      expect_equal(as.vector(test(x, y, conf.int = TRUE, conf.level = 0.87)$conf.int), expected)
    }
  }
})

test_that("a ratio is in the interval if the test accepts it, tied or not", {
  set.seed(3)
  for (i in 1:6) {
    x <- round(rnorm(8 + i, 5, 2), c(1, 6)[1 + i %% 2])
    y <- round(rnorm(9, 3), c(1, 6)[1 + i %% 2])
    ratios <- outer(x - 5, y - 3, "/")
    for (scores in c("klotz", "ansari")) {
      test <- function(...) rankscore.test(x, y, scores, center = c(5, 3), ...)
      expected <- accepted_range(
        function(ratio) test(ratio = ratio)$p.value, ratios[is.finite(ratios) & ratios > 0],
        c(0, Inf), 0.13
      )
      expect_equal(as.vector(test(conf.int = TRUE, conf.level = 0.87)$conf.int), expected)
    }
  }
  expect_input_error(klotz.test(x, y, conf.int = TRUE), "needs `center`")
})

test_that("intervals cover as often as they say", {
  set.seed(4)
  covers <- function(result, truth) result$conf.int[1] <= truth && truth <= result$conf.int[2]
  hits <- replicate(150, c(
    covers(haga.test(runif(9) + 2, runif(8), conf.int = TRUE, conf.level = 0.8), 2),
    covers(klotz.test(3 * rnorm(9), rnorm(8), center = 0, conf.int = TRUE, conf.level = 0.8), 3)
  ))
  expect_gt(min(rowMeans(hits)), 0.8 - 3 * sqrt(0.16 / 150))
  expect_lt(max(rowMeans(hits)), 0.95)
})

test_that("small, constant and infinite data get an interval and no error", {
  expect_identical(as.vector(haga.test(1:2, 4:5, conf.int = TRUE)$conf.int), c(-Inf, Inf))
  expect_identical(
    as.vector(klotz.test(c(-1, 2), c(3, -4), center = 0, conf.int = TRUE)$conf.int), c(0, Inf)
  )
  exactly <- rankscore.test(4:6, 1:3, "wilcoxon", conf.int = TRUE, conf.level = 0.9)
  expect_equal(as.vector(exactly$conf.int), c(1, 5))
  expect_identical(as.vector(haga.test(1, 2, conf.int = TRUE)$conf.int), c(-Inf, Inf))
  expect_warning(klotz.test(1:9, -(1:9), center = 0, conf.int = TRUE), "opposite sides")
  expect_warning(constant <- haga.test(rep(1, 9), rep(1, 9), conf.int = TRUE), "constant")
  expect_identical(as.vector(constant$conf.int), c(NA_real_, NA_real_))
  x <- c(1:9, Inf)
  y <- c(-Inf, 2:10 + 0.5)
  expect_identical(
    as.vector(rankscore.test(x, y, "wilcoxon", conf.int = TRUE)$conf.int),
    as.vector(rankscore.test(pmin(x, 1e6), pmax(y, -1e7), "wilcoxon", conf.int = TRUE)$conf.int)
  )
})

test_that("large samples get an interval at which the p-value is alpha", {
  set.seed(5)
  x <- rnorm(3000, sd = 2)
  y <- rnorm(3000)
  result <- klotz.test(x, y, center = 0, conf.int = TRUE)
  at_ends <- vapply(result$conf.int, function(end) {
    klotz.test(x, y, center = 0, ratio = end)$p.value
  }, 0)
  expect_relative(at_ends, c(0.05, 0.05), 1e-3)
  expect_true(result$conf.int[1] < result$estimate && result$estimate < result$conf.int[2])
})

# The least interval that holds every accepted ratio, trying each jump and one between each two.
accepted_ratios <- function(test, x, y, alpha) {
  ratios <- outer(x, y, "/")
  jumps <- sort(ratios[is.finite(ratios) & ratios > 0])
  jumps <- jumps[c(TRUE, diff(jumps) > 1e-12 * jumps[-1])]
  edges <- c(0, jumps, Inf)
  inside <- c(jumps[1] / 2, sqrt(jumps[-1] * head(jumps, -1)), 2 * max(jumps))
  accepts <- function(ratios) vapply(ratios, function(r) test(ratio = r)$p.value, 0) >= alpha
  cells <- which(accepts(inside))
  range(edges[c(cells, cells + 1)], jumps[accepts(jumps)])
}

test_that("an interval is the hull of the accepted ratios where p is not monotone", {
  cases <- list(
    list(
      c(2.1, 0.5, 4.3, 1.3, 2.4, 4.9, 1.1, 1.2, 3.8, 0.2, 0.4, 1.6) - 0.35,
      c(0.7, 1.5, 0.4, 2.8, 1.9, 0.6, 0.7, 0.4, 0.8, 0.3, 0.3, 0.4) - 0.35, "ansari"
    ),
    list(c(-2.69, -0.07, 1.66), c(0.15, 2.25, 0.94, 1.36, 0.42, 1.25, 2.38), "siegel-tukey")
  )
  set.seed(6)
  for (i in 1:12) {
    draw <- function(sd) round(sd * rexp(sample(5:11, 1)) - 0.3, c(0, 1, 6)[1 + i %% 3])
    scores <- c("ansari", "klotz", "mood", "siegel-tukey")[1 + i %% 4]
    cases <- c(cases, list(list(draw(3), draw(2), scores)))
  }
  for (case in cases) {
    test <- function(...) rankscore.test(case[[1]], case[[2]], case[[3]], center = 0, ...)
    interval <- test(conf.int = TRUE, conf.level = 0.87)$conf.int
    expect_equal(as.vector(interval), accepted_ratios(test, case[[1]], case[[2]], 0.13))
  }
  greater <- function(...) {
    rankscore.test(cases[[2]][[1]], cases[[2]][[2]], "siegel-tukey", "greater", center = 0, ...)
  }
  expect_gt(greater()$p.value, 0.1)
  expect_lt(greater(conf.int = TRUE, conf.level = 0.9)$conf.int[1], 1)
})

test_that("an interval of one point says whether the test rejects it", {
  y <- rep(1:3, c(100, 100, 100))
  rejected <- rankscore.test(rep(1:3, c(75, 100, 125)), y, "wilcoxon", conf.int = TRUE)
  expect_lt(rejected$p.value, 0.05)
  expect_identical(as.vector(rejected$conf.int), c(0, 0))
  expect_output(print(rejected), "rejects every shift")
  accepted <- rankscore.test(rep(1:3, c(95, 100, 105)), y, "wilcoxon", conf.int = TRUE)
  expect_identical(as.vector(accepted$conf.int), c(0, 0))
  expect_null(accepted$note)
})

test_that("constant data have no estimate of a ratio", {
  expect_warning(
    result <- klotz.test(rep(7, 3), rep(7, 4), center = 0, conf.int = TRUE), "constant"
  )
  expect_identical(unname(result$estimate), NA_real_)
})

test_that("an interval that ends at a rejected null value says so", {
  ratings <- as.table(rbind(c(29, 7, 7), c(20, 7, 21)))
  result <- rankscore.test(ratings, conf.int = TRUE)
  expect_lt(result$p.value, 0.05)
  expect_identical(result$conf.int[2L], 0)
  expect_match(result$note, "rejects 0, an open end")
  expect_null(rankscore.test(ratings, conf.int = TRUE, conf.level = 0.9999)[["note"]])
})
