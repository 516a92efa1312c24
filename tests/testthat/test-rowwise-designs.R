test_that("options change a row as they change the single test", {
  set.seed(1)
  x <- awkward_rows(17)
  g <- rep(1:2, c(7, 10))
  for (options in list(
    list("wilcoxon", alternative = "less", mu = 0.5), list("normal", tsmethod = "abs"),
    list("normal", ties.method = "mid-ranks"), list("savage", score.digits = 2),
    list("klotz", center = c(0.2, -1), ratio = 2), list("mood", center = "mean"),
    list("fligner"), list("conover", center = "mean"), list("brown-forsythe"),
    list("data", alternative = "greater"),
    list("wilcoxon", digits.rank = 1), list("haga", alternative = "less"),
    list("haga", statistic = "A+B"), list("lepage", exact = FALSE),
    list("ansari", exact = FALSE, center = "none")
  )) {
    do.call(expect_rows_as_single, c(list(x, g), options))
  }
})

test_that("each group is tested against the rest, and adjusted on its own", {
  set.seed(2)
  x <- awkward_rows(18)
  g <- rep(c("a", "b", "c"), c(4, 6, 8))
  block <- rep(1:2, 9)
  for (options in list(
    list("wilcoxon"), list("klotz", center = "median"), list("haga"), list("lepage.sq"),
    list("normal", block = block), list("wilcoxon", mu = 1)
  )) {
    markers <- do.call(rowwise.test, c(list(x, g), options, versus = "rest"))
    expect_identical(markers$group, gl(3, nrow(x), labels = c("a", "b", "c")))
    for (level in levels(markers$group)) {
      alone <- do.call(rowwise.test, c(list(x, g != level), options))
      same <- setdiff(names(alone), c("group", "versus"))
      expect_equal(markers[markers$group == level, same], alone[same], ignore_attr = TRUE)
    }
  }
})

test_that("blocks, pairs and several groups are tested as by the single test", {
  set.seed(3)
  x <- awkward_rows(18)
  block <- gl(3, 6)
  for (kind in c("within", "van-elteren", "pooled", "aligned")) {
    expect_rows_as_single(x, gl(2, 1, 18), "wilcoxon", block = block, block.ranks = kind)
  }
  expect_rows_as_single(x, gl(3, 1, 18), "wilcoxon", block = block)
  expect_rows_as_single(x[, 1:12], gl(3, 1, 12), "lepage")
  for (options in list(list("wilcoxon"), list("normal", zero.method = "wilcoxon"), list("data"))) {
    rows <- do.call(rowwise.test, c(list(x, gl(2, 9)), options, paired = TRUE))
    expect_as_single(rows, apply(x, 1, function(y) {
      do.call(rankscore.test, c(list(y[1:9], y[10:18]), options, paired = TRUE))
    }))
  }
  shuffled <- sample(18)
  expect_identical(
    rowwise.test(x[, shuffled], gl(2, 9)[shuffled], "sign", paired = TRUE,
                 block = gl(9, 1, 18)[shuffled])[1:13],
    rowwise.test(x, gl(2, 9), "sign", paired = TRUE)[1:13]
  )
})

test_that("the columns hold the effects by their definitions", {
  set.seed(4)
  x <- awkward_rows(40)[-8, ]
  first <- seq_len(40) <= 15
  rows <- rowwise.test(x, !first, "wilcoxon", p.adjust.method = "holm")
  expect_named(rows, c(
    "statistic", "p.value", "p.error", "log.p.value", "method", "note", "variable", "p.adjusted",
    "z", "superiority", "n", "group", "versus", "mean", "mean.versus", "difference", "share",
    "share.versus"
  ))
  means <- function(values, columns) unname(rowMeans(values[, columns], na.rm = TRUE))
  expect_equal(rows$difference, means(x, first) - means(x, !first))
  expect_equal(c(rows$share, rows$share.versus), c(means(x != 0, first), means(x != 0, !first)))
  expect_identical(rows$variable, rownames(x))
  expect_identical(rows$p.adjusted, p.adjust(rows$p.value, "holm"))
  expect_identical(rows$n, as.integer(rowSums(!is.na(x))))
  wins <- function(y) mean((sign(outer(y[first], y[!first], `-`)) + 1) / 2, na.rm = TRUE)
  expect_equal(rows$superiority, unname(apply(x, 1, wins)))
  normal <- function(y) {
    wilcox.test(y[first], y[!first], "less", exact = FALSE, correct = FALSE)$p.value
  }
  expect_equal(pnorm(rows$z), unname(apply(x, 1, normal)))
  both <- rowwise.test(x, !first, "lepage.sq")
  expect_equal(both$z.location, rows$z)
  expect_equal(both$z.location^2 + both$z.scale^2, both$statistic)
})

test_that("a large screen meets `tol`, whatever the threads", {
  set.seed(5)
  g <- rep(1:2, c(50, 150))
  nonzero <- rep(c(0.05, 0.3, 0.7, 1), 40)
  x <- matrix(rexp(160 * 200) * (runif(160 * 200) < nonzero), 160)
  x[1:60, ] <- pmin(ceiling(2 * x[1:60, ]), 4)
  x[seq(1, 160, 3), g == 1] <- 2 * x[seq(1, 160, 3), g == 1]
  for (test in c("wilcoxon", "lepage.sq")) {
    rows <- rowwise.test(x, g, test, tol = 1e-3, threads = 1)
    expect_identical(rowwise.test(x, g, test, tol = 1e-3, threads = 2), rows)
    expect_lte(max(rows$p.error / rows$p.value), 1e-3)
    some <- seq(1, 160, 11)
    expect_as_single(rows[some, ], apply(x[some, ], 1, row_test, g, test))
  }
})

test_that("many tails of a lumpy law are not interpolated", {
  set.seed(6)
  x <- t(replicate(400, sample(c(numeric(150), 1:50))))
  g <- rep(1:2, c(60, 140))
  rows <- rowwise.test(x, g, "lepage", tol = 1e-2)
  counted <- rowwise.test(x, g, "lepage", exact = TRUE)
  expect_lte(max(abs(rows$p.value - counted$p.value) - rows$p.error), 1e-12)
})

test_that("a design that cannot be tested names its cause", {
  x <- matrix(1:24, 2)
  expect_input_error(rowwise.test(x, gl(2, 6), block = gl(2, 6)), "No `block` holds two groups")
  expect_input_error(rowwise.test(x, gl(2, 6), "haga", block = gl(2, 1, 12)), "no form within")
  expect_input_error(rowwise.test(x, gl(2, 6), block.ranks = "pooled"), "no blocks")
  paired <- function(...) rowwise.test(x, test = "sign", paired = TRUE, ...)
  expect_input_error(paired(g = rep(1:2, c(5, 7))), "one column in each")
  expect_input_error(paired(g = gl(2, 6), versus = "rest"), "contradicts")
  expect_input_error(rowwise.test(x, gl(2, 6), threads = 0), "`threads`")
  expect_limit_error(rowwise.test(x, gl(2, 6), threads = 1e4), "`threads`")
  expect_warning(rowwise.test(x, gl(2, 6), "wilcoxon", block = gl(6, 1, 12)), "paired = TRUE")
})

test_that("rows that need a warning get a note", {
  x <- rbind(c(numeric(16), 1:4), c(1:19, Inf), 1:20)
  g <- gl(2, 1, 20)
  centred <- rowwise.test(x, g, "klotz", center = "median")
  expect_identical(!is.na(centred$note), c(TRUE, FALSE, FALSE))
  sums <- rowwise.test(x, g, "data")
  expect_match(sums$note[2], "infinite")
  expect_identical(is.na(sums$p.value), c(FALSE, TRUE, FALSE))
})

test_that("pairs of groups, and groups against a control, are screens of their own columns", {
  set.seed(22)
  x <- awkward_rows(24)
  g <- gl(3, 1, 24, labels = c("a", "b", "c"))
  for (options in list(list(), list(block = gl(2, 12)), list("mood", center = c(0, 1, 0.5)))) {
    pairs <- do.call(rowwise.test, c(list(x, g), options, versus = "pairs", alternative = "less"))
    expect_identical(unique(paste(pairs$group, pairs$versus)), c("b a", "c a", "c b"))
    for (rows in split(pairs, paste(pairs$group, pairs$versus))) {
      sides <- c(rows$group[1L], rows$versus[1L])
      own <- options
      own$center <- options$center[sides]
      alone <- do.call(rowwise.test, c(list(x, factor(g, sides)), own, alternative = "less"))
      same <- c("statistic", "p.value", "p.adjusted", "superiority", "difference", "share.versus")
      expect_equal(rows[same], alone[same], ignore_attr = TRUE)
    }
  }
  controlled <- rowwise.test(x, g, control = "b")
  expect_identical(unique(paste(controlled$group, controlled$versus)), c("a b", "c b"))
  x[1L, g == "c"] <- NA
  expect_match(rowwise.test(x, g, control = "b")$note[nrow(x) + 1L], "group \"c\"")
  expect_input_error(rowwise.test(x, g, control = "b", versus = "rest"), "contradicts")
})

test_that("constant and rare rows stay out of the adjustment, whatever the labels", {
  x <- rbind(c(0, 0, 0, 0, 1:4), c(1:3, 0, 0, 0, 0, 0), c(1, 0, 2, 0, 3, 0, 0, 0), 7, 0, 8:1)
  rows <- rowwise.test(x, gl(2, 4), min.share = 0.5, p.adjust.method = "bonferroni")
  expect_equal(rows$p.adjusted, c(4 / 70, NA, NA, NA, NA, 4 / 70))
  expect_match(rows$note[2:3], "`min.share`")
  expect_identical(rows$share, c(0, 0.75, 0.5, 1, 0, 1))
  expect_identical(rowwise.test(rbind(c(Inf, 1:5)), gl(3, 2), versus = "rest")$mean.versus[1L], 3.5)
  expect_input_error(rowwise.test(x, gl(2, 4), min.share = 10), "`min.share`")
})

test_that("each row is tested against doses as by the single test", {
  set.seed(23)
  x <- awkward_rows(14)
  for (dose in list(replace(round(runif(14), 1), 2L, NA), gl(3, 1, 14, ordered = TRUE))) {
    for (block in list(NULL, gl(2, 7))) {
      formula <- if (is.null(block)) y ~ dose else y ~ dose | block
      singly <- function(test, method) {
        apply(x, 1L, function(y) {
          test(formula, data.frame(y, dose), method = method, alternative = "less")
        })
      }
      screened <- function(test) rowwise.test(x, dose, test, block = block, alternative = "less")
      expect_as_single(screened("jonckheere"), singly(ranktrend.test, "jonckheere"))
      for (method in c("spearman", "kendall")) {
        results <- singly(rankcor.test, method)
        expect_as_single(screened(method), results)
        expect_equal(screened(method)$estimate, single_field(results, "estimate"))
      }
    }
  }
  expect_output(print(rowwise.test(x, dose, "jonckheere")), "groups: 1 < 2 < 3")
  expect_input_error(rowwise.test(x, rep(c("low", "high"), 7), "kendall"), "no order")
  expect_input_error(rowwise.test(x, rep(1, 14), "kendall"), "one dose")
  expect_input_error(rowwise.test(x, dose, "spearman", versus = "rest"), "all the groups")
})
