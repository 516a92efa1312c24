# The variables of a formula method, not yet cleaned.

# `call` is the method's match.call() and `env` its parent.frame(). Returns the columns `response`,
# `group`, `block`, `site` and `by` (the last three NULL if absent), their `names`, `data_name`, and
# `n_missing`, the number of rows that `na.action` removed. Without `na.action` no row is removed,
# so that messages can give the user's own row numbers.
#
# Factors joined by `:` give their combinations. Blocks may be nested, as in `site / rep`; `site` is
# then the outermost factor. As `strata`, blocks that are joined by `+` are crossed too. `by` has
# the names of further variables. With `weighted`, the call's `weights` are read too.
formula_variables <- function(formula, call, env, blocks = FALSE, by = NULL, weighted = FALSE,
                              strata = FALSE) {
  parts <- formula_parts(formula, blocks)
  terms <- Map(crossed_terms, parts[-1L], names(parts)[-1L] == "block" & strata)
  if (length(terms$block) > 1L) terms$site <- terms$block[1L]
  if (!is.null(by)) terms$by <- lapply(by, variable_code)
  variables <- unique(unlist(terms, use.names = FALSE))
  is_variable <- function(code) is.language(code) && !is_formula_operation(code)
  if (!all(vapply(do.call(c, terms), is_variable, NA))) stop_formula_shape(formula, blocks)
  check_apart(terms$group, c(terms$block, terms$by), formula)
  flat <- formula
  flat[[3L]] <- Reduce(function(a, b) call("+", a, b), variables)
  frame <- model_frame(flat, call, env, formula, weighted)
  # A dot stands for the one other column; the response on both sides leaves a column too few.
  if (ncol(frame) != length(variables) + 1L) stop_formula_shape(formula, blocks)
  columns <- lapply(terms, function(term) frame[1L + match(term, variables)])
  names <- vapply(c(list(response = frame[1L]), columns), function(part) {
    paste(names(part), collapse = ":")
  }, "")
  compared <- names[intersect(c("group", "block"), names(names))]
  c(lapply(columns, combined_column, frame[1L]), list(
    response = frame[[1L]], names = names,
    data_name = paste0(names[1L], " by ", paste(compared, collapse = " within ")),
    n_missing = attr(frame, "n_missing"), weights = attr(frame, "weights")
  ))
}

formula_parts <- function(formula, blocks) {
  if (length(formula) != 3L) stop_formula_shape(formula, blocks)
  right <- formula[[3L]]
  # The survival package writes `group + strata(block)`.
  added <- if (is_call_of(right, "+") && length(right) == 3L) right[[3L]]
  if (is_call_of(added, c("strata", "survival::strata"))) right[[1L]] <- quote(`|`)
  if (!is_call_of(right, "|")) {
    return(list(response = formula[[2L]], group = right))
  }
  if (!blocks) stop_formula_shape(formula, blocks)
  list(response = formula[[2L]], group = right[[2L]], block = right[[3L]])
}

is_call_of <- function(code, names) {
  is.call(code) && deparse1(code[[1L]]) %in% names
}

is_formula_operation <- function(code) is_call_of(code, c("+", "-", "^", "|", "%in%"))

# The variables of `a:b`, `a * b` or `a / b`, and with `sums` of `a + b`, as a list of code. An
# intercept is ignored.
crossed_terms <- function(code, sums = FALSE) {
  if (is_call_of(code, c("+", "-")) && length(code) == 3L) {
    variables <- Filter(function(side) length(all.vars(side)) > 0L, as.list(code)[-1L])
    if (length(variables) == 1L) {
      return(crossed_terms(variables[[1L]], sums))
    }
  }
  if (!is_call_of(code, c(":", "*", "/", "(", if (sums) "+"))) {
    return(list(code))
  }
  do.call(c, lapply(as.list(code)[-1L], crossed_terms, sums))
}

# "factor(dose)" is a call, and "sowing date" a name.
variable_code <- function(text) {
  if (!grepl("[($]", text)) {
    return(as.name(text))
  }
  tryCatch(str2lang(text), error = function(error) as.name(text))
}

check_apart <- function(group, others, formula) {
  if (all(group %in% others)) {
    stop_input(
      "In `", deparse1(formula), "`, the groups are also the blocks or `by`.",
      advice = "Compare the groups within the levels of another factor."
    )
  }
}

combined_column <- function(columns, response) {
  if (ncol(columns) == 1L) {
    return(columns[[1L]])
  }
  crossed_factor(Map(as_groups, columns, names(columns), list(stats::complete.cases(response))))
}

stop_formula_shape <- function(formula, blocks) {
  stop_input(
    "`formula` must be `response ~ group`", if (blocks) " or `response ~ group | block`",
    ", but it is `", deparse1(formula), "`.",
    advice = c(
      "For the combinations of several factors, write `a:b`.",
      if (blocks) "For nested blocks write `site / rep`; crossed ones need a model, such as lm()."
    )
  )
}

# model.frame() on the `data`, `subset` and `na.action` of `call`. Messages quote the formula as it
# was `written`. The attribute `n_missing` counts what `na.action` removed. With `weighted`, the
# call's `weights` are found as lm() finds them, or in a table as `data`, and are an attribute too.
model_frame <- function(formula, call, env, written, weighted = FALSE) {
  weights <- if (weighted) call[["weights"]]
  call <- call[c(1L, match(c("data", "subset", "na.action"), names(call), 0L))]
  if (is.character(call$subset) && isTRUE(call$subset %in% c("two.sided", "less", "greater"))) {
    stop_input(
      "`subset` is \"", call$subset, "\": after a formula, the third argument selects rows.",
      advice = paste0("Write `alternative = \"", call$subset, "\"`.")
    )
  }
  data <- eval(call$data, env)
  counted <- weighted && inherits(data, c("table", "ftable")) && !"Freq" %in% all.vars(formula)
  if (counted && is.null(weights)) weights <- quote(Freq)
  if (is.matrix(data) || is.atomic(data) && is.object(data)) data <- as.data.frame(data)
  if (is.list(data)) Map(load_methods, data[intersect(all.vars(call), names(data))], "data")
  read <- function(code, what = paste0("The variables of `", deparse1(written), "`")) {
    tryCatch(code, error = function(error) {
      stop_input(
        what, " could not be read: ", conditionMessage(error),
        advice = columns_advice(data)
      )
    })
  }
  frame <- read(stats::model.frame(formula, data, na.action = stats::na.pass))
  Map(load_methods, frame, names(frame))
  weights <- read(eval(weights, data, environment(formula)), "`weights`")
  if (!is.null(weights)) frame[["(weights)"]] <- row_weights(weights, frame)
  read(chosen_rows(frame, eval(call$subset, data, environment(formula)), eval(call$na.action, env)))
}

# An empty row of a file has neither a response nor a count.
row_weights <- function(weights, frame) {
  response <- if (ncol(frame) > 0L) frame[[1L]]
  if (is.numeric(weights) && is.atomic(response) && length(weights) == length(response)) {
    weights[is.na(weights) & is.na(response)] <- 0L
  }
  as_weights(weights, nrow(frame))
}

chosen_rows <- function(frame, rows, na.action) {
  total <- function(frame) {
    if (is.null(frame[["(weights)"]])) nrow(frame) else sum(frame[["(weights)"]], na.rm = TRUE)
  }
  if (!is.null(rows)) frame <- frame[rows, , drop = FALSE]
  before <- total(frame)
  if (!is.null(na.action)) frame <- match.fun(na.action)(frame)
  with_counts(frame, before - total(frame))
}

# A row that `subset` left undecided has a missing weight, and counts for nothing.
with_counts <- function(frame, n_missing) {
  weights <- frame[["(weights)"]]
  if (!is.null(weights)) {
    frame[["(weights)"]] <- NULL
    attr(frame, "weights") <- replace(weights, is.na(weights), 0L)
  }
  `attr<-`(frame, "n_missing", n_missing)
}

columns_advice <- function(data) {
  if (!is.list(data)) {
    return("Give the data frame that holds them as `data =`.")
  }
  paste0("The columns of `data` are ", quoted_list(names(data), 20L, "`"), ".")
}

# For a generic: a named `formula` chooses the method wherever it stands.
dispatched_on <- function(x, ..., formula) {
  if (!missing(formula)) formula else if (!missing(x)) x
}

# For a default method: `data |> some.test(y ~ g)` arrives there with the formula second.
reject_piped_formula <- function(second) {
  if (inherits(second, "formula")) {
    stop_input(
      "The formula must come first, before the data.",
      advice = paste0(
        "Write `(", deparse1(second), ", data = ...)`; in a pipe, `data = _` (R 4.2 or later)."
      )
    )
  }
}
