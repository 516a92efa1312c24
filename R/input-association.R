# The data of a test of trend or correlation: "rows" with a `response` and a `dose`, and with a
# `block` and `weights` if there are any, all complete; with `n_missing` and `data_name`.

# `variables` are as from formula_variables(), but the response and the `dose` are numbers already.
dosed_rows <- function(variables, dose) {
  names <- variables$names
  response <- variables$response
  if (length(dose) != length(response)) {
    stop_input(
      "`", names[[1L]], "` has ", count_of(length(response), "value"), ", but `", names[[2L]],
      "` has ", length(dose), ".",
      advice = "Give both for each observation, in the same order, with NA for a lost one."
    )
  }
  weights <- as_weights(variables$weights, length(response))
  kept <- are_observed(response, weights) & !is.na(dose)
  block <- if (!is.null(variables$block)) as_groups(variables$block, names[["block"]], kept)
  if (!is.null(block)) kept <- kept & !is.na(block)
  if (!any(kept)) {
    stop_input(
      "`", names[[1L]], "` and `", names[[2L]], "` have no complete pair.",
      advice = "Check `subset`, and look for missing values."
    )
  }
  list(
    response = response[kept], dose = dose[kept], weights = weights[kept],
    block = if (!is.null(block)) as.integer(droplevels(block[kept])), names = names,
    n_missing = sum(variables$n_missing, count_rows(!kept, weights)),
    data_name = variables$data_name
  )
}

# A formula method hands its variables to the default method as `x`.
handed_variables <- function(formula, call, env) {
  handed_over(formula_variables(formula, call, env, TRUE, weighted = TRUE, strata = TRUE))
}

# From two vectors, matched by their names if they have them.
vector_variables <- function(response, group, names, data_name, weights) {
  reject_piped_formula(group)
  reject_one_way_tables(list(response, group), names)
  list(
    response = response, group = in_order_of(group, names(response), paste0("`", names[2:1], "`")),
    names = names, data_name = data_name, weights = weights
  )
}

# From a table whose rows are the `group` and whose columns are the `response`.
table_variables <- function(x, data_name, weights, formula) {
  reject_table_weights(weights)
  table <- table_counts(x)
  counts <- table$counts
  warn_alphabetical_values(colnames(counts), formula)
  warn_alphabetical_values(rownames(counts), formula, "rows")
  labels <- make.unique(group_labels(stats::setNames(seq_len(nrow(counts)), rownames(counts))))
  list(
    response = table_values(colnames(counts), ncol(counts))[col(counts)],
    group = factor(row(counts), labels = labels), names = c("x", "x"), is_listed = TRUE,
    data_name = data_name, weights = as.vector(counts), n_missing = table$n_missing
  )
}

# From a list of samples, in its order.
list_variables <- function(x, data_name, weights) {
  samples <- ranked_list_samples(x, data_name, weights)
  values <- samples$values
  list(
    response = unlist(values, use.names = FALSE), names = c("x", "x"), is_listed = TRUE,
    group = factor(rep(names(values), lengths(values)), names(values)), data_name = data_name,
    weights = unlist(samples$weights, use.names = FALSE), n_missing = samples$n_missing,
    censored = samples$censored, levels = samples$levels
  )
}

# The `dose` of each observation, and the `labels` of groups that are not numbers, in its order.
group_doses <- function(variables, doses) {
  name <- variables$names[[2L]]
  group <- single_column(variables$group, name)
  if (is.null(doses) && !is.factor(group) && !is.character(group)) {
    return(list(dose = as_response(group, name, ranked = TRUE)))
  }
  is_ordered <- is.ordered(group)
  declared <- levels(group)
  is_numeric <- is.null(declared) && !is.character(group)
  group <- as_groups(group, name, !is.na(variables$response))
  labels <- levels(group)
  doses <- if (is.null(doses)) {
    order <- if (is_ordered || isTRUE(variables$is_listed)) trimmed(declared)
    label_doses(labels, order, is_ordered, name)
  } else {
    stated_doses(doses, labels, trimmed(as.character(declared)), is_numeric, name)
  }
  list(dose = doses[as.integer(group)], labels = labels[order(doses)])
}

# The numbers that the `labels` spell, unless they contradict an `order` that `is_stated`; else
# their places in that order.
label_doses <- function(labels, order, is_stated, name) {
  numbers <- suppressWarnings(as.numeric(labels))
  if (!anyNA(numbers) && !(is_stated && is.unsorted(numbers))) {
    return(numbers)
  }
  if (is.null(order)) {
    stop_input(
      "`", name, "` must be numbers or an ordered factor, but has the label ",
      quoted_list(labels[is.na(numbers)][1L]), " and no order.",
      advice = "State the order with ordered(g, levels = ...), or give `doses` by name."
    )
  }
  as.double(match(labels, order))
}

# One for each of the `labels`, from the user's: by name, or for the `declared` levels in turn.
stated_doses <- function(doses, labels, declared, is_numeric, name) {
  if (!is.numeric(doses) || !all(is.finite(doses))) stop_argument(doses, "doses", "finite numbers")
  if (!is.null(names(doses))) {
    at <- match(labels, trimmed(names(doses)))
  } else if (length(declared) == 0L && !is_numeric) {
    stop_input("`", name, "` is text without an order, so `doses` must have its labels as names.")
  } else {
    at <- match(labels, if (length(doses) == length(declared)) declared else labels)
    if (!length(doses) %in% c(length(labels), length(declared))) at <- NA
  }
  if (anyNA(at) || anyDuplicated(names(doses))) {
    stop_input(
      "`doses` must have one number for each group of `", name, "`.",
      advice = paste0("The groups are ", quoted_list(labels, 50L), ".")
    )
  }
  as.double(doses[at])
}
