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

# The smallest whole n, from 2, that `is_enough`; NA if a billion is not.
smallest_n <- function(is_enough) {
  enough <- 2
  while (!is_enough(enough)) {
    if (enough > 1e9) {
      return(NA_real_)
    }
    enough <- 4 * enough
  }
  too_few <- max(enough / 4, 1)
  while (enough - too_few > 1) {
    middle <- floor((too_few + enough) / 2)
    if (is_enough(middle)) enough <- middle else too_few <- middle
  }
  enough
}
