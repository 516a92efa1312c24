# The sum of the first sample's scores, added over any blocks.

# With `paired`, the procedure is that of rank-family-signed.R. `block_ranks` is NULL for "within".
linear_procedure <- function(scores, alternative = "two.sided", score.digits = NULL,
                             ties.method = "average-scores", tsmethod = "central", paired = FALSE,
                             zero.method = "pratt", block.ranks = "within") {
  zero.method <- match_option(zero.method, c("pratt", "wilcoxon"), "zero.method")
  block.ranks <- match_option(block.ranks, block_rankings, "block.ranks")
  rule <- score_rule(
    scores, score.digits, ties.method, check_flag(paired, "paired"), block.ranks == "van-elteren"
  )
  alternative <- match_alternative(alternative)
  absolute <- match_option(tsmethod, c("central", "abs"), "tsmethod") == "abs"
  if (!paired && zero.method != "pratt") {
    stop_input("`zero.method` is for pairs or one sample.", advice = "Add `paired = TRUE`.")
  }
  procedure <- if (paired) {
    signed_procedure(rule, alternative, zero.method)
  } else {
    list(
      family = "linear", test = "rankscore", title = rule$title, symbol = rule$symbol,
      kind = rule$kind, rules = list(rule), alternative = alternative,
      folded = absolute && alternative == "two.sided"
    )
  }
  if (block.ranks != "within") procedure$block_ranks <- block.ranks
  procedure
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
  blocked <- !is.null(ranking$lengths)
  list(
    sign = rule$sign, scores = rule$sign * group_scores(rule, ranking),
    lengths = if (blocked) ranking$lengths else length(ranking$size),
    drawn = if (blocked) ranking$drawn else ranking$samples[1L], folded = procedure$folded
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
  effort <- effort_of(route, queries)
  planned_null(model, route, cpp_linear_null(
    model$scores, model$size, model$lengths, model$drawn, isTRUE(model$folded), effort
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
  effects <- superiority_of(ranking, adjustment)
  if (procedure$rules[[1L]]$name != "wilcoxon") effects$U <- NULL
  list(
    effects = effects, note = if (!is.null(ranking$lengths)) pairs_note(procedure, ranking),
    statistic = `names<-`(p$statistic, procedure$symbol), alternative = procedure$alternative,
    null.value = switch(procedure$kind,
      location = c(`location shift` = adjustment$mu),
      scale = c(`ratio of scales` = adjustment$ratio)
    )
  )
}

pairs_note <- function(procedure, ranking) {
  if (procedure$kind != "location" || needs_search(procedure)) {
    return(NULL)
  }
  if (all(block_sums(ranking$size, ranking$lengths) <= 2L)) {
    "the blocks are pairs, so this is the sign test; for the signed-rank test add paired = TRUE"
  }
}

# Averaging the scores of ties moves a sum by `moved`, as a standard deviation. In a lumpy
# distribution that can move a critical value as far. In a smooth one the moves cancel, but for the
# variance that is lost.
#' @export
tie_slack.linear_family <- function(model, procedure) {
  most_deviations <- 3
  lumpy_groups <- 10
  sd <- null_support(null_model(procedure, untied_ranking(model)))[["sd"]]
  moved <- sqrt(abs(sd^2 - null_support(model)[["sd"]]^2))
  lumpiness <- (lumpy_groups / length(model$size))^2 + moved / max(sd, .Machine$double.xmin)
  most_deviations * moved * min(1, lumpiness)
}

#' @export
untied_ranking.linear_family <- function(model) {
  sizes <- lapply(block_sums(model$size, model$lengths), fine_groups, model$size)
  list(size = unlist(sizes), lengths = lengths(sizes), drawn = model$drawn)
}

# Tie groups for `total` values without ties. Beside the long groups of `size`, groups that are far
# shorter will do as well.
fine_groups <- function(total, size) {
  if (!are_long_groups(total, length(size))) {
    return(rep.int(1L, total))
  }
  as.integer(diff(round(seq(0, total, length.out = 30 * length(size)))))
}

#' @export
plot_null.linear_family <- function(model, result, ...) {
  model$scores <- model$sign * model$scores
  model$folded <- FALSE
  upper <- switch(result$alternative, greater = model$sign > 0, less = model$sign < 0)
  plot_density(model, result, upper, reach = 4.5, ...)
}
