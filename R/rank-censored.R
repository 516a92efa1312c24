# Rank tests of right-censored times. Their scores are data to the permutation test; where the
# groups may not be censored alike, the same sum is referred to its conditional variance.
#
# A `row` is as in rank-pipeline.R, with the numbers of input-censored.R as its values.

censored_titles <- c(
  logrank = "Log-rank test", gehan = "Gehan-Breslow test", peto = "Peto-Peto test"
)

# `procedure` is that of the data as scores. `scores` is NULL for the default.
censored_procedure <- function(procedure, scores, name = "scores") {
  known <- names(censored_titles)
  if (is.null(scores)) scores <- known[1L]
  if (!is.character(scores) || length(scores) != 1L || is.na(pmatch(scores, known))) {
    stop_input(
      "The response holds censored times (Surv), but `", name, "` is ", describe_value(scores), ".",
      advice = "Use \"logrank\"; or \"gehan\" or \"peto\", which are Wilcoxon's for such times."
    )
  }
  procedure$weighting <- known[pmatch(scores, known)]
  procedure[c("title", "kind")] <- list(censored_titles[[procedure$weighting]], "survival")
  procedure
}

# The same for a list with the `procedure` and an `adjustment`, which must leave the times alone.
censored_options <- function(options, scores, conf.int = FALSE, name = "scores") {
  procedure <- options$procedure <- censored_procedure(options$procedure, scores, name)
  adjustment <- options$adjustment
  rule <- procedure$rules[[1L]]
  given <- c(
    paired = procedure$family == "signed", mu = adjustment$mu != 0,
    center = !identical(adjustment$center, "none"), conf.int = check_flag(conf.int, "conf.int"),
    digits.rank = is.finite(adjustment$digits), score.digits = !is.null(rule$digits),
    ties.method = rule$mid_ranks, block.ranks = !is.null(procedure$block_ranks)
  )
  if (any(given)) {
    stop_input(
      "`", names(which(given))[1L], "` has no form for censored times (Surv).",
      advice = "Leave it out. For an estimate of the effect, see survival::coxph()."
    )
  }
  options
}

# For each distinct time of each block, in order: its `block` and `place`, the number `at_risk` and
# of those that are `ending`, and its `weight`. For each observation: the `time` among those, its
# `count` and whether it `ends`. With `ends = 0`, it is censoring that ends them, after the events
# of that time.
risk_sets <- function(row, weighting, ends = 1) {
  codes <- row$matrix$x
  count <- if (is.null(row$columns$weight)) rep(1, length(codes)) else as.double(row$columns$weight)
  block <- if (is.null(row$columns$block)) 0 else row$columns$block
  stride <- max(codes) + 3
  key <- block * stride + if (ends == 1) codes %/% 2 else codes + 2 * (codes %% 2 == 0)
  keys <- sort(unique(key))
  sets <- list(
    block = keys %/% stride, place = keys %% stride, time = match(key, keys), count = count,
    ends = codes %% 2 == ends
  )
  sets$at_risk <- totals_at_risk(sets, 1)[, 1L]
  sets$ending <- rowsum(count * sets$ends, sets$time)[, 1L]
  sets$weight <- switch(weighting,
    logrank = 1, gehan = sets$at_risk,
    peto = stats::ave(1 - sets$ending / sets$at_risk, sets$block, FUN = function(surviving) {
      cumprod(c(1, surviving[-length(surviving)]))
    })
  )
  sets
}

# The sums of each column of `x` over those at risk at each time.
totals_at_risk <- function(sets, x) {
  totals <- unname(rowsum(sets$count * x, sets$time))
  for (j in seq_len(ncol(totals))) {
    totals[, j] <- stats::ave(totals[, j], sets$block, FUN = function(own) rev(cumsum(rev(own))))
  }
  totals
}

# For each observation, the sum of `x` over the times up to its own.
accumulated <- function(sets, x) stats::ave(x, sets$block, FUN = cumsum)[sets$time]

# The weighted events that each observation was expected to have, less its own, so that a long life
# has a high score (Peto and Peto, 1972, Journal of the Royal Statistical Society A 135, 185-207).
survival_scores <- function(sets) {
  weight <- rep_len(sets$weight, length(sets$at_risk))
  unname(accumulated(sets, weight / sets$at_risk * sets$ending) - sets$ends * weight[sets$time])
}

scored_row <- function(row, procedure) {
  row$matrix$x <- survival_scores(risk_sets(row, procedure$weighting))
  row
}

# The sums of score times each column of `x`, over their hypergeometric covariance given those at
# risk at each time: `squared`, on `df` degrees of freedom; and `z`, that of the first column alone.
conditional_statistic <- function(sets, x) {
  share <- sets$weight^2 * sets$ending * (sets$at_risk - sets$ending) /
    (sets$at_risk * pmax(sets$at_risk - 1, 1))
  squares <- crossprod(x, x * sets$count * accumulated(sets, share))
  totals <- totals_at_risk(sets, x)
  covariance <- squares - crossprod(totals, totals * share / sets$at_risk)
  sums <- crossprod(x, sets$count * survival_scores(sets))
  rounding <- 1e-11 * max(squares)
  axes <- eigen(covariance, symmetric = TRUE)
  kept <- axes$values > rounding
  list(
    squared = sum((crossprod(axes$vectors, sums)^2 / axes$values)[kept]), df = sum(kept),
    z = if (covariance[1L] > rounding) sums[1L] / sqrt(covariance[1L]) else NA_real_
  )
}

# What the scores are multiplied by: the doses, standardised, or else the samples' indicators.
compared_columns <- function(row, doses = NULL) {
  sample <- row$columns$sample + 1L
  if (!is.null(doses)) {
    return(cbind(((doses - mean(doses)) / diff(range(doses)))[sample]))
  }
  check_limit(length(row$sizes), "groups", "With censored times, the number of groups")
  outer(sample, seq_len(length(row$sizes) - 1L), `==`) + 0
}

# Whether the censoring differs, tested as the events are. A small group that passes is still
# permuted: the conditional variance would serve it worse. See bench/study-size-censored.R.
are_censored_differently <- function(row, doses, level = 0.2) {
  sets <- risk_sets(row, "logrank", ends = 0)
  if (!any(sets$ends)) {
    return(FALSE)
  }
  x <- compared_columns(row, doses)
  found <- conditional_statistic(sets, if (is.null(doses)) x else cbind(x, x^2))
  found$df > 0L && stats::pchisq(found$squared, found$df, lower.tail = FALSE) < level
}

# The route, with a `note` if the data choose the conditional variance.
censored_route <- function(route, row, doses = NULL) {
  if (route$kind == "auto" && is.null(route$tol) && are_censored_differently(row, doses)) {
    route$kind <- "asymptotic"
    route$note <- "the groups may be censored differently; `exact = TRUE` or a `tol` still permutes"
  }
  route
}

# As tested_row(), for censored times.
tested_times <- function(row, procedure, adjustment, route) {
  found <- tested_row(scored_row(row, procedure), procedure, adjustment, route)
  if (route$kind != "asymptotic") {
    return(found)
  }
  sets <- risk_sets(row, procedure$weighting)
  own <- conditional_statistic(sets, compared_columns(row, procedure$doses))
  if (procedure$family == "several") {
    found$observed$upper <- own$squared
    found$p$null_mean <- own$df
  }
  log_p <- if (own$df == 0L) {
    0
  } else if (procedure$family == "several" || procedure$alternative == "two.sided") {
    stats::pchisq(own$squared, own$df, lower.tail = FALSE, log.p = TRUE)
  } else {
    stats::pnorm(own$z, lower.tail = procedure$alternative == "less", log.p = TRUE)
  }
  found$p[c("value", "log")] <- list(exp(log_p), log_p)
  found
}
