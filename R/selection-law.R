# The law (see maxt-law.R) of the largest of some comparisons, and the tests that it gives.

# For the comparisons `kept`. `laws` is how many such laws the analysis needs.
comparison_law <- function(comparisons, kept = TRUE, two_sided = FALSE, laws = 1L) {
  law <- comparisons[["law"]]
  if (!is.null(comparisons[["lambda"]])) {
    law <- product_law(comparisons$lambda[kept], two_sided = two_sided)
  } else if (is.null(law)) {
    correlation <- comparisons$correlation[kept, kept, drop = FALSE]
    routes <- if (laws > size_limits[["sampled laws"]]) c("quadrature", "series") else TRUE
    law <- correlated_law(correlation, two_sided, maxt_routes[routes])
  }
  if (is.null(law)) check_law_count(laws, "sampled laws", "means that need Monte Carlo")
  with_family_count(law, comparisons[["parts"]], kept)
}

# `n_good` of the comparisons are protected. Which ones is unknown, so the least correlated are
# taken, which need the largest critical value (Slepian, 1962).
least_correlated_law <- function(comparisons, n_good) {
  lambda <- comparisons[["lambda"]]
  if (is.null(lambda)) {
    least <- min(comparisons$correlation)
    if (n_good > 1L && least < -correlation_tolerance) {
      stop_input(
        "`n.good` cannot be used where comparisons with the control are negatively correlated.",
        advice = "Leave it out, which protects every population."
      )
    }
    lambda <- maxt_product_form(comparisons$correlation)
    if (length(lambda) == 0L) lambda <- rep(sqrt(max(least, 0)), n_good)
  }
  kept <- order(lambda)[seq_len(n_good)]
  with_family_count(product_law(lambda[kept]), comparisons[["parts"]], kept)
}

# Sitek, section 5: every correlation is set to min(n) / (min(n) + n_i).
sitek_law <- function(means, comparisons, n_good = length(comparisons$error)) {
  shared <- comparisons[["shared_variance"]]
  if (is.null(shared) || !is.null(means[["approximate"]])) {
    stop_input(
      "`method = \"sitek\"` needs uncorrelated means with one variance, and these are not such.",
      advice = "Use the default, `method = \"hsu\"`."
    )
  }
  product_law(sqrt(shared / (shared + max(means$variance))), n_good)
}

# Lists of the populations that share a law and its degrees of freedom as the control.
law_classes <- function(means) {
  variance <- means[["variance"]]
  rows <- seq_along(means$label)
  if (is.null(variance) || !is.null(means[["pair_df"]])) {
    as.list(rows)
  } else {
    unname(split(rows, match(variance, variance)))
  }
}

# Past this many distinct df, critical values come from a spline in 1 / df through so many.
critical_value_knots <- 30L

# One for each of `df`.
critical_values <- function(law, alpha, df) {
  log_alpha <- log_any_of(log(alpha), 1 / family_count(law))
  exactly <- function(df) {
    critical <- maxt_quantile(law, rep(log_alpha, length(df)), df, FALSE)
    if (!all(is.finite(critical))) stop_tiny_df(df)
    critical
  }
  distinct <- unique(df)
  if (length(distinct) <= critical_value_knots) {
    return(exactly(distinct)[match(df, distinct)])
  }
  ends <- range(1 / df)
  knots <- ends[1L] + diff(ends) * sin(seq(0, pi / 2, length.out = critical_value_knots))^2
  exp(stats::splinefun(knots, log(exactly(1 / knots)))(1 / df))
}

# The `log_p` and absolute `error` of the p-value of each of `statistics`, and the law's `route`.
law_tails <- function(law, statistics, df) {
  log_p <- maxt_log_tail(law, statistics, df, FALSE)
  if (anyNA(log_p)) stop_tiny_df(df)
  relative <- maxt_relative_error(law, statistics, df)
  log_p <- log_any_of(log_p, family_count(law))
  list(log_p = log_p, error = relative * exp(log_p), route = maxt_route(law))
}

stop_tiny_df <- function(df) {
  stop_limit(
    "With `df` = ", min(df), " the critical value is beyond the range of numbers.",
    advice = "Check `df`: it counts degrees of freedom, and is seldom below 1."
  )
}

# The part of `method` that says how the probabilities were had. `special` takes the place of
# "exact multivariate t", for a law that is only a bound.
selection_route_words <- function(route, means, special = NULL) {
  words <- c(special, maxt_route_words[route])[1L]
  if (is.null(means[["approximate"]])) {
    return(paste0(words, if (!is.null(means[["sd"]])) ", with one variance"))
  }
  paste0("approximate: ", sub("^exact ", "", words), ", with ", means$approximate)
}

# A p-value within its error of alpha is put on the side that the limits took.
agreeing_p_values <- function(p, accepted, alpha) {
  ifelse(accepted, pmax(p, alpha * (1 + 2 * .Machine$double.eps)), pmin(p, alpha))
}
