feeds <- tukey.test(weight ~ feed, chickwts)

test_that("equal sizes give TukeyHSD()'s table, from every input", {
  fit <- aov(log(decrease) ~ factor(rowpos) + treatment, OrchardSprays)
  peer <- TukeyHSD(fit, "treatment", conf.level = 0.9)$treatment
  means <- tapply(log(OrchardSprays$decrease), OrchardSprays$treatment, mean)
  results <- list(
    tukey.test(log(decrease) ~ treatment | rowpos, OrchardSprays, conf.level = 0.9),
    tukey.test(fit, "treatment", conf.level = 0.9),
    tukey.test(means, n = 8, sd = sigma(fit), df = 49, conf.level = 0.9),
    tukey.test(means, vcov = diag(sigma(fit)^2 / 8, 8L) + 1, df = 49, conf.level = 0.9)
  )
  for (result in results) {
    expect_identical(result$table$contrast, sub("-", " - ", rownames(peer)))
    ours <- as.matrix(result$table[c("estimate", "conf.low", "conf.high", "p.value")])
    expect_lt(max(abs(ours - peer)), 1e-6)
    expect_match(result$method, "exact")
  }
})

test_that("the range agrees with an independent integral, far into the tail", {
  for (k in c(3L, 10L, 60L)) {
    for (df in c(4, 40, 1000, Inf)) {
      q <- c(0.5, 2.5, 4, stats::qt(c(1e-8, 1e-20, 1e-55), df, lower.tail = FALSE))
      p <- function(q) tukey.test(c(q, numeric(k - 1L)), n = 2, sd = 1, df = df)$p.value
      ours <- vapply(q, p, 0)
      expect_relative(ours, vapply(q, gridded_range, 0, k, df), 1e-7)
    }
  }
})

test_that("two groups give Student's or Welch's test", {
  samples <- list(a = c(4.9, 4.2, 5.5), b = c(5.1, 6.3, 4.8, 7.7, 9.2))
  for (pooled in c(TRUE, FALSE)) {
    peer <- t.test(samples$b, samples$a, var.equal = pooled)
    ours <- tukey.test(samples, var.equal = pooled)
    expect_relative(c(ours$p.value, confint(ours)), c(peer$p.value, peer$conf.int), 1e-9)
  }
})

test_that("sampled pairs agree with the range, within their stated error", {
  q <- c(1, 2, 3, 4, 6, 12, 30)
  for (k in c(3L, 7L, 30L)) {
    for (covariance in list(diag(k), diag(k) + outer(1:k, 1:k, `+`) / (4 * k) + 1)) {
      sampled <- law_tails(maxt_pairwise_law(covariance), q, 25)
      exact <- exp(law_tails(maxt_range_law(k), q, 25)$log_p)
      expect_true(all(abs(exp(sampled$log_p) - exact) <= sampled$error))
      expect_lt(max(sampled$error / exact), 0.01)
    }
  }
})

test_that("unequal and correlated errors agree with plain simulation", {
  set.seed(1L)
  for (vcov in list(diag(c(1, 0.01, 9, 2, 0.1, 30)), 0.8^abs(outer(1:6, 1:6, `-`)))) {
    result <- tukey.test(c(0, 1.5, 6, 3, 0.4, 2) * sqrt(mean(diag(vcov))) / 2, vcov = vcov, df = 9)
    expect_match(result$method, "Monte Carlo")
    plain <- simulated_pairs(c(abs(result$table$statistic), result$critical[1L]), vcov, 9, 4e4)
    gap <- abs(c(result$table$p.value, 0.05) - plain["p", ])
    expect_true(all(gap <= 4 * plain["se", ] + 0.008 * plain["p", ]))
  }
})

test_that("the combinations of an additive model, with their repeated differences, are served", {
  set.seed(2L)
  fit <- lm(breaks ~ wool + tension, warpbreaks)
  result <- tukey.test(fit, "wool:tension")
  rows <- model.matrix(~ wool + tension, expand.grid(tension = gl(3L, 1L), wool = gl(2L, 1L)))
  vcov <- rows %*% vcov(fit) %*% t(rows) + diag(1e-9, 6L)
  plain <- simulated_pairs(abs(result$table$statistic), vcov, 50, 4e4)
  expect_true(all(abs(result$table$p.value - plain["p", ]) <= 4 * plain["se", ] + result$p.error))
})

test_that("the answer is the same on every run and in any row order, and leaves the seed alone", {
  set.seed(3L)
  shuffled <- chickwts[sample(71L), ]
  seed <- .Random.seed
  expect_identical(tukey.test(weight ~ feed, chickwts), feeds)
  expect_equal(tukey.test(weight ~ feed, shuffled)$table, feeds$table, tolerance = 1e-10)
  expect_identical(.Random.seed, seed)
})

test_that("letters, p-values and limits agree, with either kind of variance", {
  set.seed(4L)
  for (case in 1:8) {
    k <- sample(3:9, 1L)
    result <- tukey.test(rnorm(k),
      n = sample(3:12, k, TRUE), sd = runif(k, 0.3, 1), var.equal = case %% 2L == 0L
    )
    differ <- result$table$p.value <= 0.05
    expect_identical(differ, result$table$conf.low > 0 | result$table$conf.high < 0)
    shared <- share_letters(result$letters)
    expect_identical(shared[lower.tri(shared)], !differ)
  }
})

test_that("own variances give Welch's df, and a higher bar for many small groups", {
  sprays <- tukey.test(count ~ spray, InsectSprays)
  welch <- with(InsectSprays, t.test(count[spray == "C"], count[spray == "A"]))
  expect_relative(c(sprays$table$statistic[2L], sprays$df[2L]), unlist(welch[1:2]), 1e-10)
  expect_match(sprays$method, "approximate")
  bar <- function(k, n) {
    ours <- tukey.test(numeric(k), n = n, sd = rep(1, k), var.equal = FALSE)$critical[1L]
    ours / (qtukey(0.95, k, 2 * n - 2) / sqrt(2))
  }
  expect_relative(bar(3L, 20), 1, 1e-5)
  expect_gt(bar(20L, 4), 1.1)
})

test_that("a mixed model gives emmeans' pairs, each with its df", {
  for (package in c("lme4", "MASS", "pbkrtest")) skip_if_not_installed(package)
  model <- lme4::lmer(Y ~ V + N + (1 | B / V), MASS::oats[-c(1:3, 30L), ])
  peer <- summary(pairs(emmeans::emmeans(model, "N")))
  ours <- tukey.test(model, "N")
  expect_relative(c(-ours$table$estimate, ours$table$se, ours$df), unlist(peer[2:4]), 1e-8)
  expect_lt(max(abs(ours$table$p.value - peer$p.value)), 0.002)
  expect_relative(ours$groups$se, summary(emmeans::emmeans(model, "N"))$SE, 1e-8)
  expect_equal(confint(ours, level = 0.9), confint(tukey.test(model, "N", conf.level = 0.9)))
})

test_that("the result shows its letters in the print, the table and the plot", {
  expected <- c(
    casein = "a", horsebean = "c", linseed = "bc", meatmeal = "ab", soybean = "b", sunflower = "a"
  )
  expect_identical(feeds$letters, expected)
  expect_identical(feeds$groups$letters, unname(expected))
  expect_named(as.data.frame(feeds), c(
    "contrast", "estimate", "se", "statistic", "p.value", "conf.low", "conf.high"
  ))
  expect_match(printed(feeds), "difference in mean weight .* linseed 218.8 12 bc")
  expect_identical(drawn_text(plot(feeds))[1:12], c(unname(expected), names(expected)))
  expect_identical(drawn_text(plot(feeds, sort = TRUE))[7:8], c("sunflower", "casein"))
  expect_identical(drawn_text(plot(feeds, "differences"))[1:15], feeds$table$contrast)
  expect_identical(confint(feeds, "linseed - casein"), confint(feeds)[2L, , drop = FALSE])
  wools <- tukey.test(breaks ~ tension, warpbreaks, by = "wool")
  expect_named(wools$B$letters, c("L", "M", "H"))
  expect_match(printed(wools), "Each level of wool is a family of its own")
  expect_true("wool = B" %in% drawn_text(plot(wools)))
  skip_if_not_installed("broom")
  expect_identical(broom::tidy(feeds)$contrast, feeds$table$contrast)
})

test_that("the plots stay inside par(mfrow)", {
  pdf(NULL)
  on.exit(dev.off())
  par(mfrow = c(2L, 2L))
  plot(feeds)
  plot(feeds, "differences")
  expect_identical(par("mfg"), c(1L, 2L, 2L, 2L))
})

test_that("too many groups are refused at once", {
  expect_limit_error(tukey.test(1:501, n = 2, sd = 1), "limit of 500")
})

test_that("the labels of many pairs stay whole, and panels for `by` stay in the user's layout", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  par(mfrow = c(2L, 2L))
  plot.new()
  pairs <- paste0("NE8", 6501:6600, " - Centurk78")
  expect_identical(column_layout(pairs, c(6.6, 4.6))$text, pairs)
  plot(tukey.test(breaks ~ tension, warpbreaks, by = "wool"))
  expect_identical(par("mfg"), c(2L, 1L, 2L, 2L))
})
