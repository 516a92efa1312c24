# What is done to the values before they are ranked: centring, shifting, scaling and rounding.

no_adjustment <- list(mu = 0, ratio = 1, center = "none", digits = Inf)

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

# Returns the adjusted `values`, and the `offset` that the rule for ties needs. Each sample is a
# vector, or a matrix with a row for each variable.
adjust_values <- function(values, adjustment, weights = NULL) {
  offset <- 0
  if (!identical(adjustment$center, "none")) {
    centres <- sample_centres(values, adjustment$center, weights)
    values <- Map(`-`, values, centres)
    centres[[1L]] <- centres[[1L]] / adjustment$ratio
    offset <- do.call(pmax, c(lapply(unname(centres), abs), na.rm = TRUE))
  }
  if (adjustment$mu != 0 || adjustment$ratio != 1) {
    values[[1L]] <- (values[[1L]] - adjustment$mu) / adjustment$ratio
    offset <- offset + abs(adjustment$mu) / adjustment$ratio
  }
  if (!is.null(adjustment$absolute)) values <- lapply(values, abs)
  if (is.finite(adjustment$digits)) values <- lapply(values, signif, adjustment$digits)
  list(values = values, offset = offset)
}

sample_centres <- function(values, center, weights = NULL) {
  if (is.numeric(center)) {
    return(known_centres(names(values), length(values), center))
  }
  lapply(seq_along(values), function(i) {
    x <- values[[i]]
    if (is.matrix(x)) {
      centre <- if (center == "mean") rowMeans(x, na.rm = TRUE) else row_medians(x)
      return(replace(centre, !is.finite(centre), NA))
    }
    if (length(x) == 0L) {
      return(0)
    }
    centre <- if (center == "mean") weighted_mean(x, weights[[i]]) else median_of(x, weights[[i]])
    if (!is.finite(centre)) {
      stop_input(
        "`center = \"", center, "\"` failed: ", if (center == "mean") "part" else "half or more",
        " of a sample is infinite."
      )
    }
    centre
  })
}

known_centres <- function(labels, count, center) {
  if (!length(center) %in% c(1L, count)) {
    stop_argument(center, "center", paste("one centre, or", count, "of them"))
  }
  # Names that have nothing to do with the groups, as coef() gives them, are ignored.
  if (any(tolower(trimws(names(center))) %in% tolower(labels))) {
    at <- vapply(names(center), match_label, 0L, labels, "names(center)")
    if (length(unique(at)) < count) stop_argument(center, "center", "one for each group")
    center <- center[order(at)]
  }
  as.list(rep_len(center, count))
}

weighted_mean <- function(x, weights) {
  if (is.null(weights)) mean(x) else sum(x * weights) / sum(weights)
}

median_of <- function(x, weights) {
  if (is.null(weights)) stats::median(x) else weighted_quantiles(x, weights, 0.5)
}

# Midway between the two values on either side, as for a median.
weighted_quantiles <- function(x, weights, shares) {
  order <- order(x)
  up_to <- cumsum(weights[order])
  at <- function(left.open) {
    x[order[findInterval(shares * up_to[length(up_to)], up_to, left.open = left.open) + 1L]]
  }
  at(TRUE) / 2 + at(FALSE) / 2
}

# One sort of the whole matrix is far quicker than a call for each row.
row_medians <- function(x) {
  sorted <- x[order(row(x), x)]
  known <- rowSums(!is.na(x))
  before <- (seq_len(nrow(x)) - 1) * ncol(x)
  sorted[before + pmax((known + 1) %/% 2, 1)] / 2 + sorted[before + known %/% 2 + 1] / 2
}

# The samples less the estimated centre of each sample, or of each cell of a sample and a block,
# with the `offset` for ties.
centred_samples <- function(samples, center) {
  values <- unlist(samples$values, use.names = FALSE)
  cell <- sample <- rep(seq_along(samples$values), lengths(samples$values))
  if (!is.null(samples$blocks)) {
    cell <- sample + as.double(length(samples$values)) * unlist(samples$blocks, use.names = FALSE)
    cell <- match(cell, unique(cell))
  }
  weights <- if (!is.null(samples$weights)) split(unlist(samples$weights, use.names = FALSE), cell)
  centres <- unlist(sample_centres(split(values, cell), center, weights))
  values <- split(values - centres[cell], sample)
  list(values = values, offset = max(abs(centres)), cells = length(centres))
}
