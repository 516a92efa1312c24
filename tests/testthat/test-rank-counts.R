ratings <- as.table(rbind(new = c(5, 1, 5, 11, 5), old = c(12, 7, 7, 4, 2)))
same_fields <- c(
  "statistic", "p.value", "method", "superiority", "U", "counts", "estimate", "conf.int", "groups"
)
fields_of <- function(result) unclass(result)[intersect(same_fields, names(result))]

test_that("a table, its weights and its expanded rows give one result", {
  set.seed(1)
  tests <- c(all_rank_tests, lapply(c(data = "data", f = "fligner", c = "conover"), function(name) {
    function(...) suppressWarnings(rankscore.test(..., scores = name))
  }))
  for (counts in list(ratings, matrix(rpois(12, 2), 2), matrix(rpois(12, 1) + 1, 3))) {
    long <- data.frame(y = c(col(counts)), g = c(row(counts)), n = c(counts))
    expanded <- long[rep(seq_len(nrow(long)), long$n), ]
    for (test in tests[nrow(counts) == 2 | names(tests) != "haga"]) {
      expected <- test(y ~ g, expanded)
      by_table <- test(as.table(`dimnames<-`(counts, lapply(dim(counts), seq_len))))
      expect_equal(fields_of(by_table), fields_of(expected))
      expect_identical(by_table$sample.sizes, expected$sample.sizes)
      weighted <- test(split(long$y, long$g), weights = split(long$n, long$g))
      expect_equal(fields_of(weighted), fields_of(expected))
    }
    expect_equal(
      fields_of(rankscore.test(y ~ g, long, weights = n)),
      fields_of(rankscore.test(y ~ g, expanded))
    )
    expect_equal(
      pairwise.rank.test(y ~ g, long, weights = n)$p.value,
      pairwise.rank.test(y ~ g, expanded)$p.value
    )
  }
})

test_that("weights reach blocks, pairs, centres and intervals", {
  set.seed(2)
  long <- data.frame(y = round(rnorm(24), 1), g = gl(2, 1), b = gl(3, 8), n = rpois(24, 1.5))
  long$three <- rep(1:3, 8)
  expanded <- long[rep(1:24, long$n), ]
  calls <- expression(
    rankscore.test(y ~ g, conf.int = TRUE), haga.test(y ~ g, conf.int = TRUE),
    klotz.test(y ~ g, center = "median", conf.int = TRUE), rankscore.test(y ~ 1, conf.int = TRUE),
    rankscore.test(y ~ g | b, conf.int = TRUE), rankscore.test(y ~ g | b, scores = "conover"),
    rankscore.test(y ~ g | b, block.ranks = "aligned", conf.int = TRUE),
    rankscore.test(y ~ three | b, block.ranks = "pooled"), rankscore.test(y ~ g, subset = b != 1),
    rankscore.test(Pair(y, three) ~ 1, scores = "data"), lepage.test(y ~ g)
  )
  for (call in calls) {
    run <- function(...) suppressWarnings(eval(as.call(c(as.list(call), list(...)))))
    expect_equal(
      fields_of(run(data = long, weights = quote(n))), fields_of(run(data = expanded)),
      label = deparse1(call)
    )
  }
})

test_that("numbers that label a table's columns are its values, in any order", {
  colnames(ratings) <- 1:5
  expect_equal(round(rankscore.test(ratings)$p.value, 4), 0.0028)
  expect_equal(rankscore.test(ratings[, 5:1])$U, rankscore.test(ratings)$U)
})

test_that("counts are not mistaken for data, nor totals for counts", {
  plain <- fields_of(rankscore.test(ratings))
  colnames(ratings) <- c("none", "few", "half", "most", "all")
  expect_equal(fields_of(rankscore.test(ratings)), plain)
  expect_equal(fields_of(rankscore.test(ordered(Var2) ~ Var1, as.table(ratings))), plain)
  expect_input_error(rankscore.test(as.table(rbind(All = colSums(ratings), ratings))), "of totals")
  expect_warning(rankscore.test(as.table(cbind(ratings, n = rowSums(ratings)))), "6 is the sum")
  from_file <- as.data.frame.matrix(ratings)
  expect_warning(rankscore.test(from_file, exact = FALSE), "table of counts")
  expect_input_error(rankscore.test(data.frame(arm = c("a", "b"), from_file)), "table of counts")
})

test_that("counts from a careless file get the clean result, or the cause", {
  long <- data.frame(y = c(col(ratings), NA), g = c(row(ratings), NA), n = c(ratings, NA))
  expect_equal(rankscore.test(y ~ g, long, weights = n)$p.value, rankscore.test(ratings)$p.value)
  expect_input_error(rankscore.test(y ~ g, long, weights = "n"), "not a name")
  long$n[2] <- "1,200"
  expect_input_error(rankscore.test(y ~ g, long, weights = n), "element 2")
  expect_input_error(rankscore.test(replace(ratings, 4, NA)), "row 2 of column 2.*Write 0")
  expect_input_error(rankscore.test(replace(ratings, 5, "n/a")), "row 1 of column 3")
})

test_that("named weights go to the samples of those names", {
  samples <- list(a = 1:3, b = c(2, 5))
  expect_equal(
    fields_of(rankscore.test(samples, weights = list(b = 4:5, a = 1:3))),
    fields_of(rankscore.test(samples, weights = 1:5))
  )
  expect_input_error(rankscore.test(samples, weights = list(b = 1:3, a = 4:5)), "of length")
})

test_that("missing values are counted by their weights", {
  long <- data.frame(y = c(1, 2, NA, 2, 3, 4), g = c(1, 1, 1, 2, 2, NA), n = c(3, 2, 7, 1, 4, 2))
  expect_identical(rankscore.test(y ~ g, long, weights = n)$n.missing, 9L)
  expect_identical(rankscore.test(y ~ g, long, weights = n, na.action = na.omit)$n.missing, 9L)
  expect_identical(rankscore.test(xtabs(n ~ g + y, long, addNA = TRUE))$n.missing, 9L)
})

test_that("the mean scores of long runs are those of the listed scores", {
  procedures <- c(
    lapply(c(named_scores, "fligner", "conover"), linear_procedure),
    lapply(c("normal", "fisher-yates", "sign"), linear_procedure, paired = TRUE)
  )
  for (procedure in procedures) {
    for (size in list(c(1, 3, 9000, 2, 11001, 40), c(7000, 6001, 7000), 20002, c(10001, 10002))) {
      zeros <- if (procedure$family == "signed") 0
      listed <- cpp_group_scores(list(size = c(zeros, rep(1, sum(size)))), procedure, FALSE)
      listed <- c(zeros, tapply(tail(listed, sum(size)), rep(seq_along(size), size), mean))
      means <- cpp_group_scores(list(size = c(zeros, size)), procedure, TRUE)
      expect_lt(max(abs(means - listed) / (1 + abs(listed))), 1e-11)
    }
  }
  mirrored <- cpp_group_scores(list(size = c(3e6, 5e6, 3e6)), linear_procedure("klotz"), TRUE)
  expect_identical(mirrored[1], mirrored[3])
})

test_that("a table of millions is tested from its distinct values", {
  huge <- as.table(rbind(c(1e6, 2e6, 5e5, 1e6, 5e5), c(1.003e6, 2e6, 5e5, 1e6, 4.99e5)))
  for (test in all_rank_tests[-1]) {
    expect_relative(test(huge)$p.value, test(huge, exact = FALSE)$p.value, 2e-3)
  }
  two_by_two <- as.table(rbind(c(4e7, 6e7), c(4.002e7, 6e7)))
  expect_relative(
    rankscore.test(two_by_two, alternative = "greater")$p.value,
    phyper(4e7, 8.002e7, 1.2e8, 1e8), 1e-4
  )
  expect_identical(rankscore.test(huge, conf.int = TRUE)$estimate[[1]], 0)
})

test_that("what is not a count is refused", {
  for (bad in list(c(1, 0.5, 2, 2), c(1, -1, 2, 2), c(1, NA, 2, 2), c(1, Inf, 2, 2))) {
    expect_input_error(rankscore.test(1:2, 3:4, weights = bad), "whole and not negative.*element 2")
    expect_input_error(haga.test(y ~ g, list(y = 1:4, g = gl(2, 2)), weights = bad), "element 2")
  }
  expect_input_error(rankscore.test(1:2, 3:5, weights = 1:2), "2 counts for 5 values")
  expect_input_error(rankscore.test(1:2, 3:5, weights = list(1:3, 1:2)), "vectors of length")
  expect_input_error(rankscore.test(1:2, 3:4, weights = c(0, 0, 1, 1)), "have a count")
  expect_input_error(rankscore.test(len ~ supp, ToothGrowth, weights = cuont), "`weights` could")
  expect_input_error(rankscore.test(prop.table(ratings)), "`x` must hold counts")
  expect_input_error(rankscore.test(addmargins(as.table(ratings))), "totals")
  expect_input_error(rankscore.test(ratings, weights = 1:10), "left out")
  expect_input_error(rankscore.test(cbind(1:9, 2:10)), "as.table")
  expect_input_error(rankscore.test(0 * ratings), "counts no values")
  expect_input_error(rankscore.test(UCBAdmissions), "3 dimensions")
  expect_limit_error(rankscore.test(1e8 * ratings), "limit")
  expect_limit_error(rankscore.test(1e6 * ratings, simulate.p.value = TRUE, B = 1), "sample size")
  expect_limit_error(lepage.test(1e5 * ratings, simulate.p.value = TRUE), "`B` times")
  expect_limit_error(rankscore.test(1e6 * ratings, scores = seq_len), "every rank")
})

test_that("halves that do not fit in memory are streamed, and give the same count", {
  all_sums <- function(scores) Reduce(function(sums, own) c(sums, sums + own), scores, 0)
  sums_by_size <- function(scores) split(all_sums(scores), all_sums(rep(1, length(scores))))
  set.seed(31)
  for (size in c(17L, 13L)) {
    values <- rexp(36L)
    left <- sums_by_size(values[1:18])
    right <- lapply(sums_by_size(values[19:36]), sort)
    bound <- sum(values[seq_len(size)]) + 1e-12
    ways <- vapply(0:size, function(k) {
      sum(as.double(findInterval(bound - left[[k + 1L]], right[[size - k + 1L]])))
    }, 0)
    result <- with_options(list(exactcomp.max.memory = 1e6), by_method("halves", {
      rankscore.test(values[seq_len(size)], values[-seq_len(size)], "data", "less", exact = TRUE)
    }))
    expect_equal(result$p.value, sum(ways) / choose(36, size), tolerance = 1e-12)
  }
})
