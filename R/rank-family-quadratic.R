# The sum of two squared standardised score sums, for two samples: Lepage's tests.

lepage_procedure <- function(squared) {
  list(
    family = "quadratic", test = if (squared) "lepage.sq" else "lepage",
    title = paste0(if (squared) "Squared-rank ", "Lepage test of location and scale"),
    symbol = if (squared) "T_SQ" else "L", kind = "both",
    rules = list(score_rule("wilcoxon"), score_rule(if (squared) "mood" else "ansari")),
    alternative = "greater", one_tailed = TRUE
  )
}

#' @export
for_several.quadratic_family <- function(procedure, labels, adjustment) {
  several_procedure(procedure, procedure$symbol)
}

#' @export
model_fields.quadratic_family <- function(procedure, ranking) {
  signed <- lapply(procedure$rules, function(rule) rule$sign * group_scores(rule, ranking))
  list(sign = 1, scores = unlist(signed))
}

#' @export
observed_statistics.quadratic_family <- function(model, counts) {
  value <- cpp_quadratic_statistics(model$scores, model$size, model$samples, counts)
  list(upper = value, lower = value, log_ways = cpp_log_ways(model$size, counts))
}

#' @export
permutation_null.quadratic_family <- function(model, route, queries) {
  effort <- effort_of(route, queries)
  planned_null(model, route, cpp_bivariate_null(model$scores, model$size, model$samples[1L], effort))
}

#' @export
random_statistics.quadratic_family <- function(model, B) {
  draws <- cpp_random_quadratics(model$scores, model$size, model$samples, B)
  list(upper = draws, lower = draws)
}

#' @export
limit_law.quadratic_family <- function(model, support) {
  df <- support[["mean"]]
  list(
    name = "chi-squared",
    log_tail = function(t, upper) stats::pchisq(t, df, lower.tail = !upper, log.p = TRUE),
    quantile = function(log_p, upper) stats::qchisq(log_p, df, lower.tail = !upper, log.p = TRUE)
  )
}

#' @export
result_fields.quadratic_family <- function(procedure, model, ranking, p, labels, adjustment) {
  sums <- crossprod(ranking$counts, centred_scores(model))
  list(
    statistic = `names<-`(p$statistic, procedure$symbol),
    parameter = if (p$route == routes[["asymptotic"]]) c(df = p$support[["mean"]]),
    components = standardised_components(model, sums, model$samples[1L])[1L, ],
    effects = superiority_of(ranking, adjustment)["superiority"]
  )
}

# A column for each score. One that is constant becomes exactly 0.
centred_scores <- function(model) {
  scores <- matrix(model$scores, length(model$size))
  scores <- sweep(scores, 2L, scores[1L, ])
  sweep(scores, 2L, colSums(scores * model$size) / sum(model$size))
}

# From the `sums` of the two centred scores, with a row for each of the `samples`.
standardised_components <- function(model, sums, samples) {
  total <- sum(model$size)
  squares <- colSums(centred_scores(model)^2 * model$size)
  components <- sums / sqrt(outer(samples * (1 - samples / total), squares) / (total - 1))
  components[, squares == 0] <- 0
  `colnames<-`(components, c("location", "scale"))
}

#' @export
plot_null.quadratic_family <- function(model, result, ..., sig.level = 0.05) {
  null <- plotted_null(model, tails_per_quantile)
  on.exit(null$release())
  radius <- sqrt(null$last_above(log(check_level(sig.level, "sig.level")), TRUE)$at)
  usual <- sqrt(stats::qchisq(sig.level, 2, lower.tail = FALSE))
  limits <- c(-1, 1) * max(1.5 * c(radius, usual), 1.15 * abs(result$components))
  open_plot(list(
    xlim = limits, ylim = limits, asp = 1, main = plot_title(result), sub = plot_caption(result),
    xlab = "location (x higher to the right)", ylab = "scale (x more dispersed upwards)"
  ), ...)
  circle <- exp(1i * seq(0, 2 * pi, length.out = 361L))
  graphics::polygon(radius * circle, col = plot_colours[["body"]], border = "grey40")
  graphics::lines(usual * circle, col = plot_colours[["approximation"]], lty = 2, lwd = 2)
  graphics::abline(h = 0, v = 0, col = "grey60")
  graphics::points(
    result$components[[1L]], result$components[[2L]],
    pch = 19, cex = 1.5, col = plot_colours[["tail"]]
  )
  graphics::legend(
    if (result$components[[2L]] > 0) "bottomleft" else "topleft",
    c(paste("not rejected at", sig.level), "observed", "asymptotic chi-squared"),
    col = plot_colours, pch = c(15, 19, NA), lty = c(NA, NA, 2), lwd = 2, bty = "n", cex = 0.8
  )
}
