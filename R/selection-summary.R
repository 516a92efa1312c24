# Means from a summary table, or from estimates and their covariance matrix.

# `summary` is a list of `n`, `sd`, `df` and `vcov`.
summary_families <- function(x, g, summary, by, by_name, var.equal, data_name) {
  if (is.null(g)) g <- labels_of_estimates(x)
  if (is.null(g) && NROW(summary$vcov) == length(x)) g <- rownames(summary$vcov)
  estimate <- as_response(x, "x")
  known <- !is.na(estimate)
  check_population_count(sum(known), "x")
  cells <- NULL
  if (!is.null(by)) {
    if (is.null(g)) stop_input("`by` needs the label of each mean.", advice = "Give them as `g`.")
    cells <- family_cells(as_groups(g, "g", known), as_groups(by, "by", known))
  }
  names(estimate) <- estimate_labels(if (is.null(by)) g else cells$cell, known)
  read <- if (is.null(summary$vcov)) means_from_summary else means_from_estimates
  split_means(do.call(read, c(list(estimate, var.equal, data_name), summary)), cells, by_name)
}

means_from_summary <- function(estimate, var.equal, data_name, n, sd, df, vcov) {
  if (is.null(n) || is.null(sd)) {
    stop_input(
      "Means need both `n` and `sd`, but `", if (is.null(n)) "n" else "sd", "` is missing.",
      advice = c(
        "For estimates from a model, give the model as `x`, or their full covariance matrix as",
        "`vcov`, with `df`. Standard errors alone serve only if the estimates are independent."
      )
    )
  }
  if (!var.equal && (length(sd) == 1L || !is.null(df))) {
    stop_input(
      "`var.equal = FALSE` needs each group's own `sd`, and works out `df` itself.",
      advice = "Give one `sd` for each mean, and leave out `df`."
    )
  }
  kept <- !is.na(estimate)
  label <- names(estimate)[kept]
  n <- per_population(n, "n", names(estimate))[kept]
  check_each(n, "n", label, n > 0, "positive")
  sd <- per_population(sd, "sd", names(estimate))[kept]
  if (is.null(df)) check_residual_df(sum(n - 1), "`n` sums to no more than the number of means")
  df <- check_selection_df(if (is.null(df)) sum(n - 1) else df)
  if (var.equal && !anyNA(sd) && all(sd == sd[1L])) {
    sd <- check_positive(sd[1L], "sd")
    return(new_means(
      label, estimate[kept], n, sd, df, data_name,
      variance = 1 / n, sd = sd, n_missing = sum(!kept)
    ))
  }
  check_each(sd, "sd", label, sd >= 0 | is.na(sd) & n <= 1, "zero or more")
  independent_means(
    label, unname(estimate[kept]), n, sd, var.equal, df,
    data_name = data_name, n_missing = sum(!kept)
  )
}

means_from_estimates <- function(estimate, var.equal, data_name, n, sd, df, vcov) {
  if (!is.null(sd) || !var.equal) {
    stop_input("`vcov` already holds the variances.", advice = "Leave out `sd` and `var.equal`.")
  }
  if (is.null(df)) {
    stop_input(
      "`vcov` needs `df`, the degrees of freedom of its estimate.",
      advice = "Give those of a difference between two estimates, or Inf for normal theory."
    )
  }
  label <- names(estimate)
  check_each(estimate, "x", label, !is.na(estimate), "a finite estimate")
  vcov <- checked_vcov(if (isS4(vcov) || is.data.frame(vcov)) as.matrix(vcov) else vcov, label)
  scale <- sqrt(max(diag(vcov)))
  n <- if (is.null(n)) rep(NA, length(label)) else per_population(n, "n", label)
  means <- new_means(label, estimate, n, scale, check_selection_df(df), data_name, n_missing = 0L)
  c(means, difference_variances(vcov / scale^2))
}

check_selection_df <- function(df) {
  if (is.numeric(df) && length(df) > 1L && isTRUE(all.equal(min(df), max(df)))) df <- min(df)
  wanted <- "one positive number, that of a difference (if those vary, give the model as `x`)"
  check_number(df, "df", wanted, function(x) x > 0)
}

labels_of_estimates <- function(x) if (length(dim(x)) == 2L) rownames(x) else names(x)

# From `g`, or else the positions. Those that are `known` need one.
estimate_labels <- function(g, known) {
  if (is.null(g)) g <- seq_along(known)
  label <- as.character(as_groups(g, "g", logical(length(known))))
  lacking <- which(is.na(label) & known)[1L]
  if (!is.na(lacking)) stop_input("Mean ", lacking, " has no label.", advice = "Name all, or none.")
  twin <- anyDuplicated(label, incomparables = NA)
  if (twin > 0L) {
    stop_input(
      "`x` is taken as one mean for each population, but ", quoted_list(label[twin]),
      " occurs twice.",
      advice = "For raw observations leave out `n`, `sd`, `df` and `vcov`."
    )
  }
  label
}

# One number for each population, from one for all, from one each in order, or by name.
per_population <- function(value, name, label) {
  given <- labels_of_estimates(value)
  value <- as_response(value, name)
  if (length(value) == 1L) {
    return(rep(value, length(label)))
  }
  if (length(value) != length(label)) {
    stop_input(
      "`", name, "` has ", count_of(length(value), "value"), " for ",
      count_of(length(label), "population"), ".",
      advice = "Give one for each, or one for all."
    )
  }
  value[population_order(given, label, name)]
}

# Names that have nothing in common with the labels, such as a model's own, are no guide.
population_order <- function(given, label, name) {
  found <- match(label, given)
  if (all(is.na(found))) {
    return(seq_along(label))
  }
  if (anyNA(found)) {
    stop_input(
      "The names of `", name, "` lack ", quoted_list(label[is.na(found)]), ".",
      advice = "Use the populations' labels, or remove the names to match by position."
    )
  }
  found
}

# `valid` says which elements of `value` are what is `wanted`.
check_each <- function(value, name, label, valid, wanted) {
  bad <- which(is.na(valid) | !valid)[1L]
  if (!is.na(bad)) {
    stop_input(
      "Every `", name, "` must be ", wanted, ", but for ", quoted_list(label[bad]), " it is ",
      value[[bad]], "."
    )
  }
  value
}

checked_vcov <- function(vcov, label) {
  k <- length(label)
  advice <- "Give the covariance matrix of the estimates, without those that cannot be estimated."
  # read.csv() may have mangled the column names, so they count only if they are the labels.
  by_columns <- !any(label %in% rownames(vcov)) && setequal(colnames(vcov), label)
  rows <- population_order(if (by_columns) colnames(vcov) else rownames(vcov), label, "vcov")
  if (!identical(dim(vcov), c(k, k)) || all(vcov == 0, !is.na(vcov))) {
    stop_argument(vcov, "vcov", paste("a", k, "by", k, "matrix that is not all zeros"))
  }
  unname(as_covariance(vcov, "vcov", advice)[rows, rows])
}
