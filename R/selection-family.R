# Simultaneous tests and intervals for a family of comparisons between means. "Comparisons" are
#   difference, error   the estimates, and their standard errors in units of the means' `scale`
#   df                  for each, or one for all
#   parts               if the means have their own variances (see selection-welch.R)
# and their `correlation`; or `lambda`, if that has product form by design; or their `law` itself.

# The fields that the results share. The table has the `columns`, and then the tests.
family_result <- function(means, comparisons, rule, columns, title) {
  se <- means$scale * comparisons$error
  statistic <- (comparisons$difference - rule$mu) / means$scale / comparisons$error
  check_standard_distance(statistic)
  two_sided <- rule$alternative == "two.sided"
  evidence <- switch(rule$alternative,
    two.sided = abs(statistic), less = -statistic, greater = statistic
  )
  alpha <- 1 - rule$conf.level
  law <- comparison_law(comparisons, two_sided = two_sided)
  critical <- critical_values(law, alpha, comparisons$df)
  tails <- law_tails(law, evidence, comparisons$df)
  if (rule$step.down) tails <- step_down_tails(comparisons, evidence, two_sided, tails)
  p <- exp(tails$log_p)
  if (!rule$step.down) p <- agreeing_p_values(p, evidence < critical, alpha)
  limit <- function(side, open) {
    comparisons$difference + side * se * if (rule$alternative == open) Inf else critical
  }
  first <- order(tails$log_p, -evidence)[1L]
  fields <- list(
    table = list2DF(c(columns, list(
      se = se, statistic = statistic, p.value = p, conf.low = limit(-1, "less"),
      conf.high = limit(1, "greater")
    ))),
    statistic = c(t = statistic[first]), parameter = c(df = min(comparisons$df)),
    p.value = p[first], log.p.value = tails$log_p[first],
    p.error = max(tails$error + abs(p - exp(tails$log_p))), alternative = rule$alternative,
    null.value = c(difference = rule$mu), conf.level = rule$conf.level,
    critical = rep_len(critical, length(p)), df = rep_len(comparisons$df, length(p)),
    method = paste0(title, " (", selection_route_words(tails$route, means), ")"),
    sd = means[["sd"]], data.name = means$data_name, n.missing = means$n_missing,
    note = means[["notes"]], row.log.p = tails$log_p, rule = rule,
    means = means[names(means) != "values"]
  )
  fields[lengths(fields) > 0L]
}

# The options, checked.
family_rule <- function(alternative, mu, conf.level, var.equal, step.down = FALSE) {
  list(
    alternative = match_alternative(alternative), mu = check_number(mu, "mu"),
    conf.level = check_selection_level(conf.level, "conf.level"),
    step.down = check_flag(step.down, "step.down"),
    var.equal = check_flag(var.equal, "var.equal", TRUE)
  )
}

# From the strongest evidence down, each comparison is referred to the law of itself and the weaker
# ones, and no p-value is below an earlier one (Dunnett and Tamhane, 1991). `tails` are those of the
# single step.
step_down_tails <- function(comparisons, evidence, two_sided, tails) {
  count <- length(evidence)
  if (is.null(comparisons[["lambda"]])) check_law_count(count)
  check_limit(count, "laws", "The number of steps", "Use `step.down = FALSE`.")
  df <- rep_len(comparisons$df, count)
  steps <- order(stats::pt(evidence, df, lower.tail = FALSE, log.p = TRUE))
  for (step in seq_len(count)[-1L]) {
    i <- steps[step]
    before <- steps[step - 1L]
    law <- comparison_law(comparisons, steps[step:count], two_sided, laws = count)
    own <- law_tails(law, evidence[i], df[i])
    # The single step is an upper bound, which sampling error must not pass.
    tails$log_p[i] <- max(min(own$log_p, tails$log_p[i]), tails$log_p[before])
    tails$error[i] <- max(own$error, tails$error[c(i, before)])
    tails$route <- max(tails$route, own$route)
  }
  tails
}
