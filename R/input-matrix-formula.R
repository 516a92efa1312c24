# Formulas that name several variables. cbind() would turn a factor into its codes, and every column
# into text if one is, so its arguments are read one by one.

# `call` is the method's match.call() and `env` its parent.frame(). Returns the matrix of
# `responses`, with its NA, and their `name`; the right side's `terms`; `right`, with a named list
# of columns, not yet cleaned, for each variable of those; and `n_missing`, as for model_frame().
formula_columns <- function(formula, call, env) {
  if (is.numeric(eval(call$na.action, env))) { # R reads `n =` as short for `na.action =`
    stop_input("`n` is for covariance matrices, and has no use with a formula.")
  }
  data <- eval(call$data, env)
  call$data <- if (is.matrix(data)) as.data.frame(data) else data
  others <- if ("." %in% all.vars(formula)) other_columns(formula, call$data)
  terms <- right_terms(formula, others)
  left <- if (length(formula) == 3L) list(formula[[2L]])
  right <- as.list(attr(terms, "variables"))[-1L]
  if (any(vapply(c(left, right), is_formula_operation, NA))) stop_matrix_formula(formula)
  parts <- lapply(c(left, right), bound_variables, others)
  wanted <- unique(unlist(parts, use.names = FALSE))
  # identity() keeps `a - b` from being read as model terms.
  codes <- lapply(wanted, function(code) if (is.name(code)) code else call("identity", code))
  flat <- formula[1:2]
  flat[[2L]] <- sum_of(c(1, codes))
  frame <- model_frame(flat, call, env, formula)
  columns <- lapply(parts, function(x) spread_columns(as.list(frame)[match(x, wanted)], names(x)))
  name <- if (identical(left, list(quote(.)))) toString(others, 60L) else deparse1(formula[[2L]])
  list(
    responses = if (length(left) > 0L) as_data_matrix(columns[[1L]]), name = name, terms = terms,
    right = stats::setNames(utils::tail(columns, length(right)), vapply(right, deparse1, "")),
    n_missing = attr(frame, "n_missing")
  )
}

sum_of <- function(codes) Reduce(function(a, b) call("+", a, b), codes)

stop_matrix_formula <- function(formula) {
  stop_input(
    "`formula` must be like `cbind(a, b) ~ group`, but it is `", deparse1(formula), "`.",
    advice = "Join the measurements with cbind(), and put any arithmetic inside it."
  )
}

# With a dot spelt out, and without the variables that a minus sign takes away.
right_terms <- function(formula, others) {
  read <- function(right) {
    tryCatch(
      stats::terms(stats::formula(right), simplify = TRUE, allowDotAsName = TRUE),
      error = function(error) stop_matrix_formula(formula)
    )
  }
  right <- formula[c(1L, length(formula))]
  calls <- Filter(is.call, as.list(attr(read(right), "variables"))[-1L])
  if ("." %in% all.vars(as.expression(calls))) stop_matrix_formula(formula)
  right[[2L]] <- do.call(substitute, list(right[[2L]], list(. = sum_of(lapply(others, as.name)))))
  read(read(right))
}

# The expressions in a dot or in cbind(), named as they will be shown.
bound_variables <- function(code, others) {
  variables <- if (identical(code, quote(.))) {
    lapply(others, as.name)
  } else if (is_call_of(code, c("cbind", "base::cbind")) && length(code) > 1L) {
    as.list(code)[-1L]
  } else {
    list(code)
  }
  given <- if (is.null(names(variables))) character(length(variables)) else names(variables)
  stats::setNames(variables, ifelse(nzchar(given), given, vapply(variables, deparse1, "")))
}

other_columns <- function(formula, data) {
  others <- setdiff(names(data), all.vars(formula))
  if (length(others) == 0L || anyDuplicated(c("", names(data)))) {
    stop_input(
      "The dot in `", deparse1(formula), "` needs other columns of `data`, with distinct names.",
      advice = "Give `data =`, or name the variables, as in `cbind(a, b)`."
    )
  }
  check_limit(length(others), "columns", "The number of variables in `formula`", "Give one matrix.")
  others
}

# The samples of `cbind(a, b) ~ group` or `~ A * B`.
formula_matrices <- function(formula, call, env) {
  frame <- formula_columns(formula, call, env)
  are_groups <- identical(unique(lengths(frame$right)), 1L) && is.null(attr(frame$terms, "offset"))
  if (is.null(frame$responses) || !are_groups) stop_matrix_formula(formula)
  grouped_matrices(frame$responses, lapply(frame$right, `[[`, 1L), frame$name, frame$n_missing)
}

# The linear model of `cbind(a, b) ~ terms` in the complete rows, as read_fit() gives it.
formula_fit <- function(formula, call, env) {
  frame <- formula_columns(formula, call, env)
  if (is.null(frame$responses)) stop_matrix_formula(formula)
  labelled <- vapply(frame$right, are_labels, NA)
  labelled[attr(frame$terms, "offset")] <- FALSE
  numbers <- lapply(frame$right[!labelled], as_data_matrix)
  kept <- stats::complete.cases(do.call(cbind, c(list(frame$responses), numbers)))
  groups <- lapply(frame$right[labelled], function(x) as_groups(x[[1L]], names(x), kept))
  for (group in groups) kept <- kept & !is.na(group)
  model <- data.frame(row.names = seq_len(sum(kept)))
  for (name in names(numbers)) model[[name]] <- numbers[[name]][kept, , drop = FALSE]
  for (name in names(groups)) {
    model[[name]] <- grouped_rows(kept, groups[[name]], name, frame$responses[, 1L])$group
  }
  model <- structure(model[names(frame$right)], terms = frame$terms)
  fit <- regression(frame$responses[kept, , drop = FALSE], model)
  c(fit, list(n_missing = frame$n_missing + sum(!kept), has_groups = any(labelled)))
}

# Text that holds numbers, and a value that occurs only once, may be measurements with a slip.
are_labels <- function(columns) {
  x <- columns[[1L]]
  if (is.character(x) && any(table(x) == 1L) && !all(is.na(suppressWarnings(as.numeric(x))))) {
    stop_input(
      "`", names(columns)[1L], "` is text that holds numbers: ", quoted_list(unique(x), 4L), ".",
      advice = "If they label groups, put it inside factor(); if they measure, make it numeric."
    )
  }
  length(columns) == 1L && (is.factor(x) || is.character(x))
}
