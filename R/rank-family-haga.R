# The runs at the two ends of the pooled sample. For A + B the lower tail is that of -(A' + B').

haga_procedure <- function(alternative = "two.sided", statistic = "H") {
  statistic <- match_option(statistic, c("H", "A+B", "E"), "statistic")
  list(
    family = "haga", test = "haga", symbol = statistic, kind = "location",
    title = if (statistic == "E") "Sidak's E test of location" else "Haga test of location",
    alternative = match_alternative(alternative), one_tailed = statistic == "A+B"
  )
}

#' @export
for_several.haga_family <- function(procedure, labels, adjustment) {
  require_two_samples(labels, "Haga's test")
}

# Only the two ends need be sorted.
#' @export
pooled_ranking.haga_family <- function(procedure, samples, adjustment) {
  if (!is.null(samples$weights)) {
    return(NextMethod())
  }
  adjusted <- adjust_values(samples$values, adjustment)
  ranking <- cpp_haga_groups(adjusted$values[[1L]], adjusted$values[[2L]], adjusted$offset)
  ranking$samples <- lengths(samples$values, use.names = FALSE)
  ranking
}

#' @export
model_fields.haga_family <- function(procedure, ranking) {
  list(sign = 1, statistic = procedure$symbol, paired_tails = procedure$one_tailed)
}

#' @export
observed_statistics.haga_family <- function(model, counts) {
  as_sides(cpp_haga_statistics(model$size, counts, model$statistic))
}

# From the statistics of x against y, and of y against x.
as_sides <- function(both) list(upper = both[, 1L], lower = -both[, 2L])

#' @export
reported_statistics.haga_family <- function(model, observed, upper) {
  if (model$statistic == "A+B") ifelse(upper, observed$upper, -observed$lower) else observed$upper
}

# Without `paired_tails`, both tails are those of A + B itself.
#' @export
permutation_null.haga_family <- function(model, route, queries) {
  effort <- effort_of(route, queries)
  null_for <- function(samples) {
    pointer <- cpp_haga_null(model$size, samples[1L], samples[2L], model$statistic, effort)
    planned_null(model, route, pointer)
  }
  null <- null_for(model$samples)
  if (isTRUE(model$paired_tails)) with_lower_side(null, null_for(rev(model$samples))) else null
}

# A null whose lower tail at t is the upper tail of `swapped` at -t.
with_lower_side <- function(null, swapped) {
  support <- null$support
  support[["lowest"]] <- -swapped$support[["highest"]]
  list(
    support = support,
    tail = function(t, upper, ...) {
      if (upper) null$tail(t, TRUE, ...) else swapped$tail(-t, TRUE, ...)
    },
    last_above = function(log_p, upper, ...) {
      level <- (if (upper) null else swapped)$last_above(log_p, TRUE, ...)
      list(at = if (upper) level$at else -level$at)
    },
    release = function() c(null$release(), swapped$release())
  )
}

#' @export
random_statistics.haga_family <- function(model, B) {
  as_sides(cpp_random_haga(model$size, model$samples[1L], model$samples[2L], model$statistic, B))
}

# One for each tie group in the runs at the ends.
#' @export
draws_per_split.haga_family <- function(model) {
  ceiling(length(model$size) / min(model$samples))
}

#' @export
result_fields.haga_family <- function(procedure, model, ranking, p, labels, adjustment) {
  symbol <- if (procedure$symbol == "A+B" && !p$upper) "A'+B'" else procedure$symbol
  list(
    statistic = `names<-`(p$statistic, symbol), alternative = procedure$alternative,
    null.value = c(`location shift` = adjustment$mu),
    counts = `names<-`(cpp_haga_counts(ranking$size, ranking$counts), c("A", "B", "A'", "B'"))
  )
}

# A tie can lengthen or cut the run at each end by all but one of its members.
#' @export
tie_slack.haga_family <- function(model, procedure) 2 * (max(model$size) - 1)

#' @export
plot_null.haga_family <- function(model, result, ...) {
  if (names(result$statistic) == "A'+B'") model$samples <- rev(model$samples)
  model$paired_tails <- FALSE
  upper <- model$statistic == "A+B" || result$alternative == "greater"
  if (!upper && result$alternative == "two.sided") upper <- NULL
  plot_density(model, result, upper, smooth = FALSE, ...)
}

# The lower tail at t is the upper tail at -t with the samples swapped.
#' @export
limit_law.haga_family <- function(model, support) {
  statistic <- model$statistic
  share <- model$samples[1L] / sum(model$samples)
  log_tail <- function(t, upper) {
    k <- ceiling(if (upper) t else -t)
    p <- if (upper) share else 1 - share
    beyond <- if (statistic == "A+B") -Inf else haga_limit_tail(pmax(1 - k, 1), 1 - p, statistic)
    ifelse(k >= 1, haga_limit_tail(pmax(k, 1), p, statistic), log1p(-exp(beyond)))
  }
  quantile <- function(log_p, upper) {
    sign <- if (upper) 1 else -1
    crossing <- function(target) {
      excess <- function(k) log_tail(sign * floor(k), upper) - target
      round(stats::uniroot(excess, c(-1, 1), extendInt = "downX", tol = 0.1)$root) - 1
    }
    sign * vapply(log_p, crossing, 0)
  }
  list(name = "limit", log_tail = log_tail, quantile = quantile)
}

# log P(T >= k) for k >= 1, in the limit, where the runs at the two ends are independent and
# geometric (Haga, 1960). Terms are taken relative to the larger share to the power k.
haga_limit_tail <- function(k, p, statistic) {
  q <- 1 - p
  if (statistic == "E") {
    return(k * log(p * q))
  }
  larger <- max(p, q)
  log_ratio <- log(min(p, q) / larger)
  series <- if (log_ratio == 0) k - 1 else expm1((k - 1) * log_ratio) / expm1(log_ratio)
  one_end <- if (statistic == "H") c(1 / (1 + p), q^2 / (1 + q)) else c(1, q)
  both_ends <- p * q^2 / larger^2 * series
  k * log(larger) + log(both_ends + one_end[1L] * (p / larger)^k + one_end[2L] * (q / larger)^k)
}
