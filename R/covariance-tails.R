# What the distributions of the multivariate statistics share. Their C++ routines return
# "tails": a column for each point, holding the logs of the lower and the upper tail and the
# relative error of the smaller.

tail_values <- function(tails, lower.tail, log.p) {
  logs <- tails[if (lower.tail) 1L else 2L, ]
  if (log.p) logs else exp(logs)
}

# The upper tail at one point, as a test's p-value.
upper_tail_probability <- function(tails) {
  probability(log = tails[2L], error = tails[3L] * exp(tails[2L]))
}

# A route is how a p-value was had: its `name` for the method, `p`, the `parameter` to print, and
# perhaps a `note`.
normal_theory_route <- function(tails, parameter) {
  list(name = exact_route, p = upper_tail_probability(tails), parameter = parameter)
}

exact_route <- "exact for normal data"

box_series_route <- function(statistic, df) {
  log_p <- stats::pchisq(statistic, df, lower.tail = FALSE, log.p = TRUE)
  list(
    name = "asymptotic chi-squared", p = probability(log = log_p, error = NA_real_),
    parameter = c("chi-squared" = statistic, df = df)
  )
}

# Whether a covariance matrix of dimension `dim` on `df` degrees of freedom has full rank.
is_full_rank_df <- function(dim, df) is_whole(dim) & dim >= 1 & is.finite(df) & df >= dim

check_df_limit <- function(df, name) {
  check_limit(max(df), "degrees of freedom", name, "So many need only the large-sample limit.")
}
