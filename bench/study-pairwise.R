# The accuracy of the joint rank tests, and their family error rate. Takes about 10 minutes.

Rcpp::sourceCpp("bench/reference-pairwise.cpp")
set.seed(as.integer(Sys.getenv("SEED", "20270297")))
designs <- as.integer(Sys.getenv("DESIGNS", "100"))

shapes <- list(
  Continuous = identity, Rounded = function(y) round(4 * y),
  Ratings = function(y) pmin(2, pmax(-2, round(y))), Zeros = function(y) pmax(y - 0.5, 0)
)

# `cells` has a row for each block.
random_data <- function(cells, spread, shape = sample(shapes, 1L)[[1L]]) {
  data <- data.frame(g = rep(col(cells), cells), block = rep(row(cells), cells))
  data$y <- shape(stats::rnorm(nrow(data), stats::rnorm(ncol(cells), 0, spread)[data$g]))
  data[order(data$y), ]
}

joint <- function(data, ranks, ...) {
  as.data.frame(
    pairwise.rank.test(y ~ g | block, data, ranks = ranks, p.adjust.method = "joint", ...)
  )
}

without_count <- function(code) {
  old <- options(exactcomp.without.method = "count")
  on.exit(options(old))
  code
}

# Each gives our `p.value` and `p.error`, and the `truth` with its own `error`.
references <- list(
  `A count: 3 groups of 5 to 25, or in up to 40 blocks` = function(ranks) {
    truth <- NULL
    while (is.null(truth)) { # a few designs are too large to count
      data <- switch(sample(4L, 1L),
        random_data(rbind(sample(5:8, 3L, TRUE)), 2),
        random_data(rbind(sample(10:25, 3L, TRUE)), 1.5, function(y) findInterval(y, c(-0.5, 0.5))),
        random_data(matrix(1L, sample(10:40, 1L), 3L), 1),
        random_data(matrix(sample(2L, 12L, TRUE), 4L), 2)
      )
      truth <- tryCatch(
        joint(data, ranks, exact = TRUE)$p.value,
        exactcomp_error_limit = function(condition) NULL
      )
    }
    cbind(without_count(joint(data, ranks)), truth, error = 0)
  },
  `500,000 shuffles: 4 to 6 groups of 5 to 25` = function(ranks) {
    draws <- 5e5
    n <- sample(5:25, sample(4:6, 1L), TRUE)
    data <- random_data(rbind(n), 0.45)
    ours <- joint(data, ranks)
    # The variance of Mann and Whitney's count of two groups among more, given all their ties.
    ties <- table(data$y)
    tied <- function(size) sum(choose(ties, size)) / choose(sum(n), size)
    sd <- if (ranks == "all") {
      sqrt(stats::var(rank(data$y)) * outer(1 / n, 1 / n, `+`))
    } else {
      sqrt(outer(n, n) * (1 - tied(2) + (outer(n, n, `+`) - 2) * (1 - tied(3)) / 3))
    }
    hits <- shuffled_maxima(
      rank(data$y), data$g - 1L, ranks == "pairs", sd, abs(ours$statistic), draws, sample(1e6, 1L)
    )
    ours$truth <- pmax(hits / draws, ours$p.unadjusted)
    ours$error <- 3.5 * sqrt(hits * (1 - hits / draws)) / draws
    ours[hits >= 100, ]
  },
  # The joint law of two groups is Wilcoxon's, which other methods compute.
  `Wilcoxon's law: far tails of 2 groups of 20 to 400` = function(ranks) {
    cells <- matrix(sample(20:100, 8L, TRUE), 4L)
    data <- random_data(if (stats::runif(1L) < 0.3) cells else rbind(colSums(cells)), 1)
    samples <- list(values = split(data$y, data$g), blocks = split(data$block, data$g))
    options <- exactcomp:::named_test("wilcoxon", list(), c("adjustment", "route"))
    pairs <- list(row = 2L, column = 1L, tested = TRUE)
    contrasts <- exactcomp:::pair_contrasts(samples, pairs, options, ranks)
    ours <- without_count(exactcomp:::contrast_p_values(contrasts, options, joint = TRUE))
    truth <- rankscore.test(y ~ g | block, data, tsmethod = "abs")
    data.frame(
      p.value = ours$value, p.error = ours$error, truth = truth$p.value, error = truth$p.error
    )
  }
)

promised <- function(p) ifelse(p >= 1e-3, 0.02, ifelse(p >= 1e-20, 0.1, expm1(-3e-3 * log(p))))

table_head(
  paste0("Joint rank tests (", designs, " designs a row)"), "Reference", "p-values", "Least",
  "Outside `p.error`", "Outside the promise", "`p.error` above the promise"
)
for (name in names(references)) {
  found <- do.call(rbind, lapply(rep_len(c("pairs", "all"), designs), function(ranks) {
    references[[name]](ranks)[c("p.value", "p.error", "truth", "error")]
  }))
  outside <- function(allowed) {
    sum(abs(found$p.value - found$truth) > sqrt(allowed^2 + found$error^2) + 1e-12 * found$truth)
  }
  table_row(
    name, nrow(found), signif(min(found$truth), 1L), outside(found$p.error),
    outside(promised(found$truth) * found$truth),
    sum(found$p.error > promised(found$p.value) * found$p.value * (1 + 1e-9))
  )
}

replicates <- 10L * designs
table_head(
  paste0("Family error rate at 5% for alike groups (", replicates, " data sets)"), "Test",
  "Design", "Data", "Rate"
)
unequal <- rbind(c(5, 8, 12, 20))
for (case in list(
  list("Dunn", unequal, "Rounded", ranks = "all"),
  list("Nemenyi", matrix(1L, 8L, 5L), "Continuous", ranks = "all"),
  list("Steel", unequal, "Zeros", ranks = "pairs", control = 1),
  list("Dwass-Steel", rbind(c(5, 8, 12), c(9, 4, 6)), "Ratings", ranks = "pairs")
)) {
  cells <- case[[2L]]
  rejects <- replicate(replicates, {
    data <- random_data(cells, 0, shapes[[case[[3L]]]])
    min(joint(data, case$ranks, control = case$control, tol = 0.2)$p.value) <= 0.05
  })
  design <- toString(colSums(cells))
  if (nrow(cells) > 1L) design <- paste(design, "in", nrow(cells), "blocks")
  table_row(case[[1L]], design, case[[3L]], sprintf("%.1f%%", 100 * mean(rejects)))
}
