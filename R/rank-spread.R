# What a test of scale is centred at, where the user has not said. The classical tests assume one
# centre, and are wrong where the locations differ; estimated centres are wrong where the data are
# skewed or tied.

# The `adjustment` for these samples, and for a test that has no safe centre, the cause as `unsafe`.
chosen_centre <- function(samples, procedure, adjustment) {
  if (!is.null(adjustment$absolute)) {
    if (!means_are_safe(centred_shape(samples))) adjustment$center <- "median"
  } else if (locations_differ(samples, procedure, adjustment)) {
    adjustment$center <- "median"
    adjustment$unsafe <- unsafe_centring(centred_shape(samples), skew_limits[["default"]])
  }
  adjustment
}

# By Wilcoxon's or Kruskal and Wallis's test, whose approximation is close enough at this level.
locations_differ <- function(samples, procedure, adjustment) {
  level <- 0.01
  location <- linear_procedure("wilcoxon", block.ranks = c(procedure$block_ranks, "within")[1L])
  location <- for_samples(location, names(samples$values), adjustment)
  ranking <- pooled_ranking(location, samples, adjustment)
  test_ranking(location, ranking, rank_route(exact = FALSE))$value < level
}

# Of the values less their own sample's median: their `total`, how many are `tied` with it, the
# number of `cells` that were centred, and their L-skewness.
centred_shape <- function(samples) {
  centred <- centred_samples(samples, "median")
  values <- unlist(centred$values, use.names = FALSE)
  weights <- if (is.null(samples$weights)) rep(1, length(values)) else unlist(samples$weights)
  finite <- is.finite(values)
  c(
    list(total = sum(weights), tied = sum(weights[which(values == 0)]), cells = centred$cells),
    l_skewness(values[finite], weights[finite])
  )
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
  if (variance == 0) {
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
  if (is_heavy_tie(shape$tied, shape$total, shape$cells)) {
    "many values are tied at the centre"
  } else if (shape$z > limit && shape$skewness > harmless_skewness) {
    "the data are skewed"
  } else if (shape$total < least_cell * shape$cells) {
    "each centre rests on few values"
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

warn_unsafe_centres <- function(samples, procedure, adjustment) {
  if (!is.null(adjustment$unsafe)) {
    warn_input(
      "No p-value: the locations differ, and the medians are unsafe as centres because ",
      adjustment$unsafe, ". The Brown-Forsythe test compares such spreads.",
      advice = safer_test
    )
  }
  cause <- if (relies_on_centres(procedure, adjustment)) {
    unsafe_centring(centred_shape(samples), skew_limits[["chosen"]])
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
