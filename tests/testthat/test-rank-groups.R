test_that("blocks agree with coin, given the scores within blocks", {
  skip_if_not_installed("coin")
  set.seed(3)
  data <- data.frame(
    y = round(rnorm(36), 1), g = gl(2, 1, 36), block = factor(rep(1:4, c(6, 8, 10, 12)))
  )
  for (name in c("wilcoxon", "mood", "klotz")) {
    own <- function(size) round(100 * reference_scores(name, size))
    data$scores <- ave(data$y, data$block, FUN = function(y) observation_scores(y, own(length(y))))
    theirs <- coin::independence_test(
      scores ~ g | block, data, distribution = coin::exact("shift", fact = 12), alternative = "less"
    )
    ours <- rankscore.test(y ~ g | block, data, scores = own, alternative = "less")
    expect_relative(ours$p.value, as.numeric(coin::pvalue(theirs)), 1e-10)
  }
})

test_that("blocks with real scores agree with enumeration", {
  set.seed(4)
  data <- data.frame(y = round(rnorm(19), 1), g = gl(2, 1, 19), block = rep(1:4, c(6, 6, 6, 1)))
  sums <- lapply(split(data, data$block)[1:3], function(block) {
    scores <- observation_scores(block$y[order(block$g)], "capon")
    combn(scores, 3, sum)
  })
  expected <- with_two_sided(tails_of(Reduce(function(a, b) outer(a, b, "+"), sums)))
  expect_relative(capon.test(y ~ g | block, data)$p.value, expected[["two.sided"]], 1e-12)
})

test_that("matched pairs give the sign test, by counting and by inversion", {
  for (pairs in c(30, 5000)) {
    wins <- round(0.7 * pairs)
    data <- data.frame(
      y = c(rep(c(1, -1), c(wins, pairs - wins)), numeric(pairs)), g = gl(2, pairs),
      pair = seq_len(pairs)
    )
    result <- rankscore.test(y ~ g | pair, data, scores = "wilcoxon", alternative = "greater")
    expect_relative(result$p.value, pbinom(wins - 1, pairs, 0.5, lower.tail = FALSE), 1e-8)
    expect_match(result$method, if (pairs == 30) "exact" else "inversion")
  }
})

test_that("an interval within blocks ignores the blocks' levels", {
  interval <- function(data) {
    rankscore.test(len ~ supp | dose, data, scores = "wilcoxon", conf.int = TRUE)
  }
  result <- interval(ToothGrowth)
  expect_equal(interval(transform(ToothGrowth, len = len + 100 * dose))$conf.int, result$conf.int)
  p_at <- function(mu) {
    rankscore.test(len ~ supp | dose, ToothGrowth, scores = "wilcoxon", mu = mu)$p.value
  }
  expect_lt(p_at(result$conf.int[1] - 0.01), 0.05)
  expect_gt(p_at(result$conf.int[1] + 0.01), 0.05)
  expect_input_error(lepage.test(len ~ supp | dose, ToothGrowth), "`response ~ group`")
  expect_input_error(klotz.test(len ~ supp | factor(as.integer(supp)), ToothGrowth), "No block")
})
