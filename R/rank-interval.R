# Estimates and confidence intervals, by inverting a rank test. As x is shifted down, or shrunk, the
# order of the pooled sample changes at jumps; between two jumps lies a cell with one statistic.
# Searches bisect over cells, so the m * n jumps are never listed. Ratios are searched as logs.

check_interval <- function(labels, procedure, adjustment) {
  if (length(labels) > 2L) require_two_samples(labels, "`conf.int = TRUE`")
  if (procedure$kind == "scale") {
    require_centre(adjustment$center, "An interval for the ratio of scales")
  }
}

rank_interval <- function(samples, procedure, adjustment, route, conf.level) {
  procedure <- oriented_for_interval(procedure, samples)
  check_interval(NULL, procedure, adjustment)
  is_ratio <- procedure$kind == "scale"
  find <- if (needs_search(procedure)) interval_by_search else interval_by_cells
  found <- find(samples, procedure, adjustment, route, 1 - conf.level)
  note <- NULL
  if (is.null(found$ends)) {
    found$ends <- list(at = rep(found$centre, 2L), size = NA_real_)
    note <- paste0(
      "the test rejects every ", if (is_ratio) "ratio" else "shift", ", this one too: the ",
      "interval only marks where the statistic passes its mean"
    )
  }
  exact_level <- route$kind != "asymptotic" && !estimates_centres(adjustment)
  list(
    estimate = stats::setNames(found$centre, estimate_name(procedure)),
    conf.int = structure(
      found$ends$at,
      conf.level = conf.level, achieved = if (exact_level) 1 - found$ends$size else NA_real_
    ),
    note = note
  )
}

estimate_name <- function(procedure) {
  if (procedure$family != "signed") {
    return(if (procedure$kind == "scale") "ratio of scales" else "difference in location")
  }
  switch(procedure$rules[[1L]]$name, data = "mean", sign = , median = "median", "(pseudo)median")
}

# Returns the estimate `centre`, and the `ends` as interval_ends() gives them.
interval_by_cells <- function(samples, procedure, adjustment, route, alpha) {
  is_ratio <- procedure$kind == "scale"
  is_signed <- procedure$family == "signed"
  cell_at <- (if (is_signed) signed_cell_finder else cell_finder)(samples, procedure, adjustment)
  outermost <- list(cell_at(-Inf), cell_at(Inf))
  if (outermost[[1L]]$to == Inf) {
    return(no_interval(if (is_ratio) "ratio" else "shift"))
  }
  centre <- central_value(cell_at, outermost)
  is_constant <- function(x) all(x == x[1L])
  are_constant <- !is_signed && all(vapply(samples$values, is_constant, NA))
  if (are_constant && sum(outermost[[1L]]$size) > 2L) {
    if (is.infinite(centre)) centre <- NA_real_
    warn_input("No confidence interval: both samples are constant.")
    ends <- unknown_ends
  } else {
    ends <- interval_ends(cell_at, outermost, centre, procedure, route, alpha)
  }
  if (isFALSE(procedure$ranks_zeros) && !is.null(ends)) {
    test <- function(at) p_value_of(outermost[[1L]]$ranked_at(at), procedure, route)
    ends$at <- past_dropped_zeros(ends$at, Reduce(`-`, samples$values), test, alpha)
  }
  natural <- if (is_ratio) exp else function(shift) shift * adjustment$ratio
  if (!is.null(ends)) ends$at <- natural(ends$at)
  list(centre = natural(centre), ends = ends)
}

unknown_ends <- list(at = c(NA_real_, NA_real_), size = NA_real_)

no_interval <- function(moved) {
  warn_input(
    "No confidence interval: no ", moved, " changes the ranks.",
    advice = "The data may be constant or infinite, or lie on opposite sides of `center`."
  )
  list(centre = NA_real_, ends = unknown_ends)
}

# Dropping the zeros can accept a shift that equals a difference, between two cells that are
# rejected (Pratt, 1959).
past_dropped_zeros <- function(ends, differences, test, alpha) {
  differences <- differences[is.finite(differences)]
  unlist(Map(function(end, sign) {
    next_after <- function(at) {
      beyond <- sign * differences[sign * differences > sign * at]
      if (length(beyond) > 0L) sign * min(beyond)
    }
    outermost_accepted(end, next_after, test, alpha * (1 - level_fuzz))
  }, ends, c(-1, 1)))
}

# A user's scores are told apart by their shape, and turned so that the statistic falls as x moves.
oriented_for_interval <- function(procedure, samples) {
  if (procedure$kind != "own") {
    return(procedure)
  }
  rows <- adjusted_values(rank_row(samples), procedure, rank_adjustment())
  shape <- score_shape(procedure$rules[[1L]]$own(max(rowsum(rows$weight, rows$block))))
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
