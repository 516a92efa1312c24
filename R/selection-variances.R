# Independent groups: one variance, or each its own?

# By default the variance is pooled where that keeps a 5% test below 9% for standard deviations up
# to twofold apart (bench/study-size-means.R). Small groups of unequal size fail that even where
# Bartlett's test sees nothing.
pooling_level <- 0.2
least_uneven_size <- 10
largest_size_ratio <- 1.5

can_pool <- function(sd, n) {
  are_alike <- max(n) / min(n) <= if (min(n) < least_uneven_size) 1 else largest_size_ratio
  # Groups of one have nothing but the pooled variance.
  (are_alike || any(n == 1)) && bartlett_test(sd, n - 1)$p > pooling_level
}

# Bartlett (1937): the `p`-value, and the `ends`, the groups with the least and the largest `sd`.
# A few equal values are put down to rounding.
bartlett_test <- function(sd, df) {
  usable <- which(df > 0.5 & (sd > 1e-7 * max(sd[df > 0.5], 0) | df >= 4))
  if (length(usable) < 2L) {
    return(list(p = 1))
  }
  df <- df[usable]
  ratio <- sd[usable] / root_mean_square(sd[usable], sum(df), df)
  correction <- 1 + (sum(1 / df) - 1 / sum(df)) / (3 * (length(df) - 1))
  statistic <- -2 * sum(df * log(ratio)) / correction
  list(
    p = stats::pchisq(statistic, length(df) - 1, lower.tail = FALSE),
    ends = usable[c(which.min(ratio), which.max(ratio))]
  )
}

# Words for the print if pooled variances plainly differ: significantly, and by enough to matter.
unequal_variance_note <- function(label, sd, df, remedy = "`var.equal = FALSE`") {
  test <- bartlett_test(sd, df)
  if (test$p < 0.01 && sd[test$ends[2L]] > 2 * sd[test$ends[1L]]) {
    paste0(
      "This analysis assumes one variance, but the standard deviations plainly differ: from ",
      paste0(signif(sd[test$ends], 3L), " (", label[test$ends], ")", collapse = " to "),
      ". The stated probability may not hold; consider ", remedy, ", or transforming the response."
    )
  }
}

# From each group's mean, size and standard deviation. `var.equal` may be NULL, for the default.
# `df` is that of the pooled variance.
independent_means <- function(label, estimate, n, sd, var.equal, df = sum(n) - length(n), ...) {
  own_df <- pmax(n - 1, 0)
  check_residual_df(sum(own_df), "Every group has one observation")
  pooled <- root_mean_square(sd[own_df > 0], sum(own_df), own_df[own_df > 0])
  check_residual_sd(pooled, max(abs(estimate)) * .Machine$double.eps)
  if (if (is.null(var.equal)) can_pool(sd, n) else var.equal) {
    return(new_means(
      label, estimate, n, pooled, df, ...,
      variance = 1 / n, sd = pooled, notes = unequal_variance_note(label, sd, own_df)
    ))
  }
  lacking <- own_df == 0 | sd <= .Machine$double.eps * abs(estimate)
  causes <- unique(ifelse(own_df == 0, "only one observation", "no variation")[lacking])
  cause <- paste(paste(causes, collapse = " or "), "in", quoted_list(label[lacking]))
  if (any(lacking) && !is.null(var.equal)) {
    stop_input(
      "`var.equal = FALSE` needs a variance for every group, but there is ", cause, ".",
      advice = "From raw data, the default `var.equal = NULL` gives them the pooled variance."
    )
  }
  sd[lacking] <- pooled
  own_df[lacking] <- sum(own_df[!lacking])
  new_means(
    label, estimate, n, max(sd), NA_real_, ...,
    # Below this ratio the square of a variance underflows.
    variance = pmax(sd / max(sd), 1e-60)^2 / n, own_df = own_df, approximate = "unequal variances",
    notes = if (any(lacking)) paste0("There is ", cause, "; the pooled variance stands in.")
  )
}
