alternatives <- c("less", "greater", "two.sided")

test_that("every linear test agrees with enumeration, tied and untied", {
  set.seed(1)
  cases <- small_cases(50)
  for (name in named_scores) {
    ours <- vapply(cases, function(case) {
      vapply(
        alternatives, function(side) rankscore.test(case[[1]], case[[2]], name, side)$p.value, 0
      )
    }, numeric(3)) |> suppressWarnings()
    expect_relative(
      ours, vapply(cases, function(case) brute_linear(case[[1]], case[[2]], name), numeric(3)),
      1e-12
    )
  }
})

test_that("Haga's three statistics agree with enumeration, tied and untied", {
  set.seed(2)
  cases <- small_cases(40)
  for (statistic in c("H", "A+B", "E")) {
    ours <- vapply(cases, function(case) {
      vapply(
        alternatives,
        function(side) haga.test(case[[1]], case[[2]], side, statistic = statistic)$p.value, 0
      )
    }, numeric(3))
    expect_relative(
      ours, vapply(cases, function(case) brute_haga(case[[1]], case[[2]], statistic), numeric(3)),
      1e-12
    )
  }
})

test_that("both Lepage tests agree with enumeration, tied and untied", {
  set.seed(3)
  cases <- c(small_cases(80), list(list(rnorm(8), rnorm(9)), list(rpois(9, 6), rpois(8, 9))))
  for (second in c("ansari", "mood")) {
    test <- if (second == "mood") lepage.sq.test else lepage.test
    ours <- vapply(
      cases, function(case) unlist(test(case[[1]], case[[2]])[c("statistic", "p.value")]),
      numeric(2)
    )
    expected <- vapply(cases, function(case) brute_lepage(case[[1]], case[[2]], second), numeric(2))
    expect_equal(ours[1, ], expected[1, ], tolerance = 1e-12)
    expect_relative(ours[2, ], expected[2, ], 1e-12)
  }
})

test_that("splits equal to the observed one count, whatever the rounding", {
  expect_identical(klotz.test(1:2, 3:5, "greater")$p.value, 0.5)
  expect_identical(haga.test(4:6, 1:3, "greater")$p.value, 0.05)
  expect_identical(rankscore.test(4:6, 1:3, "normal", "greater")$p.value, 0.05)
})

test_that("a user's scores agree with enumeration, also beside a huge one", {
  set.seed(4)
  x <- rnorm(6)
  y <- rnorm(7)
  base <- sqrt(1:12)
  for (scores in list(c(base, 3), pi * 1:13, -2^(1:13), 1e-200 * c(base, 9), c(-1e6, base))) {
    ours <- vapply(alternatives, function(side) rankscore.test(x, y, scores, side)$p.value, 0)
    expect_relative(ours, brute_linear(x, y, scores / max(abs(scores[2:12]))), 1e-12)
  }
  # Any score beyond the reach of the others orders the splits alike.
  for (x_holds_it in c(TRUE, FALSE)) {
    x[1] <- if (x_holds_it) 9 else 0
    y[1] <- 8
    huge <- rankscore.test(x, y, c(base, 1e20), "greater")
    expect_relative(huge$p.value, brute_linear(x, y, c(base, 100))[["greater"]], 1e-12)
  }
})

test_that("the tests agree with coin under coin's conventions", {
  skip_if_not_installed("coin")
  set.seed(5)
  peers <- list(
    klotz = coin::klotz_test, mood = coin::mood_test, ansari = coin::ansari_test,
    normal = coin::normal_test
  )
  for (digits in c(0, 1, 8)) {
    data <- data.frame(y = round(2 * rnorm(19), digits), g = gl(2, 10, 19))
    for (name in names(peers)) {
      for (ties in c("mid-ranks", "average-scores")) {
        theirs <- peers[[name]](y ~ g, data, distribution = "exact", ties.method = ties)
        ours <- rankscore.test(y ~ g, data, scores = name, ties.method = ties, tsmethod = "abs")
        expect_relative(ours$p.value, as.numeric(coin::pvalue(theirs)), 1e-12)
      }
    }
  }
})

test_that("large lattices agree with R's own exact distributions", {
  set.seed(6)
  x <- rnorm(45, 0.4, 1.5)
  y <- rnorm(49)
  expect_relative(rankscore.test(x, y, "wilcoxon")$p.value, wilcox.test(x, y)$p.value, 1e-12)
  expect_relative(
    rankscore.test(x, y, "ansari", "greater")$p.value, ansari.test(x, y, "greater")$p.value, 1e-11
  )
})

test_that("two-valued data give the hypergeometric tail at any size", {
  x <- rep(0:1, c(20000, 30000))
  y <- rep(0:1, c(42000, 38000))
  result <- rankscore.test(x, y, "normal", "greater")
  expect_match(result$method, "exact")
  expect_relative(result$log.p.value, phyper(29999, 68000, 62000, 50000, FALSE, TRUE), 1e-12)
})

test_that("counts never overflow", {
  expect_relative(haga.test(601:1200, 1:600, "greater")$log.p.value, -lchoose(1200, 600), 1e-14)
  expect_equal(dhaga(1200, 600, 600, log = TRUE), -828.006, tolerance = 1e-6)
  separated <- rankscore.test(2001:4000, 1:2000, "wilcoxon", "greater")
  expect_relative(separated$log.p.value, -lchoose(4000, 2000), 1e-14)
  expect_output(print(separated), "p-value = 6.014e-1203")
})

test_that("large samples are ranked as sort() orders them", {
  set.seed(7)
  for (digits in c(1, 3, 15)) {
    x <- round(rnorm(30000, 0.3), digits)
    y <- round(rnorm(20000), digits)
    x[1:3] <- c(-1e300, 1e-300, if (digits == 3) Inf else 50)
    pooled <- sort(c(x, y))
    result <- haga.test(x, y, "greater")
    expect_identical(result$null.model$size, rle(pooled)$lengths)
    expect_equal(unname(result$statistic), sum(haga_counts(x, y) * c(1, 1, -1, -1)))
    expect_identical(rankscore.test(x, y)$statistic[[1]], sum(rank(c(x, y))[seq_along(x)]))
  }
})

test_that("splits that tie with the observed one count, for a few values against thousands", {
  klotz <- klotz.test(c(1, 1, 3), rep(1:5, c(3190, 430, 60, 10, 1)), "greater")
  normal <- rankscore.test(c(2, 2), rep(1:3, c(130, 340, 120)), "normal", "less")
  y <- rep(1:3, c(2610, 1190, 4900))
  savage <- rankscore.test(rep(1:3, c(1, 2, 11)), y, "savage", "greater")
  found <- c(klotz$p.value, normal$p.value, savage$p.value)
  expect_relative(found, c(0.0573561244, 0.724584991, 0.0344033263), 2e-9)
})

test_that("a huge score in blocks orders the splits as a large one does", {
  v <- c(0, -0.5, 0.9, 0.6, 1.6, 0.7, 8, -0.2, 1.9, 1.8, 0.55, 0.02, 0.4)
  data <- data.frame(v = c(v, v), g = rep(1:2, 6:7), block = rep(1:2, each = 13))
  sums <- combn(c(sqrt(1:12), 100)[rank(v)], 6, sum)
  for (huge in c(1e3, 1e9, 1e12, 1e20)) {
    scores <- c(sqrt(1:12), huge)
    result <- rankscore.test(v ~ g | block, data, scores = scores, alternative = "greater")
    expect_relative(result$p.value, tails_of(outer(sums, sums, "+"))[["greater"]], 1e-12)
  }
})
