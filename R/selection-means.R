# What every input of rselect() and dunnett.test() becomes. "Means" is a list of
#   label, estimate, n   one element for each population; n may be NA
#   scale, df            a standard deviation on the data's scale, and its degrees of freedom
#   variance             of each estimate, in units of scale^2, where their differences behave like
#                        those of uncorrelated estimates; otherwise NULL, and
#   pair_variance        the matrix of the variances of the differences
#   own_variance         of each estimate itself, unless that is `variance`
#   sd                   the pooled or residual standard deviation, if there is one
#   approximate          in words, why the differences are not exactly t; NULL if they are
#   n_missing, data_name, notes
# Where the differences have their own degrees of freedom (see selection-df.R), there is also
#   own_df               of each `variance`; or
#   coefficients         a row for each estimate, for a model's `df_function`

new_means <- function(label, estimate, n, scale, df, data_name, ...) {
  list(
    label = label, estimate = as.double(estimate), n = as.double(n), scale = scale, df = df,
    data_name = data_name, ...
  )
}

subset_means <- function(means, kept) {
  for (field in c("label", "estimate", "n", "variance", "own_variance", "own_df")) {
    means[[field]] <- means[[field]][kept]
  }
  for (field in c("pair_variance", "pair_df")) {
    means[[field]] <- means[[field]][kept, kept, drop = FALSE]
  }
  means$coefficients <- means[["coefficients"]][kept, , drop = FALSE]
  means
}

# The variances of the differences between populations `rows` and `columns`, as a matrix in units
# of scale^2.
pair_variances <- function(means, rows, columns) {
  variance <- means[["variance"]]
  if (is.null(variance)) {
    means$pair_variance[rows, columns, drop = FALSE]
  } else {
    outer(variance[rows], variance[columns], `+`) * outer(rows, columns, `!=`)
  }
}

pair_errors <- function(means, rows, columns) sqrt(pair_variances(means, rows, columns))

# Independent means, each with its own standard deviation.
unpooled_means <- function(label, estimate, n, sd, data_name, n_missing) {
  short <- n <= 1 | is.na(sd)
  if (any(short) || any(sd <= .Machine$double.eps * abs(estimate))) {
    flat <- if (any(short)) short else sd <= .Machine$double.eps * abs(estimate)
    stop_input(
      "`var.equal = FALSE` needs a variance for every group, but there is ",
      if (any(short)) "only one observation in " else "no variation in ",
      quoted_list(label[flat]), ".",
      advice = "Leave those groups out, or pool the variances with `var.equal = TRUE`."
    )
  }
  check_residual_sd(max(sd), 0)
  # Below this ratio the square of a variance underflows.
  variance <- pmax(unname(sd) / max(sd), 1e-60)^2 / n
  new_means(
    label, estimate, n, max(sd), NA_real_, data_name,
    variance = variance, own_df = n - 1, approximate = "unequal variances", n_missing = n_missing
  )
}

# Warns of the means that are not `estimable`, and returns the words for the print.
left_out_note <- function(label, estimable) {
  if (sum(estimable) < 2L) stop_not_estimable(label[!estimable])
  if (!all(estimable)) {
    note <- paste0(
      "The means of ", quoted_list(label[!estimable]), " are not estimable, and are left out."
    )
    warn_input(note, advice = "They meet an empty cell, or are confounded with another term.")
    note
  }
}

stop_not_estimable <- function(label) {
  stop_input(
    "The adjusted means of ", quoted_list(label),
    " are not estimable: their levels are confounded with another term, or meet an empty cell.",
    advice = "Drop that term or interaction, or compare only levels that the blocks connect."
  )
}

# Scaled first, so that the squares neither overflow nor underflow.
root_mean_square <- function(x, df, weights = 1) {
  largest <- max(abs(x))
  if (largest == 0) 0 else largest * sqrt(sum(weights * (x / largest)^2) / df)
}

check_residual_df <- function(df, cause) {
  if (df <= 0) {
    stop_input(
      cause, ", so no degrees of freedom are left to estimate the variance.",
      advice = "Add replicates, or give the means with `n`, `sd` and `df` from an earlier trial."
    )
  }
}

# `noise` is what rounding alone could leave.
check_residual_sd <- function(sd, noise) {
  if (!is.finite(sd)) {
    stop_input("The data are too large to subtract.", advice = "Divide them by a power of 10.")
  }
  if (sd <= noise) {
    stop_input(
      "The data have zero variance within the groups, so the means have no standard errors.",
      advice = "Check that the rows are single measurements, and not each group's mean repeated."
    )
  }
}

# Words for the print if the variances plainly differ: significantly, by Bartlett's (1937) test,
# and by enough to matter. A few equal values are put down to rounding.
unequal_variance_note <- function(label, sd, df) {
  usable <- which(df > 0.5 & (sd > 1e-7 * max(sd[df > 0.5], 0) | df >= 4))
  if (length(usable) < 2L || max(sd[usable]) <= 2 * min(sd[usable])) {
    return(NULL)
  }
  df <- df[usable]
  ratio <- sd[usable] / root_mean_square(sd[usable], sum(df), df)
  correction <- 1 + (sum(1 / df) - 1 / sum(df)) / (3 * (length(df) - 1))
  statistic <- -2 * sum(df * log(ratio)) / correction
  if (stats::pchisq(statistic, length(df) - 1, lower.tail = FALSE) >= 0.01) {
    return(NULL)
  }
  ends <- usable[c(which.min(ratio), which.max(ratio))]
  paste0(
    "This analysis assumes one variance, but the standard deviations plainly differ: from ",
    paste0(signif(sd[ends], 3L), " (", label[ends], ")", collapse = " to "),
    ". The stated probability may not hold; consider `var.equal = FALSE`, or transforming the ",
    "response."
  )
}
