# The way into src/rank/pipeline/, for which a single test is a matrix of one row.
#
# It takes a procedure (rank-procedure.R), an adjustment (rank-centres.R) and `columns`: the
# `labels` of the samples, and each column's `sample`, `block` and `weight`, the first two from 0.
# It gives `tests`, a list of vectors, and their probabilities `p` (rank-probability.R).
#
# A model is plain data that fix a null distribution, and is kept in a result for its plot:
#   family, folded, statistic, paired_tails  as in the procedure
#   size, scores    of each tie group; scores are times `sign`, so that "greater" is the upper tail
#   samples         their sizes; for pairs there is one, and the first tie group holds the zeros
#   lengths, cells  with blocks: the number of tie groups in each; triples of block, sample and size
#   doses, ranks_doses  for trend and correlation, as in the procedure
#   weighting       for censored times, as in the procedure

# Why a test was not made, in the order of `Fault` in src/rank/pipeline/plan.h.
faults <- c(
  empty_sample = 1L, no_comparison = 2L, infinite = 3L, no_scores = 4L, no_memory = 5L,
  constant = 6L, rare = 7L
)

# The `matrix` and `columns` of one test, with the `sizes` of its samples.
rank_row <- function(samples) {
  values <- samples$values
  counts <- lengths(values, use.names = FALSE)
  columns <- list(labels = names(values), sample = rep.int(seq_along(values) - 1L, counts))
  sizes <- counts
  if (!is.null(samples$weights)) {
    columns$weight <- unlist(samples$weights, use.names = FALSE)
    sizes <- vapply(samples$weights, sum, 0L, USE.NAMES = FALSE)
  }
  if (!is.null(samples$blocks)) columns$block <- unlist(samples$blocks, use.names = FALSE) - 1L
  if (has_differences(samples)) {
    columns$block <- sequence(counts, 0L)
    sizes <- sizes[1L]
  }
  x <- unlist(values, use.names = FALSE)
  list(matrix = list(dim = c(1L, length(x)), x = x), columns = columns, sizes = sizes)
}

# The `model` of a row and what was `observed`; with a `route` also its `p`, and for several samples
# their `sums` of scores.
tested_row <- function(row, procedure, adjustment, route = NULL) {
  if (!is.null(row$columns$weight)) check_listed_scores(procedure, sum(row$sizes))
  if (identical(route$kind, "simulate")) {
    check_draws(procedure, row$sizes, row$matrix$dim[2L], route)
  }
  request <- if (!is.null(route)) request_of(route, procedure$alternative)
  found <- cpp_rank_tests(row$matrix, row$columns, procedure, adjustment, request, NULL)
  if (found$tests$fault != 0L) stop_fault(found$tests$fault, procedure, adjustment)
  details <- found$details
  has_doses <- !is.null(procedure$doses)
  model <- new_model(procedure, details$size, row$sizes, details$scores)
  if (length(details$lengths) > 1L || has_doses) {
    model[c("lengths", "cells")] <- details[c("lengths", "cells")]
  }
  model$weighting <- procedure$weighting
  if (has_doses) model[c("doses", "ranks_doses")] <- procedure[c("doses", "ranks_doses")]
  if (!is.null(route) && found$p$route == routes[["refused"]]) stop_refused(model, route)
  c(list(model = model, observed = found$tests, p = found$p), details[c("sums", "trials")])
}

tester_of <- function(procedure) if (is.null(procedure$weighting)) tested_row else tested_times

stop_fault <- function(fault, procedure, adjustment) {
  if (fault == faults[["no_memory"]]) stop_limit("There is not enough memory for this test.")
  cause <- if (uses_values(procedure)) {
    "These `scores` add up the values, which must be finite and below 1e150 in size."
  } else if (estimates_centres(adjustment)) {
    paste0("`center = \"", adjustment$center, "\"` failed: too much of a sample is infinite.")
  } else {
    "`block.ranks = \"aligned\"` subtracts each block's mean, but a value is infinite."
  }
  stop_input(cause, advice = "Infinite values can be ranked, but not added up or centred at.")
}

# Each `value` as it is ranked, with its `sample`, `block` and `weight`; the `offset` for ties,
# which is infinite if a centre is; and the number of `cells`.
adjusted_values <- function(row, procedure, adjustment) {
  cpp_adjusted_values(row$matrix, row$columns, procedure, adjustment)
}

new_model <- function(procedure, size, samples, scores) {
  list(
    family = procedure$family, size = size, samples = samples, sign = procedure$sign,
    scores = scores, folded = procedure$folded, statistic = procedure$statistic,
    paired_tails = procedure$paired_tails
  )
}

# From a `ranking`: the `size` of each tie group and of the `samples`, and with blocks the `lengths`
# and the `counts` of the first sample in each group.
null_model <- function(procedure, ranking) {
  size <- ranking$size
  scores <- cpp_group_scores(ranking, procedure, are_long_groups(sum(size), length(size)))
  model <- new_model(procedure, size, ranking$samples, scores)
  if (!is.null(ranking$lengths)) {
    model$lengths <- ranking$lengths
    model$cells <- two_sample_cells(size, model$lengths, block_sums(ranking$counts, model$lengths))
  }
  model
}

two_sample_cells <- function(size, lengths, first) {
  block <- seq_along(lengths) - 1L
  as.integer(rbind(block, 0L, first, block, 1L, block_sums(size, lengths) - first))
}

# For samples of these sizes; for differences, there is one.
untied_model <- function(procedure, sizes) {
  total <- check_limit(sum(sizes), "observations", "`m` + `n`")
  size <- c(if (procedure$family == "signed") 0L, rep.int(1L, total))
  null_model(procedure, list(size = size, samples = as.integer(sizes)))
}

# With fewer ranks than this to a group, listing every rank is as quick as any shortcut.
are_long_groups <- function(total, groups) total > 1e4 && total > 300 * groups

# The sums of `x` over blocks of these `lengths`.
block_sums <- function(x, lengths) diff(c(0L, cumsum(x)[cumsum(lengths)]))

check_listed_scores <- function(procedure, total) {
  rule <- procedure$rules[[1L]]
  if (!is.null(rule$own) || !is.null(rule$digits) && !rule$mid_ranks && !rule$of_values) {
    check_limit(total, "observations", "With a score listed for every rank, the sample size")
  }
}

# All samples but the largest are drawn from an urn that lists every observation. Signs are drawn
# for whole tie `groups`, and so are Haga's runs.
check_draws <- function(procedure, sizes, groups, route) {
  each <- switch(procedure$family,
    signed = groups, haga = ceiling(groups / min(sizes)), sum(sizes) - max(sizes)
  )
  if (!procedure$family %in% c("signed", "haga") && are_long_groups(sum(sizes), groups)) {
    check_limit(sum(sizes), "observations", "With `simulate.p.value`, the sample size")
  }
  check_limit(route$B * each, "draws", "`B` times the values drawn for one split")
}
