# What the laws of Pillai's and the Hotelling-Lawley trace share. C++ takes each on a scale that
# covers the whole line: log(V / (s - V)) for Pillai's V of s roots, and log(T) for Hotelling's T.

trace_tails <- function(x, dim, df1, df2, pillai) {
  check_trace_limits(dim, df1, df2, pillai)
  cpp_trace_tails(x, dim, df1, df2, pillai)
}

# The work of a p function, where `to_line(q, s)` gives the scale above.
trace_probabilities <- function(arguments, lower.tail, log.p, pillai, to_line) {
  check_tail_flags(lower.tail, log.p)
  distribution_values(arguments, is_valid_roy, function(q, dim, df1, df2) {
    tails <- trace_tails(to_line(pmax.int(q, 0), min(dim, df1)), dim, df1, df2, pillai)
    # Beside a value near 1, the other tail's error does not show.
    warn_trace_accuracy(tails[, log.p | tail_values(tails, lower.tail, FALSE) < 1, drop = FALSE])
    tail_values(tails, lower.tail, log.p)
  })
}

trace_quantiles <- function(arguments, lower.tail, log.p, pillai, from_line) {
  check_tail_flags(lower.tail, log.p)
  distribution_values(arguments, is_valid_roy, function(p, dim, df1, df2) {
    check_trace_limits(dim, df1, df2, pillai)
    found <- cpp_trace_quantiles(log_probabilities(p, log.p), dim, df1, df2, pillai, lower.tail)
    warn_trace_accuracy(found$tails)
    from_line(found$x, min(dim, df1))
  })
}

# A log too large to hold the promised digits of its tail is accurate if it has eleven of its own.
is_accurate_trace <- function(tails) {
  depth <- -pmin.int(tails[1L, ], tails[2L, ])
  tails[3L, ] <= pmax.int(trace_accuracy, 1e-11 * depth)
}

trace_accuracy <- 1e-6

warn_trace_accuracy <- function(tails) {
  errors <- tails[3L, !is_accurate_trace(tails)]
  if (length(errors) == 0L) {
    return(invisible())
  }
  cause <- if (any(errors == Inf)) {
    "So far out, the smaller tail is only an upper bound"
  } else {
    paste("The smaller tail has a relative error of up to", format(max(errors), digits = 2L))
  }
  warn_accuracy(
    cause, ", for ", count_of(length(errors), "value"), ".",
    advice = "The laws of Wilks' lambda and Roy's root keep their accuracy: see pwilks(), proy()."
  )
}

# A route, as in covariance-tails.R, from the tails at one point.
trace_route <- function(tails) {
  route <- normal_theory_route(tails, NULL)
  # A bound may be wrong by all of itself.
  route$p$error <- min(tails[3L], 1) * exp(min(tails[1:2]))
  if (tails[2L] > tails[1L]) {
    route$p$error <- route$p$error + .Machine$double.eps
  } else if (tails[3L] == Inf) {
    route$name <- bound_route
  } else if (!is_accurate_trace(tails)) {
    route$name <- paste("numerical integration, relative error", format(tails[3L], digits = 2L))
  }
  route
}

bound_route <- "upper bound"

check_trace_limits <- function(dim, df1, df2, pillai) {
  check_roy_limits(dim, df1, df2)
  what <- "For the Hotelling-Lawley trace, `dim` times `df1`"
  advice <- "Use Pillai's trace or Wilks' lambda, which take far more."
  if (!pillai) check_limit(as.double(dim) * df1, "parameters", what, advice)
}
