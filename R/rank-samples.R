# The samples of a rank test, and how they arrive.

# For a default method. `x_code` and `y_code` are the arguments as the user wrote them. Another
# method may hand over clean samples as `x`. `paired` is NULL for a test that has no form for pairs
# and one sample.
rank_samples <- function(x, y, x_code, y_code, weights = NULL, paired = NULL) {
  if (inherits(x, "exactcomp_samples")) {
    return(unclass(x))
  }
  x_name <- code_text(x_code)
  if (missing(y) || is.null(y)) {
    return(samples_in_one(x, x_name, weights, if (missing(y) || is.list(x)) paired))
  }
  if (!is.numeric(y)) {
    reject_piped_formula(y)
    reject_unnamed_option(x, y)
  }
  y_name <- code_text(y_code)
  data_name <- paste(x_name, "and", y_name)
  if (isTRUE(paired)) {
    return(paired_samples(x, y, c("x", "y"), data_name, weights))
  }
  if (!is.null(paired) && (is_censored(x) || is_censored(y))) {
    return(censored_samples(list(x = x, y = y), c("x", "y"), data_name, weights))
  }
  if (is.null(weights)) check_not_grouping(y, x, "`y`", paste(x_name, "~", y_name))
  listed_samples(list(x = x, y = y), c("x", "y"), data_name, ranked = TRUE, weights)
}

# From `x` alone: a list, a table, or where `paired` is not NULL, pairs or one sample.
samples_in_one <- function(x, x_name, weights, paired) {
  if (isTRUE(paired) || !is.null(paired) && inherits(x, "Pair")) {
    return(lone_samples(x, x_name, weights, TRUE))
  }
  if (is_count_table(x)) {
    return(table_samples(x, x_name, weights))
  }
  if (is_sample_list(x)) {
    if (is.null(paired)) lapply(x, reject_censored, "x")
    return(ranked_list_samples(x, x_name, weights))
  }
  reject_plain_matrix(x)
  if (is.null(paired)) {
    stop_input(
      "`y` is missing or NULL, so there is nothing to compare `x` with.",
      advice = c(
        "If it is a column, check its spelling. Give two samples, a list of samples, a table, or a",
        "formula `response ~ group`."
      )
    )
  }
  lone_samples(x, x_name, weights, FALSE)
}

is_sample_list <- function(x) is.list(x) && !inherits(x, "POSIXlt")

reject_plain_matrix <- function(x) {
  reject_censored(x, "x")
  if (NCOL(x) > 1L) {
    stop_input("`x` is a plain matrix, which may hold counts or samples.", advice = c(
      "For counts of groups (rows) by values (columns), use as.table(x).",
      "For a sample in each row use asplit(x, 1), and in each column asplit(x, 2)."
    ))
  }
}

reject_unnamed_option <- function(x, y) {
  advice <- "Name the option, as in `alternative = \"less\"` or `scores = \"wilcoxon\"`."
  if (is.character(y) && (is.list(x) || is_count_table(x))) {
    stop_input(
      "`x` is a ", if (is.list(x)) "list of samples" else "table", ", so `y` must be left out, ",
      "but it is ", describe_value(y), ".",
      advice = advice
    )
  }
  if (is.character(y) && isTRUE(y %in% c("two.sided", "less", "greater", names(score_types)))) {
    stop_input("`y` is the second sample, but it is ", describe_value(y), ".", advice = advice)
  }
}

# `x` is all the data, so the `second` argument must be an option that lacks its name.
reject_second <- function(second, name, what, example) {
  reject_piped_formula(second)
  stop_input(
    "`x` is ", what, ", so `", name, "` must be left out, but it is ", describe_value(second), ".",
    advice = paste0("Name the option, as in `", example, "`.")
  )
}

# For a formula method; `call` is its match.call() and `env` its parent.frame(). The `linear` tests
# also take blocks, pairs, one sample and censored times.
rank_formula_samples <- function(formula, call, env, linear = FALSE) {
  if (linear && length(formula) == 3L && identical(formula[[3L]], 1)) {
    return(handed_over(formula_pairs(formula, call, env)))
  }
  variables <- formula_variables(formula, call, env, linear, weighted = TRUE, strata = TRUE)
  marks <- censored_part(variables$response)
  if (linear) variables$response <- coded_response(variables$response, variables$names[[1L]])
  if (is.null(variables$block)) {
    return(handed_over(c(formula_samples(variables, ranked = TRUE), marks)))
  }
  rows <- formula_plots(variables, ranked = TRUE)
  samples <- new_samples(
    split(rows$response, rows$group), rows$n_missing, variables$data_name,
    if (!is.null(rows$weights)) split(rows$weights, rows$group), levels(variables$response)
  )
  samples$blocks <- split(as.integer(rows$block), rows$group)
  if (!compares_within_blocks(samples)) {
    stop_input(
      "No block of `", variables$names[[3L]], "` holds two groups, so none compares them.",
      advice = "Check the order in `response ~ group | block`, or leave the blocks out."
    )
  }
  handed_over(c(samples, marks))
}

require_two_samples <- function(labels, what, more = NULL) {
  if (length(labels) != 2L) {
    stop_input(
      what, " needs two groups, but there are ", length(labels), ": ", quoted_list(labels), ".",
      advice = c("Pick two with `subset`.", more)
    )
  }
}

compares_within_blocks <- function(samples) {
  anyDuplicated(unlist(lapply(samples$blocks, unique), use.names = FALSE)) > 0L
}
