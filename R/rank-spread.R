# What a test of scale is centred at, where the user has not said. The classical tests assume one
# centre, and are wrong where the locations differ; estimated centres are wrong where the data are
# skewed or tied.

# The `adjustment` for these samples, and for a test that has no safe centre, the cause as `unsafe`.
chosen_centre <- function(row, procedure, adjustment) {
  if (!is.null(adjustment$absolute)) {
    if (!means_are_safe(centred_shape(row))) adjustment$center <- "median"
  } else if (locations_differ(row, procedure, adjustment)) {
    adjustment$unsafe <- unsafe_centring(centred_shape(row), skew_limits[["default"]])
    if (is.null(adjustment$unsafe)) adjustment$center <- "median"
  }
  adjustment
}

# By normal scores, which see the shift of the extremes that misleads a test of scale. Their
# approximation is close enough at this level.
locations_differ <- function(row, procedure, adjustment) {
  level <- 0.01
  procedure[c("rules", "alternative", "folded")] <- list(location_rules, "two.sided", FALSE)
  procedure <- for_samples(procedure, row$columns$labels, adjustment)
  tested_row(row, procedure, adjustment, asymptotic_route)$p$value < level
}

location_rules <- list(c(score_types$normal, mid_ranks = FALSE))
asymptotic_route <- rank_route(exact = FALSE)

# Of the values less their own sample's median: their `total`, how many are `tied` with it, the
# number of `cells` that were centred, the size of the smallest sample's `least_cell`, whether a
# median `is_infinite`, and their L-skewness.
centred_shape <- function(row) {
  centred <- adjusted_values(row, NULL, rank_adjustment(center = "median"))
  finite <- is.finite(centred$value)
  c(l_skewness(centred$value[finite], centred$weight[finite]), list(
    total = sum(centred$weight), tied = sum(centred$weight[which(centred$value == 0)]),
    cells = centred$cells, is_infinite = !is.finite(centred$offset),
    least_cell = min(row$sizes) * length(row$sizes) / centred$cells
  ))
}

# Hosking (1990), Journal of the Royal Statistical Society B 52, 105-124. The standard error comes
# from the influence of each value, so that long tails alone do not pass for `skewness`.
l_skewness <- function(values, weights) {
  order <- order(values)
  shares <- weights[order] / sum(weights)
  below <- cumsum(shares)[-length(shares)]
  gaps <- diff(values[order])
  gaps <- gaps / max(gaps, .Machine$double.xmin)
  spread <- below * (1 - below)
  third <- sum(gaps * spread * (2 * below - 1))
  influence <- c(0, cumsum(gaps * (6 * spread - 1)))
  variance <- sum(shares * (influence - sum(shares * influence))^2) / sum(weights)
  if (!isTRUE(variance > 0)) {
    return(list(skewness = 0, z = 0))
  }
  list(skewness = abs(third) / sum(gaps * spread), z = abs(third) / sqrt(variance))
}

# Data are skewed beyond so many standard errors. A centre that the user chose is doubted later.
skew_limits <- c(default = 2.2, chosen = 3.3)

# Each cell's own median may be one of its values.
is_heavy_tie <- function(tied, total, cells) {
  heavy_share <- 0.1
  tied > pmax(2 * cells, heavy_share * total)
}

# Why estimated centres mislead a test of scale; NULL if they do not. In skewed data an error in a
# centre moves the two tails unequally. Among ties a centre is off by a whole step or not at all.
unsafe_centring <- function(shape, limit) {
  harmless_skewness <- 0.08 # a quarter of the exponential's
  least_cell <- 4
  if (shape$is_infinite) {
    "half of a sample is infinite"
  } else if (is_heavy_tie(shape$tied, shape$total, shape$cells)) {
    "many values are tied at the centre"
  } else if (shape$z > limit && shape$skewness > harmless_skewness) {
    "the data are skewed"
  } else if (shape$least_cell < least_cell) {
    "a centre rests on few values"
  }
}

# Long tails upset a mean as skewness does, so the yardstick is the error under normality.
means_are_safe <- function(shape) {
  normal_variance <- 0.1866 # of the L-skewness, times the sample size (Hosking, 1990)
  !is_heavy_tie(shape$tied, shape$total, shape$cells) &&
    shape$skewness < stats::qnorm(0.95) * sqrt(normal_variance / shape$total)
}

# The distances from the medians withstand skewness and ties far better.
relies_on_centres <- function(procedure, adjustment) {
  estimates_centres(adjustment) && procedure$kind == "scale" && !isTRUE(adjustment$is_open) &&
    (is.null(adjustment$absolute) || adjustment$center == "mean")
}

safer_test <- "Use `scores = \"brown-forsythe\"` in rankscore.test(), or give a known `center`."

warn_unsafe_centres <- function(row, procedure, adjustment) {
  if (!is.null(adjustment$unsafe)) {
    warn_input(
      "No p-value: the locations differ, and the medians are unsafe as centres because ",
      adjustment$unsafe, ". The Brown-Forsythe test compares such spreads.",
      advice = safer_test
    )
  }
  cause <- if (relies_on_centres(procedure, adjustment)) {
    unsafe_centring(centred_shape(row), skew_limits[["chosen"]])
  }
  if (!is.null(cause)) {
    warn_input(
      "Centring at the sample ", adjustment$center, "s is unsafe here: ", cause,
      ", so the p-value may be far too small.",
      advice = safer_test
    )
  }
}

# For many tests in one table, which must all be the same test.
require_stated_centre <- function(options) {
  if (isTRUE(options$adjustment$is_open) && is.null(options$adjustment$absolute)) {
    stop_input(
      "`center` must be given: the ", options$procedure$title, " assumes one centre.",
      advice = c(
        "Where the locations may differ, use `test = \"brown-forsythe\"`, or for symmetric data",
        "`center = \"median\"`. Where they are known to agree, use `center = \"none\"`."
      )
    )
  }
}
