# Random cases of every awkward kind, for the seeded sweep and for the studies in bench/. A case has
# the values `y`, their `block` or NULL, and `scores`: as for rankscore.test(), or "lepage" or
# "lepage.sq". Of two samples it says whether each value is `in_x`, and of more its group `g`; with
# neither, the values are differences. `scale` multiplies the greatest sizes.

pick <- function(values) values[[sample.int(length(values), 1L)]]

either <- function() pick(c(TRUE, FALSE))

log_uniform <- function(from, to) exp(stats::runif(1L, log(from), log(to)))

between <- function(from, to) round(log_uniform(from, max(from, to)))

some_share <- function(size, least = 0.1) max(1, round(size * stats::runif(1L, least, 0.5)))

real_scores <- c("klotz", "capon", "normal", "fisher-yates", "savage")
lattice_scores <- c("wilcoxon", "ansari", "mood", "siegel-tukey")
two_scores <- c("lepage", "lepage.sq")

rounded_data <- function(size, levels) round(stats::rnorm(size) * levels / 5)

# One case in three has nearly equal shares, which puts the scores close to a coarse lattice.
likert_data <- function(size, levels) {
  shares <- pick(list(NULL, stats::runif(levels, 0.2, 1), stats::rexp(levels)^2))
  sample.int(levels, size, TRUE, shares)
}

zero_inflated_data <- function(size, nonzero, counts) {
  c(numeric(size - nonzero), if (counts) 1 + stats::rpois(nonzero, 2) else stats::rexp(nonzero))
}

is_bivariate <- function(scores) is.character(scores) && scores %in% two_scores

rank_scores_of <- function(y, scores) {
  by_rank <- exactcomp::rankscores(length(y), scores)
  stats::ave(as.double(by_rank)[rank(y, ties.method = "first")], y)
}

standard <- function(x) if (stats::sd(x) > 0) (x - mean(x)) / stats::sd(x) else 0 * x

# x leans towards one tail: from not at all to the end of the support.
leaning_case <- function(y, m, scores, lean = NULL) {
  if (is_bivariate(scores)) {
    angle <- stats::runif(1L, 0, 2 * pi)
    second <- rank_scores_of(y, if (scores == "lepage") "ansari" else "mood")
    lean <- cos(angle) * standard(rank(y)) + sin(angle) * standard(second)
  }
  if (is.null(lean)) lean <- rank_scores_of(y, scores)
  strength <- log_uniform(0.5, pick(c(8, 8, 40, 150))) / sqrt(min(m, length(y) - m))
  keys <- pick(c(-1, 1)) * strength * standard(lean) + stats::rlogis(length(y))
  list(y = y, in_x = rank(-keys, ties.method = "first") <= m, scores = scores)
}

blocked_case <- function(blocks, size, scores, tied) {
  strength <- pick(c(-1, 1)) * log_uniform(0.02, 3)
  parts <- lapply(seq_len(blocks), function(block) {
    y <- if (tied) rounded_data(size, 2 * size) else seq_len(size)
    keys <- strength * standard(rank(rank_scores_of(y, scores))) + stats::rlogis(size)
    data.frame(y = y, in_x = rank(-keys) <= pick(c(size %/% 2, 1)), block = block)
  })
  c(as.list(do.call(rbind, parts)), list(scores = scores))
}

# The signs lean towards one tail.
signed_case <- function(sizes, scores) {
  strength <- pick(c(-1, 1)) * log_uniform(0.5, pick(c(8, 8, 40))) / sqrt(length(sizes))
  list(y = sizes * sign(strength + stats::rlogis(length(sizes))), scores = scores)
}

# Groups of sizes `n`, in each of so many blocks, lean towards scores of their own.
several_case <- function(y, n, scores, blocks = 1L) {
  g <- rep(rep(seq_along(n), n), blocks)
  block <- rep(seq_len(blocks), each = sum(n))
  effect <- stats::rnorm(length(n)) * log_uniform(0.3, pick(c(3, 12))) / sqrt(n * blocks)
  keys <- effect[g] + stats::rnorm(length(g))
  y <- y[order(block, y)][order(order(block, keys))]
  list(y = y, g = g, scores = scores, block = if (blocks > 1L) block)
}

some_sizes <- function(groups, from, to) {
  if (either()) rep(between(from, to), groups) else replicate(groups, between(from, to))
}

case_kinds <- list(
  `One score: untied` = function(scale) {
    scores <- pick(c(real_scores, lattice_scores))
    largest <- switch(scores, klotz = , capon = 44, mood = 60, ansari = 160, wilcoxon = 120, 34)
    size <- between(12, scale * largest)
    leaning_case(seq_len(size), some_share(size), scores)
  },
  `One score: rounded` = function(scale) {
    scores <- pick(c(real_scores, lattice_scores))
    size <- between(20, scale * 110)
    levels <- if (scores %in% c("wilcoxon", "ansari")) between(8, 200) else between(6, 16)
    leaning_case(rounded_data(size, levels), some_share(size), scores)
  },
  `One score: few levels` = function(scale) {
    levels <- pick(2:7)
    size <- between(30, scale * c(9000, 3000, 1600, 450, 350, 180)[levels - 1L])
    y <- likert_data(size, levels)
    leaning_case(y, some_share(size), pick(c(real_scores, lattice_scores)))
  },
  `One score: few against many, tied` = function(scale) {
    y <- likert_data(between(200, 10000), between(3, scale * 14))
    leaning_case(y, pick(2:14), pick(c(real_scores, lattice_scores)))
  },
  `One score: few against many, untied` = function(scale) {
    m <- pick(1:6)
    size <- between(30, scale * c(2000, 500, 200, 100, 70, 60)[m])
    leaning_case(seq_len(size), m, pick(c(real_scores, lattice_scores)))
  },
  `One score: zeros, floors and ceilings` = function(scale) {
    scores <- pick(c(real_scores, lattice_scores))
    size <- between(150, 15000)
    counts <- either()
    largest <- if (counts || scores %in% c("wilcoxon", "ansari")) 110 else 32
    y <- zero_inflated_data(size, between(8, min(scale * largest, size / 2)), counts)
    if (!counts && either()) y[seq_len(between(10, size / 2))] <- 100
    leaning_case(y, between(3, min(size / 2, 1500)), scores)
  },
  `One score: near a lattice` = function(scale) {
    size <- between(40, scale * 200)
    y <- sort(stats::rpois(size, 2))
    scores <- between(50, 1500) * y + pick(c(1, 3, 12)) * stats::rbinom(size, 2, 0.1)
    scores[sample.int(size, pick(0:3))] <- between(20, 3000)
    scores <- sort(scores) * pick(c(1, 1, sqrt(2)))
    leaning_case(scores, between(5, 40) %% size, scores)
  },
  `One score: huge scores` = function(scale) {
    size <- between(14, scale * 32)
    ordinary <- pick(list(sqrt(seq_len(size)), stats::qnorm(stats::ppoints(size)), 1:size / 10))
    far <- utils::tail(seq_len(size), pick(1:3))
    scores <- replace(ordinary, far, pick(c(-1, 1)) * 2^pick(4:70) * pick(list(1, seq_along(far))))
    if (stats::runif(1L) < 0.25) scores <- sort(1 / stats::runif(size)^pick(c(1.5, 3)))
    leaning_case(seq_len(size), some_share(size), scores, rank(scores))
  },
  `One score: blocks` = function(scale) {
    scores <- pick(c(lattice_scores, "klotz", "savage", "huge"))
    size <- pick(c(if (scores == "wilcoxon") c(2, 3), 4, 6, if (scores %in% lattice_scores) 12))
    blocks <- between(2, scale * if (scores %in% lattice_scores) 300 / size else 7)
    if (scores == "huge") scores <- c(sqrt(seq_len(size - 1)), 2^pick(4:70))
    blocked_case(blocks, size, scores, is.character(scores) && size > 3 && either())
  },
  `Two scores: untied or rounded` = function(scale) {
    scores <- pick(two_scores)
    size <- between(10, scale * if (scores == "lepage") 120 else 26)
    y <- if (either()) seq_len(size) else rounded_data(size, between(size / 2, 5 * size))
    leaning_case(y, some_share(size), scores)
  },
  `Two scores: few levels` = function(scale) {
    levels <- pick(2:7)
    size <- between(30, scale * c(9000, 2000, 700, 220, 120, 80)[levels - 1L])
    leaning_case(likert_data(size, levels), some_share(size), pick(two_scores))
  },
  `Two scores: few against many` = function(scale) {
    m <- pick(1:6)
    size <- between(30, scale * c(2000, 600, 220, 100, 60, 45)[m])
    y <- if (either()) seq_len(size) else rounded_data(between(size, 10000), size / 2)
    leaning_case(y, m, pick(two_scores))
  },
  `Two scores: zeros, floors and ceilings` = function(scale) {
    scores <- pick(two_scores)
    size <- between(150, 8000)
    counts <- either()
    largest <- if (counts) 60 else if (scores == "lepage") 100 else 23
    y <- zero_inflated_data(size, between(8, min(scale * largest, size / 2)), counts)
    if (!counts && either()) y[seq_len(between(10, size / 2))] <- 100
    leaning_case(y, between(3, min(size / 2, 600)), scores)
  },
  `Pairs: untied or rounded` = function(scale) {
    scores <- pick(c("wilcoxon", "normal", "data"))
    size <- between(8, scale * if (scores == "wilcoxon") 200 else 36)
    sizes <- stats::rexp(size)
    signed_case(if (either()) sizes else ceiling(sizes * size / 4), scores)
  },
  `Pairs: few levels` = function(scale) {
    levels <- pick(1:5)
    scores <- pick(c("data", "data", "wilcoxon", "normal"))
    largest <- if (scores == "data") 3000 else c(3000, 1500, 300, 120, 80)[levels]
    signed_case(likert_data(between(20, scale * largest), levels), scores)
  },
  `Pairs: outliers` = function(scale) {
    sizes <- abs(stats::rt(between(12, scale * 200), pick(c(1.2, 2))))
    signed_case(pmin(ceiling(pick(c(2, 20)) * sizes), 5000), "data")
  },
  `Several: untied or rounded` = function(scale) {
    groups <- pick(c(3L, 3L, 4L, 5L))
    scores <- pick(c("wilcoxon", "wilcoxon", "ansari", "klotz", "savage", "lepage"))
    largest <- c(12, 5, 3.5)[groups - 2L] * if (scores %in% lattice_scores) 1 else 0.55
    n <- some_sizes(groups, 2, sqrt(scale) * largest)
    several_case(if (either()) seq_len(sum(n)) else rounded_data(sum(n), sum(n) / 2), n, scores)
  },
  `Several: few levels` = function(scale) {
    groups <- pick(3:6)
    levels <- pick(2:4)
    n <- some_sizes(groups, 4, scale * 2500 / (groups * (levels - 1))^2)
    several_case(likert_data(sum(n), levels), n, pick(c("wilcoxon", "klotz", "data", "lepage")))
  },
  `Several: outliers` = function(scale) {
    n <- c(some_sizes(pick(2:4), 2, sqrt(scale) * 6), between(20, 200))
    several_case(pmin(round(stats::rlnorm(sum(n), 0, pick(c(0.7, 1, 1.3)))), 60), n, "data")
  },
  `Several: blocks` = function(scale) {
    n <- pick(list(rep(1, 3), rep(1, 3), rep(1, 4), c(1, 2, 2)))
    blocks <- between(4, scale * if (sum(n) == 3) 70 else 16)
    y <- if (either()) stats::rnorm(sum(n) * blocks) else rounded_data(sum(n) * blocks, 6)
    several_case(y, n, "wilcoxon", blocks)
  }
)

with_options <- function(settings, code) {
  before <- options(settings)
  on.exit(options(before))
  code
}

# The case's tie groups: their `size`, their `counts` in x, and their `block`.
case_groups <- function(case) {
  block <- if (is.null(case$block)) rep(1L, length(case$y)) else case$block
  sorted <- order(block, case$y)
  group <- cumsum(c(TRUE, diff(block[sorted]) != 0 | diff(case$y[sorted]) != 0))
  list(
    size = tabulate(group), counts = tabulate(group[case$in_x[sorted]], max(group)),
    block = block[sorted][!duplicated(group)]
  )
}

case_family <- function(case) {
  if (!is.null(case$g)) {
    "Several"
  } else if (is.null(case$in_x)) {
    "Pairs"
  } else if (is_bivariate(case$scores)) {
    "Two scores"
  } else {
    "One score"
  }
}

case_test <- function(case, alternative, ...) {
  group <- if (is.null(case$in_x)) case$g else !case$in_x
  if (is.null(group)) {
    return(rankscore.test(case$y, scores = case$scores, alternative = alternative, ...))
  }
  data <- data.frame(y = case$y, group = factor(group))
  data$block <- case$block
  formula <- if (is.null(case$block)) y ~ group else y ~ group | block
  if (is_bivariate(case$scores)) {
    return(match.fun(paste0(case$scores, ".test"))(formula, data, ...))
  }
  if (!is.null(case$g)) alternative <- "two.sided"
  rankscore.test(
    formula, data, scores = case$scores, alternative = alternative, center = "none", ...
  )
}

# The log of the p-value, its `relative` error and the `goal` for that, the method that it came
# `by`, and the `scores` of the tie groups.
case_tail <- function(case, alternative, ...) {
  result <- suppressWarnings(case_test(case, alternative, ...), "exactcomp_warning_input")
  list(
    log = result$log.p.value, relative = c(result$log.p.error, result$p.error / result$p.value)[1L],
    goal = c(result[["tol"]], 0)[1L], by = c(result$algorithm, "")[1L], method = result$method,
    exact = grepl("exact)", result$method, fixed = TRUE), scores = result$null.model$scores
  )
}

# NULL if the test is refused within so much `work`.
limited_tail <- function(case, alternative, ..., work = NULL, only = NULL, without = NULL) {
  settings <- list(
    exactcomp.max.work = work, exactcomp.only.method = only, exactcomp.without.method = without
  )
  tryCatch(
    with_options(settings, case_tail(case, alternative, ...)),
    exactcomp_error_limit = function(e) NULL
  )
}

# Scores that order all sums as these do, and that a double can add up. Far enough beyond the
# others, a score's size no longer matters.
tamed_scores <- function(scores) {
  far <- abs(scores) > 2^8
  if (!any(far) || any(scores[far] %% 2^20 != 0)) {
    return(scores)
  }
  replace(scores, far, scores[far] / min(abs(scores[far])) * 2^12)
}

family_methods <- list(
  `One score` = c(
    "lattice", "halves", "tree", "pruned", "narrowed", "conditioned", "grid", "inversion",
    "sampling"
  ),
  `Two scores` = c("line", "table", "sectors", "conditioned", "inversion", "sampling"),
  Pairs = c("binomials", "shifts",  "cumulant inversion", "strata"),
  Several = c(
    "lattice", "count", "convolution", "series", "projection", "saddlepoint", "annealing",
    "shuffling"
  )
)
