# The sum of the first sample's scores, added over any blocks.

linear_procedure <- function(scores, alternative = "two.sided", score.digits = NULL,
                             ties.method = "average-scores", tsmethod = "central") {
  rule <- score_rule(scores, score.digits, ties.method)
  alternative <- match_alternative(alternative)
  absolute <- match_option(tsmethod, c("central", "abs"), "tsmethod") == "abs"
  list(
    family = "linear", test = "rankscore", title = rule$title, symbol = rule$symbol,
    kind = rule$kind, rules = list(rule), alternative = alternative,
    folded = absolute && alternative == "two.sided"
  )
}

#' @export
for_several.linear_family <- function(procedure, labels, adjustment) {
  directed <- c(
    alternative = procedure$alternative != "two.sided", mu = adjustment$mu != 0,
    ratio = adjustment$ratio != 1
  )
  if (any(directed)) require_two_samples(labels, paste0("`", names(which(directed))[1L], "`"))
  several_procedure(procedure, "Q")
}

# A `folded` model is that of the mean plus the distance from it.
#' @export
model_fields.linear_family <- function(procedure, ranking) {
  rule <- procedure$rules[[1L]]
  if (is.null(ranking$lengths)) {
    ranking[c("lengths", "drawn")] <- list(length(ranking$size), ranking$samples[1L])
    scores <- tied_scores(rule, ranking$size)
  } else {
    sizes <- split(ranking$size, rep(seq_along(ranking$lengths), ranking$lengths))
    scores <- unlist(lapply(sizes, tied_scores, rule = rule), use.names = FALSE)
  }
  list(
    sign = rule$sign, scores = rule$sign * scores, lengths = ranking$lengths,
    drawn = ranking$drawn, folded = procedure$folded
  )
}

#' @export
observed_statistics.linear_family <- function(model, counts) {
  sums <- cpp_score_sums(model$scores, counts)
  list(
    upper = sums[, 1L], lower = sums[, 1L], rest = sums[, 2L],
    log_ways = cpp_log_ways(model$size, counts)
  )
}

#' @export
permutation_null.linear_family <- function(model, route, queries) {
  inversion_steps <- c(setup = 2e6, each = 1e4)
  terms <- planner_terms(model, route, queries, sum(inversion_steps * c(1, queries)))
  planned_null(model, route, cpp_linear_null(
    model$scores, model$size, model$lengths, model$drawn, isTRUE(model$folded), terms
  ))
}

#' @export
random_statistics.linear_family <- function(model, B) {
  sums <- cpp_random_sums(model$scores, model$size, model$lengths, model$drawn, B)[, 1L]
  list(upper = sums, lower = sums)
}

#' @export
limit_law.linear_family <- function(model, support) {
  mean <- support[["mean"]]
  sd <- support[["sd"]]
  log_sides <- log(1 + isTRUE(model$folded))
  list(
    name = "normal",
    log_tail = function(t, upper) log_sides + stats::pnorm(t, mean, sd, !upper, log.p = TRUE),
    quantile = function(log_p, upper) qnorm(log_p - log_sides, mean, sd, !upper, log.p = TRUE)
  )
}

#' @export
result_fields.linear_family <- function(procedure, model, ranking, p, labels, adjustment) {
  list(
    statistic = `names<-`(p$statistic, procedure$symbol), alternative = procedure$alternative,
    null.value = switch(procedure$kind,
      location = c(`location shift` = adjustment$mu),
      scale = c(`ratio of scales` = adjustment$ratio)
    )
  )
}

# Averaging the scores of ties moves a sum by `moved`, as a standard deviation. In a lumpy
# distribution that can move a critical value as far. In a smooth one the moves cancel, but for the
# variance that is lost.
#' @export
tie_slack.linear_family <- function(model, procedure) {
  most_deviations <- 3
  lumpy_groups <- 10
  blocks <- diff(c(0L, cumsum(model$size)[cumsum(model$lengths)]))
  untied <- list(size = rep.int(1L, sum(blocks)), lengths = blocks, drawn = model$drawn)
  sd <- null_support(null_model(procedure, untied))[["sd"]]
  moved <- sqrt(abs(sd^2 - null_support(model)[["sd"]]^2))
  lumpiness <- (lumpy_groups / length(model$size))^2 + moved / max(sd, .Machine$double.xmin)
  most_deviations * moved * min(1, lumpiness)
}

#' @export
plot_null.linear_family <- function(model, result, ...) {
  model$scores <- model$sign * model$scores
  model$folded <- FALSE
  upper <- switch(result$alternative, greater = model$sign > 0, less = model$sign < 0)
  plot_density(model, result, upper, reach = 4.5, ...)
}
