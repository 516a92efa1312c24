# Box's and Roy's tests for data that are not normal: when to permute rows, and the p-value.

permutation_rule <- list(
  # The levels of Mardia's test. Heavy tails make the tests reject too often, so slight evidence is
  # enough; light ones only cost power.
  heavy = 0.2, light = 0.01,
  # The mean size of groups, in all and for each variable, from which each shows its own kurtosis.
  rows = 20, rows_per_variable = 5,
  # The permutations get about a second, in steps of a nanosecond, but stay within these numbers.
  steps = 1e9, steps_per_row = 30, least = 100, most = 10000
)

# The route `normal` (see covariance-tails.R), or permutations in its place. `alternative` is Roy's,
# or NULL for Box's M.
chosen_route <- function(normal, groups, exact, simulate.p.value, B, alternative = NULL) {
  B <- check_count(B, "B")
  if (check_flag(simulate.p.value, "simulate.p.value")) {
    check_permutable(groups, exact, B)
    reason <- NULL
  } else {
    reason <- if (is.null(exact) && !is.null(groups$values)) kurtosis_words(groups)
    if (is.null(reason)) {
      return(normal)
    }
    B <- affordable_permutations(groups)
  }
  list(
    name = paste0("approximate: Monte Carlo, ", count_of(B, "permutation"), " of centred rows"),
    p = permutation_probability(groups, B, simulate.p.value, alternative),
    parameter = normal$parameter,
    note = c(reason, paste0(
      "For normal data the p-value would be ", format_probability(normal$p$value, normal$p$log, 4L),
      "."
    ))
  )
}

check_permutable <- function(groups, exact, B) {
  if (isTRUE(exact)) {
    stop_input("`exact` and `simulate.p.value` are both TRUE.", advice = "Choose one of them.")
  }
  if (is.null(groups$values)) {
    stop_input(
      "`simulate.p.value = TRUE` permutes rows, but there are only covariance matrices: those ",
      "given with `n`, or those of a fit with covariates, weights or an offset.",
      advice = "Without `simulate.p.value` the test holds, but only for normal data."
    )
  }
  check_limit(B, "replicates", "`B`")
  check_limit(B * sum(groups$n), "draws", "`B` times the number of rows")
}

# How the data contradict normality, or NULL. Small groups share the pooled matrix, since an outlier
# hides within a matrix of its own group. Large ones do not, or unequal matrices would pass for
# heavy tails.
kurtosis_words <- function(groups) {
  rule <- permutation_rule
  dim <- ncol(groups$values[[1L]])
  sums <- if (mean(groups$n) < max(rule$rows, rule$rows_per_variable * dim)) {
    excess_kurtosis(groups$values, pooled_factor(groups))
  } else {
    Reduce(`+`, Map(function(x, own) excess_kurtosis(list(x), own), groups$values, groups$factors))
  }
  z <- if (sums[["variance"]] > 0) sums[["excess"]] / sqrt(sums[["variance"]]) else 0
  if (z > -stats::qnorm(rule$heavy) || z < stats::qnorm(rule$light)) {
    paste0(
      "Rows were permuted, as the tails look ", if (z > 0) "heavier" else "lighter",
      " than normal (Mardia's kurtosis, z = ", format(z, digits = 2L), ")."
    )
  }
}

# The sum of the rows' Mahalanobis distances to the fourth power, less its mean for normal data, and
# its variance (Mardia, 1974). For several groups that is scaled from one with their df.
excess_kurtosis <- function(values, factor) {
  squares <- unlist(lapply(values, function(x) {
    rowSums(divide_by_factor(centre_columns(x), factor)^2) * nrow(x) / (nrow(x) - 1)
  }), use.names = FALSE)
  dim <- ncol(factor)
  n <- length(squares) - length(values) + 1
  variance <- 8 * dim * (dim + 2) * (n - 3) * (n - dim - 1) * (n - dim + 1) /
    ((n + 1)^2 * (n + 3) * (n + 5))
  c(
    excess = sum(squares^2 - dim * (dim + 2) * (n - 1) / (n + 1)),
    variance = length(squares) * n * variance
  )
}

affordable_permutations <- function(groups) {
  rule <- permutation_rule
  dim <- ncol(groups$values[[1L]])
  steps <- (sum(groups$n) - max(groups$n)) * (rule$steps_per_row + dim^2) + length(groups$n) * dim^3
  min(max(signif(rule$steps / steps, 1L), rule$least), rule$most) - 1
}

# With `seeded` the draws are R's, and otherwise those of our fixed stream.
permutation_probability <- function(groups, B, seeded, alternative) {
  sorted <- lapply(groups$values, function(x) {
    centre_columns(x[do.call(order, unname(as.data.frame(x))), , drop = FALSE])
  })
  rows <- divide_by_factor(do.call(rbind, sorted), pooled_factor(groups))
  statistics <- cpp_permuted_covariances(rows, groups$n, B, !is.null(alternative), seeded)
  # For each permutation, and first for the data, how many others are at least as large.
  as_large <- function(x, fuzz = 1e-12) B - findInterval(x - fuzz, sort(x), left.open = TRUE)
  if (is.null(alternative)) {
    return(sampled_probability(as_large(statistics, 1e-10 * nrow(rows))[1L], B))
  }
  hits <- cbind(less = as_large(-statistics[, 1L]), greater = as_large(statistics[, 2L]))
  if (alternative != "two.sided") {
    return(sampled_probability(hits[[1L, alternative]], B))
  }
  # As for normal data, each is judged by the smaller of its two one-sided p-values. The result is
  # about twice the data's at most, and so is its error.
  fewer <- pmin(hits[, 1L], hits[, 2L])
  probability(mean(fewer <= fewer[1L]), error = 2 * sampled_probability(fewer[1L], B)$error)
}

# With an error of at least 3.5 standard errors.
sampled_probability <- function(hits, B) {
  p <- simulated_probability(hits, B)
  probability(p$value, error = max(p$error, 3.5 * sqrt(p$value * (1 - p$value) / B)))
}
