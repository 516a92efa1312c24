# The ends of a confidence interval: the outermost values that the test accepts. The p-value need
# not be monotone, so each end is sought from the outside in, passing over only those stretches of
# cells whose statistics are all beyond the limits of rejection.

# The ends `at`, and the `size` of the two tails of the test that set them; NULL if the test rejects
# everywhere.
interval_ends <- function(cell_at, outermost, centre, procedure, route, alpha) {
  tests_per_interval <- 30
  route$tests <- route$tests * tests_per_interval
  base <- cell_at(if (is.na(centre)) 0 else centre)
  null <- null_distribution(base$model, route, tests_per_interval)
  on.exit(null$release())
  limits <- rejection_limits(procedure, null, alpha, or_equal = TRUE)
  judge <- cell_judge(procedure, route, limits, base, outermost, alpha)

  end_from <- function(sign) {
    if (procedure$alternative == (if (sign < 0) "less" else "greater")) {
      return(c(at = sign * Inf, size = 0))
    }
    cells <- if (sign < 0) outermost else rev(outermost)
    # A level that is met exactly is better than an infinite end.
    if (judge$accepts(cells[[1L]]) && judge$own_test(cells[[1L]]) > alpha * (1 + level_fuzz)) {
      return(c(at = sign * Inf, size = 0))
    }
    pair <- first_accepted(cells[[1L]], cells[[2L]], cell_at, judge)
    if (!is.null(pair)) c(at = jump_between(pair[[1L]], pair[[2L]]), size = judge$size(pair[[1L]]))
  }
  lower <- end_from(-1)
  upper <- if (!is.null(lower)) end_from(1)
  if (!is.null(upper)) {
    list(at = c(lower[["at"]], upper[["at"]]), size = lower[["size"]] + upper[["size"]])
  }
}

# P-values within this share of the level are equal to it.
level_fuzz <- 1e-10

jump_between <- function(one, other) max(one$from, other$from)

# Going from the rejected cell `outer` to `inner`: the first two neighbours of which the second is
# accepted, or the jump between them; NULL if there are none.
first_accepted <- function(outer, inner, cell_at, judge) {
  ordered <- if (outer$from < inner$from) list(outer, inner) else list(inner, outer)
  if (judge$rejects_all(ordered[[1L]], ordered[[2L]])) {
    return(NULL)
  }
  middle <- cell_between(cell_at, ordered[[1L]], ordered[[2L]])
  if (is.null(middle)) {
    found <- judge$accepts(inner) || judge$accepts_jump(ordered[[1L]], ordered[[2L]])
    return(if (found) list(outer, inner))
  }
  pair <- first_accepted(outer, middle, cell_at, judge)
  if (is.null(pair)) first_accepted(middle, inner, cell_at, judge) else pair
}

# `limits` are those of the cell `base`. They hold for every cell with the same ties; for the others
# they hold to within a slack, and nearer than that, each cell gets its own test. As in
# wilcox.test(), a p-value equal to `alpha` does not reject.
cell_judge <- function(procedure, route, limits, base, outermost, alpha) {
  is_tied <- any(base$size > 1L)
  slack_of <- function(cell) if (is_tied) tie_slack(cell$model, procedure) else 0
  slack <- max(vapply(c(list(base), outermost), slack_of, 0))
  # The statistics fall from `left` to `right`, but for the part that is known to rise.
  are_beyond <- function(left, right, slack) {
    margin <- slack + right$rising - left$rising
    right$observed$upper > limits$upper + margin || left$observed$lower < limits$lower - margin
  }
  known <- list()
  own_test <- function(cell) {
    key <- sprintf("%a", cell$from)
    if (is.null(known[[key]])) known[[key]] <<- p_value_of(cell, procedure, route)
    known[[key]]$value
  }
  accepted <- function(p) p >= alpha * (1 - level_fuzz)
  is_plain <- function(cell) identical(cell$size, base$size)
  sides <- if (procedure$alternative == "two.sided") 2 else 1
  list(
    own_test = own_test,
    rejects_all = function(left, right) are_beyond(left, right, slack),
    accepts = function(cell) {
      if (is_plain(cell)) {
        return(!are_beyond(cell, cell, 0))
      }
      !are_beyond(cell, cell, slack) && accepted(own_test(cell))
    },
    # Between two rejected cells without ties, a jump can be accepted only if it crosses the limits.
    accepts_jump = function(left, right) {
      (is_tied || !are_beyond(left, right, 0)) &&
        accepted(p_value_of(ranked_at_jump(left, right, procedure), procedure, route)$value)
    },
    size = function(cell) {
      if (is_tied || !is_plain(cell) || !are_beyond(cell, cell, 0)) {
        return(own_test(cell) / sides)
      }
      limits$size[[if (cell$observed$upper > limits$upper) "upper" else "lower"]]
    }
  )
}
