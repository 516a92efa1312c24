# Means from independent samples.

selection_samples <- function(x, g, data_name) {
  if (!is.null(g)) {
    check_label_count(g, x, "g")
    warn_measured_groups(g)
    return(grouped_samples(x, g, c("x", "g"), data_name))
  }
  if (!is.list(x)) {
    stop_input(
      "`x` alone does not say what to compare.",
      advice = c(
        "Give observations their groups in `g`, means their `n` and `sd`, or estimates their",
        "`vcov` and `df`. For a matrix with a sample in each column, use as.data.frame(x)."
      )
    )
  }
  check_population_limit(sum(lengths(x) > 0L), "x")
  if (is.data.frame(x)) reject_long_table(x)
  list_samples(x, "x", data_name)
}

# rselect(x, y), with two samples, would otherwise pass as a response with many tiny groups.
warn_measured_groups <- function(g) {
  if (is.double(g) && !is.object(g) && any(g %% 1 > 0, na.rm = TRUE) && mean(duplicated(g)) < 0.5) {
    warn_input(
      "`g` is taken as group labels, but it looks like measurements.",
      advice = "To compare separate samples, give them as one list: list(a = x, b = y)."
    )
  }
}

reject_long_table <- function(x) {
  labels <- vapply(x, is_plain_labels, NA)
  if (any(labels)) {
    stop_input(
      "`x` is taken as one sample in each column, but column `", names(x)[labels][1L],
      "` holds labels.",
      advice = c(
        "For raw data write `(response ~ group, data)`; for a table of means, give its columns",
        "as `x`, `g`, `n` and `sd`."
      )
    )
  }
}

means_from_samples <- function(samples, var.equal) {
  values <- samples$values
  check_population_count(length(values), samples$data_name)
  estimate <- vapply(values, mean, 0, USE.NAMES = FALSE)
  sd <- vapply(values, function(x) root_mean_square(x - mean(x), max(length(x) - 1, 1)), 0)
  independent_means(
    names(values), estimate, lengths(values, use.names = FALSE), unname(sd), var.equal,
    data_name = samples$data_name, n_missing = samples$n_missing, values = unname(values)
  )
}
