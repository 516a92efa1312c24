# The groups of a pairwise test, each by itself: for its table and its figure.

# More dots than this would only fill the plot, and the result.
most_drawn_values <- 5000

# Numbers with at most so many distinct values are counted, as ratings are.
most_counted_values <- 12L

# The table of `groups`; with their survival `curves`, their `counts` or their `values`.
described_groups <- function(samples) {
  if (!is.null(samples$censored)) {
    curves <- survival_curves(samples)
    return(list(groups = group_survival(curves), curves = curves))
  }
  groups <- group_quartiles(samples)
  # Values that differ by rounding error alone are one rating.
  rated <- signif(unlist(samples$values, use.names = FALSE), 15L)
  distinct <- if (is.null(samples$levels)) sort(unique(rated)) else seq_along(samples$levels)
  are_few <- length(distinct) <= min(most_counted_values, mean(groups$n) / 2)
  if (are_few || !is.null(samples$levels)) {
    list(groups = groups, counts = group_counts(samples, match(rated, distinct), distinct))
  } else if (sum(groups$n) > most_drawn_values) {
    list(groups = groups)
  } else {
    values <- samples$values
    if (!is.null(samples$weights)) values <- Map(rep, values, samples$weights)
    list(groups = groups, values = values)
  }
}

# As quantile() of type 2, whose median is the usual one, from values and how often each occurs.
group_quartiles <- function(samples) {
  labels <- names(samples$values)
  rows <- vapply(seq_along(labels), function(j) {
    values <- samples$values[[j]]
    at <- order(values)
    ends <- if (is.null(samples$weights)) seq_along(at) else cumsum(samples$weights[[j]][at])
    places <- max(ends) * c(0.5, 0.25, 0.75)
    beside <- function(open) values[at[findInterval(places, ends, left.open = open) + 1L]]
    c(max(ends), beside(TRUE) / 2 + beside(FALSE) / 2)
  }, numeric(4L))
  list2DF(list(
    group = factor(labels, labels, exclude = NULL), n = as.integer(rows[1L, ]), median = rows[2L, ],
    lower.quartile = rows[3L, ], upper.quartile = rows[4L, ]
  ))
}

# Each observation has its `place` among the `distinct` values.
group_counts <- function(samples, place, distinct) {
  columns <- rank_row(samples)$columns
  weights <- if (is.null(columns$weight)) rep(1L, length(place)) else columns$weight
  cells <- list(columns$sample, factor(place, seq_along(distinct)))
  value <- if (is.null(samples$levels)) distinct else samples$levels
  counts <- tapply(weights, cells, sum, default = 0L)
  as.table(`dimnames<-`(counts, list(group = columns$labels, value = value)))
}

# Kaplan and Meier's estimate for each group, at each of its times.
survival_curves <- function(samples) {
  row <- rank_row(samples)
  row$columns$block <- row$columns$sample
  sets <- risk_sets(row, "logrank")
  labels <- names(samples$values)
  list2DF(list(
    group = factor(labels, labels, exclude = NULL)[sets$block + 1L],
    time = samples$censored[sets$place], at.risk = sets$at_risk, events = unname(sets$ending),
    survival = stats::ave(1 - unname(sets$ending) / sets$at_risk, sets$block, FUN = cumprod)
  ))
}

# Where a curve rests at a half, the median is the middle of that stretch. It is NA if not reached.
group_survival <- function(curves) {
  rows <- vapply(split(curves, curves$group), function(own) {
    first_below <- function(level) own$time[own$survival < level][1L]
    ends <- c(first_below(0.5 + level_fuzz), first_below(0.5 - level_fuzz))
    c(own$at.risk[1L], sum(own$events), if (anyNA(ends)) ends[1L] else mean(ends))
  }, numeric(3L), USE.NAMES = FALSE)
  list2DF(list(
    group = unique(curves$group), n = as.integer(rows[1L, ]), events = as.integer(rows[2L, ]),
    median = rows[3L, ]
  ))
}
