# The one way in for samples of a single variable. Each entry point returns "samples":
#   values     a named list of double vectors, one for each group, without NA and never empty
#   n_missing  how many observations were dropped
#   data_name  the data, as the result prints them
#   weights    if given: how often each value occurs (input-counts.R)
#   levels     for an ordered factor: its levels

new_samples <- function(values, n_missing, data_name, weights = NULL, levels = NULL) {
  samples <- list(values = values, n_missing = n_missing, data_name = data_name)
  samples$weights <- weights
  samples$levels <- levels
  samples
}

# One method hands clean samples to another as `x`, marked like this.
handed_over <- function(samples) `class<-`(samples, "exactcomp_samples")

# An argument as the user wrote it. Through do.call() that is the data itself, so it is cut short.
code_text <- function(code) {
  if (is.name(code)) {
    return(as.character(code))
  }
  lines <- deparse(code, width.cutoff = 200L, nlines = 2L)
  longest <- if (is.language(code)) 200L else 30L
  if (length(lines) == 1L && nchar(lines) <= longest) {
    return(lines)
  }
  paste(trimws(substr(lines[1L], 1L, longest)), "...")
}

# From separate vectors. `names` are the words for them in messages.
listed_samples <- function(values, names, data_name, ranked = FALSE, weights = NULL) {
  if (ranked && is.null(weights) && are_plain(values)) {
    return(new_samples(values, 0L, data_name))
  }
  if (ranked) reject_one_way_tables(values, names)
  levels <- levels(values[[1L]])
  values <- as_responses(values, names, ranked)
  if (!is.null(weights)) weights <- listed_weights(weights, values)
  n_missing <- 0L
  for (i in seq_along(values)) {
    if (anyNA(values[[i]]) || !is.null(weights)) {
      kept <- !is.na(values[[i]])
      n_missing <- n_missing + count_rows(!kept, weights[[i]])
      if (!is.null(weights)) {
        kept <- kept & weights[[i]] > 0L
        weights[[i]] <- weights[[i]][kept]
      }
      values[[i]] <- values[[i]][kept]
    }
    if (length(values[[i]]) == 0L) {
      stop_input(
        "`", names[i], "` has no values that are not missing",
        if (!is.null(weights)) " and have a count", ".",
        advice = "Each sample needs at least one; check how it was selected."
      )
    }
  }
  new_samples(values, n_missing, data_name, weights, levels)
}

# Whether the samples need no cleaning, which would be much of the time of a small test.
are_plain <- function(values) {
  for (x in values) {
    if (!is.double(x) || !is.null(attributes(x)) || length(x) == 0L || anyNA(x)) {
      return(FALSE)
    }
  }
  TRUE
}

# From a list of samples, or a data frame with a column for each.
list_samples <- function(x, name, data_name, ranked = FALSE, weights = NULL) {
  if (ranked) check_not_counts(x, name)
  x <- as.list(x)
  if (length(x) < 2L) {
    stop_input(
      "`", name, "` holds ", count_of(length(x), "sample"), ", but a comparison needs two or more."
    )
  }
  labels <- group_labels(x)
  if (anyDuplicated(labels)) {
    stop_input(
      "`", name, "` has two samples named ", quoted_list(labels[anyDuplicated(labels)]), ".",
      advice = "Give each its own name, or join them."
    )
  }
  warn_similar_labels(labels, name)
  # Two columns may be a response and its groups.
  for (g in if (length(x) == 2L) 1:2) {
    what <- paste0("Column `", labels[g], "` of `", name, "`")
    check_not_grouping(x[[g]], x[[3L - g]], what, paste(labels[3L - g], "~", labels[g]))
  }
  names(x) <- labels
  listed_samples(x, element_words(labels, name), data_name, ranked, weights)
}

# The names of a list of groups, with its position for a group that has none.
group_labels <- function(x) {
  given <- if (is.null(names(x))) character(length(x)) else names(x)
  ifelse(is.na(given) | !nzchar(given), as.character(seq_along(x)), given)
}

# How messages name the elements of the list `name`, given their group_labels().
element_words <- function(labels, name) {
  ifelse(labels == seq_along(labels), paste0(name, "[[", labels, "]]"), paste0(name, "$", labels))
}

# From a response and its group labels. `names` are the words for those two in messages.
grouped_samples <- function(response, group, names, data_name, ranked = FALSE, weights = NULL) {
  levels <- levels(response)
  group <- in_order_of(group, names(response), paste0("`", names[2:1], "`"))
  response <- as_response(response, names[[1L]], ranked)
  check_some_observed(response, names[[1L]])
  weights <- as_weights(weights, length(response))
  rows <- grouped_rows(are_observed(response, weights), group, names[[2L]], response)
  new_samples(
    split(response[rows$kept], rows$group), count_rows(!rows$kept, weights), data_name,
    if (!is.null(weights)) split(weights[rows$kept], rows$group), levels
  )
}

are_observed <- function(response, weights) {
  if (is.null(weights)) !is.na(response) else !is.na(response) & weights > 0L
}

# From the result of formula_variables(). As in lm(), a formula matches its variables by position.
formula_samples <- function(variables, ranked = FALSE) {
  samples <- grouped_samples(
    variables$response, unname(variables$group), variables$names, variables$data_name, ranked,
    variables$weights
  )
  samples$n_missing <- samples$n_missing + variables$n_missing
  samples
}

# The one block reader. From the result of formula_variables(), the complete rows: `response`, the
# factors `group`, `block`, `site` and `by` (the last three NULL if absent), `weights` and
# `n_missing`.
formula_plots <- function(variables, ranked = FALSE) {
  names <- variables$names
  response <- as_response(variables$response, names[["response"]], ranked)
  check_some_observed(response, names[["response"]])
  observed <- are_observed(response, variables$weights)
  present <- intersect(c("block", "site", "by"), names(names))
  factors <- Map(as_groups, variables[present], names[present], MoreArgs = list(observed))
  for (factor in factors) observed <- observed & !is.na(factor)
  rows <- grouped_rows(observed, variables$group, names[["group"]], response)
  c(lapply(factors, function(factor) droplevels(factor[rows$kept])), list(
    response = response[rows$kept], group = rows$group, weights = variables$weights[rows$kept],
    n_missing = variables$n_missing + count_rows(!rows$kept, variables$weights)
  ))
}

check_some_observed <- function(response, name) {
  if (length(response) > 0L && all(is.na(response))) {
    stop_input(
      "`", name, "` has no values that are not missing.",
      advice = "Check the column's name, and how the file was read."
    )
  }
}

# Which rows have both data (`observed`) and a label, and the factor of those rows' groups.
grouped_rows <- function(observed, group, name, response = NULL) {
  group <- as_groups(group, name, observed)
  kept <- observed & !is.na(group)
  emptied <- tabulate(group[kept], nlevels(group)) == 0L
  labels <- levels(group)
  if (sum(!emptied) < 2L) {
    stop_input(
      "`", name, "` has ", count_of(sum(!emptied), "group"), " with data",
      if (any(!emptied)) paste0(" (", quoted_list(labels[!emptied]), ")"),
      ", but a comparison needs two or more.",
      advice = "Check `subset`, and look for missing values."
    )
  }
  group <- group[kept]
  check_summary_row(group, response[kept], name)
  if (any(emptied)) {
    warn_input(
      "`", name, "` has groups whose data are all missing, and are left out: ",
      quoted_list(labels[emptied]), "."
    )
    group <- droplevels(group)
  }
  list(kept = kept, group = group)
}
