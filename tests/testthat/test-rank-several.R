# The count of one tail, which drops the states that are decided, and the tail of the whole law.
both_counts <- function(result) {
  null <- by_method("count", null_distribution(result$null.model, rank_route(TRUE), queries = 100))
  on.exit(null$release())
  c(result$p.value, null$tail(result$statistic, TRUE)$value)
}

test_that("both counts agree with enumeration, tied and not, for one score and two", {
  set.seed(1)
  for (sizes in list(c(3, 2, 4), c(3, 3, 3), c(2, 2, 1, 3), c(2, 2, 2, 2), c(1, 1, 1, 1, 1, 2))) {
    for (values in list(identity, round, function(y) y > median(y))) {
      data <- shifted_groups(sizes, runif(1, 0, 0.7), values = function(y) as.numeric(values(y)))
      forms <- function(name) {
        quadratic_forms(all_group_sums(observation_scores(data$y, name), sizes))
      }
      expected <- sapply(c("wilcoxon", "klotz", "savage"), forms, simplify = FALSE)
      expected$lepage <- expected$wilcoxon + forms("ansari")
      for (name in names(expected)) {
        found <- by_method("count", several_test(data, name))
        p <- tails_of(expected[[name]], 1e-10)[[2]]
        expect_relative(both_counts(found), c(p, p), 1e-12)
        expect_equal(unname(found$statistic), expected[[name]][1])
      }
      squared <- expected$wilcoxon + forms("mood")
      expect_relative(lepage.sq.test(y ~ g, data)$p.value, tails_of(squared, 1e-10)[[2]], 1e-12)
    }
  }
})

test_that("blocks agree with enumeration: complete, replicated, incomplete and disconnected", {
  set.seed(2)
  layouts <- list(
    list(1:3, 1:3, 1:3, 1:3, 1:3), list(1:4, 1:4, 1:4), list(c(1, 1, 2, 2, 3, 3), 1:3, 1:3),
    list(c(1, 1, 2, 3), c(1, 2, 3, 3, 3), 2:3, 1), list(1:3, c(1, 2, 4), c(1, 3, 4), 2:4),
    list(1:2, 1:2, 1:2, 3:5, 3:5, c(3, 3, 5))
  )
  for (layout in layouts) {
    for (values in list(identity, round)) {
      g <- unlist(layout)
      data <- data.frame(
        y = values(rnorm(length(g), g / 2)), g = g, block = rep(seq_along(layout), lengths(layout))
      )
      for (name in c("wilcoxon", "normal", "savage")) {
        expected <- all_block_statistics(data, name)
        found <- by_method("count", several_test(data, name))
        p <- tails_of(expected, 1e-10)[[2]]
        expect_relative(both_counts(found), c(p, p), 1e-12)
        expect_equal(unname(found$statistic), expected[1])
        expect_identical(found$parameter, c(df = as.double(attr(expected, "df"))))
      }
    }
  }
})

test_that("dropping decided states changes no count, at sizes past enumeration", {
  set.seed(3)
  designs <- list(
    shifted_groups(c(7, 8, 9), 0.5), shifted_groups(c(3, 4, 4, 4), 0.4, values = round),
    shifted_groups(rep(1, 4), 0.2, 25), shifted_groups(c(2, 1, 1), 0.3, 12, round)[-(1:2), ],
    shifted_groups(c(1, 1, 1, 2, 2, 2, 2), 1.5)
  )
  for (data in designs) {
    found <- both_counts(by_method("count", several_test(data, exact = TRUE)))
    expect_relative(found[1], found[2], 1e-11)
  }
})

test_that("dense tables on a lattice agree with merged states", {
  set.seed(12)
  designs <- list(
    shifted_groups(c(7, 7, 7), 0.5), shifted_groups(c(8, 8, 8), 0.5, values = round),
    shifted_groups(c(4, 9, 9), 0.5, values = function(y) round(y, 1)),
    shifted_groups(c(6, 6, 11), 2), shifted_groups(rep(1, 3), 0.2, 40, function(y) round(2 * y)),
    shifted_groups(c(2, 1, 3), 0.3, 6, function(y) round(y, 1))[-c(1, 2, 9), ]
  )
  for (data in designs) {
    for (name in c("wilcoxon", "median")) {
      found <- lapply(c("lattice", "count"), function(m) by_method(m, several_test(data, name)))
      expect_relative(found[[1]]$p.value, found[[2]]$p.value, 1e-11)
    }
  }
})

test_that("counts agree with kSamples", {
  skip_if_not_installed("kSamples")
  set.seed(4)
  for (values in list(identity, round)) {
    data <- shifted_groups(c(4, 5, 4), 0.6, values = values)
    for (name in c("KW", "vdW")) {
      theirs <- kSamples::qn.test(split(data$y, data$g), test = name, method = "exact", Nsim = 1e5)
      ours <- several_test(data, c(KW = "wilcoxon", vdW = "normal")[[name]])
      expect_relative(c(ours$statistic, ours$p.value), theirs$qn[c(1, 3)], 1e-7)
    }
  }
})

test_that("large tied tables and extreme splits are counted", {
  n <- c(300, 400, 500)
  successes <- c(10, 30, 50)
  tables <- expand.grid(0:90, 0:90)
  tables <- cbind(tables, 90 - rowSums(tables))[rowSums(tables) <= 90, ]
  distance <- function(x) sum((x - 90 * n / 1200)^2 / n)
  beyond <- apply(tables, 1, distance) >= distance(successes) - 1e-12
  chances <- exp(apply(tables, 1, function(x) sum(lchoose(n, x))) - lchoose(1200, 90))
  samples <- Map(function(size, ones) rep(1:0, c(ones, size - ones)), n, successes)
  expect_relative(all_rank_tests$klotz(samples)$p.value, sum(chances[beyond]), 1e-10)

  apart <- rankscore.test(split(1:75, gl(3, 25)), scores = "wilcoxon")
  expect_relative(apart$p.value, 6 / choose(75, 25) / choose(50, 25), 1e-11)
  far_apart <- rankscore.test(split(1:3000, gl(3, 1000)), exact = TRUE)
  expect_match(far_apart$method, "exact")
  expect_relative(far_apart$log.p.value, log(6) - lchoose(3000, 1000) - lchoose(2000, 1000), 1e-13)
  for (n in list(rep(30, 6), rep(5, 20), 3:10)) {
    many <- rankscore.test(seq_len(sum(n)) ~ rep(seq_along(n), n), exact = TRUE)
    expect_match(many$method, "exact")
    expect_relative(many$log.p.value, sum(lfactorial(c(n, length(n)))) - lfactorial(sum(n)), 1e-12)
  }
  unanimous <- several_test(data.frame(y = 1:3, g = 1:3, block = rep(1:500, each = 3)))
  expect_match(unanimous$method, "exact")
  expect_relative(unanimous$log.p.value, -499 * log(6), 1e-13)
})

test_that("tables of millions are counted to full accuracy, or say what rounding hides", {
  table_of <- function(ones, n) as.table(cbind(zeros = n - ones, ones))
  n <- c(2e6, 3e6, 5e6)
  counted <- rankscore.test(table_of(c(25, 11, 24), n), scores = "wilcoxon")
  expect_match(counted$method, "exact")
  expect_relative(counted$p.value, exp(binary_log_p(c(25, 11, 24), n)), 1e-11)

  # Permuting the ones changes the statistic by less than its rounding error.
  n <- 5e7 + 0:2
  blurred <- rankscore.test(table_of(c(9, 10, 21), n), scores = "wilcoxon")
  expect_match(blurred$method, "within bounds")
  expect_covers(blurred, binary_log_p(c(9, 10, 21), n), 1)
})

test_that("the series allows for the tolerance for ties in a table of a billion", {
  n <- c(2e8, 3e8, 4e8)
  ones <- n / 2 + c(9000, -16000, 4000)
  result <- by_method("series", rankscore.test(as.table(cbind(zeros = n - ones, ones))))
  # The lattice is so fine, and the law so nearly normal, that chi-squared is within 1e-6.
  expect_covers(result, pchisq(result$statistic[[1]], 2, lower.tail = FALSE, log.p = TRUE), 1e-4)
})

test_that("real scores are counted beside one very large group", {
  set.seed(13)
  y <- c(1, 4, 4, sample(4, 4000, TRUE, c(1, 9, 8, 2)))
  scores <- observation_scores(y, "savage")
  values <- sort(unique(scale(scores)))
  picks <- as.matrix(expand.grid(1:4, 1:4, 1:4))
  chances <- apply(picks, 1, function(pick) {
    prod((tabulate(y)[pick] - ave(pick, pick, FUN = seq_along) + 1) / (4003:4001))
  })
  statistic <- function(a) a[1]^2 + (a[2] + a[3])^2 / 2 + sum(a)^2 / 4000
  statistics <- apply(picks, 1, function(pick) statistic(values[pick]))
  result <- rankscore.test(y ~ rep(1:3, c(1, 2, 4000)), scores = "savage", exact = TRUE)
  beyond <- statistics >= statistic(values[y[1:3]]) - 1e-9
  expect_relative(result$p.value, sum(chances[beyond]), 1e-10)
})

test_that("the usual data sets get their permutation p-values", {
  plants <- rankscore.test(weight ~ group, PlantGrowth, scores = "wilcoxon")
  expect_identical(plants$method, "Kruskal-Wallis rank sum test (exact)")
  expect_relative(plants$p.value, 0.014592168, 1e-7)
  expect_identical(plants$p.error, 0)
  # From splitting_log_p() in bench/reference-several.cpp, with three of its standard errors.
  chicks <- rankscore.test(weight ~ feed, chickwts, scores = "wilcoxon")
  expect_covers(chicks, log(3.2e-9), 0.1, 0.03)
  sprays <- rankscore.test(count ~ spray, InsectSprays, scores = "wilcoxon")
  expect_covers(sprays, log(3.62e-18), 0.1, 0.054)
})

test_that("the series and the samplers are within their errors of counts", {
  set.seed(5)
  likert <- function(y) findInterval(y, c(0.3, 1.2))
  cases <- list(
    list(shifted_groups(c(9, 10, 11), 0.3), "wilcoxon", c("series", "annealing", "shuffling")),
    list(shifted_groups(c(5, 6, 7), 0.3), "lepage", c("series", "annealing", "shuffling")),
    list(shifted_groups(rep(1, 4), 0.15, 40), "wilcoxon", c("series", "shuffling")),
    list(shifted_groups(rep(1, 4), 0.3, 9)[-c(1, 6), ], "wilcoxon", c("series", "annealing")),
    list(shifted_groups(rep(10, 3), 3), "wilcoxon", "annealing"),
    list(shifted_groups(c(30, 40, 50), 1.2, values = likert), "savage", "annealing"),
    list(shifted_groups(c(3, 12, 5000), 0.5, values = likert), "klotz", "annealing"),
    list(shifted_groups(rep(1, 3), 1.5, 16), "normal", "annealing"),
    list(shifted_groups(rep(1, 4), 0.5, 24, function(y) 0 + (y > 2.5)), "wilcoxon", "annealing")
  )
  words <- c(series = "series", annealing = "importance sampling", shuffling = "Monte Carlo")
  for (case in cases) {
    count <- several_test(case[[1]], case[[2]], exact = TRUE)
    for (method in case[[3]]) {
      estimate <- by_method(method, several_test(case[[1]], case[[2]], tol = 0.08))
      expect_match(estimate$method, words[[method]])
      expect_covers(estimate, count$log.p.value, if (method == "series") 0.2 else 0.08)
    }
  }
})

test_that("the saddlepoint is within its error of counts", {
  set.seed(15)
  cases <- list(
    list(shifted_groups(c(12, 13, 15), 1.3), "wilcoxon"),
    list(shifted_groups(c(40, 60, 80), 4.5), "wilcoxon"),
    list(shifted_groups(c(9, 10, 11), 1, values = function(y) round(1.5 * y)), "savage"),
    list(shifted_groups(c(40, 50, 60), 0.7, 1, function(y) findInterval(y, 1:2)), "lepage"),
    list(shifted_groups(rep(1, 3), 0.6, 150, round), "wilcoxon"),
    list(shifted_groups(rep(1, 4), 0.6, 30), "wilcoxon"),
    list(shifted_groups(c(2, 1, 2), 0.7, 20), "wilcoxon"),
    list(shifted_groups(c(20, 22, 25), 1.8), "wilcoxon")
  )
  for (case in cases) {
    count <- several_test(case[[1]], case[[2]], exact = TRUE)
    method <- if (max(case[[1]]$block) > 1) "projection" else "saddlepoint"
    estimate <- by_method(method, several_test(case[[1]], case[[2]]))
    expect_covers(estimate, count$log.p.value, Inf)
    # Far below 1e-20 the promise is on the log, and the method samples no more finely than that.
    expect_relative(estimate$p.value, count$p.value, max(0.2, estimate$tol))
  }
})

test_that("deep tails are right in many blocks, in large ones, and with missing cells", {
  set.seed(17)
  designs <- list(
    shifted_groups(rep(1, 8), 0.2, 60), shifted_groups(rep(1, 5), 0.3, 80, round)[-(7 * 1:20), ],
    shifted_groups(c(20, 30, 40, 30), 0.35, 3, round)[-(1:12), ], shifted_groups(rep(150, 36), 0.02)
  )
  for (data in designs) {
    sampled <- by_method("annealing", several_test(data, tol = 0.3))
    found <- by_method("projection", several_test(data))
    expect_lt(found$p.value, 1e-8)
    expect_covers(found, sampled$log.p.value, found$tol, sampled$p.error / sampled$p.value)
  }
})

test_that("the saddlepoint allows for two scores that ties have made nearly one", {
  counts <- as.table(cbind(
    c(424, 166, 104, 332, 114, 406, 86), c(133, 61, 45, 100, 48, 139, 32),
    c(6170, 1970, 1363, 4000, 1438, 5309, 918)
  ))
  sampled <- by_method("annealing", lepage.test(counts, tol = 0.15))
  found <- by_method("saddlepoint", lepage.test(counts, tol = 0.1))
  expect_covers(found, sampled$log.p.value, 0.1, sampled$p.error / sampled$p.value)
})

test_that("the saddlepoint allows for lumps that only the tilt brings out", {
  # The rare middle value smooths the null distribution, but leaves the second group in the tail.
  counts <- as.table(rbind(c(11, 3, 100), c(89, 3, 22), c(9, 5, 100), c(10, 0, 104)))
  count <- all_rank_tests$klotz(counts, exact = TRUE)
  expect_covers(by_method("saddlepoint", all_rank_tests$klotz(counts)), count$log.p.value, Inf)

  # Where one group alone is extreme, the others hardly smooth its steps.
  for (most in 44:47) {
    ones <- c(most, 0:4, 0:3)
    counts <- as.table(cbind(zeros = 1000 - ones, ones))
    count <- rankscore.test(counts, exact = TRUE)
    expect_covers(by_method("saddlepoint", rankscore.test(counts)), count$log.p.value, Inf)
  }
})

test_that("the saddlepoint agrees with the moments, in many dimensions too", {
  set.seed(16)
  cases <- list(
    list(shifted_groups(c(900, 1500, 2500), 0.1), "normal"),
    list(shifted_groups(c(300, 400, 500), 0.2), "lepage"),
    list(shifted_groups(50 * 4:11, 0.05), "savage"),
    list(shifted_groups(rep(1, 5), 0.06, 400, round), "normal")
  )
  for (case in cases) {
    deep <- if (max(case[[1]]$block) > 1) "projection" else "saddlepoint"
    found <- lapply(c("series", deep), function(method) {
      by_method(method, several_test(case[[1]], case[[2]], tol = 0.03))
    })
    expect_lt(found[[1]]$p.error / found[[1]]$p.value, 0.03)
    expect_covers(found[[2]], found[[1]]$log.p.value, 0.03, found[[1]]$p.error / found[[1]]$p.value)
  }
})

test_that("very deep tails keep the promise", {
  keeps_promise <- function(result, log_p) {
    promise <- -3e-3 * result$log.p.value
    expect_covers(result, log_p, if (is.null(result$log.p.error)) expm1(promise) else promise)
  }
  n <- c(2e5, 3e5, 5e5)
  for (ones in list(c(4000, 5000, 9900), c(2000, 9000, 4000), c(20000, 300, 900))) {
    result <- rankscore.test(as.table(cbind(zeros = n - ones, ones)), scores = "wilcoxon")
    keeps_promise(result, binary_log_p(ones, n))
  }
  apart <- rankscore.test(split(1:30000, gl(3, 1e4)), scores = "wilcoxon")
  keeps_promise(apart, log(6) - lchoose(3e4, 1e4) - lchoose(2e4, 1e4))

  # A ray that points at the small group alone runs out of freedom far short of the limit.
  counts <- as.table(rbind(c(2, 2, 4), c(4.8e5, 9.9e5, 1.53e6), c(1.1e6, 2.3e6, 3.6e6)))
  beside <- by_method("saddlepoint", rankscore.test(counts, scores = "wilcoxon"))
  walked <- by_method("annealing", rankscore.test(counts, scores = "wilcoxon", tol = 0.5))
  expect_covers(beside, walked$log.p.value, 1, walked$p.error / walked$p.value)
})

test_that("exact moments and walks on merged scores agree in large samples", {
  set.seed(6)
  cases <- list(
    list(shifted_groups(c(2000, 3000, 5000), 0.1), "wilcoxon"),
    list(shifted_groups(c(60, 4000, 4000, 9000), 0.03), "savage"),
    list(shifted_groups(rep(1500, 3), 0.1), "lepage"),
    list(shifted_groups(c(200, 300, 400), 0.1, 3)[-(1:100), ], "normal")
  )
  for (case in cases) {
    series <- by_method("series", several_test(case[[1]], case[[2]]))
    sampled <- by_method("annealing", several_test(case[[1]], case[[2]], tol = 0.15))
    expect_covers(sampled, series$log.p.value, 0.15, series$p.error / series$p.value)
  }
})

test_that("annealing finds a tail that comes of one sparse group alone", {
  ones <- c(22, rep(0:3, length.out = 19))
  counts <- as.table(cbind(zeros = 400 - ones, ones))
  walked <- by_method("annealing", rankscore.test(counts, tol = 0.4))
  expect_covers(walked, rankscore.test(counts, exact = TRUE)$log.p.value, 0.4)
})

test_that("annealing serves two samples too, and either tail", {
  count <- lepage.test(c(1:9, 30, 31), 10:29)
  model <- modifyList(count$null.model, list(family = "several"))
  null <- by_method("annealing", null_distribution(model, rank_route(tol = 0.1), 1))
  upper <- null$tail(count$statistic, TRUE)
  expect_lte(abs(count$p.value / upper$value - 1), min(upper$relative, 0.1))
  lower <- null$tail(3.01, FALSE)
  expect_lte(abs(plepage(3.01, 11, 20) / lower$value - 1), min(lower$relative, 0.1))
})

test_that("the series knows when ties make the law too lumpy for it", {
  samples <- lapply(c(12, 20, 24), function(ones) rep(1:0, c(ones, 50 - ones)))
  count <- all_rank_tests$klotz(samples, exact = TRUE)
  rough <- tryCatch(
    by_method("series", all_rank_tests$klotz(samples)), exactcomp_error_limit = identity
  )
  expect_true(inherits(rough, "error") || rough$p.error > 0.02 * rough$p.value)
  expect_covers(by_method("annealing", all_rank_tests$klotz(samples)), count$log.p.value, 0.02)
})

test_that("the series knows when an outlier makes the law too lumpy for it", {
  set.seed(683)
  case <- list(y = round(rlnorm(106)), g = rep(1:5, c(3, 3, 10, 10, 80)), scores = "data")
  # 0.580 is from a long simulation, to 0.001.
  for (method in c("", "series")) {
    p <- limited_tail(case, "greater", only = method)
    expect_lte(abs(exp(p$log) - 0.58), exp(p$log) * p$relative + 0.001)
  }
  expect_lte(case_tail(case, "greater")$relative, 0.02)
})

test_that("unequal groups smooth the lumps of sparse data away, and equal ones do not", {
  ones <- c(5, 16, 7, 20, 9, 18)
  tested <- function(n, ...) rankscore.test(as.table(cbind(zeros = n - ones, ones)), ...)
  for (n in list(c(431, 587, 702, 859, 977, 1213), rep(800, 6), c(4, 4, 8, 8, 12, 12) * 100)) {
    promise <- if (anyDuplicated(n)) 0.3 else 0.05
    expect_covers(by_method("series", tested(n)), tested(n, exact = TRUE)$log.p.value, promise)
  }
})

test_that("the convolution keeps the promise in tables of two rows, at any depth", {
  tested <- function(ones, n) {
    by_method("convolution", rankscore.test(as.table(cbind(zeros = n - ones, ones))))
  }
  for (n in list(c(700, 1130, 1490), c(300, 300, 300))) {
    for (ones in list(c(12, 25, 20), c(25, 14, 22), c(61, 9, 11), c(90, 6, 3), c(280, 297, 291))) {
      log_p <- binary_log_p(ones, n)
      promise <- if (log_p > log(1e-3)) 0.02 else max(expm1(-3e-3 * log_p), 0.1)
      expect_covers(tested(ones, n), log_p, promise)
    }
  }
})

test_that("the convolution allows for the ranks of sparse values, and for equal groups", {
  set.seed(52)
  sparse <- function(n, nonzero, values) {
    y <- unlist(Map(function(n, m) c(values(m), numeric(n - m)), n, nonzero))
    data.frame(y = y, g = rep(seq_along(n), n), block = 1)
  }
  cases <- list(
    sparse(c(90, 130, 170), c(9, 3, 4), runif), sparse(c(60, 60, 60, 60), c(5, 1, 2, 1), runif),
    sparse(rep(200, 5), c(9, 3, 4, 6, 3), function(m) rep(1, m)),
    sparse(c(310, 420, 570, 650), c(14, 5, 9, 8), function(m) 1 + rbinom(m, 1, 0.1))
  )
  for (case in cases) {
    count <- several_test(case, exact = TRUE)$log.p.value
    expect_covers(by_method("convolution", several_test(case)), count, 0.02)
  }
})

test_that("rows of sparse data keep the promise, and are the single tests at the same effort", {
  set.seed(53)
  g <- rep(1:6, c(210, 260, 330, 370, 450, 520))
  row <- function(share, fold = 1) runif(length(g)) * rbinom(g, 1, share * ifelse(g == 2, fold, 1))
  x <- rbind(row(0.001), row(0.01), row(0.03), row(0.2), row(0.9), row(0.02, 6), row(0.15, 3))
  # Another size of a group gives other moments.
  x[4, 1:100] <- NA
  rows <- rowwise.test(x, g, tol = 0.2)
  for (i in seq_len(nrow(x))) {
    single <- rankscore.test(x[i, ] ~ g, tol = 0.2)
    expect_identical(rows$p.value[i], single$p.value)
    expect_lte(single$p.error, 0.2 * single$p.value)
    if (single$p.value < 0.05 || single$p.error == 0) next
    shuffled <- by_method("shuffling", rankscore.test(x[i, ] ~ g, tol = 0.05))
    expect_covers(single, shuffled$log.p.value, 0.2, shuffled$p.error / shuffled$p.value)
  }
})

test_that("shuffling draws tables of millions", {
  for (n in list(c(2000, 3000, 5000), c(2e6, 3e6, 5e6))) {
    result <- by_method("shuffling", rankscore.test(as.table(cbind(n - 7:9, 7:9)), tol = 0.03))
    expect_covers(result, binary_log_p(7:9, n), 0.03)
  }
})

test_that("thousands of equal groups are counted", {
  # Of 60 ones in 4,000 pairs, so many pairs or more hold two.
  tail <- function(least) {
    both <- least:30
    ways <- lchoose(4000, both) + lchoose(4000 - both, 60 - 2 * both) + (60 - 2 * both) * log(2)
    sum(exp(ways - lchoose(8000, 60)))
  }
  tested <- function(both, ...) {
    y <- replace(numeric(8000), c(seq_len(2 * both), 2 * (both + seq_len(60 - 2 * both))), 1)
    rankscore.test(y ~ gl(4000, 2), ...)
  }
  for (both in c(1, 2, 30)) expect_relative(tested(both, exact = TRUE)$p.value, tail(both), 1e-9)
  set.seed(17)
  simulated <- tested(1, simulate.p.value = TRUE, B = 299)
  expect_lte(abs(simulated$p.value - tail(1)), simulated$p.error)
})

test_that("the order of rows and levels, and the user's seed, change nothing", {
  set.seed(7)
  designs <- list(
    shifted_groups(c(9, 9, 9, 12, 7), 0.9, values = round), shifted_groups(rep(40, 4), 0.1),
    shifted_groups(rep(1, 7), 0.1, 15)[-c(3, 11, 20), ],
    shifted_groups(rep(1, 7), 0.6, 7)[-8 * 0:6 - 1, ], shifted_groups(c(60, 60, 80, 90), 1),
    shifted_groups(rep(1, 4), 0.5, 200, round)
  )
  for (data in designs) {
    set.seed(8)
    seed <- .Random.seed
    first <- several_test(data, "normal", tol = 0.2)
    expect_identical(.Random.seed, seed)
    expect_gt(first$p.error, 0)
    mixed <- data[sample(nrow(data)), ]
    mixed$g <- sample(max(data$g))[mixed$g]
    mixed$block <- sample(max(data$block))[mixed$block]
    fields <- c("statistic", "p.value", "p.error", "method")
    expect_identical(several_test(mixed, "normal", tol = 0.2)[fields], first[fields])
  }
})

test_that("names, statistics and degrees of freedom are the usual ones", {
  ours <- rankscore.test(weight ~ feed, chickwts, scores = "wilcoxon", exact = FALSE)
  expect_identical(ours$method, "Kruskal-Wallis rank sum test (asymptotic chi-squared)")
  theirs <- kruskal.test(weight ~ feed, chickwts)
  expect_relative(c(ours$statistic, ours$parameter, ours$p.value), unlist(theirs[1:3]), 1e-12)
  expect_equal(ours$groups$mean.score, as.vector(with(chickwts, tapply(rank(weight), feed, mean))))
  expect_identical(ours$groups$size, as.vector(table(chickwts$feed)))
  expect_identical(ours$groups$group, levels(chickwts$feed))

  set.seed(9)
  data <- shifted_groups(rep(1, 4), 0.3, 12, round)
  ours <- several_test(data)
  expect_identical(ours$method, "Friedman rank sum test (exact)")
  theirs <- friedman.test(y ~ g | block, data)
  expect_relative(c(ours$statistic, ours$parameter), unlist(theirs[1:2]), 1e-12)
  expect_match(several_test(data[-1, ])$method, "^Kruskal-Wallis rank sum test within blocks")
  expect_match(several_test(data, "normal", exact = FALSE)$method, "^van der Waerden")

  ansari <- several_test(data, "ansari")$groups
  depth <- ave(data$y, data$block, FUN = function(y) observation_scores(y, "ansari"))
  expect_equal(ansari$mean.score, as.vector(tapply(depth, data$g, mean)))
  expect_equal(ansari$expected.score, rep(1.5, 4))
  both <- lepage.test(weight ~ group, PlantGrowth, exact = FALSE)
  expect_identical(c(both$parameter, size = dim(both$components)), c(df = 4, size = c(3, 2)))
  expect_equal(sum(both$components^2) * 2 / 3, both$statistic[["L"]])
})

test_that("unbalanced blocks have coin's statistic", {
  skip_if_not_installed("coin")
  set.seed(10)
  data <- shifted_groups(c(3, 2, 4, 3), 0.2, 8, round)[sample(96, 70), ]
  data$score <- ave(data$y, data$block, FUN = function(y) observation_scores(y, "savage"))
  theirs <- coin::independence_test(score ~ factor(g) | factor(block), data, teststat = "quadratic")
  ours <- several_test(data, "savage", exact = FALSE)
  expect_relative(
    c(ours$statistic, ours$p.value), c(coin::statistic(theirs), coin::pvalue(theirs)), 1e-9
  )
})

test_that("simulation, centres and rows work for several groups", {
  set.seed(11)
  data <- shifted_groups(c(2, 1, 2), 0.4, 6)[-1, ]
  simulated <- several_test(data, simulate.p.value = TRUE)
  expect_lte(abs(simulated$p.value - several_test(data)$p.value), simulated$p.error)

  data <- shifted_groups(c(4, 6, 5), 2, 3)
  centred <- transform(data, y = y - ave(y, g, block, FUN = median))
  statistic <- function(...) several_test(..., name = "mood", exact = FALSE)$statistic
  expect_equal(statistic(data, center = "median"), statistic(centred))
  expect_equal(statistic(data, center = 1:3), statistic(transform(data, y = y - g)))

  rows <- rbind(matrix(rnorm(60), 4), round(rnorm(15)), c(NA, rnorm(14)))
  g <- rep(1:3, 5)
  each <- apply(rows, 1, function(y) klotz.test(y ~ g)$p.value)
  expect_relative(classical_rows(rows, g, "klotz")$p.value, each, 1e-12)
})

test_that("very many groups take little memory", {
  result <- lepage.test(y ~ g, data.frame(y = sin(1:2e4), g = 1:1e4), exact = FALSE)
  expect_identical(result$parameter, c(df = 19998))
  expect_lt(as.numeric(object.size(result)), 300 * 2e4)
})

test_that("degenerate and hopeless requests are answered plainly", {
  constant <- klotz.test(list(c(1, 1), c(1, 1, 1), 1))
  expect_identical(unname(c(constant$statistic, constant$parameter, constant$p.value)), c(0, 0, 1))
  expect_limit_error(capon.test(weight ~ feed, chickwts, exact = TRUE), "past the limit")
  expect_input_error(capon.test(weight ~ feed, chickwts, alternative = "less"), "two groups")
  expect_input_error(haga.test(weight ~ feed, chickwts), "two groups")
  expect_input_error(klotz.test(weight ~ feed | feed, chickwts), "No block|feed")
  chain <- data.frame(y = sin(1:2400), g = 1:2400 %/% 2, block = rep(1:1200, each = 2))
  expect_limit_error(several_test(chain), "1,000 groups")

  # The statistic cannot see the small scores beside the huge one, so the count is not called exact.
  hidden <- rankscore.test(split(c(1, 5, 2, 3, 4, 7, 6, 8, 9), gl(3, 3)), scores = c(1:8, 1e12))
  expect_match(hidden$method, "within bounds")
  expect_gt(hidden$p.error, 0)
})

test_that("several groups plot, and leave the graphical parameters as they were", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  before <- graphics::par("mfrow", "mar")
  expect_silent(plot(lepage.test(Sepal.Width ~ Species, iris, exact = FALSE)))
  expect_silent(plot(several_test(shifted_groups(rep(1, 3), 1, 5)[-1, ]), main = "Blocks"))
  expect_identical(graphics::par("mfrow", "mar"), before)
})
