# The p and q functions of all rank statistics without ties.

are_sample_sizes <- function(m, n) is_whole(m) & is_whole(n) & m >= 1 & n >= 1

# The distribution of the statistic as it is reported, without ties.
tabled_null <- function(procedure, m, n, queries) {
  procedure$paired_tails <- FALSE
  model <- untied_model(procedure, c(m, n))
  model$scores <- model$sign * model$scores
  null_distribution(model, rank_route(), queries)
}

# Applies `compute(x, null)` to the x that share m and n. `tails_each` is how many tails one x
# needs.
rank_distribution <- function(arguments, procedure, tails_each, compute) {
  # An oversized pair is refused before the others are computed.
  are_usable <- function(m, n) {
    usable <- are_sample_sizes(m, n)
    check_limit(max(0, (m + n)[usable]), "observations", "`m` + `n`")
    usable
  }
  distribution_values(arguments, are_usable, function(x, m, n) {
    null <- tabled_null(procedure, m, n, tails_each * length(x))
    on.exit(null$release())
    compute(x, null)
  })
}

rank_probabilities <- function(q, m, n, procedure, lower.tail, log.p, inclusive) {
  check_tail_flags(lower.tail, log.p)
  check_flag(inclusive, "inclusive")
  rank_distribution(list(q = q, m = m, n = n), procedure, 1, function(q, null) {
    p <- warn_if_rough(null$tail(q, !lower.tail, inclusive || lower.tail))
    if (log.p) p$log else p$value
  })
}

tails_per_quantile <- 20

rank_quantiles <- function(p, m, n, procedure, lower.tail, log.p, inclusive) {
  check_tail_flags(lower.tail, log.p)
  check_flag(inclusive, "inclusive")
  rank_distribution(list(p = p, m = m, n = n), procedure, tails_per_quantile, function(p, null) {
    log_p <- log_probabilities(p, log.p)
    known <- !is.nan(log_p)
    quantiles <- vapply(log_p[known], null_quantile, 0, null, !lower.tail, rounded = !log.p)
    moved <- inclusive & !lower.tail & log_p[known] < 0
    quantiles[moved] <- null$next_beyond(quantiles[moved], TRUE)$at
    replace(log_p, known, quantiles)
  })
}

# The least x with P(X <= x) >= p, or with P(X > x) <= p. The search is in the smaller tail, which
# for a `rounded` p near 1 is known only to within the last place of p.
null_quantile <- function(log_p, null, upper, rounded) {
  if (log_p > -log(2)) {
    rest <- -expm1(log_p)
    slack <- if (rounded) min(.Machine$double.eps, rest / 2) else 0
    upper <- !upper
    log_p <- log(rest + if (upper) slack else -slack)
  }
  level <- null$last_above(log_p, upper, or_equal = !upper)
  warn_if_rough(level$p)
  level$at
}
