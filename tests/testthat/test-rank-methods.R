# Every method of the rank core, chosen by name, against counts that share no code with it.

expect_honest <- function(p, log_p, label) {
  error <- abs(expm1(log_p - p$log))
  expect_identical(p$relative == 0, p$exact, label = label)
  expect_lte(error, p$relative + 1e-10, label = label)
}

references <- readRDS(test_path("fixtures", "rank-references.rds"))

test_that("tails are right at sizes that only a long count can check", {
  for (case in references) {
    label <- paste(sum(case$in_x), "of", length(case$y))
    p <- with_work_limit(2e8, case_tail(case, case$alternative, tol = case$tol))
    expect_honest(p, case$log_p, label)
    expect_lte(p$relative, p$goal, label = label)
  }
})

test_that("every method that answers is right, on every kind of data", {
  set.seed(1)
  thorough <- identical(Sys.getenv("NOT_CRAN"), "true")
  fresh <- lapply(rep(names(case_kinds), if (thorough) 3 else 1), function(kind) {
    repeat {
      case <- case_kinds[[kind]](if (grepl("score", kind, fixed = TRUE)) 0.3 else 1)
      tail <- known_tail(case)
      if (isTRUE(tail > 1e-250)) break
    }
    c(case, alternative = names(tail), log_p = log(tail[[1L]]))
  })
  ranks <- list(y = 1:150 * sign(sin(1:150) - 0.3), scores = "wilcoxon", alternative = "less")
  ranks$log_p <- psignrank(sum(pmax(ranks$y, 0)), 150, log.p = TRUE)
  answered <- character()
  for (case in c(fresh, list(ranks), if (thorough) references)) {
    family <- case_family(case)
    expect_honest(case_tail(case, case$alternative), case$log_p, family)
    for (method in family_methods[[family]]) {
      tol <- if (family == "Several") 0.05 else pick(c(0.02, 1e-3, 1e-4))
      p <- limited_tail(case, case$alternative, tol = tol, work = 4e7, only = method)
      if (is.null(p)) next
      expect_honest(p, case$log_p, paste(family, "by", method))
      answered <- c(answered, paste(family, p$by))
    }
  }
  listed <- paste(rep(names(family_methods), lengths(family_methods)), unlist(family_methods))
  if (thorough) expect_identical(setdiff(listed, answered), character())
})

test_that("a method can be turned off", {
  case <- list(y = 1:40, in_x = 1:40 %% 3 == 0, scores = "wilcoxon")
  usual <- case_tail(case, "less")
  other <- limited_tail(case, "less", without = usual$by)
  expect_false(other$by == usual$by)
  expect_honest(other, log(pwilcox(sum(3 * 1:13) - 91, 13, 27)), "another")
})

test_that("the observed point of a lattice is counted once", {
  d <- rep(c(1, -1, 2, -2, 3, -3), c(600, 480, 210, 170, 70, 60))
  truths <- c(data = 9.4220242e-05, sign = pbinom(879, 1590, 0.5, FALSE))
  for (scores in names(truths)) {
    for (method in c("", "strata")) {
      p <- limited_tail(list(y = d, scores = scores), "greater", tol = 1e-4, only = method)
      expect_lte(abs(truths[[scores]] / exp(p$log) - 1), p$relative + 1e-8) # the digits given
    }
  }
})

test_that("sampling reaches any depth, the same every time and in any order", {
  set.seed(2)
  x <- rnorm(150, 3)
  y <- rnorm(160)
  sampled <- function(x, y) by_method("sampling", rankscore.test(x, y, "wilcoxon", tol = 0.1))
  result <- sampled(x, y)
  expect_match(result$method, "importance sampling")
  counted <- rankscore.test(x, y, "wilcoxon", exact = TRUE)$p.value
  expect_lt(counted, 1e-60)
  expect_lte(abs(result$p.value - counted), result$p.error)
  expect_lte(result$p.error, 0.1 * result$p.value)
  seed <- .Random.seed
  expect_identical(sampled(rev(x), rev(y))$p.value, result$p.value)
  expect_identical(.Random.seed, seed)
})

test_that("branches that are interpolated get an error that covers the count", {
  # Each of these has a kink in its branches' tails, which a polynomial alone does not show.
  for (seed in c(9, 10, 29, 33, 116, 231)) {
    set.seed(seed)
    nonzero <- between(150, 450)
    size <- round(nonzero * runif(1, 1.3, 5))
    case <- leaning_case(
      zero_inflated_data(size, nonzero, FALSE), round(size * runif(1, 0.2, 0.5)),
      pick(c("lepage", "lepage", "wilcoxon"))
    )
    p <- by_method("conditioned", case_tail(case, "greater", tol = 1e-3))
    expect_match(p$method, "series")
    expect_honest(p, case_tail(case, "greater", exact = TRUE)$log, seed)
  }
})

test_that("scores near a lattice, with a few off it, get an error that covers the truth", {
  x <- c(
    4002, 4002, 2675, 20082, 6695, 1339, 9370, 2678, 1339, 17404, 1336, 1339, 21421, 5353, 6695,
    9370, 5353, 12051, 8034, 8034, 25426, 10697, 21421, 16068, 9358
  )
  y <- rep(c(
    1324, 1336, 1339, 2180, 2663, 2675, 2678, 3490, 4002, 4014, 4017, 5341, 5353, 5356, 6680, 6692,
    6695, 8019, 8031, 8034, 9358, 9370, 9373, 10697, 10709, 10712, 12036, 12048, 12051, 13375,
    13387, 13390, 14714, 14726, 14729, 16053, 16065, 16068, 17392, 17404, 17407, 18731, 18743,
    18746, 20070, 20082, 20085, 20142, 21409, 21421, 21424, 22748, 22760, 22763, 24087, 24099,
    24102, 25426, 25438, 25441, 26765
  ), c(
    44, 36, 50, 1, 12, 16, 26, 1, 10, 11, 20, 13, 5, 14, 9, 12, 10, 9, 7, 5, 4, 8, 8, 5, 7, 5, 2, 3,
    4, 4, 3, 2, 8, 7, 3, 4, 5, 2, 5, 2, 3, 3, 5, 1, 1, 3, 5, 1, 1, 1, 2, 1, 2, 3, 3, 2, 3, 3, 3, 3,
    2
  ))
  result <- by_method("inversion", rankscore.test(x, y, sort(c(x, y)), "greater"))
  expect_lte(abs(result$p.value - 0.0873477336), result$p.error)
  expect_lte(result$p.error, 1e-4 * result$p.value)
})

test_that("heavy-tailed scores get both tails, and no bound for an estimate", {
  set.seed(3)
  scores <- sort(1 / runif(2e4)^1.5)
  for (drawn in list(c(9000, 15000, 18000), c(5, 12000, 19900), c(300, 19990, 20000))) {
    tails <- lapply(c("less", "greater"), function(side) {
      rankscore.test(drawn, seq_len(2e4)[-drawn], scores, side)
    })
    errors <- vapply(tails, `[[`, 0, "p.error")
    values <- vapply(tails, `[[`, 0, "p.value")
    expect_lte(max(errors / values), 1e-4)
    expect_lte(abs(sum(values) - 1), sum(errors) + 1e-9)
  }
})

test_that("thousands of zeros beside hundreds of values are counted", {
  set.seed(4)
  nonzero <- sample(261, 20)
  x <- c(numeric(800), nonzero)
  result <- rankscore.test(x, c(numeric(13200), setdiff(1:261, nonzero)), "wilcoxon", "greater")
  # One more value that is not zero outweighs any order among them.
  given_twenty <- pwilcox(sum(nonzero) - 211, 20, 241, lower.tail = FALSE)
  expected <- dhyper(20, 261, 14000, 820) * given_twenty + phyper(20, 261, 14000, 820, FALSE)
  expect_relative(result$p.value, expected, 1e-10)
  expect_identical(result$p.error, 0)
})

test_that("scores over thirty powers of ten are counted as their order says", {
  for (x in list(c(1, 2, 4, 28, 30), c(2, 3, 5, 7, 11), c(1, 26, 27, 29, 30))) {
    # Each score exceeds all below it together, so draws are in colexicographic order.
    below <- sum(choose(x - 1, seq_along(x)))
    result <- rankscore.test(x, setdiff(1:30, x), pi * 10^(1:30), "greater")
    expect_relative(result$p.value, 1 - below / choose(30, 5), 1e-12)
    expect_identical(result$p.error, 0)
  }
})

test_that("a huge score in each of a few blocks is counted", {
  y <- c(4, 1, 2, 3, 2, 3, 1, 4, 4, 3, 1, 2)
  pairs <- combn(c(sqrt(1:3), 100), 2, sum)
  observed <- sum(c(sqrt(1:3), 100)[y[gl(2, 2, 12) == 1]])
  sums <- outer(outer(pairs, pairs, "+"), pairs, "+")
  result <- rankscore.test(
    y ~ gl(2, 2, 12) | gl(3, 4), scores = c(sqrt(1:3), 2^69), alternative = "greater"
  )
  expect_relative(result$p.value, mean(sums > observed - 1e-9), 1e-12)
  expect_identical(result$p.error, 0)
})

test_that("pairs that are too many to count and too few to invert are sampled", {
  ranks <- replace(1:51, c(2, 3, 4, 12, 13, 15, 19), -c(2, 3, 4, 12, 13, 15, 19))
  result <- rankscore.test(ranks, scores = "normal", alternative = "greater")
  # The sets of negative signs with no larger a sum are few enough to list.
  scores <- qnorm((1 + 1:51 / 52) / 2)
  sums <- 0
  limit <- sum(scores[ranks < 0]) + 1e-12
  for (score in rev(scores)) sums <- c(sums, sums[sums + score <= limit] + score)
  expect_lte(abs(result$p.value - length(sums) / 2^51), result$p.error + 1e-10 * result$p.value)
})

test_that("half ranks among a handful of draws are not smoothed over", {
  for (seed in c(7, 23)) {
    set.seed(seed)
    y <- round(rexp(2000) * 700)
    x <- order(-y)[sample(700, 4)]
    test <- function(...) rankscore.test(y[x], y[-x], ...)
    estimate <- by_method("inversion", test(tol = 1e-4))
    expect_lte(abs(estimate$p.value - test(exact = TRUE)$p.value), estimate$p.error)
  }
})

test_that("the absolute rule is exact beside a huge score", {
  y <- c(3, 1, 4, 12, 5, 9, 2, 6, 8, 7, 11, 10)
  sums <- combn(c(sqrt(1:11), 100)[y], 6, sum)
  expected <- tails_of(abs(sums - mean(sums)))[["greater"]]
  result <- rankscore.test(y[1:6], y[7:12], c(sqrt(1:11), 1e20), tsmethod = "abs")
  expect_relative(result$p.value, expected, 1e-12)
})

test_that("a block whose scores are all equal changes no p-value", {
  # Two tied pairs have the same Klotz score. In the first block, half the scores are the least.
  data <- data.frame(
    y = c(0, 0, -1, 2, 1, 1, 0, 0), group = factor(c(1, 2, 2, 2, 2, 2, 1, 1)),
    block = gl(2, 4)
  )
  for (method in c("", "lattice", "halves")) {
    result <- with_options(
      list(exactcomp.only.method = method),
      klotz.test(y ~ group | block, data, alternative = "less")
    )
    expect_relative(result$p.value, 0.5, 1e-12)
  }
})

test_that("blocks of thousands of zeros are counted", {
  y <- rep(c(1, 1, 1, 2, numeric(1996)), 3)
  drawn <- c(1000, 300, 1990)
  in_x <- unlist(lapply(drawn, function(m) seq_len(2000) %in% c(1, 4, 3 + seq_len(m - 1))))
  result <- by_method("halves", rankscore.test(y ~ I(!in_x) | gl(3, 2000), alternative = "greater"))
  # Above the rank of a zero, a 1 has 999.5 and a 2 has 1001.5.
  laws <- lapply(drawn, function(m) {
    law <- expand.grid(ones = 0:3, twos = 0:1)
    chance <- dhyper(law$twos, 1, 1999, m) * dhyper(law$ones, 3, 1996, m - law$twos)
    list(sum = 999.5 * law$ones + 1001.5 * law$twos, chance = chance)
  })
  all_of <- function(field, combine) {
    Reduce(function(a, b) outer(a, b, combine), lapply(laws, `[[`, field))
  }
  expect_relative(result$p.value, sum(all_of("chance", `*`)[all_of("sum", `+`) >= 6003]), 1e-11)
  expect_identical(result$p.error, 0)
})

test_that("a strict tail within rounding of the least sum is counted", {
  scores <- c(1e-3 * 0:10, 1e13)
  x <- c(1, 2, 5)
  # Only the ranks 1, 2, 3 and 1, 2, 4 have a lower sum.
  truth <- 1 - 2 / choose(12, 3)
  for (method in c("pruned", "halves")) {
    result <- by_method(method, rankscore.test(x, setdiff(1:12, x), scores, "greater"))
    expect_lte(abs(result$p.value - truth), result$p.error + 1e-12)
  }
  expect_relative(rankscore.test(x, setdiff(1:12, x), scores, "greater")$p.value, truth, 1e-12)
})

test_that("the end of the support is counted, however few are drawn", {
  for (m in 2:4) {
    x <- 19 - seq_len(m)
    expect_relative(lepage.sq.test(x, setdiff(1:18, x))$p.value, 2 / choose(18, m), 1e-12)
  }
})
