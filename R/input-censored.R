# Right-censored times. They pass through the readers as one number each, and their samples hold
# the distinct times as `censored`. Only the order of the times matters to a test, so the number is
# twice the time's place among those, and 1 more for an event.

is_censored <- function(x) inherits(x, "Surv")

# `times` is a list of Surv objects, and `names` are the words for them. Returns their numbers.
coded_times <- function(times, names) {
  for (i in seq_along(times)) {
    if (!is_censored(times[[i]])) {
      stop_input(
        "Some samples hold censored times (Surv), but `", names[i], "` does not.",
        advice = "If none of its times is censored, write Surv(time)."
      )
    }
    type <- attr(times[[i]], "type")
    if (!identical(type, "right")) {
      stop_input(
        "`", names[i], "` holds censored times of type ", quoted_list(type),
        ", but these tests take only right-censored ones.",
        advice = "Give Surv(time, event) if that is what they are; otherwise see package survival."
      )
    }
  }
  distinct <- distinct_times(times)
  lapply(times, function(own) 2 * findInterval(own[, 1L], distinct) + unname(own[, 2L]))
}

# A time is often a difference of dates, and carries their rounding error.
distinct_times <- function(times) {
  distinct <- sort(unique(unlist(lapply(times, function(own) own[, 1L]), use.names = FALSE)))
  is_new <- diff(distinct) > 1e-10 * pmin(abs(distinct[-1L]), .Machine$double.xmax)
  distinct[c(length(distinct) > 0L, is_new)]
}

# One response, as it is or as those numbers.
coded_response <- function(x, name) if (is_censored(x)) coded_times(list(x), name)[[1L]] else x

# What the samples of one response hold beside those numbers.
censored_part <- function(x) if (is_censored(x)) list(censored = distinct_times(list(x)))

censored_samples <- function(times, names, data_name, weights) {
  samples <- listed_samples(coded_times(times, names), names, data_name, ranked = TRUE, weights)
  c(samples, list(censored = distinct_times(times)))
}

# From a list of samples that are to be ranked, and may be censored.
ranked_list_samples <- function(x, data_name, weights) {
  if (!any(vapply(x, is_censored, NA))) {
    return(list_samples(x, "x", data_name, ranked = TRUE, weights))
  }
  labels <- group_labels(x)
  if (length(x) < 2L || anyDuplicated(labels)) {
    stop_input("`x` must hold two or more samples of censored times, each with its own name.")
  }
  censored_samples(`names<-`(as.list(x), labels), element_words(labels, "x"), data_name, weights)
}
