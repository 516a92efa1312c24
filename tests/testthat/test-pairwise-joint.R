# Every distinct order of the labels, in rows.
arrangements <- function(labels) {
  if (length(unique(labels)) == 1L) {
    return(matrix(labels, 1L))
  }
  do.call(rbind, lapply(unique(labels), function(first) {
    cbind(first, arrangements(labels[-match(first, labels)]), deparse.level = 0L)
  }))
}

# The standardised statistics of all allocations, with a column for each pair in `table`; the first
# row is the observed one.
enumerated_pairs <- function(data, table, ranks) {
  blocks <- lapply(split(data, data$block), function(block) {
    labels <- arrangements(block$g)
    mapply(function(a, b) {
      m <- sum(block$g == a)
      n <- sum(block$g == b)
      if (m * n == 0) {
        numeric(nrow(labels))
      } else if (ranks == "all") {
        ((labels == a) / m - (labels == b) / n) %*% rank(block$y) * m * n / (m + n)
      } else {
        rowSums(((labels == a) %*% sign(outer(block$y, block$y, `-`))) * (labels == b))
      }
    }, table$group1, table$group2)
  })
  rows <- expand.grid(lapply(blocks, function(block) seq_len(nrow(block))))
  sums <- Reduce(`+`, Map(function(block, at) block[at, , drop = FALSE], blocks, rows))
  unname(sweep(sums, 2L, sqrt(colMeans(sums^2)), `/`))
}

layout_of <- function(...) {
  cells <- rbind(...)
  data <- data.frame(g = rep(col(cells), cells), block = rep(row(cells), cells))
  data$y <- stats::rnorm(nrow(data), data$g)
  data
}

joint_table <- function(data, ...) {
  as.data.frame(pairwise.rank.test(y ~ g | block, data, p.adjust.method = "joint", ...))
}

sampled <- function(code) {
  old <- options(exactcomp.without.method = "count")
  on.exit(options(old))
  code
}

test_that("joint tests equal enumeration", {
  set.seed(11)
  layouts <- list(
    layout_of(c(3, 2, 4)), layout_of(c(2, 2, 2, 2)), layout_of(matrix(1, 4, 3)),
    layout_of(c(2, 1, 2), c(1, 2, 0), c(1, 1, 2))
  )
  cases <- expand.grid(
    layout = seq_along(layouts), digits = c(0, 8), ranks = c("pairs", "all"),
    alternative = c("two.sided", "less", "greater"), stringsAsFactors = FALSE
  )
  for (case in split(cases, seq_len(nrow(cases)))) {
    data <- transform(layouts[[case$layout]], y = round(y, case$digits))
    control <- if (case$alternative == "greater") 1
    ours <- joint_table(data, ranks = case$ranks, alternative = case$alternative, control = control)
    z <- enumerated_pairs(data, ours, case$ranks)
    expect_equal(ours$statistic, z[1L, ])
    z <- switch(case$alternative, two.sided = abs(z), less = -z, greater = z)
    joint <- colMeans(outer(apply(z, 1L, max), z[1L, ] - 1e-9, `>=`))
    expect_relative(ours$p.value, pmax(joint, ours$p.unadjusted), 1e-12)
    expect_identical(unique(ours$p.error), 0)
    if (case$ranks == "all") {
      expect_relative(ours$p.unadjusted, rowMeans(t(z) >= z[1L, ] - 1e-9), 1e-12)
    }
  }
})

test_that("sampled p-values are within their errors of the count", {
  set.seed(12)
  layouts <- list(layout_of(c(5, 6, 7)), layout_of(matrix(1, 14, 3)), layout_of(2:4, c(3, 0, 2)))
  for (data in c(layouts, lapply(layouts, transform, y = round(y)))) {
    for (ranks in c("pairs", "all")) {
      counted <- joint_table(data, ranks = ranks, exact = TRUE)
      ours <- sampled(joint_table(data, ranks = ranks))
      expect_true(all(abs(ours$p.value - counted$p.value) <= ours$p.error + 1e-12))
      expect_true(all(ours$p.error <= ifelse(ours$p.value > 1e-3, 0.02, 0.1) * ours$p.value))
      expect_false(any(ours$route == "exact"))
    }
  }
})

test_that("far tails of large groups agree with Wilcoxon's law", {
  set.seed(13)
  for (digits in c(0, 8)) {
    samples <- list(a = round(rnorm(150), digits), b = round(rnorm(200, 1), digits))
    ours <- as.data.frame(pairwise.rank.test(samples, ranks = "all"))
    expect_lt(abs(ours$p.value - rankscore.test(samples, tsmethod = "abs")$p.value), ours$p.error)
  }
  # Any of six ordered pairs can be wholly apart, and two of them hardly ever are at once.
  apart <- as.data.frame(pairwise.rank.test(1:360, rep(1:3, each = 120), p.adjust.method = "joint"))
  expect_true(all(abs(apart$p.value - 6 / choose(240, 120)) < apart$p.error))
  expect_true(all(apart$p.error < 0.5 * apart$p.value))
})

test_that("the answer depends on the data alone, and counts are as good as rows", {
  set.seed(14)
  data <- transform(layout_of(c(15, 12, 14, 9)), y = round(y / 2))
  seed <- .Random.seed
  ours <- joint_table(data)
  expect_identical(.Random.seed, seed)
  expect_identical(joint_table(data[rev(seq_len(nrow(data))), ]), ours)
  counts <- pairwise.rank.test(table(data$g, data$y), p.adjust.method = "joint")
  expect_equal(as.data.frame(counts), ours)
})

test_that("exact = FALSE gives the textbook's values", {
  ranks <- rank(InsectSprays$count)
  means <- tapply(ranks, InsectSprays$spray, mean)
  z <- unname(means[-1L] - means[1L]) / sqrt(var(ranks) / 6)
  sprays <- function(...) {
    result <- pairwise.rank.test(count ~ spray, InsectSprays, ranks = "all", exact = FALSE, ...)
    unname(result$p.value[, 1L])
  }
  expect_relative(sprays(p.adjust.method = "none"), 2 * pnorm(-abs(z)), 1e-12)
  range <- ptukey(sqrt(2) * abs(z), 6, Inf, lower.tail = FALSE)
  expect_relative(sprays(p.adjust.method = "joint"), range, 1e-5)
  expect_relative(
    sprays(p.adjust.method = "joint", control = "A", alternative = "less"),
    vapply(z, function(t) {
      integrate(function(u) dnorm(u) * (1 - pnorm(u - sqrt(2) * t)^5), -12, 12, abs.tol = 0)$value
    }, 0), 1e-4
  )
})

test_that("the tests have their names, and refuse what they cannot do", {
  plants <- function(...) pairwise.rank.test(weight ~ group, PlantGrowth, ...)
  expect_match(plants(ranks = "all")$method, "^Dunn's test")
  expect_match(plants(p.adjust.method = "joint")$method, "^Dwass-Steel test")
  expect_match(plants(p.adjust.method = "joint", control = "ctrl")$method, "^Steel's test")
  expect_input_error(plants(ranks = "some"), "`ranks`")
  expect_input_error(plants(ranks = "all", test = "normal"), "Wilcoxon's scores only")
  expect_input_error(plants(ranks = "all", test = "haga"), "Wilcoxon's scores only")
  expect_input_error(plants(p.adjust.method = "joint", mu = 1), "does not take `mu`")
  expect_input_error(plants(ranks = "all", simulate.p.value = TRUE), "`simulate.p.value`")
  expect_limit_error(
    pairwise.rank.test(weight ~ feed, chickwts, p.adjust.method = "joint", exact = TRUE), "counting"
  )
  survey <- as.table(matrix(1e6 + 1e3 * (1:20 %% 7), 4L, dimnames = list(1:4, 1:5)))
  expect_limit_error(pairwise.rank.test(survey, ranks = "all"), "exact = FALSE")
  expect_match(pairwise.rank.test(survey, ranks = "all", exact = FALSE)$method, "asymptotic")
  set.seed(15)
  expect_input_error(joint_table(layout_of(1:3, 3:1), exact = FALSE), "shares differ")
})

test_that("the print says where no pair could be significant", {
  orchard <- function(...) pairwise.rank.test(decrease ~ treatment | rowpos, OrchardSprays, ...)
  expect_output(print(orchard()), "no pair could reach the 5% level")
  expect_match(orchard()$note, "Nemenyi's test can")
  expect_match(orchard(paired = TRUE)$note, "without paired")
  expect_match(orchard(p.adjust.method = "joint")$note, "no pair could", all = FALSE)
  nemenyi <- orchard(ranks = "all", p.adjust.method = "joint")
  expect_lt(nemenyi$p.value["H", "A"], 1e-6)
  expect_false(any(grepl("no pair", nemenyi$note)))
  expect_match(pairwise.rank.test(1:6, rep(1:3, 2))$note, "so few observations$")
  expect_null(pairwise.rank.test(1:18, rep(1:3, 6))$note)
})

test_that("a pair near p = 0.001 gets the work that the others leave", {
  result <- pairwise.rank.test(Ozone ~ Month, airquality, ranks = "all", p.adjust.method = "none")
  expect_null(result[["note"]])
  is_large <- which(result$p.value > 1e-3)
  expect_lte(max(result$p.error[is_large] / result$p.value[is_large]), 0.02)
})
