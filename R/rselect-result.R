# From "means" and the options to the result of rselect().

selection_result <- function(means, rule) {
  sign <- if (rule$best == "largest") 1 else -1
  reference <- matched_reference(rule_reference(rule), means)
  rule["control"] <- list(reference$control)
  means <- with_difference_df(means, reference)
  turned <- means
  turned$estimate <- sign * means$estimate
  rank <- rank_order(turned)
  alpha <- 1 - rule$conf.level
  ranked <- subset_means(turned, rank)
  if (!is.null(reference$standard)) reference$standard <- sign * reference$standard
  verdicts <- if (is.null(reference)) {
    best_verdicts(ranked, alpha, rule$method)
  } else {
    reference_verdicts(turned, alpha, rule$method, reference, rule$n.good, rank)
  }
  table <- selection_table(means, rank, verdicts, sign, alpha)
  log_overall <- if (is.null(reference)) NA_real_ else verdicts$overall$log_p
  moved <- abs(table$p.value - exp(verdicts$log_p))
  fields <- list(
    selected = table$population[which(table$selected)], table = table,
    groups = if (rule$successive) successive_groups(ranked, alpha, rule$method, table$selected),
    parameter = c(df = means$df), sd = means[["sd"]], conf.level = rule$conf.level,
    p.value = exp(log_overall), log.p.value = log_overall,
    p.error = max(verdicts$error + moved, verdicts[["overall"]]$error, na.rm = TRUE),
    method = selection_method(rule, verdicts$route, means), data.name = means$data_name,
    n.missing = means$n_missing, note = means[["notes"]], row.log.p = verdicts$log_p, rule = rule,
    means = means[names(means) != "values"]
  )
  structure(fields[lengths(fields) > 0L], class = c("rselect", "htest"))
}

rule_reference <- function(rule) reference_option(rule[["control"]], rule[["standard"]])

# From the largest mean; ties go to the more precise one.
rank_order <- function(means) {
  check_standard_distance(diff(range(means$estimate)) / means$scale)
  variance <- if (is.null(means[["variance"]])) rowSums(means$pair_variance) else means$variance
  order(-means$estimate, variance)
}

selection_table <- function(means, rank, verdicts, sign, alpha) {
  list2DF(list(
    population = means$label[rank], estimate = means$estimate[rank], n = means$n[rank],
    critical = rep_len(verdicts$critical, length(rank)), selected = verdicts$selected,
    p.value = agreeing_p_values(exp(verdicts$log_p), verdicts$selected, alpha),
    conf.low = if (sign > 0) verdicts$low else 0 - verdicts$high,
    conf.high = if (sign > 0) verdicts$high else 0 - verdicts$low,
    difference = 0 + sign * verdicts$difference, se = verdicts$se
  ))
}

selection_method <- function(rule, route, means) {
  goal <- if (!is.null(rule$control)) {
    "against a control by Dunnett's method"
  } else if (!is.null(rule[["standard"]])) {
    "against a standard by Dunnett's method"
  } else {
    "of the best by Hsu's method"
  }
  special <- if (rule$method == "sitek") {
    goal <- sub("by .*", "by Sitek's rule", goal)
    "multivariate t at the smallest correlation"
  } else if (!is.null(rule$n.good)) {
    paste(sub("^exact ", "", maxt_route_words[route]), "for the least correlated comparisons")
  }
  paste0("Selection ", goal, " (", selection_route_words(route, means, special), ")")
}
