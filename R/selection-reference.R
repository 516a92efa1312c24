# Comparisons with a "reference": a list of `control`, the labels of populations whose average it
# is, or of `standard`, a known value.

# The options, checked as far as they can be without the data. NULL if there is no reference.
reference_option <- function(control, standard) {
  if (!is.null(control) && !is.null(standard)) {
    stop_input(
      "`standard` takes the place of `control`, but both were given.",
      advice = "Give the label of a group as `control`, or a known value as `standard`."
    )
  }
  if (!is.null(standard)) {
    wanted <- "one finite number (for a group's label, use `control`)"
    list(standard = check_number(standard, "standard", wanted))
  } else if (!is.null(control)) {
    if (!is.atomic(control) || length(control) == 0L) {
      stop_argument(control, "control", "the labels of one or more groups")
    }
    list(control = control)
  }
}

# With `control` as labels of `means`.
matched_reference <- function(reference, means) {
  if (is.null(reference$control)) {
    return(reference)
  }
  rows <- unique(vapply(reference$control, match_label, 0L, means$label, "control"))
  if (length(rows) == length(means$label)) {
    stop_input("`control` names every group.", advice = "Leave at least one to compare with them.")
  }
  list(control = means$label[rows])
}

# What the result `x` subtracts from each mean. A number alone would not read as a label.
reference_words <- function(x) {
  reference <- rule_reference(x$rule)
  control <- reference$control
  if (is.null(reference)) {
    "the best of the others"
  } else if (is.null(control)) {
    paste("the standard", format(reference$standard))
  } else if (length(control) > 1L) {
    paste("the average of", quoted_list(control, 4L, quote = ""))
  } else if (is.na(suppressWarnings(as.numeric(control)))) {
    control
  } else {
    paste(variable_name(x, "group", "group"), control)
  }
}

# The comparisons (see selection-family.R) of the other populations, in `rows`, with the reference's
# `value`.
reference_comparisons <- function(means, reference) {
  controls <- match(reference$control, means$label)
  rows <- setdiff(seq_along(means$label), controls)
  value <- if (length(controls) > 0L) mean(means$estimate[controls]) else reference$standard
  comparisons <- c(comparison_variances(means, controls), list(
    rows = rows, value = value, difference = means$estimate[rows] - value,
    df = if (is.null(means[["reference_df"]])) means$df else means$reference_df
  ))
  check_standard_distance(comparisons$difference / means$scale / comparisons$error)
  comparisons
}

# The `error`, and `lambda` or `correlation`, of the others minus the average of the `controls`, or
# minus a constant if there are none.
comparison_variances <- function(means, controls) {
  rows <- setdiff(seq_along(means$label), controls)
  variance <- means[["variance"]]
  if (!is.null(variance) && (length(controls) > 0L || is.null(means[["own_variance"]]))) {
    shared <- sum(variance[controls]) / max(length(controls), 1L)^2
    error <- sqrt(variance[rows] + shared)
    return(list(
      error = error, lambda = sqrt(shared) / error, shared_variance = shared,
      parts = if (!is.null(means[["own_df"]])) variance_parts(means, rows, controls)
    ))
  }
  check_correlated_count(length(rows))
  own <- if (length(controls) > 0L) {
    rowMeans(pair_variances(means, rows, controls)) -
      mean(pair_variances(means, controls, controls)) / 2
  } else {
    means$own_variance
  }
  pairs <- pair_variances(means, rows, rows)
  # One control is covered by the check of all pairs; an average or a constant is not.
  if (length(controls) != 1L) check_differences_vary(own, pairs)
  list(error = sqrt(own), correlation = comparison_correlation(own, pairs))
}

check_standard_distance <- function(distance) {
  if (!all(is.finite(distance))) {
    stop_input(
      "The means lie more standard deviations apart than a number can hold.",
      advice = "Check that the means and their spread are in the same units."
    )
  }
}
