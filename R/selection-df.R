# The degrees of freedom of the differences, where each has its own.

# A model is asked for the df of every pair up to this many. One answer of Kenward and Roger's
# method costs the cube of the number of coefficients.
most_asked_pairs <- 500L

# A step in 1 / df that moves a critical value by up to 2%. The strata of a design leave a few.
df_step <- 0.005
most_df_steps <- 3L

# Adds `reference_df` or, without a `reference`, `pair_df`; or neither if one `df` serves all.
# `df` becomes the smallest. What remains of `means` is plain data.
with_difference_df <- function(means, reference) {
  if (is.null(means[["own_df"]]) && is.null(means[["df_function"]])) {
    return(means)
  }
  df <- if (is.null(reference)) pair_df(means) else reference_df(means, reference)
  means[c("coefficients", "df_function")] <- NULL
  means$df <- min(df)
  if (max(df) > means$df * (1 + 1e-6)) {
    means[[if (is.null(reference)) "pair_df" else "reference_df"]] <- df
  }
  means
}

# For each population but the controls.
reference_df <- function(means, reference) {
  controls <- match(reference$control, means$label)
  rows <- setdiff(seq_along(means$label), controls)
  if (is.null(means[["own_df"]])) {
    centre <- colSums(means$coefficients[controls, , drop = FALSE]) / max(length(controls), 1L)
    return(model_df(means, sweep(means$coefficients[rows, , drop = FALSE], 2L, centre)))
  }
  welch_df(variance_parts(means, rows, controls))
}

# A matrix; its diagonal repeats one of the values.
pair_df <- function(means) {
  check_law_count(length(means$label))
  df <- if (is.null(means[["own_df"]])) {
    model_pair_df(means)
  } else {
    rows <- seq_along(means$label)
    vapply(rows, function(i) welch_df(variance_parts(means, rows, i)), means$variance)
  }
  diag(df) <- df[1L, 2L]
  df
}

# Of many pairs, the model is asked about some of every precision. Each other pair takes the df of
# the asked one with the nearest standard error, unless the answers show that to be no guide, as
# where each group has its own variance.
model_pair_df <- function(means) {
  rows <- seq_along(means$label)
  error <- pair_errors(means, rows, rows)
  ask <- function(cells) {
    side <- function(j) means$coefficients[arrayInd(cells, dim(error))[, j], , drop = FALSE]
    model_df(means, side(1L) - side(2L))
  }
  pairs <- which(upper.tri(error))[order(error[upper.tri(error)])]
  asked <- pairs[round(seq(1, length(pairs), length.out = min(length(pairs), most_asked_pairs)))]
  answers <- ask(asked)
  if (length(pairs) > length(asked) && sum(abs(diff(1 / answers)) > df_step) > most_df_steps) {
    asked <- pairs
    answers <- unlist(lapply(split(pairs, seq_along(pairs) %/% most_asked_pairs), ask))
  }
  between <- (error[asked][-1L] + error[asked][-length(asked)]) / 2
  df <- array(answers[findInterval(error, between) + 1L], dim(error))
  df[asked] <- answers
  df[lower.tri(df)] <- t(df)[lower.tri(df)]
  df
}

# For each row. emmeans gives NA where the model has none, and then uses normal theory.
model_df <- function(means, coefficients) {
  df <- as.double(means$df_function(coefficients))
  df[is.na(df)] <- Inf
  if (any(df <= 0)) {
    stop_input(
      "`x` gives a difference ", signif(min(df), 3L), " degrees of freedom.",
      advice = "Check that the groups are replicated, and that the model converged."
    )
  }
  df
}
