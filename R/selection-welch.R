# Comparisons of independent means that each have their own estimate of variance.

# The "parts" of the variance of each of `rows` minus the average of the `controls`: its `own`, and
# the controls', which all comparisons have `shared`. Each has its degrees of freedom.
variance_parts <- function(means, rows, controls) {
  each <- means$variance[controls] / length(controls)^2
  list(
    own = means$variance[rows], own_df = means$own_df[rows], shared = sum(each),
    shared_df = if (length(controls) > 0L) sum(each)^2 / sum(each^2 / means$own_df[controls]) else 1
  )
}

# The same for any contrasts, given as their terms: in the `comparison`, the `group` has a `weight`.
# The positive terms are its `own` part. `common_df` is that of the variation that the comparisons'
# variance estimates have in common.
term_parts <- function(means, comparison, group, weight) {
  variance <- weight^2 * means$variance[group]
  df <- means$own_df[group]
  total <- function(x, kept) unname(rowsum(x * kept, comparison)[, 1L])
  own <- total(variance, weight > 0)
  shared <- total(variance, weight < 0)
  count <- length(own)
  sharing <- (tabulate(group)[group] - 1) / max(count - 1, 1)
  list(
    own = own, own_df = own^2 / total(variance^2 / df, weight > 0),
    shared = shared, shared_df = shared^2 / total(variance^2 / df, weight < 0),
    common_df = count / sum(sharing * (variance / (own + shared)[comparison])^2 / df)
  )
}

# Welch (1947).
welch_df <- function(parts) {
  (parts$own + parts$shared)^2 / (parts$own^2 / parts$own_df + parts$shared^2 / parts$shared_df)
}

# The multivariate t on Welch's df is too lax for many small groups beside a precise one: a nominal
# error rate of 5% can be over 10%. So the true rate is predicted. Where it passes the tolerated
# one, the law counts as so many independent families of comparisons that it no longer does.
welch_level <- 0.05
welch_tolerated_rate <- 0.0575
welch_level_steps <- 3L

# `parts` are NULL for one variance.
with_family_count <- function(law, parts, kept) {
  if (is.null(parts)) {
    return(law)
  }
  parts[c("own", "own_df")] <- lapply(parts[c("own", "own_df")], `[`, kept)
  level <- welch_level
  # One comparison is Welch's own test.
  for (step in seq_len(if (length(parts$own) > 1L) welch_level_steps else 0L)) {
    rate <- predicted_error_rate(law, parts, level)
    level <- min(level * welch_tolerated_rate / rate, welch_level)
    if (level == welch_level) break
  }
  structure(law, families = log1p(-welch_level) / log1p(-level))
}

# There are two faults. A statistic tends to be extreme when a part of its variance came out small,
# which changes the df that it is given. And the comparisons share only the controls' estimate,
# where the multivariate t lets them share all.
predicted_error_rate <- function(law, parts, level) {
  typical <- function(df) 1 / mean(1 / df)
  df <- typical(welch_df(parts))
  total <- parts$own + parts$shared
  pull <- critical_values(law, level, df)^2 / total
  extreme <- parts
  extreme$own <- parts$own / (1 + pull * parts$own / parts$own_df)
  extreme$shared <- parts$shared / (1 + pull * parts$shared / parts$shared_df)
  critical <- critical_values(law, level, typical(welch_df(extreme)))
  common_df <- c(parts[["common_df"]], typical(parts$shared_df * (total / parts$shared)^2))[1L]
  exp(maxt_log_tail(law, -stats::qt(stats::pt(-critical, df), common_df), common_df, FALSE))
}

family_count <- function(law) max(attr(law, "families"), 1)

# 1 - (1 - p)^count, from and to logarithms.
log_any_of <- function(log_p, count) {
  if (count == 1) {
    return(log_p)
  }
  tiny <- log_p < log(.Machine$double.eps)
  ifelse(tiny, log_p + log(count), log(-expm1(count * log1p(-exp(log_p)))))
}
