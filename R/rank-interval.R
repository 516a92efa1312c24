# Estimates and confidence intervals, by inverting a rank test. As x is shifted down, or shrunk, the
# order of the pooled sample changes at jumps; between two jumps lies a cell with one statistic.
# Searches bisect over cells, so the m * n jumps are never listed. Ratios are searched as logs.

rank_interval <- function(samples, procedure, adjustment, route, conf.level) {
  procedure <- oriented_for_interval(procedure, samples)
  is_ratio <- procedure$kind == "scale"
  if (is_ratio) require_centre(adjustment$center, "An interval for the ratio of scales")
  cell_at <- cell_finder(samples, procedure, adjustment, is_ratio)
  outermost <- list(cell_at(-Inf), cell_at(Inf))
  centre <- central_value(cell_at, outermost)
  moved <- if (is_ratio) "ratio" else "shift"
  ends <- list(at = c(NA_real_, NA_real_), size = NA_real_)
  is_constant <- function(x) all(x == x[1L])
  if (outermost[[1L]]$to == Inf) {
    centre <- NA_real_
    warn_input(
      "No confidence interval: no ", moved, " changes the ranks.",
      advice = "The data may be constant or infinite, or lie on opposite sides of `center`."
    )
  } else if (all(vapply(samples$values, is_constant, NA)) && sum(outermost[[1L]]$size) > 2L) {
    if (is.infinite(centre)) centre <- NA_real_
    warn_input("No confidence interval: both samples are constant.")
  } else {
    ends <- interval_ends(cell_at, outermost, centre, procedure, route, 1 - conf.level)
  }
  note <- NULL
  if (is.null(ends)) {
    ends <- list(at = c(centre, centre), size = NA_real_)
    note <- paste0(
      "the test rejects every ", moved, ", this one too: the interval only marks where the ",
      "statistic passes its mean"
    )
  }

  natural <- if (is_ratio) exp else function(shift) shift * adjustment$ratio
  exact_level <- route$kind != "asymptotic" && !identical(adjustment$center, "median")
  list(
    estimate = stats::setNames(
      natural(centre), if (is_ratio) "ratio of scales" else "difference in location"
    ),
    conf.int = structure(
      natural(ends$at),
      conf.level = conf.level, achieved = if (exact_level) 1 - ends$size else NA_real_
    ),
    note = note
  )
}

# A user's scores are told apart by their shape, and turned so that the statistic falls as x moves.
oriented_for_interval <- function(procedure, samples) {
  if (procedure$kind != "own") {
    return(procedure)
  }
  size <- max(vapply(by_block(samples), function(block) sum(lengths(block)), 0L))
  shape <- score_shape(procedure$rules[[1L]]$whole(size))
  if (is.null(shape)) {
    stop_input(
      "`conf.int = TRUE` needs `scores` that are monotone (a shift) or U-shaped (a ratio)."
    )
  }
  procedure$kind <- shape$kind
  procedure$rules[[1L]]$sign <- shape$sign
  if (shape$sign < 0) {
    swapped <- c(two.sided = "two.sided", less = "greater", greater = "less")
    procedure$alternative <- swapped[[procedure$alternative]]
  }
  procedure
}

# Returns a function that gives the cell just after a position: its ranking, with the jumps `from`
# and `to` that bound it, its `model`, its `observed` statistics, and the part of them that is
# `rising`.
cell_finder <- function(samples, procedure, adjustment, is_ratio) {
  adjustment[[if (is_ratio) "ratio" else "mu"]] <- if (is_ratio) 1 else 0
  # Each block is two sorted samples, which carry their offset for ties.
  blocks <- lapply(by_block(samples), function(values) {
    adjusted <- adjust_values(lapply(values, sort), adjustment)
    structure(adjusted$values, offset = adjusted$offset)
  })
  contrary <- if (is_ratio) unlist(lapply(blocks, contrary_scores, procedure), use.names = FALSE)
  rising <- function(cell) {
    if (is_ratio) sum(cell$counts * cpp_average_scores(contrary, cell$size)) else 0
  }
  model <- NULL
  function(at) {
    cell <- rank_blocks(blocks, function(block) {
      cpp_ordering_after(block[[1L]], block[[2L]], at, is_ratio, attr(block, "offset"))
    })
    if (!identical(model$size, cell$size)) model <<- null_model(procedure, cell)
    observed <- observed_statistics(model, cell$counts)
    c(cell, list(model = model, observed = observed, rising = rising(cell)))
  }
}

# Shrinking x moves it towards the centre. That lowers its scores, but for the ranks between the
# centre and the least score. Returns their scores above the least, and 0 for the other ranks.
contrary_scores <- function(block, procedure) {
  rule <- procedure$rules[[1L]]
  values <- unlist(block, use.names = FALSE)
  scores <- rule$sign * tied_scores(rule, rep.int(1L, length(values)))
  rank <- seq_along(values)
  least <- which.min(scores)
  (scores - scores[least]) * ifelse(rank < least, rank > sum(values < 0), rank <= sum(values <= 0))
}

# A cell between these two; NULL if they are neighbours.
cell_between <- function(cell_at, left, right) {
  cell <- cell_at(left$to / 2 + right$from / 2)
  if (cell$from < right$from && cell$to > left$to) cell
}

# The jump at which `holds` turns FALSE; infinite if it never holds, or always does.
turning_point <- function(cell_at, cells, holds) {
  if (!holds(cells[[1L]])) {
    return(-Inf)
  }
  if (holds(cells[[2L]])) {
    return(Inf)
  }
  while (!is.null(cell <- cell_between(cell_at, cells[[1L]], cells[[2L]]))) {
    cells[[2L - holds(cell)]] <- cell
  }
  cells[[2L]]$from
}

# The middle of the stretch where the statistic passes its null mean (Hodges and Lehmann, 1963).
central_value <- function(cell_at, outermost) {
  support <- null_support(outermost[[1L]]$model)
  excess <- function(cell) (cell$observed$upper + cell$observed$lower) / 2 - support[["mean"]]
  margin <- 4 * support[["tolerance"]]
  first <- turning_point(cell_at, outermost, function(cell) excess(cell) > margin)
  last <- turning_point(cell_at, outermost, function(cell) excess(cell) >= -margin)
  if (is.nan(first + last)) NA_real_ else first / 2 + last / 2
}
