tails_by <- function(...) {
  sides <- c("less", "greater", "two.sided")
  vapply(sides, function(side) rankscore.test(..., alternative = side)$p.value, 0)
}

test_that("paired tests equal brute force over all signs", {
  set.seed(1)
  fixed <- list(0, 1, c(0, 0, 0), c(-1, 1), 1:9, c(0, 0, -2, 2, 2), c(-3, -3, -3))
  drawn <- lapply(1:12, function(i) if (i %% 3 == 0) rnorm(i) else sample(-3:4, i, TRUE))
  for (d in c(fixed, drawn)) {
    for (name in signed_scores) {
      for (zeros in c("pratt", "wilcoxon")) {
        expected <- brute_signed(d, name, zeros)
        expect_relative(tails_by(d, scores = name, zero.method = zeros), expected[-1], 1e-12)
        result <- rankscore.test(d, scores = name, zero.method = zeros)
        expect_equal(unname(result$statistic), expected[[1]], tolerance = 1e-10)
        expect_match(result$method, "(exact)", fixed = TRUE)
      }
    }
  }
})

test_that("without ties it is wilcox.test, and the sign test is binom.test", {
  set.seed(2)
  for (n in c(6, 17, 49)) {
    x <- rnorm(n, 0.6)
    y <- rnorm(n)
    for (side in c("two.sided", "less", "greater")) {
      theirs <- wilcox.test(x, y, side, mu = 0.1, paired = TRUE, conf.int = TRUE, conf.level = 0.9)
      ours <- rankscore.test(
        x, y, alternative = side, mu = 0.1, paired = TRUE, conf.int = TRUE, conf.level = 0.9
      )
      fields <- c("statistic", "p.value", "estimate", "null.value")
      expect_equal(ours[fields], theirs[fields], tolerance = 1e-12)
      expect_equal(ours$conf.int[1:2], theirs$conf.int[1:2], tolerance = 1e-12)
    }
  }
  signs <- rankscore.test(c(1, -1, 0), scores = "sign", weights = c(503000, 497000, 50))
  expect_relative(signs$p.value, 2 * pbinom(497000, 1e6, 0.5), 1e-10)
  expect_identical(signs$p.error, 0)
})

test_that("with ties and zeros it is coin's test", {
  skip_if_not_installed("coin")
  set.seed(3)
  x <- rpois(60, 6)
  y <- rpois(60, 5)
  for (zeros in c("Pratt", "Wilcoxon")) {
    theirs <- coin::wilcoxsign_test(x ~ y, distribution = "exact", zero.method = zeros)
    ours <- rankscore.test(x, y, paired = TRUE, zero.method = tolower(zeros))
    expect_relative(ours$p.value, coin::pvalue(theirs), 1e-9)
    normal <- coin::wilcoxsign_test(x ~ y, zero.method = zeros)
    ours <- rankscore.test(x, y, paired = TRUE, zero.method = tolower(zeros), exact = FALSE)
    expect_relative(ours$p.value, coin::pvalue(normal), 1e-9)
  }
})

test_that("differences that are equal but for rounding error are ties", {
  set.seed(4)
  for (base in c(0, 100, 1e6)) {
    before <- base + sample(500, 13) / 10
    d <- sample(-4:6, 13, TRUE)
    for (name in c("wilcoxon", "data")) {
      ours <- tails_by(before + d / 10, before, name, paired = TRUE, mu = 0.1)
      expect_relative(ours, brute_signed(d - 1, name)[-1], 1e-12)
    }
  }
  # One huge pair does not blur the others.
  huge <- rankscore.test(c(1e15 + 8, 0.01, 0.02, 0.03), c(1e15, 0, 0, 0.07), paired = TRUE)
  expect_identical(huge$statistic, c(V = 7))
})

test_that("each method agrees with the count, to within its own error", {
  set.seed(5)
  cases <- list(
    rnorm(700, 0.01), rnorm(700, 0.15), rnorm(900, 0.9),
    round(rnorm(900, 30, 300)), c(rep(c(-1, 1), c(150, 190)), rnorm(600, 0.1))
  )
  for (d in cases) {
    count <- by_method("shifts", rankscore.test(d, exact = TRUE))
    expect_identical(count$p.error, 0)
    for (name in c("cumulant inversion", if (count$p.value > 1e-20) "strata")) {
      other <- by_method(name, rankscore.test(d))
      expect_lte(abs(other$p.value - count$p.value), other$p.error + 1e-12 * count$p.value)
      expect_lte(other$p.error, 1e-4 * count$p.value)
    }
  }
  expect_relative(
    rankscore.test(cases[[2]], alternative = "less")$p.value,
    psignrank(sum(rank(abs(cases[[2]]))[cases[[2]] > 0]), 700), 1e-11
  )
})

test_that("real scores, outliers and very many pairs are inverted to the promise", {
  set.seed(6)
  for (case in list(list(rnorm(500, 0.2), "normal"), list(rcauchy(500, 0.5), "data"))) {
    both <- lapply(c("cumulant inversion", "strata"), function(name) {
      by_method(name, rankscore.test(case[[1]], scores = case[[2]]))
    })
    expect_lte(abs(both[[1]]$p.value - both[[2]]$p.value), both[[1]]$p.error + both[[2]]$p.error)
    expect_lte(both[[1]]$p.error, 1e-4 * both[[1]]$p.value)
  }
  deep <- c(rnorm(45, 3), -0.2, -0.9, -1.4)
  scores <- difference_scores(deep, "normal")
  most <- sum(scores[deep < 0]) * (1 + 1e-12)
  low_sums <- Reduce(function(sums, score) c(sums, sums[sums + score <= most] + score), scores, 0)
  counted <- rankscore.test(deep, scores = "normal", exact = TRUE)
  expect_relative(counted$p.value, 2 * length(low_sums) / 2^48, 1e-12)
  # At this size the first term of Edgeworth's series leaves less than 1e-8.
  n <- 5e4
  many <- rankscore.test(rnorm(n, 0.01), alternative = "greater")
  variance <- sum(as.double(1:n)^2) / 4
  z <- (many$statistic[[1]] - 0.5 - n * (n + 1) / 4) / sqrt(variance)
  kurtosis <- -sum(as.double(1:n)^4) / 8 / variance^2
  expect_relative(many$p.value, pnorm(-z) + dnorm(z) * kurtosis / 24 * (z^3 - 3 * z), 1e-6)
  for (name in c("wilcoxon", "normal")) {
    expect_equal(rankscore.test(c(-1, 2:n), scores = name)$log.p.value, (2 - n) * log(2))
  }
})

test_that("ratings are counted by their binomials, with any scores", {
  set.seed(8)
  for (case in list(c(40, 0.3), c(150, 0), c(700, 0.2), c(1400, 0.05), c(1400, 0.9), c(1200, 3))) {
    d <- pmax(-4, pmin(4, round(rnorm(case[1], case[2], 1.5))))
    logs <- vapply(c("binomials", "shifts"), function(name) {
      by_method(name, rankscore.test(d, exact = TRUE))$log.p.value
    }, 0)
    expect_lt(abs(diff(logs)), 1e-11)
  }
  d <- rep(c(0, 1, -1, 2, -2, 3, -3), c(30, 40, 28, 22, 11, 9, 3))
  scores <- tapply(qnorm((1 + 1:143 / 144) / 2), sort(abs(d)), mean)[-1]
  tables <- as.matrix(expand.grid(0:68, 0:33, 0:12))
  chances <- apply(dbinom(t(tables), c(68, 33, 12), 0.5), 2, prod)
  expected <- sum(chances[tables %*% scores >= sum(c(40, 22, 9) * scores) - 1e-9])
  found <- rankscore.test(d, scores = "normal", alternative = "greater")
  expect_relative(found$p.value, expected, 1e-12)
  expect_identical(found$p.error, 0)
})

test_that("counts of millions of pairs agree with a sum of binomial tails, at any depth", {
  cases <- list(
    c(3e6, 2e6, 2.003e6, 3e6), c(3e6, 2e6, 2.02e6, 3.01e6), c(3e6, 2e6, 2.5e6, 3.2e6),
    c(1e8, 2e8, 2.0001e8, 1e8), c(1e8, 2e8, 3e8, 1.5e8)
  )
  for (w in cases) {
    small <- w[2] + w[3]
    large <- w[1] + w[4]
    for (ratio in c(2, sqrt(5))) {
      terms <- function(k) {
        least <- ceiling(w[3] + ratio * (w[4] - k))
        dbinom(k, large, 0.5, log = TRUE) + pbinom(least - 1, small, 0.5, FALSE, TRUE)
      }
      peak <- optimize(function(k) terms(round(k)), c(large / 2, large), maximum = TRUE)$maximum
      reach <- ceiling(4 * sqrt(large))
      logs <- terms(round(peak) + -reach:reach)
      expected <- max(logs) + log(sum(exp(logs - max(logs))))
      d <- c(-ratio, -1, 1, ratio)
      test <- function() rankscore.test(d, scores = "data", alternative = "greater", weights = w)
      for (found in list(test(), by_method("cumulant inversion", test()))) {
        error <- c(found$log.p.error, found$p.error / found$p.value)[1]
        expect_lte(abs(found$log.p.value - expected), error + 1e-9 + 1e-12 * abs(expected))
        expect_lte(error, if (expected > -20) 1e-4 else -1e-4 * expected)
      }
    }
  }
})

test_that("pairs can be written in many ways", {
  after <- c(5, 7, 4, 9, 9, NA, 6, 8)
  before <- c(3, 7, 5, 4, 6, 2, 2, 5)
  plain <- rankscore.test(after, before, paired = TRUE)
  wide <- data.frame(after, before)
  long <- data.frame(score = c(after, before), time = gl(2, 8), id = 1:8)[c(16:9, 1:8), ]
  others <- list(
    rankscore.test(Pair(after, before) ~ 1, wide), rankscore.test(after - before ~ 1, wide),
    rankscore.test(after - before), rankscore.test(wide, paired = TRUE),
    rankscore.test(Pair(after, before)), rankscore.test(as.matrix(wide), paired = TRUE),
    rankscore.test(score ~ time | id, long, paired = TRUE),
    rankscore.test(Pair(after, before) ~ 1, wide, na.action = na.omit),
    rankscore.test(table(after, before, useNA = "ifany"), paired = TRUE),
    rankscore.test(ordered(after, 1:9), ordered(before, 1:9), paired = TRUE)
  )
  fields <- c("statistic", "p.value", "n.missing", "superiority", "n.zeros")
  for (other in others) expect_equal(other[fields], plain[fields])
  expect_identical(plain$n.missing, 1L)
  expect_equal(plain$superiority, 5.5 / 7)
  expect_equal(
    pairwise.rank.test(score ~ time | id, long, paired = TRUE)$p.value[[1]], plain$p.value
  )
  expect_match(rankscore.test(score ~ time | id, long)$note, "sign test.*paired = TRUE")
  expect_equal(
    rankscore.test(score ~ time | id, long)$p.value,
    rankscore.test(after, before, "sign", paired = TRUE)$p.value
  )
  expect_null(rankscore.test(len ~ supp | dose, ToothGrowth)$note)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(plain))
  expect_silent(plot(rankscore.test(c(0, 0))))
})

test_that("random signs estimate the same p-value", {
  set.seed(7)
  d <- sample(-3:5, 30, TRUE)
  simulated <- rankscore.test(d, simulate.p.value = TRUE, B = 2e4)
  expect_lt(abs(simulated$p.value - rankscore.test(d)$p.value), simulated$p.error)
})

test_that("what is not a paired test is refused", {
  expect_input_error(rankscore.test(1:5, 1:4, paired = TRUE), "5 values and `y` has 4")
  expect_input_error(rankscore.test(Pair(1:4, 1:2) ~ 1), "lengths differ")
  expect_input_error(rankscore.test(1:5, paired = TRUE), "`y` is missing")
  expect_input_error(rankscore.test(c(1, NA), c(NA, 1), paired = TRUE), "no complete pair")
  expect_input_error(rankscore.test(1:5, scores = "klotz"), "no form for pairs")
  expect_input_error(klotz.test(1:5, 5:1, paired = TRUE), "no form for pairs")
  expect_input_error(haga.test(1:5, 5:1, paired = TRUE), "Unknown argument `paired`")
  expect_input_error(rankscore.test(1:5, 2:4, "sign"), "paired = TRUE")
  expect_input_error(rankscore.test(1:5, 2:4, zero.method = "wilcoxon"), "for pairs")
  expect_input_error(rankscore.test(1:5, center = 2), "`mu`")
  expect_input_error(rankscore.test(len ~ supp, ToothGrowth, paired = TRUE), "belong together")
  expect_input_error(rankscore.test(len ~ supp | dose, ToothGrowth, paired = TRUE), "more than one")
  expect_input_error(rankscore.test(c(1, Inf), scores = "data"), "finite")
})

test_that("an inversion knows that tied pairs make heavy atoms", {
  set.seed(9)
  tied <- replicate(8, ceiling(rexp(70) * 15) * sign(rlogis(70, 2)), simplify = FALSE)
  cases <- c(
    lapply(tied, function(d) list(y = d, scores = "wilcoxon")),
    list(list(y = rep(c(1, -1, 2, -2), c(290, 240, 150, 117)), scores = "normal"))
  )
  for (case in cases) {
    p <- limited_tail(case, "greater", tol = 0.01, only = "strata")
    expect_lte(abs(signed_tails(case)[["greater"]] / exp(p$log) - 1), p$relative + 1e-10)
  }
})
