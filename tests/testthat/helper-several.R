# Every assignment of the observations to samples of these sizes; the first is the observed one.
all_labellings <- function(sizes) {
  if (length(sizes) == 1) {
    return(matrix(1L, sizes, 1))
  }
  rest <- all_labellings(sizes[-1]) + 1L
  do.call(cbind, combn(sum(sizes), sizes[1], function(i) {
    labels <- matrix(1L, sum(sizes), ncol(rest))
    labels[-i, ] <- rest
    labels
  }, simplify = FALSE))
}

# The groups' sums of centred scores: a row for each labelling.
all_group_sums <- function(scores, sizes) {
  present <- which(sizes > 0)
  labels <- matrix(present[all_labellings(sizes[present])], sum(sizes))
  sums <- lapply(seq_along(sizes), function(j) crossprod(labels == j, scores - mean(scores)))
  do.call(cbind, sums)
}

# The quadratic form of each row in the inverse of the rows' own covariance.
quadratic_forms <- function(sums) {
  parts <- svd(sums)
  kept <- parts$d > 1e-9 * max(parts$d[1], 1)
  structure(nrow(sums) * rowSums(parts$u[, kept, drop = FALSE]^2), df = sum(kept))
}

# The statistic of every split of `data`, which is sorted by group within each block.
all_block_statistics <- function(data, name) {
  each <- lapply(split(data, data$block), function(block) {
    all_group_sums(observation_scores(block$y, name), tabulate(block$g, max(data$g)))
  })
  quadratic_forms(Reduce(function(a, b) {
    a[rep(seq_len(nrow(a)), nrow(b)), , drop = FALSE] + b[rep(seq_len(nrow(b)), each = nrow(a)), ]
  }, each))
}

# `blocks` alike, with groups of sizes `n` whose centres are `shift` apart.
shifted_groups <- function(n, shift, blocks = 1, values = identity) {
  g <- rep(rep(seq_along(n), n), blocks)
  data.frame(y = values(rnorm(length(g), shift * g)), g = g, block = rep(1:blocks, each = sum(n)))
}

several_test <- function(data, name = "wilcoxon", ..., center = "none") {
  if (name == "lepage") {
    return(lepage.test(y ~ g, data, ...))
  }
  formula <- if (max(data$block) > 1) y ~ g | block else y ~ g
  rankscore.test(formula, data, scores = name, ..., center = center)
}

# The estimate claims an error of at most `promise`, and that covers its distance from the truth.
expect_covers <- function(estimate, log_truth, promise, truth_error = 0) {
  claimed <- c(estimate$log.p.error, estimate$p.error / estimate$p.value)[1]
  off <- log_truth - estimate$log.p.value
  expect_gt(claimed, 0)
  expect_lte(claimed, promise)
  expect_lte(abs(if (is.null(estimate$log.p.error)) expm1(off) else off), claimed + truth_error)
}

# The log of the p-value of three groups of sizes `n` with so many `ones`. Given the first group's,
# the statistic is a parabola in the second's, which are hypergeometric.
binary_log_p <- function(ones, n) {
  total <- sum(ones)
  rest <- n[2] + n[3]
  x <- max(0, total - rest):min(total, n[1])
  first <- function(x) (x - total * n[1] / sum(n))^2 * sum(n) / n[1] / rest
  second <- function(x) (total - x) * n[2] / rest
  left <- (first(ones[1]) - first(x)) * n[2] * n[3] / rest + (ones[2] - second(ones[1]))^2
  reach <- sqrt(pmax(left, 0)) - 1e-10
  side <- function(at, lower) stats::phyper(at, n[2], n[3], total - x, lower, log.p = TRUE)
  logs <- stats::dhyper(x, n[1], rest, total, log = TRUE) + cbind(
    ifelse(reach > 0, side(floor(second(x) - reach), TRUE), 0),
    ifelse(reach > 0, side(ceiling(second(x) + reach) - 1, FALSE), -Inf)
  )
  max(logs) + log(sum(exp(logs - max(logs))))
}
