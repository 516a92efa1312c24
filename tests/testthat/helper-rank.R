# Brute force, written from the definitions and sharing no code with the package.

named_scores <- c(
  "wilcoxon", "normal", "fisher-yates", "savage", "median", "ansari", "mood", "siegel-tukey",
  "capon", "klotz"
)

order_moment <- function(i, size, power) {
  density <- function(z) z^power * dbeta(pnorm(z), i, size + 1 - i) * dnorm(z)
  sum(density(seq(-9, 9, by = 0.01))) * 0.01
}

reference_scores <- function(name, size) {
  i <- seq_len(size)
  depth <- pmin(i, size + 1 - i)
  switch(name,
    wilcoxon = i,
    normal = qnorm(i / (size + 1)),
    `fisher-yates` = sign(size + 1 - 2 * i) * vapply(depth, order_moment, 0, size, 1),
    savage = vapply(i, function(r) sum(1 / (size:(size + 1 - r))), 0) - 1,
    median = as.numeric(i > (size + 1) / 2),
    ansari = depth,
    mood = (i - (size + 1) / 2)^2,
    `siegel-tukey` = rank(2 * depth - (depth %% 2 == (i == depth))),
    capon = vapply(depth, order_moment, 0, size, 2),
    klotz = qnorm(i / (size + 1))^2
  )
}

observation_scores <- function(values, name) {
  scores <- if (is.character(name)) reference_scores(name, length(values)) else name
  ave(as.numeric(scores)[rank(values, ties.method = "first")], match(values, values))
}

# The statistic of every split; the first is the observed one.
all_splits <- function(x, y, statistic) {
  as.vector(combn(length(x) + length(y), length(x), statistic))
}

tails_of <- function(statistics, tolerance = 1e-11) {
  c(
    less = mean(statistics <= statistics[1] + tolerance),
    greater = mean(statistics >= statistics[1] - tolerance)
  )
}

with_two_sided <- function(tails) c(tails, two.sided = min(1, 2 * min(tails)))

brute_linear <- function(x, y, name) {
  scores <- observation_scores(c(x, y), name)
  if (identical(name, "ansari") || identical(name, "siegel-tukey")) scores <- -scores
  with_two_sided(tails_of(all_splits(x, y, function(i) sum(scores[i]))))
}

haga_counts <- function(x, y) {
  c(a = sum(x > max(y)), b = sum(y < min(x)), a2 = sum(y > max(x)), b2 = sum(x < min(y)))
}

brute_haga <- function(x, y, statistic) {
  pooled <- c(x, y)
  runs <- matrix(all_splits(x, y, function(i) haga_counts(pooled[i], pooled[-i])), 4)
  with_two_sided(switch(statistic,
    H = tails_of(runs[1, ] + runs[2, ] - runs[3, ] - runs[4, ]),
    E = tails_of(pmin(runs[1, ], runs[2, ]) - pmin(runs[3, ], runs[4, ])),
    c(less = tails_of(runs[3, ] + runs[4, ])[[2]], greater = tails_of(runs[1, ] + runs[2, ])[[2]])
  ))
}

brute_lepage <- function(x, y, second) {
  squared <- function(name) {
    scores <- observation_scores(c(x, y), name)
    sums <- all_splits(x, y, function(i) sum(scores[i]))
    variance <- mean((sums - mean(sums))^2)
    if (variance < 1e-18) 0 * sums else (sums - mean(sums))^2 / variance
  }
  statistics <- squared("wilcoxon") + squared(second)
  c(statistic = statistics[1], p = tails_of(statistics)[["greater"]])
}

# Small pairs of samples of every awkward kind.
small_cases <- function(count) {
  fixed <- list(
    list(1, 2:7), list(4, c(1:3, 5:6)), list(1:7, 4.5), list(1:4, 5:10), list(6:10, 1:3),
    list(rep(2, 3), rep(2, 4)), list(1, 1), list(1, 2), list(c(1, 1, 1), c(2, 2)),
    list(c(-Inf, 0, Inf), c(Inf, 1, 2, 0))
  )
  c(fixed, lapply(seq_len(count), function(i) {
    draw <- function(size) if (i %% 3 == 0) rnorm(size) else sample(2 + i %% 7, size, TRUE)
    list(draw(sample(7, 1)), draw(sample(7, 1)))
  }))
}

with_work_limit <- function(steps, code) with_options(list(exactcomp.max.work = steps), code)

# Leaves the planner only the method of this name.
by_method <- function(name, code) with_options(list(exactcomp.only.method = name), code)

# The classical tests, which take one centre as given.
all_rank_tests <- list(
  haga = haga.test, capon = function(...) capon.test(..., center = "none"),
  klotz = function(...) klotz.test(..., center = "none"), lepage = lepage.test,
  lepage.sq = lepage.sq.test, wilcoxon = function(...) rankscore.test(..., scores = "wilcoxon")
)

classical_rows <- function(x, g, test, ...) {
  if (test %in% c("haga", "lepage", "lepage.sq")) {
    return(rowwise.test(x, g, test, ...))
  }
  rowwise.test(x, g, test, ..., center = "none")
}

signed_scores <- c("wilcoxon", "normal", "fisher-yates", "data", "sign")

half_normal_moment <- function(i, size) {
  density <- function(z) z * dbeta(2 * pnorm(z) - 1, i, size + 1 - i) * 2 * dnorm(z)
  integrate(density, 0, 10, rel.tol = 1e-13)$value
}

# The scores of the differences `d`, 0 for a zero.
difference_scores <- function(d, name, zero.method = "pratt") {
  ranked <- zero.method == "pratt" | d != 0
  size <- abs(d[ranked])
  i <- seq_along(size)
  scores <- switch(name,
    wilcoxon = i,
    normal = qnorm((1 + i / (length(i) + 1)) / 2),
    `fisher-yates` = vapply(i, half_normal_moment, 0, length(i)),
    data = sort(size),
    sign = rep(1, length(i))
  )
  if (any(ranked)) replace(0 * d, ranked, observation_scores(size, scores)) * (d != 0) else 0 * d
}

brute_signed <- function(d, name, zero.method = "pratt") {
  scores <- difference_scores(d, name, zero.method)
  sums <- Reduce(function(sums, score) c(sums, sums + score), scores, 0)
  observed <- sum(scores[d > 0])
  c(statistic = observed, with_two_sided(c(
    less = mean(sums <= observed + 1e-10), greater = mean(sums >= observed - 1e-10)
  )))
}
