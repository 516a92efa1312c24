# The one way in for samples of several variables. Each entry point returns "samples", as in
# input.R, whose `values` are numeric matrices with the same named columns and no NA.

# The variables of `x`, not yet cleaned, as a named list. Attribute `words` has their names for
# messages, and `named` says whether the user gave any.
matrix_columns <- function(x, name) {
  reject_censored(x, name)
  if (length(dim(x)) > 2L || is_sample_list(x) && !is.data.frame(x)) {
    stop_argument(x, name, "a matrix or a data frame, with one column for each variable")
  }
  if (length(dim(x)) < 2L) {
    return(structure(stats::setNames(list(x), name), words = name, named = FALSE))
  }
  if (ncol(x) == 0L) stop_input("`", name, "` has no columns.", advice = "Select some variables.")
  given <- if (is.null(colnames(x))) character(ncol(x)) else colnames(x)
  blank <- is.na(given) | !nzchar(given)
  labels <- ifelse(blank, paste0("V", seq_along(given)), given)
  if (is.data.frame(x)) {
    columns <- spread_columns(as.list(x), labels)
    return(structure(columns, words = paste0(name, "$", names(columns)), named = TRUE))
  }
  if (is.character(x)) { # one word turns a whole matrix into text
    stop_text_response(x, name, place = function(i) paste0("[", toString(arrayInd(i, dim(x))), "]"))
  }
  columns <- lapply(seq_along(labels), function(j) x[, j])
  words <- paste0(name, "[, ", ifelse(blank, seq_along(given), paste0("\"", given, "\"")), "]")
  structure(stats::setNames(columns, labels), words = words, named = !all(blank))
}

# Replaces each matrix in a list of variables by its columns.
spread_columns <- function(variables, labels) {
  pieces <- Map(function(variable, label) {
    if (NCOL(variable) > 1L) {
      matrix_columns(variable, label)
    } else {
      stats::setNames(list(variable), label)
    }
  }, unname(variables), labels)
  do.call(c, pieces)
}

# A numeric matrix, still with its NA, from a named list of variables.
as_data_matrix <- function(columns, words = attr(columns, "words")) {
  if (is.null(words)) words <- names(columns)
  columns <- Map(as_response, columns, words)
  empty <- vapply(columns, function(x) all(is.na(x)), NA)
  if (any(empty)) {
    stop_input(
      "`", words[empty][1L], "` has no values that are not missing.",
      advice = "Leave out an empty column; otherwise check how the rows were selected."
    )
  }
  values <- unlist(columns, use.names = FALSE)
  matrix(values, ncol = length(columns), dimnames = list(NULL, names(columns)))
}

complete_rows <- function(x) x[stats::complete.cases(x), , drop = FALSE]

# From a matrix or data frame for each group. `names` are the words for them in messages.
listed_matrices <- function(values, names, data_name) {
  groups <- Map(matrix_columns, values, names)
  variables <- lapply(groups, function(columns) if (attr(columns, "named")) names(columns))
  orders <- variable_orders(variables, lengths(groups), names)
  words <- Map(function(columns, order) attr(columns, "words")[order], groups, orders)
  groups <- Map(`[`, groups, orders)
  for (j in seq_along(groups[[1L]])) {
    variable <- as_responses(lapply(groups, `[[`, j), vapply(words, `[`, "", j))
    for (i in seq_along(groups)) groups[[i]][[j]] <- variable[[i]]
  }
  labels <- names(groups[[which.max(lengths(variables))]])
  all_rows <- Map(function(x, w) as_data_matrix(stats::setNames(x, labels), w), groups, words)
  kept <- lapply(all_rows, complete_rows)
  new_samples(kept, sum(vapply(all_rows, nrow, 0L) - vapply(kept, nrow, 0L)), data_name)
}

# For each group, the order that matches its variables with those of the first group that has
# names. `variables` holds each group's names, or NULL.
variable_orders <- function(variables, counts, names) {
  other <- which(counts != counts[1L])[1L]
  if (!is.na(other)) {
    stop_input(
      "`", names[1L], "` has ", count_of(counts[1L], "variable"), ", but `", names[other], "` has ",
      counts[other], ".",
      advice = "Give every group the same columns, with one row for each observation."
    )
  }
  first <- which.max(lengths(variables))
  model <- variables[[first]]
  Map(function(own, name) {
    # Names that have nothing in common, such as x1, x2 and y1, y2, say nothing about the order.
    if (identical(own, model) || !any(own %in% model)) {
      return(seq_len(counts[1L]))
    }
    if (!setequal(own, model) || anyDuplicated(model)) {
      stop_input(
        "`", names[first], "` has the columns ", quoted_list(model, quote = "`"), ", but `", name,
        "` has ", quoted_list(own, quote = "`"), ".",
        advice = "Give every group the same variables, under the same names."
      )
    }
    match(model, own)
  }, variables, names)
}

# From a numeric matrix, which is called `name`, and a named list of factors. Each combination of
# those that occurs is a group. `rows` holds the positions of each group's rows.
grouped_matrices <- function(x, factors, name, n_missing = 0L) {
  kept <- stats::complete.cases(x)
  group <- factors[[1L]]
  if (length(factors) > 1L) {
    group <- crossed_factor(Map(as_groups, factors, names(factors), list(kept)))
  }
  group_name <- paste(names(factors), collapse = ":")
  found <- grouped_rows(kept, group, group_name, x[, 1L])
  rows <- split(which(found$kept), found$group)
  values <- lapply(rows, function(i) x[i, , drop = FALSE])
  samples <- new_samples(values, n_missing + sum(!found$kept), paste(name, "by", group_name))
  c(samples, list(rows = rows))
}
