# The null distribution of a model, by any route: a list with
# * `support`: the named vector lowest, highest, mean, sd, span, tolerance;
# * `tail`: the probabilities of one side of each t, as in rank-probability.R;
# * `p_value`: that of what was observed, for the `alternative`;
# * `last_above`: `at`, the values farthest out whose inclusive tails `p` exceed exp(log_p);
# * `next_beyond`: the same for the attainable values that lie next farther out;
# * `release`: frees C++ memory without waiting for the garbage collector.

# `queries` is how many tails will be asked for.
null_distribution <- function(model, route, queries = 1, alternative = "two.sided") {
  pointer <- cpp_null(model, request_of(route, alternative), queries)
  answered <- function(p) {
    if (any(p$route == routes[["refused"]])) stop_refused(model, route)
    p
  }
  levels <- function(found) list(at = found$at, p = answered(found$p))
  list(
    support = cpp_null_support(pointer),
    tail = function(t, upper, inclusive = TRUE) {
      answered(cpp_null_tails(pointer, t, upper, inclusive))
    },
    p_value = function(observed) answered(cpp_null_p_value(pointer, observed)),
    last_above = function(log_p, upper, or_equal = FALSE) {
      levels(cpp_null_last_above(pointer, log_p, upper, or_equal))
    },
    next_beyond = function(values, upper) levels(cpp_null_next_beyond(pointer, values, upper)),
    release = function() cpp_null_release(pointer)
  )
}

null_support <- function(model) {
  null <- null_distribution(model, rank_route())
  null$release()
  null$support
}

# Of a list with a `model` and what was `observed`.
p_value_of <- function(ranked, procedure, route) {
  null <- null_distribution(ranked$model, route, 1, procedure$alternative)
  on.exit(null$release())
  null$p_value(ranked$observed)
}

# The test at this `level` rejects below `lower` and above `upper`, with the chances `size`. With
# `or_equal`, a p-value equal to the level does not reject.
rejection_limits <- function(procedure, null, level, or_equal = FALSE) {
  limit <- function(upper, level) {
    at <- null$last_above(log(level), upper, or_equal)$at
    c(at, null$tail(at, upper, FALSE)$value)
  }
  lower <- c(-Inf, 0)
  upper <- c(Inf, 0)
  if (procedure$folded) {
    upper <- limit(TRUE, level) / 1:2
    lower <- c(2 * null$support[["mean"]] - upper[1L], upper[2L])
  } else {
    if (procedure$alternative == "two.sided") level <- level / 2
    if (procedure$alternative != "less") upper <- limit(TRUE, level)
    if (procedure$alternative != "greater") lower <- limit(FALSE, level)
  }
  margin <- null$support[["tolerance"]]
  list(
    lower = lower[1L] - margin, upper = upper[1L] + margin,
    size = c(lower = lower[2L], upper = upper[2L])
  )
}
