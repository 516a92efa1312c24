# What is done to the values before they are ranked: centring, shifting, scaling and rounding.

# With a `procedure` that ranks distances from a centre, the adjustment is `absolute`. It `is_open`
# where the data are to choose the centre (rank-spread.R).
rank_adjustment <- function(mu = 0, ratio = 1, center = NULL, digits.rank = Inf,
                            procedure = NULL) {
  own_centre <- procedure$rules[[1L]]$center
  is_open <- is.null(center) && identical(procedure$kind, "scale") &&
    !identical(own_centre, "median")
  if (is.null(center)) center <- "none"
  if (inherits(center, c("Date", "POSIXct"))) center <- as.double(center)
  if (is.character(center)) {
    center <- match_option(center, c("none", "median", "mean"), "center")
  } else if (!is.numeric(center) || length(center) == 0L || !all(is.finite(center))) {
    stop_argument(center, "center", "NULL, \"none\", \"median\", \"mean\" or finite numbers")
  }
  if (identical(procedure$family, "signed") && !(identical(center, "none") && isTRUE(ratio == 1))) {
    stop_input(
      "`center` and `ratio` have no meaning for pairs or one sample.",
      advice = "Give the centre under the null hypothesis as `mu`."
    )
  }
  if (is.character(center) && center != "none" && identical(procedure$kind, "location")) {
    stop_input(
      "`center = \"", center, "\"` would remove the differences that the ", procedure$title,
      " looks for.",
      advice = "Leave `center` out, or name a test of scale."
    )
  }
  if (!is.null(own_centre) && identical(center, "none")) center <- own_centre
  if (check_positive(ratio, "ratio") != 1) require_centre(center, "`ratio`")
  adjustment <- list(
    mu = check_number(mu, "mu"), ratio = as.double(ratio), center = center,
    digits = check_number(digits.rank, "digits.rank", "one number, 1 or more", function(d) d >= 1)
  )
  if (!is.null(own_centre)) adjustment$absolute <- TRUE
  if (is_open) adjustment$is_open <- TRUE
  adjustment
}

require_centre <- function(center, what) {
  if (identical(center, "none")) {
    stop_input(
      what, " needs `center`: a scale is a spread about some centre.",
      advice = "Give the known centre, or for symmetric data `center = \"median\"`."
    )
  }
}

# The splits are then no longer equally likely, so no route is exact.
estimates_centres <- function(adjustment) {
  is.character(adjustment$center) && adjustment$center != "none"
}

# Known centres become one for each sample, in the order of their `labels`.
for_labels <- function(adjustment, labels) {
  center <- adjustment$center
  if (!is.numeric(center)) {
    return(adjustment)
  }
  count <- length(labels)
  if (!length(center) %in% c(1L, count)) {
    stop_argument(center, "center", paste("one centre, or", count, "of them"))
  }
  # Names that have nothing to do with the groups, as coef() gives them, are ignored.
  if (any(tolower(trimws(names(center))) %in% tolower(labels))) {
    at <- vapply(names(center), match_label, 0L, labels, "names(center)")
    if (length(unique(at)) < count) stop_argument(center, "center", "one for each group")
    center <- center[order(at)]
  }
  replace(adjustment, "center", list(rep_len(as.double(center), count)))
}
