# Intervals for a shift where the scores themselves change with it: the data as scores, and the
# pooled or aligned ranks of blocks. Every shift that is tried gets its own test.

needs_search <- function(procedure) uses_values(procedure) || pools_blocks(procedure)

# As interval_by_cells().
interval_by_search <- function(samples, procedure, adjustment, route, alpha) {
  tests_per_interval <- 100
  if (procedure$kind == "scale") {
    stop_input(
      "`conf.int = TRUE` has no interval for a ratio with these `scores` or `block.ranks`.",
      advice = "Use `scores = \"fligner\"`, with `block.ranks = \"within\"`."
    )
  }
  route$tests <- route$tests * tests_per_interval
  # Just off a lattice, more digits are slow to come, and would hardly move an end.
  if (is.null(route$tol)) route$tol <- 5e-3
  adjustment$mu <- 0
  row <- rank_row(samples)
  ranked_at <- function(shift) tested_row(row, procedure, replace(adjustment, "mu", shift))
  reach <- shift_range(samples, adjustment)
  if (anyNA(reach)) {
    return(no_interval("shift"))
  }
  centre <- searched_centre(ranked_at, procedure, reach)
  test <- function(shift, level = alpha) screened_test(procedure, ranked_at(shift), route, level)
  next_jump <- if (!uses_values(procedure)) jump_finder(procedure, row, adjustment, reach)
  sides <- if (procedure$alternative == "two.sided") 2 else 1
  ends <- lapply(c(-1, 1), function(sign) {
    if (procedure$alternative == (if (sign < 0) "less" else "greater")) {
      return(c(sign * Inf, 0))
    }
    guess <- normal_end(ranked_at, reach, centre, sign, alpha / sides)
    searched_end(test, reach, centre, sign, alpha, guess, next_jump)
  })
  if (any(lengths(ends) == 0L)) {
    return(list(centre = centre))
  }
  ends <- do.call(rbind, ends)
  list(centre = centre, ends = list(at = ends[, 1L], size = sum(ends[, 2L]) / sides))
}

# Deep tails take longest, and Cantelli's inequality already shows that they are rejected.
screened_test <- function(procedure, ranked, route, alpha) {
  z <- ranked$observed$z
  outwards <- switch(procedure$alternative, greater = z, less = -z, abs(z))
  if (outwards > 0 && 2 / (1 + z^2) < alpha / 2) {
    return(list(value = 0, relative = 0))
  }
  p_value_of(ranked, procedure, route)
}

# Two shifts beyond which x lies wholly above or below y, and the p-value no longer changes.
shift_range <- function(samples, adjustment) {
  values <- if (has_differences(samples)) {
    list(Reduce(`-`, samples$values))
  } else {
    rows <- adjusted_values(rank_row(samples), NULL, replace(adjustment, "digits", Inf))
    split(rows$value, rows$sample)
  }
  values <- lapply(c(values, list(0))[1:2], function(x) x[is.finite(x)])
  if (any(lengths(values) == 0L)) {
    return(c(NA, NA))
  }
  ends <- adjustment$ratio * (range(values[[1L]]) - rev(range(values[[2L]])))
  ends + c(-1, 1) * if (ends[2L] > ends[1L]) diff(ends) else max(1, abs(ends))
}

# A search for a jump ends within this distance of it.
shift_resolution <- function(reach) max(1e-12 * diff(reach), 4 * .Machine$double.eps * abs(reach))

# Of the numbers within `margin` of x, the one with the fewest digits.
plainest_number <- function(x, margin) {
  candidates <- c(0, signif(x, 1:15), x)
  candidates[abs(candidates - x) <= margin][1L]
}

# The jump between `inner`, where `holds`, and `outer`, where it does not; or a shift just outside
# it, if the bracket `is_narrow` enough before. Plain shifts keep rounded data on their lattice,
# where tails are counted quickly, and the plainest number at a jump is likeliest to be the jump.
bisected <- function(holds, inner, outer, reach, is_narrow = function(inner, outer) FALSE) {
  finest <- shift_resolution(reach)
  while (abs(outer - inner) > finest && !is_narrow(inner, outer)) {
    middle <- plainest_number(inner / 2 + outer / 2, abs(outer - inner) / 4)
    if (holds(middle)) inner <- middle else outer <- middle
  }
  plainest_number(outer, 2 * finest)
}

searched_centre <- function(ranked_at, procedure, reach) {
  if (uses_values(procedure)) {
    # The statistic less its null mean is linear in the shift.
    at_ends <- vapply(lapply(reach, ranked_at), function(ranked) {
      support <- null_support(ranked$model)
      excess <- ranked$observed$upper - support[["mean"]]
      if (abs(excess) > 4 * support[["tolerance"]]) excess else 0
    }, 0)
    root <- reach[1L] - at_ends[1L] * diff(reach) / diff(at_ends)
    if (!is.finite(root)) root <- mean(reach) # the sums are lost in their rounding error
    return(plainest_number(root, shift_resolution(reach)))
  }
  rounding_error <- 1e-10 # in standard deviations
  is_above <- function(least) function(shift) ranked_at(shift)$observed$z > least
  first <- bisected(is_above(rounding_error), reach[1L], reach[2L], reach)
  if (!is_above(-rounding_error)(first + 4 * shift_resolution(reach))) {
    return(first)
  }
  first / 2 + bisected(is_above(-rounding_error), first, reach[2L], reach) / 2
}

# Two shifts close about the end on the side `sign`, where the normal approximation has this `tail`.
normal_end <- function(ranked_at, reach, centre, sign, tail) {
  margin <- 0.01 # of the distance from the centre
  is_inside <- function(shift) isTRUE(abs(ranked_at(shift)$observed$z) < stats::qnorm(1 - tail))
  is_narrow <- function(inner, outer) abs(outer - inner) <= margin * abs(outer - centre)
  distance <- bisected(is_inside, centre, reach[(3 + sign) / 2], reach, is_narrow) - centre
  shifts <- centre + distance * (1 + c(-2, 1) * margin)
  vapply(shifts, plainest_number, 0, abs(distance) * margin / 2)
}

# The end on the side `sign`, and the p-value just outside it; NULL if the test accepts nothing.
searched_end <- function(test, reach, centre, sign, alpha, guess, next_jump) {
  far <- reach[(3 + sign) / 2]
  outside <- test(far)$value
  # A level that is met exactly is better than an infinite end.
  if (outside > alpha * (1 + level_fuzz)) {
    return(c(sign * Inf, 0))
  }
  least <- max(alpha * (1 - level_fuzz), outside * (1 + level_fuzz))
  start <- Find(function(shift) test(shift)$value >= least, c(centre, reach[(3 - sign) / 2]))
  if (is.null(start)) {
    return(NULL)
  }
  # A tail that is not counted gets the benefit of its error, and the search ends in as much doubt.
  least_doubt <- 2e-3
  seen <- list2env(list(doubt = 0, rejected = far))
  accepts <- function(shift) {
    p <- test(shift)
    error <- max(0, p$relative, na.rm = TRUE)
    seen$doubt <- if (error > 0) max(error, least_doubt) else 0
    is_accepted <- p$value * (1 + error) >= least
    if (!is_accepted) seen$rejected <- shift
    is_accepted
  }
  is_narrow <- function(inner, outer) abs(outer - inner) <= seen$doubt * abs(outer - centre)
  for (shift in guess) {
    if ((shift - start) * (far - shift) <= 0) next
    if (accepts(shift)) start <- shift else far <- shift
  }
  end <- bisected(accepts, start, far, reach, is_narrow)
  # Where the jumps are so close that a walk over them would end within that doubt, it is spared.
  step <- if (!is.null(next_jump)) next_jump(end, sign)[2L] - end
  if (length(step) > 0L && !is_narrow(end, end + longest_walk * step)) {
    end <- outermost_accepted(end, function(at) next_jump(at, sign), test, least)
  }
  c(end, test(seen$rejected, level = 0)$value)
}

longest_walk <- 25L

# The p-value need not fall steadily beyond an `end`. `next_after(at)` gives the next shifts to try
# beyond one; the last of them is where the interval ends if any is accepted. The walk stops once
# the p-value is well below the `least` that is accepted, or has long been below it.
outermost_accepted <- function(end, next_after, test, least) {
  well_below <- 1 / 3
  at <- end
  run <- 0L
  while (run < longest_walk && length(shifts <- next_after(at)) > 0L) {
    at <- shifts[length(shifts)]
    p <- max(vapply(shifts, function(shift) test(shift)$value, 0))
    if (p < well_below * least) break
    run <- if (p >= least) 0L else run + 1L
    if (p >= least) end <- at
  }
  end
}

# Each adjusted value is a line in the shift. Returns a function that gives, in the direction `sign`
# from a shift, the next at which two lines cross, after one midway to it.
jump_finder <- function(procedure, row, adjustment, reach) {
  rows <- adjusted_values(row, procedure, replace(adjustment, "digits", Inf))
  slope <- (rows$sample == 1L) / adjustment$ratio
  if (procedure$block_ranks == "aligned") {
    block_sum <- function(x) stats::ave(x * rows$weight, rows$block, FUN = sum)
    slope <- slope - block_sum(slope) / block_sum(1)
  }
  clear <- 1e3 * shift_resolution(reach)
  function(at, sign) {
    order <- order(rows$value - (at + sign * clear) * slope)
    crossings <- sign * diff(rows$value[order]) / diff(slope[order])
    crossings <- crossings[which(crossings > sign * at + clear & crossings < max(sign * reach))]
    if (length(crossings) > 0L) c(at / 2, 0) + sign * min(crossings) * c(0.5, 1)
  }
}
