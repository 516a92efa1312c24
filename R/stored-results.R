# Results that earlier releases stored, in the form that today's methods read. What they only lack,
# such as the `levels` of a response, the methods leave out.

stored_model <- function(model) {
  # Format 1 has one family for all quadratic statistics.
  if (length(model$samples) > 2L && is.null(model[["doses"]])) model$family <- "several"
  # Formats 1 and 2 give two samples in blocks by how many of each block are `drawn` into the first.
  if (length(model[["drawn"]]) > 1L) {
    model$cells <- two_sample_cells(model$size, model$lengths, model$drawn)
  }
  model
}

# A selection of format 1 lacks the differences and their standard errors.
stored_comparisons <- function(x) {
  added <- c("difference", "se")
  if (is.null(x$table[["se"]])) x$table[added] <- selection_result(x$means, x$rule)$table[added]
  x
}
