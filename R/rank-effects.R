# The effect sizes of a rank test.

# The interval of Agresti and Coull (1998, The American Statistician 52, 119-126) for a `share` of
# so many `trials`, which here are the effective ones of src/rank/pipeline/superiority.h. It is
# one-sided where the test is one-sided about location.
superiority_interval <- function(share, trials, procedure, conf.level) {
  if (is.null(share)) {
    return(NULL)
  }
  side <- if (procedure$kind == "location") procedure$alternative else "two.sided"
  z <- stats::qnorm(if (side == "two.sided") (1 + conf.level) / 2 else conf.level)
  total <- trials + z^2
  centre <- (share * trials + z^2 / 2) / total
  margin <- z * sqrt(centre * (1 - centre) / total)
  limits <- c(
    if (side == "less") 0 else max(centre - margin, 0),
    if (side == "greater") 1 else min(centre + margin, 1)
  )
  `attr<-`(limits, "conf.level", conf.level)
}

# Of several groups: the statistic over its upper bound, which is the number of observations less
# that of the blocks.
group_effect_size <- function(statistic, model, procedure) {
  most <- sum(model$samples) - max(length(model$lengths), 1L)
  is_friedman <- identical(usual_title(procedure, model), "Friedman rank sum test")
  `names<-`(statistic / most, if (is_friedman) "Kendall's W" else "epsilon squared")
}
