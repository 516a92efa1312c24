# The selection rules. Each takes "means" turned so that the largest is best, and returns
# "verdicts": for each population `difference`, `se`, `critical`, `selected`, `log_p`, `error`,
# `low` and `high`, and the least accurate `route` that was taken. The rules for the best need the
# means sorted from the largest.

# Differences in units of `scale` and their standard errors, for every population (rows) against
# the `rivals` (columns); NA against itself. In a class of equal variances, only the two largest
# means can decide anything.
rival_comparisons <- function(means, classes) {
  rivals <- unlist(lapply(classes, utils::head, 2L))
  lead <- outer(means$estimate, means$estimate[rivals], `-`) / means$scale
  lead[cbind(rivals, seq_along(rivals))] <- NA
  list(rivals = rivals, lead = lead, error = pair_errors(means, seq_along(means$label), rivals))
}

# The position in `x` of each row's smallest value.
row_minimum_at <- function(x) {
  x[is.na(x)] <- Inf
  cbind(seq_len(nrow(x)), max.col(-x, "first"))
}

row_minima <- function(x) replace(x, is.na(x), Inf)[row_minimum_at(x)]

# The largest t statistic of any other population against each one.
shortfall_statistics <- function(comparisons) -row_minima(comparisons$lead / comparisons$error)

candidate_law <- function(means, i) {
  comparison_law(comparison_variances(means, i), laws = length(means$label))
}

# The degrees of freedom of population i against each rival, or one number for all.
candidate_df <- function(means, i) {
  if (is.null(means[["pair_df"]])) means$df else means$pair_df[i, ]
}

# Multiple comparisons with the best (Hsu, 1984 and 1996).
hsu_verdicts <- function(means, alpha) {
  classes <- law_classes(means)
  if (is.null(means[["variance"]])) check_law_count(length(classes))
  check_law_count(length(classes), "laws", "distinct sample sizes or variances")
  comparisons <- rival_comparisons(means, classes)
  statistic <- shortfall_statistics(comparisons)
  critical <- comparisons$error
  log_p <- error <- statistic
  route <- 1L
  for (rows in classes) {
    law <- candidate_law(means, rows[1L])
    df <- candidate_df(means, rows[1L])
    critical[rows, ] <- critical_values(law, alpha, df)
    tails <- if (length(df) == 1L) {
      law_tails(law, statistic[rows], df)
    } else {
      smallest_tail(law, -(comparisons$lead[rows, ] / comparisons$error[rows, ])[-rows], df[-rows])
    }
    log_p[rows] <- tails$log_p
    error[rows] <- tails$error
    route <- max(route, tails$route)
  }
  c(hsu_intervals(means, comparisons, critical), list(log_p = log_p, error = error, route = route))
}

# Each statistic has its own df. A p-value lies between Student's and Bonferroni's, so only a few
# can be the smallest.
smallest_tail <- function(law, statistics, df) {
  single <- stats::pt(statistics, df, lower.tail = FALSE, log.p = TRUE)
  near <- which(single <= min(single) + log(length(statistics)))
  best <- near[which.min(maxt_log_tail(law, statistics[near], df[near], FALSE))]
  law_tails(law, statistics[best], df[best])
}

# The upper limit uses a population's own critical values. The lower limit uses those of each rival
# that could be the best. `critical` has the shape of the comparisons.
hsu_intervals <- function(means, comparisons, critical) {
  rivals <- comparisons$rivals
  upper <- comparisons$lead + critical * comparisons$error
  deciding <- row_minimum_at(upper)
  high <- pmax(means$scale * upper[deciding], 0)
  selected <- high > 0
  theirs <- if (is.null(means[["pair_df"]])) {
    rep(critical[rivals, 1L], each = nrow(critical))
  } else {
    t(critical)
  }
  lower <- (comparisons$lead - theirs * comparisons$error)[, selected[rivals], drop = FALSE]
  list(
    selected = selected, low = pmin(means$scale * row_minima(lower), 0), high = high,
    critical = critical[deciding]
  )
}

# Sitek's rule (8). Of several equal largest means, the most precise is the reference.
sitek_verdicts <- function(means, alpha) {
  comparisons <- reference_comparisons(means, list(control = means$label[1L]))
  statistic <- -comparisons$difference / means$scale / comparisons$error
  statistic <- c(max(-statistic), statistic)
  law <- sitek_law(means, comparisons)
  critical <- critical_values(law, alpha, means$df)
  c(law_tails(law, statistic, means$df), list(critical = critical, selected = statistic < critical))
}

best_verdicts <- function(means, alpha, method) {
  verdicts <- if (method == "hsu") {
    hsu_verdicts(means, alpha)
  } else {
    c(sitek_verdicts(means, alpha), hsu_verdicts(means, alpha)[c("low", "high")])
  }
  rows <- seq_along(means$label)
  best_other <- cbind(rows, 1L + (rows == 1L))
  c(verdicts, list(
    difference = means$estimate - means$estimate[best_other[, 2L]],
    se = means$scale * pair_errors(means, rows, 1:2)[best_other]
  ))
}

# Dunnett's (1955) one-sided comparisons, or Sitek's rule (9). Adds `overall`, the test that no
# population is worse, which `n_good` must not relax. The verdicts are in the order `rank`, and
# controls get NA.
reference_verdicts <- function(means, alpha, method, reference, n_good, rank) {
  comparisons <- reference_comparisons(means, reference)
  count <- length(comparisons$rows)
  wanted <- paste0("at most ", count, ", the number of populations besides the control")
  n_good <- check_number(c(n_good, count)[1L], "n.good", wanted, function(x) x <= count)
  law_for <- function(protected) {
    if (method == "sitek") {
      sitek_law(means, comparisons, protected)
    } else if (protected < count) {
      least_correlated_law(comparisons, protected)
    } else {
      comparison_law(comparisons)
    }
  }
  se <- means$scale * comparisons$error
  statistic <- -comparisons$difference / means$scale / comparisons$error
  law <- law_for(n_good)
  critical <- critical_values(law, alpha, comparisons$df)
  tails <- law_tails(law, statistic, comparisons$df)
  overall <- if (n_good < count) law_tails(law_for(count), statistic, comparisons$df) else tails
  high <- (critical - statistic) * se
  columns <- list(
    difference = comparisons$difference, se = se, critical = critical, selected = high > 0,
    log_p = tails$log_p, error = tails$error, low = -Inf, high = high
  )
  place <- match(rank, comparisons$rows)
  c(lapply(columns, function(x) rep_len(x, count)[place]), list(
    route = max(tails$route, overall$route),
    overall = list(log_p = min(overall$log_p), error = overall$error[which.min(overall$log_p)])
  ))
}

# Sitek, section 6: select again among those left over, with the same variance estimate.
# `selected` is the first selection.
successive_groups <- function(means, alpha, method, selected) {
  groups <- list()
  repeat {
    groups <- c(groups, list(means$label[selected]))
    if (all(selected)) break
    means <- subset_means(means, !selected)
    selected <- if (length(means$label) == 1L) {
      TRUE
    } else if (method == "hsu") {
      hsu_selection(means, alpha)
    } else {
      sitek_verdicts(means, alpha)$selected
    }
  }
  groups
}

# The selection alone. A critical value lies between Student's and Bonferroni's, so only the
# statistics between those need integrals. The means below the last that comes within Bonferroni's
# of the largest are neither selected nor rivals that matter.
hsu_selection <- function(means, alpha) {
  all_rows <- seq_along(means$label)
  df <- c(max(means$df, means[["pair_df"]]), means$df)
  bounds <- stats::qt(alpha / c(1, length(all_rows) - 1), df, lower.tail = FALSE)
  if (!is.null(means[["own_df"]])) bounds[2L] <- Inf # see with_family_count()
  behind <- (means$estimate[1L] - means$estimate) / means$scale / pair_errors(means, all_rows, 1L)
  leading <- seq_len(max(which(behind < bounds[2L]), 2L))
  leaders <- subset_means(means, leading)
  classes <- law_classes(leaders)
  comparisons <- rival_comparisons(leaders, classes)
  statistic <- shortfall_statistics(comparisons)
  selected <- statistic < bounds[1L]
  for (rows in classes) {
    if (any(!selected[rows] & statistic[rows] < bounds[2L])) {
      law <- candidate_law(means, rows[1L])
      critical <- critical_values(law, alpha, candidate_df(leaders, rows[1L]))
      upper <- comparisons$lead[rows, ] + critical * comparisons$error[rows, ]
      selected[rows] <- row_minima(matrix(upper, length(rows))) > 0
    }
  }
  all_rows %in% which(selected)
}
