# From the rows of input-association.R to a test of trend or correlation. Each distinct dose is a
# sample of the pipeline, whose statistics are in src/rank/association/.

# The `row` of rank-pipeline.R, with its `doses`.
dosed_row <- function(rows) {
  by_dose <- order(rows$dose, method = "radix")
  dose <- rows$dose[by_dose]
  is_first <- c(TRUE, dose[-1L] != dose[-length(dose)])
  sample <- cumsum(is_first)
  doses <- dose[is_first]
  columns <- list(labels = doses, sample = sample - 1L)
  columns$weight <- rows$weights[by_dose]
  if (!is.null(rows$block)) columns$block <- rows$block[by_dose] - 1L
  sizes <- tabulate(sample)
  if (!is.null(rows$weights)) sizes <- block_sums(columns$weight, sizes)
  list(
    matrix = list(dim = c(1L, length(dose)), x = rows$response[by_dose]), columns = columns,
    sizes = sizes, doses = doses
  )
}

# `procedure` is a linear one, which has the response's scores.
association_procedure <- function(procedure, test, family, doses, ranks_doses) {
  procedure[c("test", "family", "symbol", "doses", "ranks_doses")] <-
    list(test, family, if (family == "bilinear") "T" else "S", doses, ranks_doses)
  procedure
}

# Products of these, and their squares, must neither overflow nor vanish.
check_multiplied <- function(x, name) {
  spread <- max(x) - min(x)
  if (!isTRUE(max(abs(x)) < 1e70) || spread > 0 && spread < 1e-70) {
    stop_input(
      "This test multiplies the values of `", name, "`, which must be finite, below 1e70 in size, ",
      "and spread over more than 1e-70.",
      advice = "Change their unit, or use a method that ranks them."
    )
  }
}

# Values far from 0 are measured from the least, lest their products lose the digits that matter.
association_adjustment <- function(row, procedure) {
  adjustment <- rank_adjustment()
  ends <- range(row$matrix$x)
  if (uses_values(procedure) && is.null(procedure$weighting) && min(abs(ends)) > 100 * diff(ends)) {
    adjustment$center <- rep(ends[1L], length(row$doses))
  }
  adjustment
}

# `fields(observed)` gives those of the result that are the test's own.
run_association_test <- function(rows, row, procedure, route, fields) {
  adjustment <- association_adjustment(row, procedure)
  if (!is.null(procedure$weighting)) route <- censored_route(route, row, row$doses)
  found <- tester_of(procedure)(row, procedure, adjustment, route)
  p <- worded(found$p, procedure, route, adjustment)
  is_constant <- is.na(found$observed$correlation)
  notes <- c(
    if (!is.na(p$note)) p$note, route$note,
    if (is_constant) paste0("a variable is constant", if (!is.null(rows$block)) " within blocks")
  )
  title <- paste0(procedure$title, if (!is.null(rows$block)) " within blocks")
  do.call(test_result, c(
    list(
      procedure$test, `names<-`(found$observed$upper, procedure$symbol), p,
      paste0(title, " (", p$words, ")"), rows$data_name, rows$n_missing,
      parameter = c(n = sum(row$sizes)), alternative = procedure$alternative,
      null.model = found$model, note = if (length(notes) > 0L) paste(notes, collapse = "; ")
    ),
    fields(found$observed)
  ))
}
