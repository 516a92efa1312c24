# Default screens of sparse rows, against the general methods at `tol = 1e-5`.

set.seed(as.integer(Sys.getenv("SEED", "20270107")))
cases <- as.integer(Sys.getenv("CASES", "1000"))

log_uniform <- function(from, to) exp(stats::runif(1L, log(from), log(to)))

# Each kind gives the values of cells whose level is `raised` by a factor.
normalised_counts <- function(level, raised) {
  depth <- pmax(1, round(log_uniform(200, 2e4) * exp(stats::rnorm(length(raised), sd = 0.4))))
  log1p(1e4 * stats::rnbinom(length(raised), 2, mu = level * raised * depth / mean(depth)) / depth)
}
with_zeros <- function(values, raised) {
  values * (stats::runif(length(raised)) < log_uniform(0.005, 1.5) * sqrt(raised))
}
kinds <- list(
  `Normalised counts` = function(raised) normalised_counts(log_uniform(0.002, 20), raised),
  `Near complete separation` = function(raised) {
    normalised_counts(log_uniform(0.01, 5), raised^3 * (1 + 20 * (raised > 1)))
  },
  `Raw counts` = function(raised) stats::rpois(length(raised), log_uniform(0.002, 50) * raised),
  `Untied but for zeros` = function(raised) {
    with_zeros(stats::rexp(length(raised)) * raised, raised)
  },
  Rounded = function(raised) {
    with_zeros(round(stats::rexp(length(raised)) * raised * log_uniform(10, 3000)), raised)
  },
  `Regular ties` = function(raised) {
    values <- with_zeros(stats::rexp(length(raised)) * raised, raised)
    sizes <- sample(list(2, 3, 5, 12, c(1, 3), c(1, 2), c(2, 6), c(rep(1, 40), 15)), 1L)[[1L]]
    ranks <- rank(values[values > 0], ties.method = "first")
    replace(values, values > 0, findInterval(ranks - 1, cumsum(rep_len(sizes, length(ranks)))) + 1)
  }
)

# Four clusters, of 3 cells or more, against the rest.
one_row <- function(kind, blocked) {
  cells <- round(log_uniform(60, 20000))
  sizes <- c(3, round(replicate(2L, log_uniform(3, cells / 3))))
  cluster <- rep(1:4, c(sizes, cells - sum(sizes)))
  raised <- ifelse(cluster == sample(3L, 1L), log_uniform(1, 10), 1)
  x <- rbind(kind(raised))
  alternative <- sample(c("two.sided", "greater", "less"), 1L, prob = c(3, 1, 1))
  donors <- sample(c(2, 3, 4, 8, 20), 1L)
  block <- if (blocked) sample(donors, cells, TRUE, stats::runif(donors, 0.1))
  test <- function(tol) {
    rowwise.test(x, cluster, versus = "rest", alternative = alternative, block = block, tol = tol)
  }
  ours <- test(1e-3)
  before <- options(exactcomp.without.method = "sparse Wilcoxon")
  on.exit(options(before))
  true <- test(1e-5)
  data.frame(
    gap = abs(expm1(ours$log.p.value - true$log.p.value)), stated = ours$p.error / true$p.value,
    doubt = true$p.error / true$p.value, p = true$p.value, counted = ours$p.error == 0,
    cells, nonzero = sum(x > 0), size = tabulate(cluster), tie = max(0, table(x[x > 0]))
  )[which(true$p.value > 1e-300), ]
}

table_head(
  "Sparse rows", "Data", "Blocks", "Tests", "Counted", "Least p", "Within 1e-3", "Within `p.error`",
  "Largest relative gap"
)
for (blocked in c(FALSE, TRUE)) {
  for (name in names(kinds)) {
    rows <- replicate(if (blocked) cases / 4 else cases, one_row(kinds[[name]], blocked), FALSE)
    found <- do.call(rbind, rows)
    covered <- found$gap <= found$stated + found$doubt + 1e-10
    table_row(
      name, if (blocked) "2 to 20" else "None", nrow(found), sum(found$counted),
      format(min(found$p), digits = 1L), sum(found$gap <= 1e-3), sum(covered),
      signif(max(found$gap), 2L)
    )
    if (nzchar(Sys.getenv("SHOW"))) print(found[!covered | found$gap > 1e-3, ], digits = 2L)
  }
}
