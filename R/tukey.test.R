#' Compare all pairs of means
#'
#' Tukey's test of which means differ, with adjusted p-values, simultaneous confidence intervals and
#' letters for a table. The chance of any false claim is at most `1 - conf.level`. The data are
#' given as for [dunnett.test()]: raw, in blocks, as a table of means, or as a fitted model.
#'
#' Each difference, over its standard error, is referred to the largest absolute value of all those
#' statistics. With equal standard errors that is the studentised range, computed to 9 digits
#' however small the p-value. Otherwise the law for the actual standard errors and correlations is
#' sampled on a fixed stream, to within 1%, and `p.error` gives the error. The p-values are then a
#' little smaller than those of [TukeyHSD()], which uses Tukey and Kramer's bound.
#'
#' With each group's own variance, a difference has Welch's degrees of freedom, as in the test of
#' Games and Howell. That test is too lax for many small groups, which is corrected as described
#' below.
#'
#' Two groups share a letter exactly if their p-value exceeds `1 - conf.level`. That does not show
#' that they are equal; the interval says how far apart they may be. The largest mean has "a", and
#' past "z" and "Z" come "a2", "b2" and so on.
#'
#' @inheritSection rselect One variance, or each group's own
#' @inheritSection rselect Blocks, sites and factorial trials
#' @inheritSection rselect Fitted models
#' @inheritSection rselect Exact and approximate results
#' @inheritParams dunnett.test
#' @return With `by`, a [list of results][exactcomp_by]. Otherwise a list of class
#'   `c("tukey", "exactcomp_contrasts", "htest")`, with the fields of [contrast.test()], where a
#'   pair is labelled `"b - a"`, and
#'   \item{letters}{the letters, named by group.}
#'   \item{groups}{a data frame with a row for each group: `group`, `n`, its `mean`, the standard
#'     error `se` of that mean, and its `letters`.}
#' @references
#' Games, P. A. and Howell, J. F. (1976). Pairwise multiple comparison procedures with unequal N's
#' and/or variances: a Monte Carlo study. *Journal of Educational Statistics* 1, 113-125.
#'
#' Hsu, J. C. (1996). *Multiple Comparisons*. Chapman and Hall.
#'
#' Piepho, H.-P. (2004). An algorithm for a letter-based representation of all-pairwise
#' comparisons. *Journal of Computational and Graphical Statistics* 13, 456-466.
#' @seealso [plot.tukey()] and the [other methods][contrast-methods]; [dunnett.test()] and
#'   [rselect()], which find more where only a control or the best matters;
#'   [pairwise.rank.test()] for data that are not normal; the [limits][exactcomp-limits] of size.
#' @examples
#' feeds <- tukey.test(weight ~ feed, chickwts)
#' feeds
#' plot(feeds)
#'
#' # In blocks; and from a table of means
#' tukey.test(log(decrease) ~ treatment | rowpos, OrchardSprays)$groups
#' with(roses, tukey.test(mean, variety, n = n, sd = sd))$letters
#'
#' # One family for each wool
#' as.data.frame(tukey.test(lm(breaks ~ wool * tension, warpbreaks), "tension", by = "wool"))
#' @export
tukey.test <- function(x, ...) UseMethod("tukey.test", dispatched_on(x, ...))

#' @rdname tukey.test
#' @export
tukey.test.default <- function(x, g = NULL, ..., n = NULL, sd = NULL, df = NULL, vcov = NULL,
                               conf.level = 0.95, var.equal = NULL, by = NULL, which = NULL) {
  reject_dots(...)
  rule <- family_rule("two.sided", 0, conf.level, var.equal)
  summary <- list(n = n, sd = sd, df = df, vcov = vcov)
  code <- list(x = substitute(x), g = substitute(g), by = substitute(by))
  analyse_families(default_families(x, g, summary, which, by, rule, code), tukey_result, rule)
}

#' @rdname tukey.test
#' @export
tukey.test.formula <- function(formula, data, subset, na.action, ..., by = NULL) {
  tukey.test.default(formula_means(formula, match.call(), parent.frame(), by), NULL, ...)
}

tukey_result <- function(means, rule) {
  label <- means$label
  check_limit(
    length(label), "groups in pairs", "The number of groups",
    "Compare them with the best by rselect(), or with a control by dunnett.test()."
  )
  means <- with_difference_df(means, NULL)
  pairs <- unname(which(lower.tri(diag(length(label))), arr.ind = TRUE))
  comparisons <- pair_comparisons(means, pairs)
  columns <- list(
    contrast = paste(label[pairs[, 1L]], "-", label[pairs[, 2L]]), estimate = comparisons$difference
  )
  result <- family_result(means, comparisons, rule, columns, "Tukey's comparisons of all pairs")
  differing <- pairs[result$table$p.value <= 1 - rule$conf.level, , drop = FALSE]
  result$letters <- pair_letters(label, differing, order(-means$estimate))
  variance <- means[[if (is.null(means[["own_variance"]])) "variance" else "own_variance"]]
  result$groups <- list2DF(list(
    group = factor(label, label, exclude = NULL), n = means$n, mean = means$estimate,
    se = means$scale * sqrt(variance), letters = unname(result$letters)
  ))
  result$means <- means
  structure(result, class = c("tukey", "exactcomp_contrasts", "htest"))
}

# The comparisons (see selection-family.R) of the first column of `pairs` with the second.
pair_comparisons <- function(means, pairs) {
  rows <- seq_along(means$label)
  variances <- pair_variances(means, rows, rows)
  list(
    difference = means$estimate[pairs[, 1L]] - means$estimate[pairs[, 2L]],
    error = sqrt(variances[pairs]), law = pairwise_law(means[["variance"]], variances, pairs),
    df = if (is.null(means[["pair_df"]])) means$df else means$pair_df[pairs],
    parts = if (!is.null(means[["own_df"]])) {
      term_parts(means, c(row(pairs)), c(pairs), weight = c(1, -1)[col(pairs)])
    }
  )
}

# Below this share of the largest, a variance is lost in the rounding of a difference.
least_variance_share <- 1e-11

# From the `variance` of each mean, where that serves, and the `variances` of the differences.
pairwise_law <- function(variance, variances, pairs) {
  if (nrow(pairs) == 1L || !is.null(variance) && all(variance == variance[1L])) {
    return(maxt_range_law(nrow(variances)))
  }
  if (!is.null(variance)) {
    return(maxt_pairwise_law(diag(pmax(variance / max(variance), least_variance_share))))
  }
  # The covariances of the centred means, and a common part that changes no difference.
  covariance <- (outer(rowMeans(variances), rowMeans(variances), `+`) - variances) / 2
  if (rcond(covariance) > least_variance_share) {
    return(maxt_pairwise_law(covariance))
  }
  # Among the combinations of an additive model, some differences are the same.
  check_correlated_count(nrow(pairs), "pairs of linearly dependent means")
  unit <- diag(nrow(variances))
  contrasts <- unit[pairs[, 1L], ] - unit[pairs[, 2L], ]
  correlation <- stats::cov2cor(contrasts %*% tcrossprod(covariance, contrasts))
  correlated_law(correlation, TRUE, maxt_routes["sampling"])
}

print_letters <- function(x, digits) {
  groups <- x$groups
  shown <- cbind(
    mean = format_to_error(groups$mean, stats::median(x$table$se), digits),
    n = if (!anyNA(groups$n)) format(groups$n, digits = digits),
    letters = format(groups$letters, width = nchar("letters"))
  )
  print_report(`rownames<-`(shown, groups$group), nrow(groups))
  print_wrapped(letters_legend(x), ".")
}

# `gap` divides it into halves.
letters_legend <- function(x, gap = " ") {
  halves <- if (is.null(x[["out.of.reach"]])) {
    c("Groups that share a letter", "do not differ")
  } else {
    c("The letters say nothing:", "no pair could differ")
  }
  paste0(halves[1L], gap, halves[2L], " at the ", level_percent(1 - x$conf.level), " level")
}

#' Plot groups with their letters
#'
#' Draws each mean, with one standard error on either side, and its letters. The observations are
#' shown too, if the result is from raw data in independent groups.
#'
#' @inheritParams contrast-methods
#' @param x A result of [tukey.test()].
#' @param type `"groups"`; or `"differences"`, for the [simultaneous intervals][contrast-methods] of
#'   the pairs.
#' @param ... For the groups, further arguments of [title()]; for the differences, those of
#'   [their plot][contrast-methods].
#' @param sort If `TRUE`, the largest mean is on top. By default the groups keep their order.
#' @param col The colour of the means; for the differences, two colours.
#' @return `x`, invisibly.
#' @examples
#' doses <- tukey.test(len ~ dose, ToothGrowth)
#' plot(doses)
#' plot(doses, "differences")
#' @export
plot.tukey <- function(x, type = c("groups", "differences"), ..., sort = FALSE,
                       col = c("#0B5394", "grey45"), main = NULL, xlab = NULL, xlim = NULL) {
  if (match_option(type, c("groups", "differences"), "type") == "differences") {
    return(plot.exactcomp_contrasts(x, ..., col = col, main = main, xlab = xlab, xlim = xlim))
  }
  groups <- x$groups
  rows <- data.frame(
    population = as.character(groups$group), difference = groups$mean, marked = TRUE,
    conf.low = groups$mean - groups$se, conf.high = groups$mean + groups$se, tag = groups$letters
  )
  rows$values <- x$means[["values"]]
  if (check_flag(sort, "sort")) rows <- rows[order(-groups$mean), ]
  if (is.null(main)) main <- letters_legend(x, "\n")
  if (is.null(xlab)) xlab <- paste(axis_words(mean_words(x)), "and its standard error")
  plot_intervals(rows, NULL, variable_name(x, "group"), col, main, xlab, xlim, ...)
  invisible(x)
}
