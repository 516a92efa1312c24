# What every input of rselect() and dunnett.test() becomes. "Means" is a list of
#   label, estimate, n   one element for each population; n may be NA
#   scale, df            a standard deviation on the data's scale, and its degrees of freedom
#   variance             of each estimate, in units of scale^2, where their differences behave like
#                        those of uncorrelated estimates; otherwise NULL, and
#   pair_variance        the matrix of the variances of the differences
#   own_variance         of each estimate itself, unless that is `variance`
#   sd                   the pooled or residual standard deviation, if there is one
#   approximate          in words, why the differences are not exactly t; NULL if they are
#   names                those of the `response` and the `group`, where they are known
#   values               the observations, of independent groups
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
  for (field in c("label", "estimate", "n", "variance", "own_variance", "own_df", "values")) {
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
