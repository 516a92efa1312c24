# What the tests of covariance work on, from raw data or from covariance matrices:
#   factors    a named list with each group's triangular factor (see covariance-factor.R)
#   n, df      their sizes, by name, and their degrees of freedom
#   values     each group's rows, or NULL if the matrices are not simply those of centred rows
#   n_missing, data_name  as in input.R

groups_from_samples <- function(samples, what = matrix_owners(names(samples$values))) {
  samples$n <- vapply(samples$values, nrow, 0)
  samples$df <- unname(samples$n) - 1
  samples$factors <- Map(data_factor, samples$values, what)
  check_rounded_sums(do.call(rbind, samples$values))
  samples
}

# How messages name the groups.
matrix_owners <- function(labels) paste("group", encodeString(labels, quote = "\""))

# From a named list that holds each group's data or, with sample sizes `n`, its covariance matrix.
# `names` are the words for its elements in messages.
groups_from_list <- function(x, n, names, data_name) {
  if (is.null(n)) {
    return(groups_from_samples(listed_matrices(x, names, data_name), paste0("`", names, "`")))
  }
  matrices <- Map(as_covariance, x, names)
  variables <- lapply(matrices, function(s) if (attr(s, "named")) colnames(s))
  orders <- variable_orders(variables, vapply(matrices, ncol, 0L), names)
  labels <- colnames(matrices[[which.max(lengths(variables))]])
  n <- sample_sizes(n, names(x), names, length(labels))
  factors <- Map(function(s, order, name) {
    covariance_factor(`colnames<-`(s[order, order, drop = FALSE], labels), name)
  }, matrices, orders, names)
  list(
    factors = factors, n = stats::setNames(n, names(x)), df = n - 1, values = NULL, n_missing = 0L,
    data_name = data_name
  )
}

# One size for each group. Sizes that are named after the groups' `labels` may be in any order.
sample_sizes <- function(n, labels, names, dim) {
  if (!is.numeric(n) || !length(n) %in% c(1L, length(labels)) || !all(is_whole(n))) {
    each <- paste("one whole number, or one for each of the", length(labels), "matrices")
    stop_argument(n, "n", if (length(labels) == 1L) "one whole number" else each)
  }
  if (length(n) > 1L) n <- in_order_of(n, labels, c("`n`", "the groups"))
  n <- rep_len(as_response(n, "n"), length(labels))
  few <- which(n <= dim)[1L]
  if (!is.na(few)) {
    what <- paste0("`", names[few], "`")
    stop_few_rows(what, n[few] - 1, dim, paste0("`n` is ", n[few], " for ", what, "."))
  }
  check_df_limit(n - 1, "`n` - 1")
  n
}

pooled_factor <- function(groups) {
  triangular_factor(do.call(rbind, Map(`*`, groups$factors, sqrt(groups$df / sum(groups$df)))))
}
