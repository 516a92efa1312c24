# A sum over all tables of counts, which shares no code with the package.

# Every pair of a draw from `a` and one from `b`, with at most `most` drawn; NULL if too many.
# A set of draws is a matrix with the columns drawn, x, y and weight.
joint_draws <- function(a, b, most, limit = 1e5) {
  if (is.null(a) || is.null(b) || nrow(a) * as.double(nrow(b)) > limit) {
    return(NULL)
  }
  i <- rep(seq_len(nrow(a)), nrow(b))
  j <- rep(seq_len(nrow(b)), each = nrow(a))
  draws <- cbind(a[i, 1:3, drop = FALSE] + b[j, 1:3, drop = FALSE], a[i, 4L] * b[j, 4L])
  draws <- draws[draws[, 1L] <= most, , drop = FALSE]
  draws <- draws[order(draws[, 1L], draws[, 2L], draws[, 3L]), , drop = FALSE]
  fresh <- c(TRUE, diff(draws[, 1L]) != 0 | diff(draws[, 2L]) != 0 | diff(draws[, 3L]) != 0)
  cbind(draws[fresh, 1:3, drop = FALSE], rowsum(draws[, 4L], cumsum(fresh)))
}

# Binomial weights with a common chance are proportional to the numbers of splits.
block_draws <- function(scores, size, drawn) {
  draws <- cbind(0, 0, 0, 1)
  for (g in seq_along(size)) {
    k <- 0:min(size[g], drawn)
    own <- cbind(k, k * scores[g, 1L], k * scores[g, 2L], dbinom(k, size[g], drawn / sum(size)))
    draws <- if (g < length(size)) joint_draws(draws, own, drawn) else with_last(draws, own, drawn)
  }
  draws
}

# The last group gives what is still to be drawn.
with_last <- function(draws, own, drawn) {
  if (is.null(draws)) {
    return(NULL)
  }
  draws <- draws[drawn - draws[, 1L] < nrow(own), , drop = FALSE]
  last <- own[drawn - draws[, 1L] + 1L, , drop = FALSE]
  cbind(0, draws[, 2:3, drop = FALSE] + last[, 2:3, drop = FALSE], draws[, 4L] * last[, 4L])
}

# The lower and the upper tail of a case, from the `scores` of its tie groups; NULL if too dear.
tabled_tails <- function(case, scores) {
  groups <- case_groups(case)
  scores <- cbind(matrix(tamed_scores(scores), length(groups$size)), 0)[, 1:2, drop = FALSE]
  blocks <- lapply(split(seq_along(groups$size), groups$block), function(g) {
    block_draws(scores[g, , drop = FALSE], groups$size[g], sum(groups$counts[g]))
  })
  draws <- Reduce(function(a, b) joint_draws(a, b, 0), blocks)
  if (is.null(draws)) {
    return(NULL)
  }
  weight <- draws[, 4L] / sum(draws[, 4L])
  sums <- rbind(colSums(groups$counts * scores), draws[, 2:3, drop = FALSE])
  statistics <- sums[, 1L]
  tolerance <- 1e-14 * max(abs(statistics), abs(scores))
  if (is_bivariate(case$scores)) {
    sums <- sweep(sums, 2L, sum(groups$counts) * colSums(groups$size * scores) / sum(groups$size))
    variances <- colSums(weight * sums[-1L, , drop = FALSE]^2)
    statistics <- drop(sums^2 %*% ifelse(variances > 1e-18, 1 / variances, 0))
    tolerance <- 1e-11 * sqrt(1 + statistics[1L])
  }
  excess <- statistics[-1L] - statistics[1L]
  c(less = sum(weight[excess <= tolerance]), greater = sum(weight[excess >= -tolerance]))
}

# Of differences: every number of positive signs in every tie group.
signed_tails <- function(case, limit = 2e5) {
  scores <- difference_scores(case$y, case$scores)
  law <- list(sums = 0, chances = 1)
  for (score in unique(scores)) {
    size <- sum(scores == score)
    if (length(law$sums) * (size + 1) > limit) {
      return(NULL)
    }
    sums <- c(outer(law$sums, score * 0:size, `+`))
    chances <- rowsum(c(outer(law$chances, dbinom(0:size, size, 0.5))), match(sums, unique(sums)))
    law <- list(sums = unique(sums), chances = c(chances))
  }
  excess <- (law$sums - sum(scores[case$y > 0])) / sum(scores)
  c(less = sum(law$chances[excess <= 1e-14]), greater = sum(law$chances[excess >= -1e-14]))
}

# The smaller tail of any case, or for a quadratic statistic the upper one, named by its side; NULL
# if too dear. For several groups it is the package's count, which test-rank-several.R enumerates.
known_tail <- function(case) {
  family <- case_family(case)
  if (family == "Several") {
    count <- limited_tail(case, "greater", exact = TRUE, work = 5e7)
    return(if (isTRUE(count$exact)) c(greater = exp(count$log)))
  }
  tails <- if (family == "Pairs") {
    signed_tails(case)
  } else {
    tabled_tails(case, case_tail(case, "less", exact = FALSE)$scores)
  }
  if (family == "Two scores") tails["greater"] else tails[which.min(tails)]
}
