# The record of a rank test's probabilities, as it comes from C++, and its one wording. It is a list
# of vectors:
#   value, log  the probability; the value is not derived from its log, so a count stays a fraction
#   relative    a safe estimate of its relative error; NA if there is none
#   route       one of `routes`
#   goal        the relative error that was aimed at; NA if none was
#   by          the name of the method that the planner chose, for tests and studies
#   is_upper    of a p-value: which tail was taken; and null_mean, that of the statistic

# In the order of `Route` in src/rank/model/probability.h.
route_words <- c(
  counted = "exact", bracketed = "counted to within bounds", inverted = "numerical inversion",
  series = "series", sampled = "importance sampling", shuffled = "Monte Carlo",
  asymptotic = "asymptotic", refused = NA, simulated = "Monte Carlo"
)

routes <- stats::setNames(seq_along(route_words), names(route_words))

asymptotic_words <- function(family) {
  paste("asymptotic", switch(family,
    quadratic = , several = "chi-squared", haga = "limit", "normal"
  ))
}

# The record as results report it: with the absolute `error`, the route in `words`, and a `note`.
worded <- function(p, procedure, route, adjustment) {
  words <- route_words
  if (route$kind == "asymptotic") words[["asymptotic"]] <- asymptotic_words(procedure$family)
  if (route$kind == "asymptotic" && !is.null(procedure$weighting)) {
    words[["asymptotic"]] <- paste0("approximate: conditional variance; ", words[["asymptotic"]])
  }
  if (route$kind == "simulate") {
    words[["simulated"]] <- paste0("Monte Carlo, ", count_of(route$B, "random split"))
  }
  if (estimates_centres(adjustment)) {
    words[["counted"]] <- "counting"
    words[] <- paste0("approximate: centred at sample ", adjustment$center, "s; ", words)
    p$relative[] <- NA_real_
  }
  note <- rep_len(NA_character_, length(p$value))
  if (any(p$relative > p$goal, na.rm = TRUE)) {
    seen <- !is.null(route$tol) | shows_in_print(p$log, p$relative)
    missed <- which(p$relative > p$goal & seen)
    note[missed] <- missed_goal(p, missed)
  }
  c(p, list(
    error = p$value * p$relative, log_error = if (!anyNA(p$relative)) p$relative,
    words = `names<-`(words[p$route], NULL), note = note
  ))
}

# Whether the error can pass half a unit in the last of so many digits.
shows_in_print <- function(log_p, relative, digits = 4L) {
  relative * 10^((log_p / log(10)) %% 1) > 5 * 10^-digits
}

# Below this, `relative` and `goal` are errors of the log.
least_plain_probability <- 1e-300

missed_goal <- function(p, rows) {
  what <- ifelse(
    p$value[rows] < least_plain_probability, "the error of log(p)", "the relative error"
  )
  sprintf("%s may reach %.2g, where the aim is %.2g", what, p$relative[rows], p$goal[rows])
}

# For p and q functions, which have no field for an error.
warn_if_rough <- function(p) {
  missed <- which(p$relative > p$goal)
  if (length(missed) > 0L) {
    worst <- missed[which.max(p$relative[missed])]
    warn_accuracy(
      "In a probability, ", missed_goal(p, worst), ".",
      advice = "This distribution is too large to count, and too lumpy to invert more closely."
    )
  }
  p
}
