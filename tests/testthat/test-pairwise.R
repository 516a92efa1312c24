test_that("all pairs agree with pairwise.wilcox.test", {
  set.seed(1)
  y <- rnorm(26, rep(1:4, c(5, 6, 7, 8)) / 2)
  g <- rep(letters[1:4], c(5, 6, 7, 8))
  for (alternative in c("two.sided", "greater")) {
    for (adjustment in c("holm", "BH", "none")) {
      ours <- pairwise.rank.test(y, g, alternative = alternative, p.adjust.method = adjustment)
      theirs <- pairwise.wilcox.test(y, g, adjustment, alternative = alternative)
      expect_equal(ours$p.value, theirs$p.value, tolerance = 1e-12)
    }
  }
  expect_s3_class(ours, "pairwise.htest")
  expect_identical(ours$method, "Wilcoxon rank sum test (exact)")
  expect_identical(ours$p.error, 0 * ours$p.value)
  expect_output(print(ours), "Pairwise comparisons using Wilcoxon")
  expect_identical(pairwise.rank.test(split(y, g))$p.value, pairwise.rank.test(y ~ g)$p.value)
})

test_that("each test compares each group with a control", {
  samples <- split(chickwts$weight, chickwts$feed)
  others <- setdiff(names(samples), "linseed")
  tests <- list(wilcoxon = rankscore.test, haga = haga.test, lepage = lepage.test)
  for (name in names(tests)) {
    result <- pairwise.rank.test(weight ~ feed, chickwts, test = name, control = "linseed")
    each <- sapply(others, function(feed) tests[[name]](samples[[feed]], samples$linseed)$p.value)
    expect_identical(dimnames(result$p.value), list(others, "linseed"))
    expect_identical(result$p.unadjusted[, 1], each)
    expect_identical(result$p.value[, 1], p.adjust(each))
  }
})

test_that("centres, blocks, errors and missing values reach the pairs", {
  set.seed(2)
  data <- shifted_groups(c(6, 7, 8), 3)
  centred <- pairwise.rank.test(y ~ g, data, test = "mood", center = c(3, 6, 9))
  shifted <- pairwise.rank.test(y - 3 * g ~ g, data, test = "mood", center = "none")
  expect_equal(centred$p.value, shifted$p.value)
  expect_identical(pairwise.rank.test(c(NA, data$y[-1]), data$g)$n.missing, 1L)

  data <- shifted_groups(rep(1, 3), 0.7, 20)
  data <- data[data$g != ifelse(data$block <= 10, 1, 3), ]
  blocked <- pairwise.rank.test(y ~ g | block, data)
  wins <- with(subset(data, block > 10), sum(y[g == 2] > y[g == 1]))
  expect_relative(blocked$p.unadjusted["2", "1"], binom.test(wins, 10)$p.value, 1e-12)
  expect_identical(blocked$p.value["3", "1"], NA_real_)
  expect_identical(blocked$method, "Sign test within blocks (exact)")

  inverted <- pairwise.rank.test(y ~ g, shifted_groups(rep(80, 3), 0.2), test = "normal")
  expect_true(all(inverted$p.error <= 1e-4 * inverted$p.value, na.rm = TRUE))
  expect_gt(max(inverted$p.error, na.rm = TRUE), 0)
})

test_that("bad requests for pairs are explained", {
  with_chicks <- function(...) pairwise.rank.test(weight ~ feed, chickwts, ...)
  expect_input_error(with_chicks(control = "corn"), "`control`")
  expect_input_error(with_chicks(p.adjust.method = "tukey"), "`p.adjust.method`")
  expect_input_error(with_chicks(test = "t"), "`test`")
  expect_input_error(with_chicks(test = "lepage", conf.int = TRUE), "conf.int")
  expect_input_error(pairwise.rank.test(1:6), "`g` must be given")
  expect_input_error(pairwise.rank.test(list(1:3, 4:6), "klotz"), "left out")
  expect_input_error(pairwise.rank.test(len ~ dose | supp, ToothGrowth, test = "haga"), "blocks")
  expect_limit_error(pairwise.rank.test(sin(1:1000), rep(1:500, 2)), "pairs")
})

test_that("pairs tidy", {
  skip_if_not_installed("broom")
  result <- pairwise.rank.test(weight ~ group, PlantGrowth)
  expect_identical(broom::tidy(result)$p.value, result$p.value[!is.na(result$p.value)])
})

test_that("groups share a letter exactly if they do not differ", {
  for (level in c(0.95, 0.999)) {
    result <- pairwise.rank.test(weight ~ feed, chickwts, conf.level = level)
    table <- as.data.frame(result)
    own <- strsplit(result$letters, "")
    shared <- lengths(Map(intersect, own[table$group1], own[table$group2]), use.names = FALSE)
    expect_identical(shared > 0L, table$p.value > 1 - level)
  }
  expect_output(print(result), "do not differ at the 0.1% level")
  expect_null(pairwise.rank.test(weight ~ feed, chickwts, control = "casein")$letters)
  expect_null(pairwise.rank.test(weight ~ feed, chickwts, alternative = "less")$letters)
})

test_that("each pair has the effects of its own test, at Bonferroni's level", {
  set.seed(3)
  samples <- list(a = rnorm(8), b = rnorm(11, 1), c = rnorm(9, 2))
  result <- pairwise.rank.test(samples, conf.int = TRUE, conf.level = 0.85)
  row <- as.data.frame(result)[3L, ]
  theirs <- wilcox.test(samples$c, samples$b, conf.int = TRUE)
  expect_identical(unname(as.list(row[1:4])), list("c", "b", 9L, 11L))
  expect_equal(c(row$conf.low, row$conf.high), as.vector(theirs$conf.int))
  expect_equal(row$estimate, unname(theirs$estimate))
  expect_equal(row$superiority, mean(outer(samples$c, samples$b, `>`)))
  expect_equal(
    c(row$superiority.conf.low, row$superiority.conf.high),
    as.vector(rankscore.test(samples$c, samples$b)$superiority.conf.int)
  )
  unadjusted <- pairwise.rank.test(samples, conf.int = TRUE, p.adjust.method = "none")
  expect_equal(confint(unadjusted), confint(result))
  expect_equal(as.vector(confint(result, "c - b")), as.vector(theirs$conf.int))
  expect_input_error(confint(result, level = 0.9), "conf.level = 0.9")
  expect_input_error(confint(pairwise.rank.test(samples)), "conf.int = TRUE")
  expect_output(print(result), "85% simultaneous intervals")
})

test_that("the groups' quartiles allow for counts", {
  counts <- table(InsectSprays$spray, InsectSprays$count)
  groups <- pairwise.rank.test(counts)$groups
  theirs <- sapply(split(InsectSprays$count, InsectSprays$spray), quantile, 1:3 / 4, type = 2)
  expect_equal(rbind(groups$lower.quartile, groups$median, groups$upper.quartile), unname(theirs))
})

test_that("both plots stay in their figure", {
  pdf(NULL)
  on.exit(dev.off())
  results <- list(
    pairwise.rank.test(count ~ spray, InsectSprays, conf.int = TRUE, alternative = "less"),
    pairwise.rank.test(ordered(gear) ~ cyl, mtcars),
    pairwise.rank.test(c(1:10, Inf), rep(1:3, c(2, 2, 7)), conf.int = TRUE)
  )
  for (result in results) {
    par(mfrow = c(1, 3))
    expect_invisible(plot(result, sort = TRUE))
    plot(result, "differences")
    expect_identical(par("mfg"), c(1L, 2L, 1L, 3L))
  }
  haga <- pairwise.rank.test(weight ~ group, PlantGrowth, test = "haga")
  expect_input_error(plot(haga, "differences"), "conf.int = TRUE")
})

test_that("ratings are counted by group, from values, weights or a table", {
  known <- unclass(table(mtcars$cyl, mtcars$gear))
  words <- as.table(`colnames<-`(known, c("three", "four", "five")))
  pdf(NULL)
  on.exit(dev.off())
  for (result in list(
    pairwise.rank.test(gear ~ cyl, mtcars), pairwise.rank.test(ordered(gear) ~ cyl | am, mtcars),
    pairwise.rank.test(as.table(known)), pairwise.rank.test(words)
  )) {
    expect_equal(unclass(result$counts), known, ignore_attr = TRUE)
    expect_silent(plot(result, sort = TRUE))
  }
  expect_identical(colnames(result$counts), colnames(words))
  expect_output(print(result), "8 +three +14")
  expect_null(pairwise.rank.test(weight ~ feed, chickwts)[["counts"]])
  expect_equal(c(pairwise.rank.test(rep(c(0.3, 0.1 + 0.2), 6), gl(2, 6))$counts), c(6, 6))
  expect_silent(plot(pairwise.rank.test(rep(c(1, 2, Inf), 8), gl(2, 12))))
})

test_that("the print hides no small p-value, and letters say when they could not have differed", {
  apart <- pairwise.rank.test(1:120, gl(3, 40), p.adjust.method = "none")
  expect_output(print(apart), format(2 / choose(80, 40), digits = 2), fixed = TRUE)
  expect_null(apart[["out.of.reach"]])
  few <- pairwise.rank.test(decrease ~ treatment | rowpos, OrchardSprays)
  expect_true(few$out.of.reach)
  expect_output(print(few), "The letters say nothing")
})

test_that("against a control, the figure gives each group its own p-value", {
  result <- pairwise.rank.test(weight ~ feed, chickwts, control = "linseed")
  tags <- stats::setNames(groups_figure(result)$rows$tag, levels(chickwts$feed))
  expect_identical(tags[["linseed"]], "")
  expect_identical(tags[["soybean"]], paste("p =", signif(result$p.value["soybean", 1], 2)))
})

test_that("the curves and medians of censored times are those of survfit()", {
  skip_if_not_installed("survival")
  set.seed(11)
  for (share in c(1, 0.8, 0.3)) {
    data <- data.frame(
      time = sample(30, 48, TRUE) / 10, event = runif(48) < share, g = gl(4, 12), b = 1:2,
      w = sample(3, 48, TRUE)^(share < 1)
    )
    result <- pairwise.rank.test(
      survival::Surv(time, event) ~ g | b, data,
      weights = w, exact = FALSE
    )
    fit <- survival::survfit(survival::Surv(time, event) ~ g, data, weights = w)
    expect_equal(
      result$curves[-1L], unclass(fit)[c("time", "n.risk", "n.event", "surv")],
      ignore_attr = TRUE
    )
    expect_equal(
      as.matrix(result$groups[c("n", "events", "median")]),
      summary(fit)$table[, c("n.max", "events", "median")],
      ignore_attr = TRUE
    )
  }
  expect_output(print(result), "not reached")
})

test_that("censored times have letters and curves, but no effects", {
  skip_if_not_installed("survival")
  cells <- function(...) {
    pairwise.rank.test(survival::Surv(time, status) ~ celltype, survival::veteran, ...)
  }
  result <- cells(exact = FALSE)
  expect_identical(unname(result$letters), c("a", "b", "b", "a"))
  expect_null(result[["superiority"]])
  pdf(NULL)
  on.exit(dev.off())
  par(mfrow = c(1, 3))
  expect_invisible(plot(result))
  plot(cells(control = "large"), xlim = c(0, 365), col = 1:4, ylab = "alive")
  expect_identical(par("mfg"), c(1L, 2L, 1L, 3L))
  expect_input_error(plot(result, "differences"), "coxph")
  expect_input_error(cells(conf.int = TRUE), "censored")
  expect_input_error(cells(ranks = "all"), "censored")
})
