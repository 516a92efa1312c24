# Block ranks, further scores, effect sizes, and their intervals.

blocked_data <- function(sizes, values = rnorm) {
  b <- rep(seq_along(sizes), sizes)
  g <- unlist(lapply(sizes, function(size) sample(rep_len(1:2, size))))
  data.frame(y = values(length(b)) + b + (g == 1), g = factor(g), b = factor(b))
}

test_that("each kind of block ranks equals brute force", {
  set.seed(1)
  for (values in list(rnorm, function(n) sample(4, n, TRUE))) {
    d <- blocked_data(c(3, 4, 6), values)
    within <- ave(d$y, d$b, FUN = rank)
    scores <- list(
      within = within, `van-elteren` = within / (ave(d$y, d$b, FUN = length) + 1),
      pooled = rank(d$y), aligned = rank(round(d$y - ave(d$y, d$b), 10))
    )
    for (kind in names(scores)) {
      s <- scores[[kind]]
      by_block <- lapply(split(seq_along(s), d$b), function(i) {
        own <- s[i[order(d$g[i])]]
        combn(length(i), sum(d$g[i] == 1), function(j) sum(own[j]))
      })
      sums <- as.vector(Reduce(function(a, b) outer(a, b, `+`), by_block))
      result <- rankscore.test(y ~ g | b, d, block.ranks = kind)
      expect_equal(unname(result$statistic), sums[1])
      expect_relative(result$p.value, with_two_sided(tails_of(sums))[["two.sided"]], 1e-12)
    }
  }
  expect_input_error(rankscore.test(y ~ g, d, block.ranks = "aligned"), "no blocks")
  expect_input_error(klotz.test(y ~ g | b, d, block.ranks = "van-elteren"), "Wilcoxon")
})

test_that("blocks and the further scores equal coin, given its conventions", {
  skip_if_not_installed("coin")
  set.seed(2)
  d <- blocked_data(c(8, 11, 7), function(n) round(2 * rnorm(n)))
  ours <- function(formula, ...) {
    suppressWarnings(rankscore.test(formula, d, ..., ties.method = "mid", tsmethod = "abs")$p.value)
  }
  theirs <- function(test, formula, ...) c(coin::pvalue(test(formula, d, ...)))
  exact <- function(test, formula) theirs(test, formula, distribution = "exact")
  pooled <- ours(y ~ g | b, block.ranks = "pooled")
  expect_relative(pooled, exact(coin::wilcox_test, y ~ g | b), 1e-9)
  expect_relative(ours(y ~ g | b, scores = "data"), exact(coin::oneway_test, y ~ g | b), 1e-9)
  expect_relative(ours(y ~ g, scores = "data"), exact(coin::oneway_test, y ~ g), 1e-9)
  conover <- ours(y ~ g, scores = "conover", center = "mean")
  expect_relative(conover, exact(coin::conover_test, y ~ g), 1e-9)
  expect_relative(ours(y ~ g, scores = "fligner"), exact(coin::fligner_test, y ~ g), 1e-9)
  pooled <- ours(y ~ b | g, block.ranks = "pooled", exact = FALSE)
  expect_relative(pooled, theirs(coin::kruskal_test, y ~ b | g), 1e-9)
  several <- ours(y ~ b, scores = "data", exact = FALSE)
  expect_relative(several, theirs(coin::oneway_test, y ~ b), 1e-9)
})

test_that("Fligner's statistic is that of fligner.test, and a known centre makes it exact", {
  ours <- rankscore.test(
    weight ~ feed, chickwts, scores = "fligner", ties.method = "mid-ranks", exact = FALSE
  )
  expect_equal(ours$p.value, fligner.test(weight ~ feed, chickwts)$p.value)
  expect_match(ours$method, "approximate: centred at sample medians")
  x <- c(-4.1, 0.3, 2.2, 5)
  y <- c(0.8, -1.5, 1.1, 0.4, 2.9)
  known <- rankscore.test(x + 7, y + 7, "conover", center = 7)
  expect_match(known$method, "(exact)", fixed = TRUE)
  expect_relative(known$p.value, brute_linear(abs(x), abs(y), (1:9)^2)[["two.sided"]], 1e-12)
})

test_that("data as scores keep their ties under a shift and far from zero", {
  set.seed(3)
  x <- sample(30, 6, TRUE)
  y <- sample(25, 8, TRUE)
  expected <- brute_linear(x - 3, y, sort(c(x - 3, y)))[["two.sided"]]
  for (base in c(0, 1000, 1e7)) {
    both <- rankscore.test(base + x / 10, base + y / 10, "data", mu = 0.3)
    expect_relative(both$p.value, expected, 1e-12)
    far <- rankscore.test(base + x / 10, y / 10, "data", mu = base + 0.3)
    expect_relative(far$p.value, expected, 1e-12)
  }
})

test_that("superiority, U and Haga's counts follow their definitions", {
  set.seed(5)
  x <- sample(9, 12, TRUE)
  y <- sample(7, 15, TRUE)
  wins <- function(x, y) sum(outer(x, y, `>`) + outer(x, y, `==`) / 2)
  result <- rankscore.test(x, y)
  expect_equal(result$U, unname(wilcox.test(x, y, exact = FALSE)$statistic))
  expect_equal(result$superiority, wins(x, y) / 180)
  expect_output(print(result), "superiority = .*Mann-Whitney U")
  expect_equal(lepage.test(x, y)$superiority, result$superiority)
  expect_null(klotz.test(x, y)[["U"]])
  blocks <- split(ToothGrowth, ToothGrowth$dose)
  within <- sum(vapply(blocks, function(b) wins(b$len[b$supp == "OJ"], b$len[b$supp == "VC"]), 0))
  expect_equal(rankscore.test(len ~ supp | dose, ToothGrowth)$superiority, within / 300)
  for (case in small_cases(10)) {
    expect_identical(unname(do.call(haga.test, case)$counts), unname(do.call(haga_counts, case)))
  }
  expect_named(haga.test(x, y)$counts, c("A", "B", "A'", "B'"))
})

test_that("rankscores gives the scores of the tests", {
  for (name in named_scores) expect_equal(rankscores(9, name), reference_scores(name, 9))
  expect_identical(rankscores(15, "klotz", 2), round(qnorm(1:15 / 16)^2, 2))
  expect_input_error(rankscores(5, "data"), "are values")
  expect_input_error(rankscores(5), "`scores` must be given")
  expect_input_error(critical.table("data", 4, 5), "depend on the data")
})

expect_interval_holds <- function(test, jumps, label) {
  ends <- test(conf.int = TRUE, conf.level = 0.9)$conf.int
  jumps <- sort(unique(round(jumps, 9)))
  shifts <- sort(c(jumps, jumps[-1] - diff(jumps) / 2, range(jumps) + c(-1, 1)))
  accepted <- shifts[vapply(shifts, function(mu) test(mu = mu)$p.value, 0) > 0.1 + 1e-9]
  expect_true(all(accepted >= ends[1] - 1e-8 & accepted <= ends[2] + 1e-8), label = label)
  # Nor is it wider than it need be.
  for (end in ends[is.finite(ends)]) {
    near <- vapply(end + c(-1e-7, 0, 1e-7), function(mu) test(mu = mu)$p.value, 0)
    expect_gte(max(near), 0.1 - 1e-9, label = label)
  }
}

test_that("a paired test rejects every shift outside its interval", {
  skip_on_cran()
  set.seed(6)
  for (i in 1:6) {
    d <- if (i %% 3 == 0) round(rnorm(9), 2) else sample(-3:6, 6 + 3 * i, TRUE)
    for (name in signed_scores) {
      zeros <- if (i %% 2 == 0) "pratt" else "wilcoxon"
      test <- function(...) rankscore.test(d, scores = name, zero.method = zeros, ...)
      expect_interval_holds(test, outer(d, d, `+`) / 2, paste(i, name))
    }
  }
  d <- c(1.2, -0.4, 2.5, 0.7, 3.1, 0.1, 1.9)
  expect_equal(rankscore.test(d, scores = "data", conf.int = TRUE)$estimate, c(mean = mean(d)))
  signs <- rankscore.test(d, scores = "sign", conf.int = TRUE, conf.level = 0.85)
  expect_equal(c(signs$estimate, signs$conf.int), c(median = 1.2, 0.1, 2.5))
  expect_equal(attr(signs$conf.int, "achieved"), 1 - 2 * pbinom(1, 7, 0.5))
  expect_equal(rankscore.test(1:3, conf.int = TRUE)$conf.int[1:2], c(-Inf, Inf))
  expect_equal(rankscore.test(c(d, Inf), conf.int = TRUE, alternative = "l")$conf.int[1], -Inf)
})

test_that("a blocked test rejects every shift outside its interval", {
  skip_on_cran()
  set.seed(7)
  for (i in 1:3) {
    d <- blocked_data(c(4, 5, 6), function(n) round(i^2 * rnorm(n)))
    jumps <- c(outer(d$y[d$g == 1], d$y[d$g == 2], `-`))
    for (kind in c("within", "van-elteren", "pooled", "aligned")) {
      test <- function(...) rankscore.test(y ~ g | b, d, block.ranks = kind, ...)
      expect_interval_holds(test, c(jumps, jumps + 1 / 3), paste(i, kind))
    }
    test <- function(...) rankscore.test(y ~ g | b, d, scores = "data", ...)
    expect_interval_holds(test, jumps, paste(i, "data"))
  }
  means <- rankscore.test(y ~ g, d, scores = "data", conf.int = TRUE)$estimate
  expect_equal(unname(means), mean(d$y[d$g == 1]) - mean(d$y[d$g == 2]))
})

test_that("confint gives the interval, or says how to get one", {
  result <- rankscore.test(len ~ supp, ToothGrowth, conf.int = TRUE, conf.level = 0.9)
  expect_equal(confint(result)[1, ], c(lower = result$conf.int[1], upper = result$conf.int[2]))
  expect_input_error(confint(result, level = 0.95), "conf.level = 0.95")
  expect_input_error(confint(haga.test(1:4, 3:9)), "conf.int = TRUE")
  expect_input_error(confint(lepage.test(1:4, 3:9)), "Compare two groups")
  expect_input_error(confint(wilks.test(iris[1:4])), "no single parameter")
  expect_input_error(confint(pairwise.rank.test(list(1:3, 2:5, 4:8))), "conf.int = TRUE")
  expect_input_error(confint(manova.exact(lm(cbind(mpg, hp) ~ wt, mtcars))), "the fit itself")
})

test_that("tidy and glance work on every result", {
  skip_if_not_installed("broom")
  set.seed(8)
  results <- list(
    rankscore.test(len ~ supp, ToothGrowth, conf.int = TRUE), rankscore.test(1:8),
    haga.test(1:4, 3:9), lepage.test(list(1:3, 2:5, 4:8)), boxm.test(iris[1:4], iris$Species),
    roy.test(. ~ Species, iris[1:100, ]), pairwise.rank.test(weight ~ group, PlantGrowth),
    power.rank.test(4, ratio = 1:3, B = 50), power.dunnett(3, n = 10, delta = 1),
    power.rselect(3, n = 10, delta = 1), manova.exact(lm(cbind(mpg, hp) ~ factor(cyl), mtcars)),
    rselect(breaks ~ tension, warpbreaks, by = "wool"),
    dunnett.test(breaks ~ tension, warpbreaks, control = "L", by = "wool")
  )
  for (result in results) {
    expect_s3_class(suppressMessages(broom::tidy(result)), "tbl_df")
    rows <- if (inherits(result, "exactcomp_by")) 2L else 1L
    expect_identical(nrow(suppressMessages(broom::glance(result))), rows)
  }
  first <- broom::tidy(results[[1]])
  expect_equal(first$superiority, results[[1]]$superiority)
  expect_equal(first$conf.low, results[[1]]$conf.int[1])
  pairs <- results[[7]]
  expect_equal(
    broom::tidy(pairs)[1:3], broom::tidy(`class<-`(pairs, "pairwise.htest")),
    ignore_attr = TRUE
  )
})

test_that("everyday slips get classed errors and short names", {
  exports <- grep("^[pqd][a-z]+$", getNamespaceExports("exactcomp"), value = TRUE)
  for (name in c(exports, "rhaga")) expect_input_error(match.fun(name)(), "must be given")
  expect_lt(nchar(do.call(klotz.test, list(sin(1:300), cos(1:300)))$data.name), 80)
  expect_identical(lepage.test(list(c(1, 1), c(1, 1, 1), 1))$p.value, 1)
  expect_input_error(rankscore.test(factor(c(NA, NA), "a"), 1:3), "must be numeric")
  expect_input_error(rankscore.test(len ~ NULL | dose, ToothGrowth), "`formula` must be")
  expect_input_error(rankscore.test(1:4, 2:5, "less"), "alternative = \"less\"")
  expect_input_error(rankscore.test(1:4, "less"), "Name the option")
  expect_input_error(rankscore.test(cbind(mpg, hp) ~ 1, mtcars), "Pair")
})

test_that("oversized tables and draws are refused", {
  expect_limit_error(critical.table("haga", 1:1e5, 1:1e5), "entries")
  expect_limit_error(boxm.test(sin(1:4000), gl(2, 2000), simulate.p.value = TRUE, B = 1e7), "rows")
  expect_limit_error(rhaga(2e9, 5, 5), "`nn`")
  expect_limit_error(rhaga(1e6, 1, 1e6), "sizes' ratio")
  expect_limit_error(pklotz(1, c(5, 1e8), 5), "`m` \\+ `n`")
})

test_that("a time limit ends a long count with an error", {
  skip_on_cran()
  on.exit(setTimeLimit())
  setTimeLimit(elapsed = 0.2, transient = TRUE)
  expect_error(klotz.test(sin(1:36), cos(1:37), exact = TRUE), "time limit")
})
