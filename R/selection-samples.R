# Means from independent samples.

samples_in_list <- function(x, data_name) {
  labels <- if (is.data.frame(x)) names(Filter(function(x) is.factor(x) || is.character(x), x))
  if (!is.list(x) || length(labels) > 0L) {
    stop_input(
      "`x` alone does not say what to compare",
      if (is.list(x)) paste0(", as its column `", labels[1L], "` holds labels or text"), ".",
      advice = c(
        "Write `(response ~ group, data)`. Or give observations their groups in `g`, means their",
        "`n` and `sd`, or estimates their `vcov` and `df`. For a matrix with a sample in each",
        "column, use as.data.frame(x)."
      )
    )
  }
  check_population_count(sum(lengths(x) > 0L), "x", least = 0L)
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
