# What power.rselect() and power.dunnett() share.

# `df` is NULL for those of the `one_way` layout, a number, or a function of `n`.
planned_df <- function(df, n, one_way) {
  if (is.null(df)) {
    if (one_way < 1) {
      stop_input(
        "`n` leaves no degree of freedom to estimate the variance.",
        advice = "At least one population needs two observations; or else give `df`."
      )
    }
    return(one_way)
  }
  if (is.function(df)) df <- df(n)
  check_number(df, "df", "one positive number, or a function of n that gives one", function(x) {
    x > 0
  })
}

# Farther than this, a statistic is certain to pass the critical value or to stay below it, and the
# integrals stay finite.
bounded_shift <- function(shift, critical) {
  reach <- 1e3 * max(critical, 1)
  pmin(pmax(shift, -reach), reach)
}

# The arguments in `...` say whether each was left out.
check_one_unknown <- function(...) {
  if (sum(...) != 1L) {
    stop_input(
      "Exactly one of ", quoted_list(...names(), quote = "`"), " must be left out, to be computed."
    )
  }
}

# The shift at which `excess` rises through 0, from below it at 0. `margin` is a typical one.
needed_shift <- function(excess, margin, target, advice) {
  if (excess(0) >= 0) stop_input(target, " needs no difference between the means.", advice = advice)
  stats::uniroot(excess, c(0, 2 * margin), extendInt = "upX", tol = 1e-11 * margin)$root
}

# The smallest whole n, from 2, that `is_enough` for the `target`.
smallest_n <- function(is_enough, target, advice) {
  enough <- 2
  while (!is_enough(enough)) {
    if (enough > 1e9) stop_input(target, " is out of reach, even with n = 1e9.", advice = advice)
    enough <- 4 * enough
  }
  too_few <- max(enough / 4, 1)
  while (enough - too_few > 1) {
    middle <- floor((too_few + enough) / 2)
    if (is_enough(middle)) enough <- middle else too_few <- middle
  }
  enough
}
