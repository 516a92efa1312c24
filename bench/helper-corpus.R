# The corpus: seeded tests as users bring them, and a quarter of awkward ones.

source("tests/testthat/helper-cases.R")

# Each turns standard normal values into data of one kind.
data_kinds <- list(
  continuous = identity,
  rounded = function(z) round(z * pick(c(3, 10, 30))),
  ratings = function(z) findInterval(z, stats::qnorm(sort(stats::runif(pick(c(1, 4:6, 10)))))),
  counts = function(z) stats::qpois(stats::pnorm(pmin(z, 7)), log_uniform(0.1, 30)),
  zeros = function(z) pmax(z - stats::runif(1L, -0.5, 1.5), 0),
  skewed = function(z) round(exp(z), pick(c(0, 2)))
)

# In standard errors: mostly p above 1e-4, and one in six between 1e-15 and 1e-100.
some_effect <- function() pick(list(c(0, 2), c(0, 2), c(0, 4), c(2, 4), c(4, 8), c(8, 22)))

# Groups of sizes `n` in each block, that differ in location or for a score of scale in spread.
usual_groups <- function(n, scores, blocks = 1L) {
  g <- rep(rep(seq_along(n), n), blocks)
  effect <- stats::rnorm(length(n))
  effect <- effect - stats::weighted.mean(effect, n)
  range <- some_effect()
  effect <- stats::runif(1L, range[1L], range[2L]) * effect / sqrt(sum(blocks * n * effect^2))
  spreads <- scores %in% c("klotz", "ansari", "mood") || is_bivariate(scores) && either()
  z <- stats::rnorm(length(g))
  y <- pick(data_kinds)(if (spreads) z * exp(0.8 * effect[g]) else z + effect[g])
  block <- if (blocks > 1L) rep(seq_len(blocks), each = sum(n))
  groups <- if (length(n) == 2L) list(in_x = g == 1L) else list(g = g)
  c(list(y = y, scores = scores, block = block), groups)
}

usual_sizes <- function(groups, most = pick(c(30, 30, 300, 300, 3000, 5e4)) * 2 / groups) {
  size <- between(5, most)
  if (either()) rep(size, groups) else pmax(2, round(size * exp(-stats::rexp(groups))))
}

usual_scores <- function() {
  pick(c(rep("wilcoxon", 5L), "normal", "savage", "klotz", "ansari", "mood", "data"))
}

usual_kinds <- list(
  `One score: usual` = function() usual_groups(usual_sizes(2L), usual_scores()),
  `One score: usual blocks` = function() {
    usual_groups(usual_sizes(2L, 60), usual_scores(), between(2, 40))
  },
  `Two scores: usual` = function() usual_groups(usual_sizes(2L), pick(two_scores)),
  `Pairs: usual` = function() {
    size <- usual_sizes(2L)[1L] + 3
    range <- some_effect()
    shift <- stats::runif(1L, range[1L], range[2L]) * sqrt(2 / size)
    y <- pick(data_kinds)(c(stats::rnorm(size, shift), stats::rnorm(size)))
    scores <- pick(c(rep("wilcoxon", 4L), "normal", "data", "sign"))
    list(y = y[seq_len(size)] - y[-seq_len(size)], scores = scores)
  },
  `Several: usual` = function() {
    usual_groups(usual_sizes(pick(c(3, 3, 3, 4, 4, 5, 6, 10, 20))), usual_scores())
  },
  `Several: usual blocks` = function() {
    n <- rep(pick(c(1, 1, 1, 3, 20)), pick(c(3, 3, 4, 5, 8)))
    usual_groups(n, "wilcoxon", between(3, 300 / n[1L]))
  },
  `One score: screen` = function() usual_screen(2L, pick(c("wilcoxon", "wilcoxon", "normal"))),
  `Two scores: screen` = function() usual_screen(2L, pick(two_scores)),
  `Several: screen` = function() usual_screen(pick(3:5), "wilcoxon")
)

# Forty `rows` of one kind of data, of which a few differ between the groups.
usual_screen <- function(groups, scores) {
  g <- rep(seq_len(groups), usual_sizes(groups, 400) + 2)
  values <- pick(data_kinds)
  row <- function(effect) values(stats::rnorm(length(g), effect * (g == 1L) / sqrt(sum(g == 1L))))
  list(rows = t(vapply(c(numeric(35L), 3 * 1:5), row, numeric(length(g)))), g = g, scores = scores)
}

# Of each hundred.
corpus_kinds <- c(
  rep(names(usual_kinds), c(26L, 7L, 9L, 14L, 12L, 5L, 1L, 1L, 1L)),
  rep_len(names(case_kinds), 24L)
)

corpus_kind <- function(seed) corpus_kinds[1L + seed %% length(corpus_kinds)]

screen_tails <- function(case, without) {
  rows <- with_options(
    list(exactcomp.without.method = without), rowwise.test(case$rows, case$g, case$scores)
  )
  list(
    log = min(rows$log.p.value, na.rm = TRUE), by = "screen",
    exact = !any(rows$p.error > 0, na.rm = TRUE), missed = any(grepl("aim", rows$note))
  )
}

# One row: the default call on the case of this seed, or the same `without` a method.
corpus_row <- function(seed, without = NULL) {
  set.seed(seed)
  kind <- corpus_kind(seed)
  case <- if (kind %in% names(usual_kinds)) usual_kinds[[kind]]() else case_kinds[[kind]](4)
  if (is.null(case$rows) && length(unique(case$y)) < 2L) case$y[1L] <- case$y[1L] + 1
  seconds <- system.time(gcFirst = FALSE, {
    p <- if (is.null(case$rows)) {
      limited_tail(case, "two.sided", without = without)
    } else {
      screen_tails(case, without)
    }
  })
  if (is.null(p)) p <- list(log = NA, by = "refused", exact = FALSE, missed = TRUE)
  data.frame(
    seed = seed, kind = kind, family = sub(":.*", "", kind), size = length(c(case$y, case$rows)),
    by = p$by, exact = p$exact, log_p = p$log, excess = c(p$relative / p$goal, NA)[1L],
    missed = c(p$missed, p$relative > p$goal)[1L], seconds = sum(seconds[1:2])
  )
}

corpus_rows <- function(seeds, without = NULL) do.call(rbind, lapply(seeds, corpus_row, without))

# These pose smaller problems, in which any method may serve.
posing_methods <- c("narrowed", "conditioned")

# The cases of `corpus` that the method may have served, beside the same `without` it.
ablation <- function(corpus, family, method) {
  with <- corpus[corpus$family == family & corpus$by %in% c(method, posing_methods), ]
  list(with = with, without = rbind(with[0L, ], corpus_rows(with$seed, method)))
}

ablation_row <- function(family, method, both) {
  seconds <- lapply(both, `[[`, "seconds")
  table_row(
    family, method, sum(both$with$by == method), sum(both$with$exact & !both$without$exact),
    sum(both$without$missed & !both$with$missed), sum(both$without$by == "refused"),
    sum(seconds$without > pmax(5 * seconds$with, 0.05)), format_seconds(sum(seconds$with)),
    format_seconds(sum(seconds$without))
  )
}
